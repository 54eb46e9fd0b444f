# r: compas>=2.10
"""Draw the graphs H and V of the paper's method."""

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


class TopologyComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, floor, rules: System.Collections.Generic.List[object]):
        out = run(ghenv.Component, "Topology", locals())  # noqa: F821
        return (
            out.mesh,
            out.h,
            out.v,
            out.nodes,
            out.names,
            out.rectangles,
            out.box,
            out.h_matrix,
            out.v_matrix,
            out.inequalities,
            out.saved,
            out.faults,
        )
