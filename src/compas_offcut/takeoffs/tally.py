"""The figures of each material on a floor, by room and in all."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from compas_offcut.model import Figures, Material, Quantity
from compas_offcut.model.order import order_line
from compas_offcut.takeoffs.laying import Laid, Sums, across_marks
from compas_offcut.takeoffs.measures import stud_metres, wall_areas
from compas_offcut.takeoffs.room_sums import room_sums
from compas_offcut.takeoffs.surfaces import Covering, Surfaces

COUNTS = ("units", "whole", "cut", "cut_pieces", "slivers")


class Tally:
    """One material on a floor. Its `columns` are those of `columns_of`."""

    def __init__(self, surfaces: Surfaces, covering: Covering, pieces: bool = False) -> None:
        """With `pieces`, the caller will want `laid`, so all rooms are laid at once."""
        self.material, self._surfaces, self._covering = covering.material, surfaces, covering
        if pieces:
            self._sums = self.laid.sums(len(surfaces.outlines))
        else:
            self._sums = room_sums(surfaces.specification, surfaces.outlines, covering)
        self.columns = columns_of(self.material, self._sums)

    @cached_property
    def laid(self) -> Laid:
        """Every piece."""
        return Laid(self._surfaces.specification, self._surfaces.outlines, self._covering)

    @cached_property
    def covering(self) -> Covering:
        """What the material covers, with each field the way that it is laid."""
        across, fields = self._sums.across.astype(int).tolist(), self._covering.fields
        marked = zip(fields, across_marks(self._covering))
        return self._covering._replace(
            fields=[one.across() if across[one.room] & mark else one for one, mark in marked]
        )

    @property
    def lost_share(self) -> float:
        """The share of what is cut off that reuse does not save."""
        return min(float(self.columns["offcut_m2"].sum() / max(self._sums.unshared.sum(), 1e-9)), 1.0)

    def _with_measures(self) -> dict[str, np.ndarray]:
        """The columns, and those that only a reader needs."""
        panels, rooms = self._covering.panels, len(self._surfaces.heights)
        if self.material.kind == "masonry":
            return {**self.columns, "wall_m2": np.bincount(panels.table.room, wall_areas(panels), rooms)}
        if self.material.kind == "board":
            return {
                **self.columns,
                "stud_m": np.bincount(panels.table.room, stud_metres(self._surfaces, panels), rooms),
            }
        return self.columns

    def totals(self) -> dict[str, Any]:
        """The figures of the whole floor."""
        totals = {name: _plain(name, column.sum()) for name, column in self._with_measures().items()}
        line = order_line(self.material, totals["units"], totals["offcut_kg"])
        return {**totals, "waste_percent": line.waste_percent, "order": line.order, "packs": line.packs}

    def rows(self) -> list[Quantity]:
        """The figures of each room that has the material."""
        columns = self._with_measures()
        return [
            Quantity(self.material.name, room, **{n: _plain(n, column[room]) for n, column in columns.items()})
            for room in self.columns["placed_m2"].nonzero()[0].tolist()
        ]


def columns_of(material: Material, sums: Sums) -> dict[str, np.ndarray]:
    """The figures of `Quantity` that come from the pieces, each as an array by room."""
    kg, unit_m2 = material.kg_per_m2, material.face[0] * material.face[1] / 1e6
    units, offcut = sums.whole + sums.cut, sums.end + sums.top + sums.opening
    columns = dict(zip(COUNTS, (units, sums.whole, sums.cut, sums.cut_pieces, sums.slivers)))
    columns.update(placed_m2=sums.placed, offcut_m2=offcut, kerf_m2=sums.kerf, offcut_kg=offcut * kg)
    columns.update(end_offcut_kg=sums.end * kg, height_offcut_kg=sums.top * kg, opening_offcut_kg=sums.opening * kg)
    columns.update(bought_kg=units * material.unit_kg)
    if material.cost is not None:
        columns.update(cost=units * material.cost, offcut_cost=offcut / unit_m2 * material.cost)
    if material.carbon is not None:
        columns.update(carbon=columns["bought_kg"] * material.carbon, offcut_carbon=offcut * kg * material.carbon)
    return columns


def count_all(surfaces: Surfaces, pieces: bool = False) -> list[Tally]:
    """A tally for each material."""
    return [Tally(surfaces, covering, pieces) for covering in surfaces.coverings]


def figures(tallies: Sequence[Tally]) -> Figures:
    """The totals of each material."""
    return Figures(materials={tally.material.name: tally.totals() for tally in tallies})


def _plain(name: str, value: Any) -> Any:
    return round(float(value)) if name in COUNTS else round(float(value), 6 if name.endswith("m2") else 3)
