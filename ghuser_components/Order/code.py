# r: compas>=2.10
"""Say what to order before and after, for all floors together."""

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


class OrderComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, items: Grasshopper.DataTree[object]):
        out = run(ghenv.Component, "Order", locals())  # noqa: F821
        return (
            out.summary,
            out.materials,
            out.order_before,
            out.order_after,
            out.packs,
            out.mass,
            out.offcut_before,
            out.offcut_after,
            out.cost_before,
            out.cost_after,
            out.carbon_before,
            out.carbon_after,
            out.estimates,
            out.by_floor,
        )
