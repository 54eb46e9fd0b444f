# r: compas>=2.10
"""Make the moves in the Rhino document."""

import os
import sys

import Grasshopper

if "compas_offcut" not in sys.modules:  # a Yak package holds it beside its user objects
    for proxy in Grasshopper.Instances.ComponentServer.ObjectProxies:
        folder, file = os.path.split(proxy.Location or "")
        if file == "Offcut_Floor.ghuser" and os.path.isdir(os.path.join(folder, "compas_offcut")):
            sys.path.insert(0, folder)
try:
    from compas_offcut.rhino.components import run
except ImportError as error:
    raise ImportError(f"{error}. Install compas_offcut for this Rhino, and restart it.") from None


class ApplyComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, results: Grasshopper.DataTree[object], apply: bool):
        out = run(ghenv.Component, "Apply", locals())  # noqa: F821
        return out.ids, out.left, out.notes
