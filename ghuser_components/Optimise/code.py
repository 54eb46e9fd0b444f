# r: compas>=2.10
"""Move the inner walls, and what Adjust frees, by a few centimetres so that the module or the materials fit."""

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


class OptimiseComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(
        self,
        floors: Grasshopper.DataTree[object],
        fit,
        rules: System.Collections.Generic.List[object],
        method: str,
        solver,
        editable: bool,
        wait: bool,
    ):
        out = run(ghenv.Component, "Optimise", locals())  # noqa: F821
        return out.result, out.outlines, out.rectangles, out.before, out.after, out.saved, out.arrows, out.faults
