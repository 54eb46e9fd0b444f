"""Move the placements of products, and keep what is placed relative to them where it is."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np
from ifcopenshell.util.placement import get_local_placement

from compas_offcut.formats.ifc.editing.changes import Changes
from compas_offcut.formats.ifc.shapes import Shapes
from compas_offcut.model.stretch import STILL


class Placements:
    """Gathers a vector in the world for each product that moves, then changes all placements at once.

    IfcOpenShell's `edit_object_placement` changes shared placements for all their users, and writes the axes again.
    """

    def __init__(self, changes: Changes, shapes: Shapes) -> None:
        self._changes, self._unit = changes, shapes.unit
        self._moves: dict[int, tuple[Any, np.ndarray]] = {}

    def move(self, product: Any, vector: np.ndarray) -> None:
        if np.abs(vector).max() > STILL and product.ObjectPlacement is not None:
            self._moves[product.id()] = product, np.asarray(vector, float)

    def apply(self) -> None:
        changes = self._changes
        steps: dict[int, np.ndarray] = defaultdict(lambda: np.zeros(3))
        for product, _ in self._moves.values():
            if sum(user.is_a("IfcProduct") for user in changes.users(product.ObjectPlacement)) > 1:
                changes.set(product, ObjectPlacement=changes.twin(product.ObjectPlacement))
        for product, vector in self._moves.values():
            steps[product.ObjectPlacement.id()] += vector
            for child in product.ObjectPlacement.ReferencedByPlacements:
                steps[child.id()] -= vector
        for number, vector in steps.items():
            placement = changes.file.by_id(number)
            if np.abs(vector).max() > STILL / 10 and placement.is_a("IfcLocalPlacement"):
                step = vector @ get_local_placement(placement.PlacementRelTo)[:3, :3] / self._unit
                relative = placement.RelativePlacement
                old = relative.Location.Coordinates
                location = changes.point(old + step[: len(old)])
                changes.set(placement, RelativePlacement=changes.copy(relative, Location=location))
        self._moves.clear()
