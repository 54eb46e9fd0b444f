# r: compas>=2.10
"""Say how coordinated a floor is, with its faces coloured by fit."""

import os
import sys

import Grasshopper
import System

if "compas_offcut" not in sys.modules:  # a Yak package holds it beside its user objects
    for proxy in Grasshopper.Instances.ComponentServer.ObjectProxies:
        folder, file = os.path.split(proxy.Location or "")
        if file == "Offcut_Floor.ghuser" and os.path.isdir(os.path.join(folder, "compas_offcut")):
            sys.path.insert(0, folder)
try:
    from compas_offcut.rhino.components import run
except ImportError as error:
    raise ImportError(f"{error}. Install compas_offcut for this Rhino, and restart it.") from None


class CheckComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, floor, fit, rules: System.Collections.Generic.List[object]):
        out = run(ghenv.Component, "Check", locals())  # noqa: F821
        return (
            out.check,
            out.coordination,
            out.offcut,
            out.mesh,
            out.faces,
            out.fits,
            out.offcuts,
            out.below,
            out.above,
            out.sizes,
        )
