# r: compas>=2.10
"""Say why each wall was left alone, and which lock or limit keeps each face from fitting."""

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


class ReasonsComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, result):
        out = run(ghenv.Component, "Reasons", locals())  # noqa: F821
        return out.walls, out.causes, out.reasons, out.faces, out.obstacles
