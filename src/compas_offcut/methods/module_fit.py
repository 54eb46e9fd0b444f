"""Fitting one module: the offcut of a face is what is cut from the last unit along it (Eq. 2 of the paper)."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from compas_offcut.methods.fit import Change, Count, Span
from compas_offcut.model import FaceFit, Figures, Floor
from compas_offcut.plan.faces import EXACT, SHORTEST_COUNTED, Faces, floor_points

CUT_CHARGE = 0.3  # for having to cut at all, in modules
MOVE_CHARGE = 0.03  # in modules
SHIFT_CHARGE = 0.05  # per millimetre
_FITS = EXACT - 1e-3  # the optimiser keeps clear of the edge of the tolerance, where rounding decides


class ModuleFit:
    """The `Fit` for a module."""

    keeps_level = True

    def __init__(self, floor: Floor, faces: Faces, module: float) -> None:
        self.faces, self.module = faces, module
        self.move_charge, self.shift_charge = MOVE_CHARGE * module, SHIFT_CHARGE
        self._counted = (faces.length >= SHORTEST_COUNTED).nonzero()[0]

    def counted(self) -> np.ndarray:
        return self._counted

    def spans(self) -> list[Span]:
        rooms, lengths = self.faces.room[self._counted].tolist(), self.faces.length[self._counted].tolist()
        cost = self._cost
        return [Span(r, size, cost, ((face, 1.0),)) for r, size, face in zip(rooms, lengths, self._counted.tolist())]

    def _cost(self, lengths: np.ndarray) -> np.ndarray:
        # Within the tolerance the cost is the miss itself, so that a face lands on 3000 and not on 3001.
        short = np.ceil((lengths - _FITS) / self.module) * self.module - lengths
        return np.abs(short) + (short > _FITS) * (CUT_CHARGE * self.module)

    def _offcuts(self, lengths: np.ndarray) -> np.ndarray:
        units = np.ceil((lengths - EXACT) / self.module)
        return np.maximum(units * self.module - lengths, 0.0)

    def count(self, floor: Floor) -> Count:
        faces, counted, points = self.faces, self._counted, floor_points(floor)
        lengths = faces.lengths(points)[counted]
        offcuts = self._offcuts(lengths)
        fits = offcuts <= EXACT
        above = np.ceil((lengths - EXACT) / self.module) * self.module
        corners = [point for room in floor.rooms for ring in room.rings for point in ring]
        listed = zip(
            faces.room[counted].tolist(),
            [corners[index] for index in faces.first[counted].tolist()],
            [corners[index] for index in faces.last[counted].tolist()],
            lengths.round(2).tolist(),
            offcuts.round(2).tolist(),
            fits.tolist(),
            np.where(fits, above, above - self.module).round(2).tolist(),
            above.round(2).tolist(),
            [""] * len(counted),
        )
        total = round(float(offcuts.sum()), 1)
        figures = Figures(faces=len(counted), fitting=int(fits.sum()), offcut=total)
        return Count(figures, total, "mm", list(map(FaceFit._make, listed)))

    def savings(self, changes: Sequence[Change], moved: Callable[[Sequence[int]], Floor]) -> list[float]:
        lengths = self.faces.lengths(floor_points(moved(range(len(changes)))))
        gain = np.zeros(len(self.faces))
        gain[self._counted] = (self._offcuts(self.faces.length) - self._offcuts(lengths))[self._counted]
        return [float(gain[change.resized].sum()) for change in changes]
