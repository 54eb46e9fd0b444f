# r: compas>=2.10
"""Show a floor, a check, a take-off, or a result before and after with each move labelled."""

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
    from compas_offcut.rhino import viewport
    from compas_offcut.rhino.components import run
except ImportError as error:
    raise ImportError(f"{error}. Install compas_offcut for this Rhino, and restart it.") from None


class PreviewComponent(Grasshopper.Kernel.GH_ScriptInstance):
    scenes = ()

    def BeforeRunScript(self):
        self.scenes = ()

    def RunScript(self, item, only: System.Collections.Generic.List[str], scale: float):
        out = run(ghenv.Component, "Preview", locals())  # noqa: F821
        self.scenes += (out.scene,)
        return out.mesh, out.anchors, out.labels

    def DrawViewportWires(self, args):
        viewport.draw(self.scenes, args)

    @property
    def ClippingBox(self):
        return viewport.clipping_box(self.scenes)
