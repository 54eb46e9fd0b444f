"""Where a floor lies on the paper."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from compas_offcut.model import Floor
from compas_offcut.model.values import Point
from compas_offcut.reports.markup import trimmed

OUTER_WALL = 250.0  # mm; drawn for an outer wall whose thickness the plan does not give
WIDEST_MARGIN = 1000.0  # mm round the rooms, for thick walls
LARGEST_SCALE = 0.12  # px/mm; a lone small room is not blown up to fill the paper
LARGEST_SIZE = 6000.0  # px; past this a drawing does not grow to keep its scale


def main_direction(floor: Floor) -> float:
    """The angle in radians, within 45 degrees of x, that most of the wall length runs along or square to."""
    runs = np.concatenate([np.roll(room.polygon, -1, axis=0) - room.polygon for room in floor.rooms])
    lengths, angles = np.hypot(*runs.T), np.degrees(np.arctan2(runs[:, 1], runs[:, 0]))
    weights = np.bincount(np.rint(angles).astype(int) % 90, lengths, 90)
    peak = int(np.argmax(2 * weights + np.roll(weights, 1) + np.roll(weights, -1)))
    apart = (angles - peak + 45) % 90 - 45
    near = np.abs(apart) <= 1.5
    if not lengths[near].any():
        return 0.0
    order = np.argsort(apart[near])
    reached = np.cumsum(lengths[near][order])
    median = apart[near][order][np.searchsorted(reached, reached[-1] / 2)]
    return math.radians(round((peak + median + 45) % 90 - 45, 4))


class Frame:
    """Maps plan millimetres to pixels: turned square to the paper, near the origin and with y down.

    Browsers draw SVG in single precision, which cannot hold survey coordinates.

    Attributes
    ----------
    scale
        Pixels to the millimetre.
    width, height
        The size of the drawing, with outer walls and any `more` points, which fits within the size asked for unless
        that would take it below `least_scale`.
    turn
        The angle that lies level on the paper, in radians. By default, the floor's main direction.
    """

    def __init__(
        self,
        floors: Sequence[Floor],
        width: float,
        height: float,
        least_scale: float = 0.0,
        more: Iterable[Sequence[float]] = (),
        turn: float | None = None,
    ) -> None:
        self.turn = main_direction(floors[0]) if turn is None else turn
        self._cos, self._sin = math.cos(self.turn), math.sin(self.turn)
        self._origin, self.scale, self._corner = floors[0].rooms[0].polygon[0], 1.0, (0.0, 0.0)
        margin = min(max([OUTER_WALL, *(wall.thickness or 0 for wall in floors[0].walls)]), WIDEST_MARGIN)
        corners = [point for floor in floors for room in floor.rooms for point in room.polygon]
        xs, ys = zip(*map(self, [*corners, *more]))
        across, down = max(xs) - min(xs) + 2 * margin, max(ys) - min(ys) + 2 * margin
        self._corner = (min(xs) - margin, min(ys) - margin)
        fitting = min(width / across, height / down, LARGEST_SCALE)
        self.scale = max(fitting, min(least_scale, LARGEST_SIZE / max(across, down)))
        self.width, self.height = across * self.scale, down * self.scale
        self.digits = math.ceil(-math.log10(self.scale))

    def __call__(self, point: Sequence[float]) -> Point:
        x, y = point[0] - self._origin[0], point[1] - self._origin[1]
        return (
            (x * self._cos + y * self._sin - self._corner[0]) * self.scale,
            (x * self._sin - y * self._cos - self._corner[1]) * self.scale,
        )

    def text(self, point: Sequence[float]) -> str:
        """A point on the paper as SVG writes it, to the nearest millimetre or better."""
        return f"{trimmed(point[0], self.digits)} {trimmed(point[1], self.digits)}"

    def path(self, lines: Iterable[Iterable[Sequence[float]]], closed: bool = False) -> str:
        """SVG path data for lines of points on the paper."""
        return "".join(f"M{' '.join(map(self.text, line))}{'z' if closed else ''}" for line in lines)


def round_length(most: float) -> float:
    """The largest of 1, 2, 5, 10, 20, 50 ... (or a tenth, a hundredth ... of those) that is at most `most`."""
    power = 10.0 ** math.floor(math.log10(most))
    return max(step * power for step in (1, 2, 5) if step == 1 or step * power <= most)
