# r: compas>=2.10
"""Show the state of the solver service, choose its solver, or restart it."""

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


class SolverComponent(Grasshopper.Kernel.GH_ScriptInstance):
    def RunScript(self, name: str, time_limit: float, timeout: float, restart: bool):
        out = run(ghenv.Component, "Solver", locals())  # noqa: F821
        return out.solver, out.status
