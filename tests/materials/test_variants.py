"""Rooms that are stretched without reading the plan again, beside a take-off of the changed plan."""

import random

import numpy as np
import pytest
from plans import placed, plan, row

from compas_offcut import Floor, Room, takeoff
from compas_offcut.api import make_job
from compas_offcut.memory import forget
from compas_offcut.methods.walls.floor_problem import FloorProblem
from compas_offcut.model import Tile
from compas_offcut.takeoffs import room_sums

THREE = {"masonry": "uk-block", "board": "1200x2400", "tile": "300x300+3"}


def taken_off(floor, **materials):
    """The offcut of each room, from laying every piece."""
    offcut = np.zeros(len(floor.rooms))
    for quantity in takeoff(floor, **materials).rows:
        offcut[quantity.room] += quantity.offcut_kg
    return offcut


def small_changes(problem, rng):
    values = np.zeros(problem.freedoms.count)
    for item in range(problem.freedoms.count):
        if problem.freedoms.subject(item)[0] in problem.fit.estimated_kinds and rng.random() < 0.6:
            values[item] = rng.randint(max(problem.limits.low[item], -20), min(problem.limits.high[item], 20))
    return values


@pytest.mark.parametrize("materials", [THREE, {"masonry": "uk-brick", "reuse": "none"}, {"materials": "uk-house"}])
def test_nearly_every_estimate_is_the_count_of_the_changed_plan(materials):
    agree = changed = 0
    for seed in range(5):
        rng, floor = random.Random(seed), placed(plan(seed, 7), 17 * seed, seed % 2)
        problem = FloorProblem(floor, make_job(adjust="all", **materials))
        versions = [small_changes(problem, rng) for _ in range(2)]
        before = taken_off(floor, **materials)
        for values, estimate in zip(versions, problem.estimates(versions, [list(range(7))] * 2)):
            counted = taken_off(problem.changed(values).floor, **materials)
            differs = np.abs(counted - before) > 0.01
            changed += differs.sum()
            agree += (differs & (np.abs(counted - estimate.waste) < 0.01)).sum()
    # The rest are junctions that are read another way, or rooms whose longest side is another.
    assert changed > 50 and agree >= 0.9 * changed


@pytest.mark.parametrize("shift", [-100, -40, 40, 100])
def test_a_step_more_in_a_bay_changes_the_courses_at_the_corners_after_it(shift):
    floor = row(3040, 2660, 3210, depth=2380)
    problem = FloorProblem(floor, make_job(masonry="uk-block", reuse="none"))
    values = shift * problem.walls.free.astype(float)
    (estimate,) = problem.estimates([values], [[0, 1, 2]])
    counted = taken_off(problem.changed(values).floor, masonry="uk-block", reuse="none")
    assert estimate.waste == pytest.approx(counted, abs=0.01)


def test_only_the_rooms_that_are_asked_for_are_estimated():
    problem = FloorProblem(row(3040, 2660, 3210), make_job(**THREE))
    values = 30 * problem.walls.free.astype(float)
    whole, part, none = problem.estimates([values] * 3, [[0, 1, 2], [1], []])
    assert whole.waste.all() and not none.waste.any()
    assert part.waste.tolist() == [0, whole.waste[1], 0]


def test_nothing_is_estimated_where_a_room_depends_on_more_than_its_own_corners():
    ceiling = [[(0, 0, 2000), (3040, 0, 2000), (3040, 3000, 3000), (0, 3000, 3000)]]
    attic = Floor([Room([(0, 0), (3040, 0), (3040, 3000), (0, 3000)], ceiling=ceiling), row(3040, 2660).rooms[1]])
    plain, pinned = row(3040, 2660), Tile.parse("300x300+3", pins=[(10, 10)])
    assert FloorProblem(plain, make_job(**THREE)).fit.estimated_kinds
    for floor, options in ((attic, THREE), (plain, {"tile": pinned}), (plain, {**THREE, "reuse": "floor"})):
        assert not FloorProblem(floor, make_job(**options)).fit.estimated_kinds


def test_a_room_that_stands_twice_in_a_list_is_laid_once(monkeypatch):
    laid, lay = [], room_sums.Laid
    monkeypatch.setattr(room_sums, "Laid", lambda *given: laid.append(len(given[2].fields)) or lay(*given))
    problem = FloorProblem(row(3040, 2660), make_job(tile="300x300+3"))
    forget()
    first, second = problem.estimates([30 * problem.walls.free.astype(float)] * 2, [[0, 1]] * 2)
    assert laid == [2] and first.waste.tolist() == second.waste.tolist()
