"""Fitting materials: `material_costs` steers the optimiser, and the take-off has the last word."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from compas_offcut.methods.fit import Count, Fitting, Wastes
from compas_offcut.methods.fitting_changes import fitting_changes
from compas_offcut.methods.material_costs import MaterialCosts
from compas_offcut.methods.spans import Spans
from compas_offcut.methods.stock import with_stock
from compas_offcut.model import FaceFit, Floor, Specification
from compas_offcut.moves.freedoms import OPENING_SIZES
from compas_offcut.moves.moving import Changed
from compas_offcut.plan.faces import SHORTEST_COUNTED, Faces, floor_points
from compas_offcut.takeoffs.assumptions import assumptions, doubts
from compas_offcut.takeoffs.room_sums import room_sums
from compas_offcut.takeoffs.sizes import fitting_sizes
from compas_offcut.takeoffs.surfaces import Surfaces
from compas_offcut.takeoffs.tally import Tally, columns_of, count_all, figures
from compas_offcut.takeoffs.variants import Plan, Variants, can_vary

MOVE_CHARGE = 0.02  # as shares of what a whole step costs on the average face
SHIFT_CHARGE = 0.02  # for each 100 mm
LEVEL = 1e-3  # a smaller saving is none
# Money and carbon are spent on whole units, so a move that spares only cuts saves neither.
MEASURED_BY = {"mass": "offcut_kg", "cost": "cost", "carbon": "carbon", "cuts": "cut_pieces"}
_NOUNS = {"masonry": "block", "board": "board", "tile": "tile"}
_HIGHEST_BRICK = 125.0
_KEPT_VERSIONS = 4


def _coarse(mean: float) -> float:
    """A mean over the whole floor, to within a tenth. So a change in one room seldom changes the costs of another."""
    return 2 ** (round(math.log2(mean) * 4) / 4) if mean > 0 else 0.0


class _Version:
    """The surfaces of one version of a floor, counted when that is first asked for."""

    def __init__(self, surfaces: Surfaces) -> None:
        self.surfaces = surfaces

    @cached_property
    def tallies(self) -> list[Tally]:
        return count_all(self.surfaces)


class MaterialFit:
    """The `Fit` for a specification. Its accounts are the rooms, or the whole floor where offcuts travel across it."""

    def __init__(self, floor: Floor, faces: Faces, specification: Specification) -> None:
        self.floor, self.faces, self.specification = floor, faces, specification
        self._surfaces = Surfaces(floor, faces, specification)
        self._sizes = fitting_sizes(self._surfaces)
        self._counted = ((faces.length >= SHORTEST_COUNTED) & ~np.isnan(self._sizes.step)).nonzero()[0]
        self._column = MEASURED_BY[specification.weigh_by]
        self._original = _Version(self._surfaces)
        self._versions: list[_Version] = []
        self._stocked: dict[tuple[float, ...], Specification] = {}

        pooled = specification.reuse == "floor" and specification.weigh_by != "cuts"
        self.account_rooms = np.arange(1 if pooled else len(floor.rooms))
        self._account = [0] * len(floor.rooms) if pooled else self.account_rooms.tolist()
        nouns = [
            "cut brick" if one.kind == "masonry" and one.face[1] <= _HIGHEST_BRICK else f"cut {_NOUNS[one.kind]}"
            for one in specification.materials
        ]
        self.nouns = list(dict.fromkeys(nouns))
        self._noun_of = [self.nouns.index(noun) for noun in nouns]

    @property
    def move_charge(self) -> float:
        return MOVE_CHARGE * self._step_cost

    @property
    def shift_charge(self) -> float:
        return SHIFT_CHARGE * self._step_cost / 100

    @cached_property
    def _step_cost(self) -> float:
        total = sum([costs.step_cost for costs in self._costs])
        return _coarse(max(total / max(len(self._counted), 1), LEVEL))

    def counted(self) -> np.ndarray:
        return self._counted

    def spans(self) -> list[Spans]:
        return [spans for costs in self._costs for spans in costs.spans]

    @cached_property
    def _costs(self) -> list[MaterialCosts]:
        weigh_by, reuse = self.specification.weigh_by, self.specification.reuse
        return [
            MaterialCosts(
                self._surfaces,
                tally.covering,
                worth=None if weigh_by == "cuts" else tally.material.worth(weigh_by) / 1e6,
                lost=1.0 if reuse == "none" else _coarse(tally.lost_share),
            )
            for tally in self._original.tallies
        ]

    def span_accounts(self) -> np.ndarray:
        return np.array(self._account)[np.concatenate([spans.room for spans in self.spans()])]

    def accounts(self, kind: str, subjects: Sequence[int]) -> set[int]:
        if kind == "stock":
            return set(self._account)
        if kind == "wall":
            rooms = set(self.faces.room[list(subjects)].tolist())
        else:
            rooms = (self._rooms_by_height if kind == "height" else self._rooms_by_opening)[subjects[0]]
        return {self._account[room] for room in rooms}

    @cached_property
    def _rooms_by_opening(self) -> list[set[int]]:
        """The rooms that count a wall with the opening in it."""
        rooms: list[set[int]] = [set() for _ in self.floor.openings]
        hosts = self.faces.hosts
        for opening, room in zip(hosts.opening.tolist(), self.faces.room[hosts.face].tolist()):
            rooms[opening].add(room)
        for panels in (covering.panels for covering in self._surfaces.coverings):
            for opening, room in zip(panels.holes.opening.tolist(), panels.table.room[panels.holes.panel].tolist()):
                rooms[opening].add(room)
        return rooms

    @cached_property
    def _rooms_by_height(self) -> list[set[int]]:
        """The room itself, and those that count a wall which it may be the taller side of."""
        rooms = [{room} for room in range(len(self.floor.rooms))]
        for table in (covering.panels.table for covering in self._surfaces.coverings):
            for setter, room in zip(table.height_rooms.ravel().tolist(), table.room.repeat(2).tolist()):
                if setter >= 0:
                    rooms[setter].add(room)
        return rooms

    def fitting_changes(self) -> dict[tuple[str, int], dict[int, Fitting]]:
        return self._fitting_changes

    @cached_property
    def _fitting_changes(self) -> dict[tuple[str, int], dict[int, Fitting]]:
        return fitting_changes(self._surfaces)

    def materials(self, changed: Changed) -> Specification:
        steps = tuple(changed.freedoms.changes(changed.values, "stock").tolist())
        if steps not in self._stocked:
            self._stocked[steps] = with_stock(self.specification, steps)
        return self._stocked[steps]

    def _version(self, floor: Floor, materials: Specification) -> _Version:
        """Any version is taken off as if it had just been read, so that a take-off of a result agrees with it."""
        if floor is self.floor and materials is self.specification:
            return self._original
        for version in self._versions:
            if version.surfaces.floor is floor and version.surfaces.specification is materials:
                return version
        version = _Version(Surfaces(floor, None, materials))
        self._versions = [version, *self._versions][:_KEPT_VERSIONS]
        return version

    def wastes(self, changed: Changed) -> Wastes:
        tallies = self._version(changed.floor, self.materials(changed)).tallies
        return self._by_account([tally.columns for tally in tallies], self._account, len(self.account_rooms))

    @cached_property
    def estimated_kinds(self) -> tuple[str, ...]:
        return ("wall", *OPENING_SIZES) if can_vary(self._surfaces) else ()

    def estimates(self, base: Changed, versions: Sequence[Changed], accounts: Sequence[list[int]]) -> list[Wastes]:
        surfaces, rooms = self._version(base.floor, self.materials(base)).surfaces, len(self.account_rooms)
        places = [number * rooms + room for number, own in enumerate(accounts) for room in own]
        columns = []
        if places:
            plans = [Plan(one.points, one.opening_lines, one.lifts, own) for one, own in zip(versions, accounts)]
            variants = Variants(surfaces, plans)
            for covering in variants.coverings:
                sums = room_sums(surfaces.specification, variants.outlines, covering)
                columns.append(columns_of(covering.material, sums))
        found = self._by_account(columns, places, rooms * len(versions))
        return [Wastes(*(column[low : low + rooms] for column in found)) for low in range(0, len(found.waste), rooms)]

    def _by_account(self, materials: list[dict[str, np.ndarray]], account: list[int], size: int) -> Wastes:
        """Add up the columns of each material, given the account of each of their rows."""
        waste, bought, cuts = np.zeros(size), np.zeros(size), np.zeros((size, len(self.nouns)), int)
        for columns, noun in zip(materials, self._noun_of):
            waste += np.bincount(account, columns[self._column], size)
            bought += np.bincount(account, columns["bought_kg"], size)
            cuts[:, noun] += np.bincount(account, columns["cut_pieces"], size).round().astype(int)
        return Wastes(waste, bought * (self.specification.weigh_by == "mass"), cuts)

    def count(self, floor: Floor, materials: Specification | None = None) -> Count:
        found = figures(self._version(floor, materials or self.specification).tallies)
        waste = sum(totals[self._column] for totals in found["materials"].values())
        return Count(found, round(waste, 3), self.specification.measure, self._face_fits(floor))

    def _face_fits(self, floor: Floor) -> list[FaceFit]:
        faces, counted, points = self.faces, self._counted, floor_points(floor)
        lengths, (step, extra, short, long) = faces.lengths(points)[counted], np.array(self._sizes)[:, counted]
        above = np.ceil((lengths - extra - long) / step) * step + extra
        fits = above - lengths <= short
        sizes = np.round([lengths, (above - lengths) * ~fits, above - step * ~fits, above], 2) + 0.0
        corners = (map(tuple, points[ends[counted]].tolist()) for ends in (faces.first, faces.last))
        listed = faces.room[counted].tolist(), *corners, *sizes[:2].tolist(), fits.tolist(), *sizes[2:].tolist()
        return list(map(FaceFit, *listed))

    def notes(self) -> list[str]:
        return assumptions(self._surfaces)

    def warnings(self) -> list[str]:
        return doubts(self._surfaces)
