"""Solving beside the canvas, against a real service whose solves wait for a file called "go"."""

import os
import signal
import time
from contextlib import contextmanager
from pathlib import Path

import Rhino
from canvas import Definition, Placed, solve, working
from Grasshopper import Kernel
from shapes import floor, shifts

from compas_offcut.rpc import shared_client
from compas_offcut.rpc.interpreter import Interpreter

GATE = """
import functools, pathlib, time
from compas_offcut import api, cancelling

HERE = pathlib.Path(__file__).parent

def gated(real):
    @functools.wraps(real)
    def call(*args, **options):
        def tell(what):
            with open(HERE / "calls", "a") as file:
                print(what, round(options.get("module") or 0), file=file)

        if "time_limit" in options or "pieces" in options:  # else it is the service warming up
            tell("began")
            try:
                while not (HERE / "go").exists():
                    cancelling.check()
                    time.sleep(0.005)
            except cancelling.Cancelled:
                tell("cancelled")
                raise
            tell("solved")
        return real(*args, **options)
    return call

api.optimise_building, api.explore, api.takeoff = map(gated, (api.optimise_building, api.explore, api.takeoff))
"""


@contextmanager
def gated_service(_=None):
    Path("sitecustomize.py").write_text(GATE)
    Path("calls").touch()
    client, usual = shared_client(), Interpreter.find()
    path = os.pathsep.join(filter(None, [os.getcwd(), usual.variables.get("PYTHONPATH")]))
    client.stop()
    client.python = Interpreter(usual.python, {**usual.variables, "PYTHONPATH": path})
    try:
        yield Definition()
    finally:
        client.stop()
        client.python = None


def calls(what):
    return [int(line.split()[1]) for line in Path("calls").read_text().splitlines() if line.startswith(what)]


def is_silent(out):
    return (out.errors, out.balloon) == ([], [])


def a_burst_of_slider_changes_solves_only_the_last():
    plan = floor()
    with gated_service() as canvas:
        best = canvas.place("Optimise", floors=plan, fit=300)
        shown = canvas.place("Preview", item=best["result"])
        Path("go").touch()
        canvas.settle()
        assert shifts(best.out) == (40, -70) and shown.out.labels.all
        Path("go").unlink()
        for module in range(201, 221):
            best.wire(fit=module)
            canvas.solve()  # it returns, though no solve can end
            assert (best.out.message, best.out.result.all, best.out.after.all) == ("working...", [None], [None])
            assert (shown.out.message, shown.out.labels.all, any(shown.script.scenes)) == ("waiting", [None], False)
            assert is_silent(best.out) and is_silent(shown.out)
        canvas.settle(until=lambda: 220 in calls("began") and len(calls("cancelled")) == len(calls("began")) - 2)
        before = best.solutions
        Path("go").touch()
        canvas.settle()
        assert best.out.result.one.module == 220 and any(shown.script.scenes)
        assert calls("solved") == [300, 220] and best.solutions == before + 1


def an_answer_that_comes_after_a_newer_input_is_not_shown():
    plan = floor()
    with gated_service() as canvas:
        best = canvas.place("Optimise", floors=plan, fit=300)
        canvas.solve()
        Path("go").touch()
        assert canvas.document._scheduled.wait(170)  # the answer is there, and its solution has not yet run
        Path("go").unlink()
        best.wire(fit=200)
        canvas.solve()
        assert best.out.result.all == [None]
        Path("go").touch()
        canvas.settle()
        assert best.out.result.one.module == 200


def a_solve_ends_when_its_component_is_removed_disabled_unwired_or_closed():
    def close(canvas, _):
        canvas.document.Context = Kernel.GH_DocumentContext.Close

    def unwire(canvas, best):
        best.wire(floors=[])
        canvas.solve()

    endings = [
        lambda canvas, best: canvas.document.RemoveObject(best.component, False),
        lambda canvas, best: setattr(best.component, "Locked", True),
        unwire,
        close,
    ]
    plan = floor()
    with gated_service():
        for module, end in enumerate(endings, 301):
            canvas = Definition()
            best = canvas.place("Optimise", floors=plan, fit=module)
            canvas.settle(until=lambda module=module: module in calls("began"))
            end(canvas, best)
            deadline = time.monotonic() + 60
            while (working() or module not in calls("cancelled")) and time.monotonic() < deadline:
                time.sleep(0.01)
            assert module in calls("cancelled") and not working() and not canvas.document._scheduled.is_set()
        assert calls("solved") == []


def a_component_that_is_enabled_again_solves_again():
    plan = floor()
    with gated_service() as canvas:
        best = canvas.place("Optimise", floors=plan, fit=300)
        canvas.settle(until=lambda: calls("began"))
        best.component.Locked = True
        canvas.settle()
        best.component.Locked = False
        Path("go").touch()
        best.wire()
        canvas.settle()
        assert shifts(best.out) == (40, -70)


def a_killed_server_is_replaced_once_and_then_reported():
    def kill_during(count):
        canvas.settle(until=lambda: len(calls("began")) == count)
        os.kill(shared_client().status()["pid"], signal.SIGTERM if os.name == "nt" else signal.SIGKILL)

    plan = floor()
    with gated_service() as canvas:
        best = canvas.place("Optimise", floors=plan, fit=300)
        kill_during(1)
        kill_during(2)
        canvas.settle()
        assert "stopped twice" in best.out.errors[0] and best.out.result.all == [None] and len(calls("began")) == 2
        best.wire()  # Recompute
        kill_during(3)
        Path("go").touch()
        canvas.settle()
        assert is_silent(best.out) and shifts(best.out) == (40, -70)


def explore_and_takeoff_work_in_the_background_too():
    plan, tiles = floor(), solve("Materials", tile="1000x1000").fit
    with gated_service() as canvas:
        explore, count = canvas.place("Explore", floor=plan), canvas.place("Takeoff", floor=plan, fit=tiles)
        order = canvas.place("Order", items=count["takeoff"])
        canvas.settle(until=lambda: len(calls("began")) == 2)
        explore.wire(step=0)
        canvas.solve()
        assert [one.out.message for one in (explore, count, order)] == ["working...", "working...", "waiting"]
        Path("go").touch()
        canvas.settle()
        assert explore.out.saved.one == 0 and order.out.order_after.one >= count.out.units.one > 0
        assert len(calls("began")) == 2


def a_list_of_inputs_is_solved_in_turn_and_shown_once():
    plan = floor()
    with gated_service() as canvas:
        best = canvas.place("Optimise", floors=plan, fit=[300, -1, 200, 100])
        canvas.solve()
        Path("go").touch()
        canvas.settle()
        assert [found.module for found in best.out.result.all if found] == [300, 200, 100]
        assert best.solutions == 2 and len(best.out.errors) == 1


def galapagos_a_cluster_and_a_headless_rhino_get_the_answer_at_once():
    plan = floor()
    shared_client().stop()  # so that no answer can come quickly
    for case in ("wait", "cluster", "headless"):
        best = Placed("Optimise").wire(floors=plan, wait=case == "wait")
        best.definition.document.Owner = object() if case == "cluster" else None
        Rhino.RhinoApp.IsRunningHeadless = case == "headless"
        try:
            best.definition.solve()
        finally:
            Rhino.RhinoApp.IsRunningHeadless = False
        assert best.out.after.one == 0 and not working(), case
        shared_client().stop()
