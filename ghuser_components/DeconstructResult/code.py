# r: compas>=2.10
"""Take a result apart into its floors, its figures and its moves, best group first."""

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


class DeconstructResultComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, result):
        out = run(ghenv.Component, "DeconstructResult", locals())  # noqa: F821
        return (
            out.floor,
            out.original,
            out.outlines,
            out.rectangles,
            out.before,
            out.after,
            out.saved,
            out.measure,
            out.fitting_before,
            out.fitting_after,
            out.walls,
            out.vectors,
            out.groups,
            out.savings,
            out.status,
            out.gap,
            out.summary,
            out.warnings,
            out.numbers,
            out.kinds,
            out.changes,
            out.notes,
        )
