"""Lay one material on all its surfaces, cut its pieces from units, and add up. Rooms are remembered one by one."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property, lru_cache
from hashlib import blake2b
from typing import Any, NamedTuple

import numpy as np

from compas_offcut.memory import Memory
from compas_offcut.model import Figures, Quantity, Specification, Tile
from compas_offcut.model.order import order_line
from compas_offcut.takeoffs import patterns as lot
from compas_offcut.takeoffs.cutting import Stock, cut_units
from compas_offcut.takeoffs.elevations import lay_panels
from compas_offcut.takeoffs.fields import lay_fields, one_after_another
from compas_offcut.takeoffs.measures import stud_metres, wall_areas
from compas_offcut.takeoffs.surfaces import Covering, Surfaces

COUNTS = ("units", "whole", "cut", "cut_pieces", "slivers")


class Sums(NamedTuple):
    """What the pieces of each room come to. Areas are square metres."""

    whole: np.ndarray
    cut: np.ndarray
    cut_pieces: np.ndarray
    slivers: np.ndarray
    placed: np.ndarray
    kerf: np.ndarray
    end: np.ndarray  # the offcut from the ends of rows, from heights and from openings
    top: np.ndarray
    opening: np.ndarray
    unshared: np.ndarray  # the offcut if each piece had a blank of its own
    across: np.ndarray  # its fields that are laid the other way: 1 for the floor and 2 for the ceiling


_ACROSS = {"floor": 1, "ceiling": 2}
_rooms: Memory[bytes] = Memory(30_000)  # a row of `Sums` for each digest: under 10 MB in all


class Laid:
    """The pieces of one material. Its surfaces are its panels and then its fields.

    Attributes
    ----------
    layout, across
        The lots of all surfaces, and which fields are laid the other way.
    room, count, blank
        For each lot: its room, its number of pieces, and the area of the blank that each is cut from.
    cut, cutting
        The lot of each cut piece, and the unit that it comes from.
    """

    def __init__(self, surfaces: Surfaces, covering: Covering) -> None:
        material, _, panels, fields = self.covering = covering
        self.across, flat = lay_fields(surfaces.faces, surfaces.shapes if fields else np.zeros(0), fields)
        self.layout = one_after_another([lay_panels(panels)] * bool(len(panels)) + [flat] * bool(fields))
        lots, turned = self.layout.lots, self.layout.lots[:, lot.TURNED] > 0
        self._field_rooms = np.array([field.room for field in fields], int)
        self.room = np.concatenate([panels.table.room, self._field_rooms])[self.layout.surface]
        self.count = (lots[:, lot.ALONG] * lots[:, lot.ROWS]).astype(int)
        self.blank = lots[:, lot.BLANK] * np.where(turned, *material.face)

        self.cut = np.arange(len(lots)).repeat(self.count * (lots[:, lot.CUT] > 0))
        sides = lots[:, lot.LENGTH], lots[:, lot.WIDTH]
        length, width = np.where(turned, sides[::-1], sides)[:, self.cut]
        stock, reuse = stock_of(covering, surfaces.specification), surfaces.specification.reuse
        self.cutting = cut_units(stock, reuse, self.room[self.cut], length, width, lots[self.cut, lot.BLANK])

    def sums(self, rooms: int) -> Sums:
        """By room. A unit that rooms share goes to the one that cuts it first."""
        lots, opener = self.layout.lots, self.room[self.cut[self.cutting.opens]]
        cut, area = lots[:, lot.CUT], lots[:, lot.AREA]
        whole, cut_pieces, slivers, placed, unshared = (
            np.bincount(self.room, self.count * weights, rooms)
            for weights in (1 - cut, cut, lots[:, lot.SLIVER], area / 1e6, (self.blank - area) / 1e6)
        )
        kerf, end, top, opening = (np.bincount(opener, lost / 1e6, rooms) for lost in self._losses())
        across = np.zeros(rooms, int)
        np.bitwise_or.at(across, self._field_rooms, self.across * np.array(_marks(self.covering), int))
        return Sums(
            whole,
            np.bincount(opener, minlength=rooms),
            cut_pieces,
            slivers,
            placed,
            kerf,
            end,
            top,
            opening,
            unshared,
            across,
        )

    def _losses(self) -> tuple[np.ndarray, ...]:
        """For each unit that is cut: its kerf, and its offcut from ends, heights and openings.

        The offcut is shared among the causes as they would waste if each piece had a blank of its own.
        """
        cutting, opens, (length, width) = (
            self.cutting,
            self.cutting.unit[self.cutting.opens],
            self.covering.material.face,
        )
        area, end, top = (self.layout.lots[:, column] for column in (lot.AREA, lot.END, lot.TOP))
        area, end, top, opening = (
            np.bincount(cutting.unit, np.where(part > 1e-3, part, 0.0)[self.cut])[opens]
            for part in (area, end, top, self.blank - area - end - top)
        )
        kerf = np.bincount(cutting.unit, cutting.kerf)[opens]
        offcut, alone = (length * width - area - kerf).clip(0), end + top + opening
        scale = offcut / np.maximum(alone, 1e-9)
        # A spare half has no cause of its own: an odd number of courses leaves it.
        return kerf, end * scale, np.where(alone > 0, top * scale, offcut), opening * scale


class Tally:
    """One material on a floor. Only the rooms that have not been counted before are laid.

    Attributes
    ----------
    columns
        Those of `Quantity` that come from the pieces, each as an array by room.
    """

    def __init__(self, surfaces: Surfaces, covering: Covering, pieces: bool = False) -> None:
        """With `pieces`, the caller will want `laid`, so all rooms are laid at once."""
        self.material, self._surfaces, self._covering = covering.material, surfaces, covering
        self._sums = self.laid.sums(len(surfaces.heights)) if pieces else self._remembered()
        self.columns = self._columns()

    @cached_property
    def laid(self) -> Laid:
        """Every piece."""
        return Laid(self._surfaces, self._covering)

    @cached_property
    def covering(self) -> Covering:
        """What the material covers, with each field the way that it is laid."""
        across, fields = self._sums.across.astype(int).tolist(), self._covering.fields
        marked = zip(fields, _marks(self._covering))
        return self._covering._replace(
            fields=[one.across() if across[one.room] & mark else one for one, mark in marked]
        )

    @property
    def lost_share(self) -> float:
        """The share of what is cut off that reuse does not save."""
        return min(float(self.columns["offcut_m2"].sum() / max(self._sums.unshared.sum(), 1e-9)), 1.0)

    def _remembered(self) -> Sums:
        surfaces, covering = self._surfaces, self._covering
        keys = _keys(surfaces, covering) if covering.panels or covering.fields else {}
        rows = [_rooms.get(key) for key in keys.values()]
        table, new = np.zeros((len(surfaces.heights), len(Sums._fields))), np.zeros(len(surfaces.heights), bool)
        if surfaces.specification.reuse == "floor" and None in rows:
            rows = [None] * len(rows)
        new[[room for room, row in zip(keys, rows) if row is None]] = True
        known = [room for room, row in zip(keys, rows) if row is not None]
        table[known] = np.frombuffer(b"".join(filter(None, rows))).reshape(-1, table.shape[1])
        if new.any():
            laid = Laid(surfaces, covering.only(new)) if known else self.laid
            table[new] = np.stack(laid.sums(len(new)), axis=1)[new]
            for room in new.nonzero()[0].tolist():
                _rooms.put(keys[room], table[room].tobytes())
        return Sums(*table.T)

    def _columns(self) -> dict[str, np.ndarray]:
        material, sums, kg = self.material, self._sums, self.material.kg_per_m2
        unit_m2 = material.face[0] * material.face[1] / 1e6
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


def count_all(surfaces: Surfaces, pieces: bool = False) -> list[Tally]:
    """A tally for each material."""
    return [Tally(surfaces, covering, pieces) for covering in surfaces.coverings]


def figures(tallies: Sequence[Tally]) -> Figures:
    """The totals of each material."""
    return Figures(materials={tally.material.name: tally.totals() for tally in tallies})


def _marks(covering: Covering) -> list[int]:
    return [0 if field.facet else _ACROSS[field.kind] for field in covering.fields]


def _keys(surfaces: Surfaces, covering: Covering) -> dict[int, bytes]:
    """For each room that has the material, a digest of all that decides its pieces and their cutting."""
    specification, panels = surfaces.specification, covering.panels
    table, holes = panels.table, panels.holes
    holed = np.bincount(holes.panel, minlength=len(panels))
    walls = np.column_stack([table.length, table.height, table.lying, table.reach.reshape(-1, 4), holed])
    rectangles = np.column_stack([holes.left, holes.right, holes.bottom, holes.top])
    first = table.room.searchsorted(np.arange(len(surfaces.heights) + 1))
    wall_at, hole_at = (first * 8 * walls.shape[1]).tolist(), (holes.panel.searchsorted(first) * 8 * 4).tolist()
    wall_bytes, hole_bytes = walls.tobytes(), rectangles.tobytes()
    parts = {
        room: [wall_bytes[wall_at[room] : wall_at[room + 1]], hole_bytes[hole_at[room] : hole_at[room + 1]]]
        for room in np.diff(first).nonzero()[0].tolist()
    }
    for panel, top in panels.slopes.items():
        parts[int(table.room[panel])].append(repr((panel - first[table.room[panel]], top)).encode())
    for field in covering.fields:
        described = field.kind if field.plain else repr(field)
        outlines = [surfaces.outlines[room] for room in (field.room, *field.rooms)]
        parts.setdefault(field.room, []).extend([described.encode(), *outlines])

    patterns = *panels.patterns, *{field.kind: field.pattern for field in covering.fields}.values()
    rules = patterns, stock_of(covering, specification), specification.reuse, getattr(covering.material, "angle", None)
    common = _digest(rules)
    if specification.reuse == "floor":  # each room's figures rest on all the others
        common = blake2b(
            b"|".join([common, *(part for room in sorted(parts) for part in [b"%d" % room, *parts[room]])])
        ).digest()
        parts = {room: [b"%d" % room] for room in parts}
    return {room: blake2b(b"|".join([common, *own]), digest_size=20).digest() for room, own in parts.items()}


@lru_cache(maxsize=256)
def _digest(rules: Hashable) -> bytes:
    return blake2b(repr(rules).encode(), digest_size=20).digest()


def _plain(name: str, value: Any) -> Any:
    return round(float(value)) if name in COUNTS else round(float(value), 6 if name.endswith("m2") else 3)


def stock_of(covering: Covering, specification: Specification) -> Stock:
    """The unit of a material as the saw sees it."""
    material = covering.material
    kerf = material.kerf if specification.kerf is None else specification.kerf
    smallest = material.smallest_piece if specification.smallest_piece is None else specification.smallest_piece
    square = isinstance(material, Tile) and material.length == material.width
    return Stock(*material.face, kerf, smallest, covering.pattern.parts, material.joint, square)
