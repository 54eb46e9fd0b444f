"""Every whole-millimetre position of a few walls, tried on the rooms' own sizes."""

import random

import numpy as np
import pytest

from compas_offcut import Floor, Room, optimise
from compas_offcut.methods.module_fit import CUT_CHARGE, MOVE_CHARGE, SHIFT_CHARGE

MODULE, REACH = 300, 40


def face_cost(lengths):
    cut = -lengths % MODULE
    return cut + (cut > 0) * CUT_CHARGE * MODULE


@pytest.mark.parametrize("solver", ["auto", "highs"])
@pytest.mark.parametrize("seed", range(12))
def test_three_walls_match_brute_force(seed, solver):
    # Two rooms below a cross wall and two above it. Their partitions are too far apart to be in line.
    rng = random.Random(seed)
    width, low, high = (rng.randrange(base, base + 600, 5) for base in (6000, 1200, 1500))
    left, right = rng.randrange(1200, 2000, 5), rng.randrange(3500, 4400, 5)
    loss = rng.choice([1, 2, 5])
    least = rng.choice([0, 10, 25])
    floor = Floor(
        [
            Room.rectangle(0, 0, left, low),
            Room.rectangle(left + 100, 0, width - left - 100, low),
            Room.rectangle(0, low + 100, right, high),
            Room.rectangle(right + 100, low + 100, width - right - 100, high),
        ]
    )
    a, b, c = np.meshgrid(*[np.arange(-REACH, REACH + 1)] * 3, indexing="ij", sparse=True)
    cost = sum((x != 0) * MOVE_CHARGE * MODULE + np.abs(x) * SHIFT_CHARGE for x in (a, b, c))
    cost = cost + sum(np.where((x != 0) & (np.abs(x) < least), np.inf, 0) for x in (a, b, c))
    for w, h, dw, dh in (
        (left, low, a, c),
        (width - left - 100, low, -a, c),
        (right, high, b, -c),
        (width - right - 100, high, -b, -c),
    ):
        lost = -np.minimum((w + dw) * (h + dh) - w * h, w * dh + h * dw)
        allowed = (lost <= w * h * loss / 100) & (w + dw >= min(w, 1200)) & (h + dh >= min(h, 1200))
        cost = np.where(allowed, cost + 2 * face_cost(w + dw) + 2 * face_cost(h + dh), np.inf)

    result = optimise(floor, MODULE, max_shift=REACH, max_area_loss=loss, min_shift=least, solver=solver)
    assert result.objective == pytest.approx(cost.min())
