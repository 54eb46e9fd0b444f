# r: compas>=2.10
"""Keep some groups of moves and discard the rest."""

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


class AcceptComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(
        self,
        results: Grasshopper.DataTree[object],
        groups: System.Collections.Generic.List[int],
        best: int,
        discard: System.Collections.Generic.List[int],
    ):
        out = run(ghenv.Component, "Accept", locals())  # noqa: F821
        return out.result, out.outlines, out.rectangles, out.before, out.after, out.saved, out.arrows
