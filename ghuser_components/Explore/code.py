# r: compas>=2.10
"""Find the trade-off between change and waste."""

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


class ExploreComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(
        self,
        floor,
        fit,
        rules: System.Collections.Generic.List[object],
        step: int,
        shifts: System.Collections.Generic.List[object],
        compare: System.Collections.Generic.List[object],
        solver,
        editable: bool,
        wait: bool,
    ):
        out = run(ghenv.Component, "Explore", locals())  # noqa: F821
        return (
            out.result,
            out.outlines,
            out.rectangles,
            out.before,
            out.after,
            out.saved,
            out.arrows,
            out.label,
            out.labels,
            out.moved,
            out.wastes,
            out.knee,
            out.exploration,
            out.faults,
        )
