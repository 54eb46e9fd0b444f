"""Lay one material on all its surfaces, cut its pieces from units, and add up."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from compas_offcut.model import Figures, Quantity, Specification, Tile
from compas_offcut.model.order import order_line
from compas_offcut.takeoffs import patterns as lot
from compas_offcut.takeoffs.cutting import Stock, cut_units
from compas_offcut.takeoffs.fields import lay_fields
from compas_offcut.takeoffs.panels import lay_panel
from compas_offcut.takeoffs.surfaces import Covering, Surfaces

COUNTS = ("units", "whole", "cut", "cut_pieces", "slivers")
WASTE = {"mass": "offcut_kg", "cost": "offcut_cost", "carbon": "offcut_carbon", "cuts": "cut_pieces"}


class Tally:
    """One material on a floor. Its surfaces are its panels and then its fields.

    Attributes
    ----------
    layouts
        One for each surface.
    lots, surface, room, count, turned
        The lots of all surfaces. For each: its surface, its room, its number of pieces, and whether they lie turned.
    cut, cutting
        The lot of each cut piece, and the unit that it comes from.
    columns
        Those of `Quantity`, each as an array by room.
    """

    def __init__(self, surfaces: Surfaces, covering: Covering) -> None:
        self.material, pattern, panels, fields = covering
        fields, flat = lay_fields(surfaces, fields)
        backwards = (surfaces.faces.ring_sign[surfaces.faces.ring] < 0).tolist()
        self.covering = covering._replace(fields=fields)
        self.layouts = [lay_panel(pattern, panel, backwards[panel.face]) for panel in panels] + flat
        self.lots = np.concatenate([np.zeros((0, lot.COLUMNS)), *(layout.lots for layout in self.layouts)])
        self.surface = np.arange(len(self.layouts)).repeat([len(layout.lots) for layout in self.layouts])
        self.room = np.array([one.room for one in panels] + [one.room for one in fields], int)[self.surface]
        self.turned = np.array([False] * len(panels) + [field.pattern.turned for field in fields], bool)[self.surface]
        self.count = (self.lots[:, lot.ALONG] * self.lots[:, lot.ROWS]).astype(int)
        # The area of a blank is its share of the unit's length, times the unit's width.
        self.blank = self.lots[:, lot.BLANK] * np.where(self.turned, *self.material.face)

        self.cut = np.arange(len(self.lots)).repeat(self.count * (self.lots[:, lot.CUT] > 0))
        length, width, blank = self.lots[:, [lot.LENGTH, lot.WIDTH, lot.BLANK]][self.cut].T
        length, width = np.where(self.turned[self.cut], [width, length], [length, width])
        stock = _stock(covering, surfaces.specification)
        self.cutting = cut_units(stock, surfaces.specification.reuse, self.room[self.cut], length, width, blank)
        self.columns = self._columns(len(surfaces.floor.rooms))

    def _columns(self, rooms: int) -> dict[str, np.ndarray]:
        material, lots, opens = self.material, self.lots, self.cutting.opens
        unit_m2 = material.face[0] * material.face[1] / 1e6
        opener = self.room[self.cut[opens]]
        whole, cut_pieces, slivers, placed = (
            np.bincount(self.room, self.count * weights, rooms)
            for weights in (1 - lots[:, lot.CUT], lots[:, lot.CUT], lots[:, lot.SLIVER], lots[:, lot.AREA] / 1e6)
        )
        cut = np.bincount(opener, minlength=rooms)
        kerf, end, top, opening = (np.bincount(opener, area / 1e6, rooms) for area in self._losses(unit_m2 * 1e6))
        units, offcut, kg = whole + cut, end + top + opening, material.kg_per_m2
        columns: dict[str, Any] = dict(zip(COUNTS, (units, whole, cut, cut_pieces, slivers)))
        columns.update(placed_m2=placed, offcut_m2=offcut, kerf_m2=kerf, offcut_kg=offcut * kg)
        columns.update(end_offcut_kg=end * kg, height_offcut_kg=top * kg, opening_offcut_kg=opening * kg)
        columns.update(bought_kg=units * material.unit_kg)
        if material.cost is not None:
            columns.update(cost=units * material.cost, offcut_cost=offcut / unit_m2 * material.cost)
        if material.carbon is not None:
            columns.update(carbon=units * unit_m2 * kg * material.carbon, offcut_carbon=offcut * kg * material.carbon)
        return columns

    def _losses(self, unit: float) -> tuple[np.ndarray, ...]:
        """For each unit that is cut: its kerf, and its offcut from ends, heights and openings.

        The offcut is shared among the causes as they would waste if each piece had a blank of its own.
        """
        cutting, opens = self.cutting, self.cutting.unit[self.cutting.opens]
        area, end, top = self.lots[:, [lot.AREA, lot.END, lot.TOP]][self.cut].T
        opening = self.blank[self.cut] - area - end - top
        area, kerf, end, top, opening = (
            np.bincount(cutting.unit, np.where(part > 1e-3, part, 0.0))[opens]
            for part in (area, cutting.kerf, end, top, opening)
        )
        offcut, alone = (unit - area - kerf).clip(0), end + top + opening
        scale = offcut / np.maximum(alone, 1e-9)
        # A spare half has no cause of its own: an odd number of courses leaves it.
        return kerf, end * scale, np.where(alone > 0, top * scale, offcut), opening * scale

    def totals(self) -> dict[str, Any]:
        """The figures of the whole floor."""
        totals = {name: _plain(name, column.sum()) for name, column in self.columns.items()}
        line = order_line(self.material, totals["units"], totals["offcut_kg"])
        return {**totals, "waste_percent": line.waste_percent, "order": line.order, "packs": line.packs}

    def rows(self) -> list[Quantity]:
        """The figures of each room that has the material."""
        return [
            Quantity(self.material.name, room, **{n: _plain(n, column[room]) for n, column in self.columns.items()})
            for room in np.unique(self.room).tolist()
        ]

    def surface_waste(self, weigh_by: str) -> np.ndarray:
        """The waste of each surface if each piece had a blank of its own."""
        if weigh_by == "cuts":
            return np.bincount(self.surface, self.count * self.lots[:, lot.CUT], len(self.layouts))
        area = np.bincount(self.surface, self.count * (self.blank - self.lots[:, lot.AREA]), len(self.layouts))
        return area * self.material.worth(weigh_by) / 1e6


def count_all(surfaces: Surfaces) -> list[Tally]:
    """A tally for each material."""
    return [Tally(surfaces, covering) for covering in surfaces.coverings]


def figures(tallies: Sequence[Tally]) -> Figures:
    """The totals of each material."""
    return Figures(materials={tally.material.name: tally.totals() for tally in tallies})


def _plain(name: str, value: Any) -> Any:
    return round(float(value)) if name in COUNTS else round(float(value), 6 if name.endswith("m2") else 3)


def _stock(covering: Covering, specification: Specification) -> Stock:
    material = covering.material
    kerf = material.kerf if specification.kerf is None else specification.kerf
    smallest = material.smallest_piece if specification.smallest_piece is None else specification.smallest_piece
    square = isinstance(material, Tile) and material.length == material.width
    return Stock(*material.face, kerf, smallest, covering.pattern.parts, material.joint, square)
