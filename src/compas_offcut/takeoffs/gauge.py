"""How rows and courses meet the top of a wall, a sill or a head. Levels are above the floor, as drawn.

Each function takes a number or an array of any shape. The count and the optimiser's costs both use them.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from compas_offcut.plan.faces import EXACT, NOISE
from compas_offcut.takeoffs.patterns import Pattern

MOST_GIVE = 2  # joints: what all the beds under a level may open or close together


def nearest_levels(pattern: Pattern, level: Any) -> tuple[np.ndarray, np.ndarray]:
    """The levels at which whole rows end, next below and above. They are equal for a level that is on the gauge."""
    first = pattern.bottom + pattern.gap - pattern.row_joint
    below = np.floor((level - first + EXACT) / pattern.row_pitch) * pattern.row_pitch + first
    return below, np.where(level - below <= EXACT, below, below + pattern.row_pitch)


def laid_top(pattern: Pattern, level: Any) -> np.ndarray:
    """Where the rows under a top or a sill end: on the gauge if beds, packing or a gap take up the misfit."""
    below, above = nearest_levels(pattern, level)
    lowered = (level - below <= pattern.spare) & ((below > pattern.bottom + pattern.gap) | (pattern.parts > 1))
    raised = above - level <= _give(pattern, level)
    return np.where(raised, above, np.where(lowered, below, level))


def laid_head(pattern: Pattern, level: Any) -> np.ndarray:
    """Where the masonry over a head starts: with a whole course if beds or packing take up the misfit."""
    below, above = nearest_levels(pattern, level)
    lowered = level - below - pattern.row_joint <= _give(pattern, level)
    raised = above - level < pattern.filled
    return np.where(lowered, below, np.where(raised, above, level))


def cut_from_top(pattern: Pattern, level: Any) -> np.ndarray:
    """The millimetres that are cut from the row under the top of a wall, or from the course under a sill."""
    laid = laid_top(pattern, level)
    return (nearest_levels(pattern, laid)[1] - laid).clip(0)


def cut_from_head(pattern: Pattern, level: Any) -> np.ndarray:
    """The millimetres that are cut from the course over a head."""
    laid = laid_head(pattern, level)
    return (laid - nearest_levels(pattern, laid)[0] - pattern.row_joint).clip(0)


def _give(pattern: Pattern, level: Any) -> np.ndarray:
    beds = np.rint(level / pattern.row_pitch)
    return np.maximum(np.minimum(beds * pattern.give, MOST_GIVE * pattern.row_joint), EXACT) + NOISE
