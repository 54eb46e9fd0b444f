"""Short time limits, and calls that follow one another. Clocks are counters, so that no test depends on speed."""

from itertools import count

import numpy as np
import pytest
from plans import plan, row
from promises import assert_kept

from compas_offcut import check, explore, optimise, takeoff
from compas_offcut.memory import Memory, forget
from compas_offcut.methods import exploring
from compas_offcut.methods.material_fit import MaterialFit
from compas_offcut.methods.walls import idle_moves, search
from compas_offcut.methods.walls.stacked_floors import StackedFloors
from compas_offcut.solvers import dispatch
from compas_offcut.takeoffs import room_sums

HOUSE = {"materials": "uk-house"}


def offcut(floor, materials):
    return sum(quantity.offcut_kg for quantity in takeoff(floor, materials=materials).rows)


def outcome(result):
    return result.floor.__data__, result.after, result.moves, result.stays, result.objective, result.status


def spy(monkeypatch, module, name):
    """The arguments and the answer of each call of a function from now on."""
    calls, function = [], getattr(module, name)

    def recorded(*given):
        calls.append((given, function(*given)))
        return calls[-1][1]

    monkeypatch.setattr(module, name, recorded)
    return calls


@pytest.mark.parametrize("adjust", ["walls", "all"])
@pytest.mark.parametrize("seed", range(4))
def test_each_move_that_is_kept_pays_when_the_plan_is_counted_without_it(seed, adjust, monkeypatch):
    calls = spy(monkeypatch, search, "without_idle_moves")
    optimise(plan(seed, 7), adjust=adjust, **HOUSE)
    (stack, problem, solved, _), sifted = calls[-1]
    free = [variable for variable, worth in sifted.worths.items() if not worth.needed]
    assert free and all(value in (0, own) for value, own in zip(sifted.x, solved))
    for variable in free:
        without = [0 if place == variable else value for place, value in enumerate(sifted.x)]
        lost = (stack.wastes(without).waste - stack.wastes(sifted.x).waste).sum()
        assert lost >= problem.move_charge[variable]


def test_a_move_that_a_wrong_estimate_took_back_returns(monkeypatch):
    floor, estimates = row(3040, 2660, 3310, 2420), MaterialFit.estimates
    right = optimise(floor, **HOUSE)

    def upside_down(*given):
        return [found._replace(waste=-found.waste) for found in estimates(*given)]

    monkeypatch.setattr(MaterialFit, "estimates", upside_down)
    calls = spy(monkeypatch, idle_moves._Sieve, "_switch")
    misled = optimise(floor, **HOUSE)
    assert calls[0][1], "the estimates took nothing back"
    assert right.moves and misled.moves == right.moves


@pytest.mark.parametrize("ticks", [0.3, 1, 2, 3, 5])
def test_a_plan_is_valid_and_counted_wherever_the_sifting_is_cut_off(ticks, monkeypatch):
    floor, clock, sift = plan(2, 12), count(), search.without_idle_moves
    full = optimise(floor, adjust="all", **HOUSE)
    monkeypatch.setattr(idle_moves, "perf_counter", lambda: next(clock))
    monkeypatch.setattr(StackedFloors, "seconds_to_count", 1.0)
    monkeypatch.setattr(search, "without_idle_moves", lambda *given: sift(*given[:3], ticks))
    result = optimise(floor, adjust="all", time_limit=60, **HOUSE)
    assert result.timed_out and not full.timed_out
    assert result.saving > 0 and result.waste_after == pytest.approx(
        offcut(result.floor, result.materials_after), abs=0.05
    )


def test_after_a_drag_a_warm_call_does_less_and_gives_the_answer_of_a_cold_one(monkeypatch):
    widths = [3040, 2660, 3310, 2420, 2890, 3130, 2570, 2950]
    first, dragged = row(*widths), row(3047, 2653, *widths[2:])
    laid = spy(monkeypatch, room_sums, "Laid")

    def solved():
        laid.clear()
        return outcome(optimise(dragged, **HOUSE)), sum(len(given[2].fields) for given, _ in laid)

    forget()
    cold, cold_rooms = solved()
    forget()
    optimise(first, **HOUSE)
    warm, warm_rooms = solved()
    assert warm == cold
    assert 0 < warm_rooms < cold_rooms / 2


def test_a_drag_leaves_the_problem_of_a_distant_wing_as_it_was(monkeypatch):
    def with_wing(floor):
        wing = [room.with_rings([[(x + 40_000, y) for x, y in room.polygon]]) for room in plan(4, 8, odd=False).rooms]
        return floor.with_plan([*floor.rooms, *wing], [])

    begun = spy(monkeypatch, dispatch, "Attempt")
    forget()
    optimise(with_wing(row(3040, 2660)), **HOUSE)
    assert begun
    begun.clear()
    optimise(with_wing(row(3047, 2653)), **HOUSE)
    assert not begun


def test_out_of_time_the_last_solution_stands_in(monkeypatch):
    floor = plan(5, 20)
    forget()
    full = optimise(floor)
    monkeypatch.setattr(dispatch, "_remembered", Memory(0))
    monkeypatch.setattr(search, "_FIRST_ANSWER", 0.0)
    warm = optimise(floor, time_limit=1e-6)
    forget()
    cold = optimise(floor, time_limit=1e-6)
    assert warm.timed_out and cold.timed_out
    assert warm.objective == pytest.approx(full.objective) and cold.objective > full.objective
    assert_kept(floor, warm.floor)


def test_the_memory_of_rooms_stops_growing(monkeypatch):
    memory = Memory(1)
    monkeypatch.setattr(room_sums, "_rooms", memory)
    sizes = []
    for width in range(3000, 3120):
        check(row(width, 6200.5 - width), tile="300x300+3")
        sizes.append(len(memory._values))
    assert sizes[0] == 2 and set(sizes[60:]) == {100}


@pytest.mark.parametrize("shifts", [None, [15, 30, 45, 60]])
def test_the_plans_of_explore_share_one_time_limit(shifts, monkeypatch):
    floor, calls = plan(1, 12), spy(monkeypatch, exploring, "optimise_floors")
    whole = explore(floor, shifts=shifts)
    every = len(calls)
    assert not [text for text in whole.warnings if "time limit" in text]

    calls.clear()
    monkeypatch.setattr(exploring, "perf_counter", lambda: 100.0 * len(calls))  # each plan takes 100 s
    hurried = explore(floor, shifts=shifts, time_limit=250)
    assert len(calls) == 4 + len(shifts or []) < every
    assert f"The time limit left {every - len(calls)} of the plans untried." in " ".join(hurried.warnings)
    assert len(hurried.alternatives) >= 3
    assert np.isin(shifts or [], [given[1].rules.max_shift for given, _ in calls]).all()
