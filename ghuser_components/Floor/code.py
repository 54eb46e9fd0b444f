# r: compas>=2.10
"""Make a floor from its rooms, drawn along the faces of their walls, or from its drawn walls."""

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


class FloorComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(
        self,
        rooms: System.Collections.Generic.List[object],
        names: System.Collections.Generic.List[str],
        types: System.Collections.Generic.List[str],
        height,
        openings: System.Collections.Generic.List[object],
        name: str,
        walls: System.Collections.Generic.List[object],
        thickness,
        labels: System.Collections.Generic.List[object],
    ):
        out = run(ghenv.Component, "Floor", locals())  # noqa: F821
        return out.floor, out.faults
