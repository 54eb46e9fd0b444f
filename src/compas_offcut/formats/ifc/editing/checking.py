"""Compare a written model with the result, through IfcOpenShell's geometry kernel and not through our own points."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from compas_offcut.errors import InputError
from compas_offcut.formats.editing import comparing
from compas_offcut.formats.ifc.editing.elements import Model, label
from compas_offcut.formats.ifc.editing.storey import Storey
from compas_offcut.formats.ifc.editing.surroundings import plan_of
from compas_offcut.model.stretch import STILL, OpeningChange, Stretch

_LOOSE = 5.0  # mm by which a void, a door or a top may miss
_SCALED = 0.25  # the share of a change in size by which a scaled frame may miss, where it reaches past its jambs


class Survey:
    """The shapes of a floor's walls, spaces and openings, taken before the edit."""

    def __init__(self, storey: Storey, stretch: Stretch, changing: Sequence[Any]) -> None:
        self.storey, self.stretch = storey, stretch
        self.changing = {product.id() for product in changing}
        self.walls = [element.product for element in storey.walls]
        self.spaces = [element.product for element in storey.spaces]
        holes = [one for hole in storey.holes for one in hole if one is not None and one.id() in self.changing]
        self.shapes = {one.id(): storey.model.shapes.body(one) for one in (*self.walls, *self.spaces, *holes)}

    def check(self, written: Model) -> None:
        after = dict(self.shapes)
        for number in self.changing & set(after):
            after[number] = written.shapes.body(written.file.by_id(number))
            if after[number] is None and self.shapes[number] is not None:
                raise comparing.mismatch(self.stretch, f"{label(written.file.by_id(number))} has lost its shape")
        for what, products in (("the walls", self.walls), ("the spaces", self.spaces)):
            source = _outlines([self.shapes[product.id()] for product in products])
            comparing.compare(self.stretch, source, _outlines([after[product.id()] for product in products]), what)
        for change, hole in zip(self.stretch.openings, self.storey.holes):
            for product in (one for one in hole if one is not None):
                shape = self.shapes.get(product.id())
                if shape is not None and not _has_followed(change, shape, after[product.id()]):
                    raise comparing.mismatch(self.stretch, f"{label(product)} is not where its opening is")
        for (was, now), room in zip(self.stretch.heights, self.storey.rooms):
            old, new = (shapes.get(room.product.id()) if room else None for shapes in (self.shapes, after))
            if abs(now - was) <= STILL or room is None or old is None or new is None:
                continue
            if abs(new[..., 2].max() - old[..., 2].max() - (now - was)) > _LOOSE:
                raise comparing.mismatch(self.stretch, f"{label(room.product)} does not have its new height")


def check(model: Model, written: Model, surveys: Sequence[Survey]) -> None:
    """Raise unless the written model has every object of its source, and shows each floor's result."""
    lost = {one.GlobalId for one in model.file.by_type("IfcRoot")}
    lost -= {one.GlobalId for one in written.file.by_type("IfcRoot")}
    if lost:
        raise InputError(f"It was not written, because {len(lost)} objects would be lost. Export the model again.")
    for survey in surveys:
        survey.check(written)


def _outlines(shapes: Sequence[np.ndarray | None]) -> np.ndarray:
    plans = [plan_of(triangles).simplify(0.1) for triangles in shapes if triangles is not None]
    rings = shapely.get_rings(shapely.get_parts(plans)) if plans else []
    return comparing.segments([shapely.get_coordinates(ring) for ring in rings])


def _has_followed(change: OpeningChange, before: np.ndarray, after: np.ndarray | None) -> bool:
    if after is None:
        return False
    (x, y), expected = change.along, np.array(change.points(before.reshape(-1, 3).tolist()))
    axes = np.array([(x, y, 0), (-y, x, 0), (0, 0, 1)]).T
    wanted, found = expected @ axes, after.reshape(-1, 3) @ axes
    miss = max(
        np.abs(wanted.min(axis=0) - found.min(axis=0)).max(), np.abs(wanted.max(axis=0) - found.max(axis=0)).max()
    )
    return bool(miss <= _LOOSE + _SCALED * max(abs(change.widening), abs(change.head - change.sill)))
