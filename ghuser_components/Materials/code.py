# r: compas>=2.10
"""Choose the bricks, blocks, boards and tiles to count and to fit, with the rules for set-out and reuse."""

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


class MaterialsComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(
        self,
        masonry: str,
        board: str,
        tile: str,
        specification: str,
        reuse: str,
        set_out: str,
        weigh_by: str,
        pins: System.Collections.Generic.List[object],
    ):
        out = run(ghenv.Component, "Materials", locals())  # noqa: F821
        return out.fit, out.presets
