# r: compas>=2.10
"""Add floors, checks, results or the pieces of a take-off to the Rhino document as named curves on layers."""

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


class BakeComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(
        self, items: Grasshopper.DataTree[object], layer: str, only: System.Collections.Generic.List[str], bake: bool
    ):
        out = run(ghenv.Component, "Bake", locals())  # noqa: F821
        return out.ids
