# r: compas>=2.10
"""Write floors or results to a .3dm, .dxf, .ifc, .json or .csv file."""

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


class SaveComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, items: Grasshopper.DataTree[object], path: str, write: bool, apply: bool):
        out = run(ghenv.Component, "Save", locals())  # noqa: F821
        return out.file, out.notes
