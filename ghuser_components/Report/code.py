# r: compas>=2.10
"""Write a page to look at (.html), a drawing (.svg) or schedules such as the cut list (.csv, .xlsx)."""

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


class ReportComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, items: Grasshopper.DataTree[object], path: str, write: bool):
        out = run(ghenv.Component, "Report", locals())  # noqa: F821
        return out.file
