# r: compas>=2.10
"""Read the floors of a .3dm, .dxf, .dwg, .ifc, .json, .csv or .xlsx file."""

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


class LoadComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(
        self,
        path: str,
        layers: System.Collections.Generic.List[str],
        units: str,
        lock_layers: System.Collections.Generic.List[str],
        reload: bool,
        wall_layers: System.Collections.Generic.List[str],
    ):
        out = run(ghenv.Component, "Load", locals())  # noqa: F821
        return out.floors, out.names
