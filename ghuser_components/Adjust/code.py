# r: compas>=2.10
"""Say what may change besides the walls."""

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


class AdjustComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(
        self,
        adjust: System.Collections.Generic.List[str],
        lock_openings: System.Collections.Generic.List[str],
        lock_heights: System.Collections.Generic.List[str],
        alike: bool,
        door_widths: System.Collections.Generic.List[object],
        door_frame,
    ):
        out = run(ghenv.Component, "Adjust", locals())  # noqa: F821
        return out.rule
