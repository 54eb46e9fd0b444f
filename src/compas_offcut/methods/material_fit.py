"""Fitting materials: `material_costs` steers the optimiser, and the take-off has the last word."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from hashlib import blake2b
from typing import NamedTuple

import numpy as np

from compas_offcut.memory import Memory
from compas_offcut.methods.fit import Change, Count, Span
from compas_offcut.methods.material_costs import MaterialCosts, Sawtooth
from compas_offcut.model import FaceFit, Floor, Specification
from compas_offcut.plan.faces import SHORTEST_COUNTED, Faces, find_faces, floor_points, opening_lines
from compas_offcut.takeoffs.sizes import fitting_sizes
from compas_offcut.takeoffs.surfaces import Surfaces
from compas_offcut.takeoffs.tally import WASTE, Tally, count_all, figures

MOVE_CHARGE = 0.02  # as shares of what a whole step costs on the average face
SHIFT_CHARGE = 0.02  # for each 100 mm
LEVEL = 1e-3  # a smaller saving is none

Moved = Callable[[Sequence[int]], Floor]

_wastes: Memory[np.ndarray] = Memory(500)  # the caller asks again after it has discarded some groups


class Counted(NamedTuple):
    """A version of the floor, taken off."""

    surfaces: Surfaces
    tallies: list[Tally]
    waste: np.ndarray  # by room


class MaterialFit:
    """The `Fit` for a specification."""

    keeps_level = False

    def __init__(self, floor: Floor, faces: Faces, specification: Specification) -> None:
        self.floor, self.faces, self.specification = floor, faces, specification
        self._surfaces = Surfaces(floor, faces, specification)
        self._sizes = fitting_sizes(self._surfaces)
        self._counted = ((faces.length >= SHORTEST_COUNTED) & ~np.isnan(self._sizes.step)).nonzero()[0]
        self._last: tuple[bytes, Counted] | None = None
        self._token = object()

    @property
    def move_charge(self) -> float:
        return MOVE_CHARGE * self._step_cost

    @property
    def shift_charge(self) -> float:
        return SHIFT_CHARGE * self._step_cost / 100

    @cached_property
    def _step_cost(self) -> float:
        teeth = [(span.weight, span.cost) for span in self.spans() if isinstance(span.cost, Sawtooth)]
        total = sum([weight * (1.0 if tooth.cuts else tooth.step) for weight, tooth in teeth])
        return max(total / max(len(self._counted), 1), LEVEL)

    def counted(self) -> np.ndarray:
        return self._counted

    def spans(self) -> list[Span]:
        return self._on_walls + self._on_fields

    @cached_property
    def _costs(self) -> list[MaterialCosts]:
        return [MaterialCosts(self._surfaces, tally.covering, self._worth(tally)) for tally in self._before.tallies]

    @cached_property
    def _on_walls(self) -> list[Span]:
        return [span for costs in self._costs for span in costs.on_walls()]

    @cached_property
    def _on_fields(self) -> list[Span]:
        return [span for costs in self._costs for span in costs.on_fields()]

    def _worth(self, tally: Tally) -> float | None:
        """The cost of a square millimetre cut from a unit. With reuse, only the share that is lost today counts."""
        weigh_by = self.specification.weigh_by
        if weigh_by == "cuts":
            return None
        lost = 1.0
        if self.specification.reuse != "none":
            lost = min(tally.columns[WASTE[weigh_by]].sum() / max(tally.surface_waste(weigh_by).sum(), 1e-9), 1.0)
        return lost * tally.material.worth(weigh_by) / 1e6

    @cached_property
    def _before(self) -> Counted:
        return self._take_off(self._surfaces)

    def _take_off(self, surfaces: Surfaces) -> Counted:
        tallies, column = count_all(surfaces), WASTE[self.specification.weigh_by]
        return Counted(surfaces, tallies, np.sum([tally.columns[column] for tally in tallies], axis=0))

    def _version(self, floor: Floor) -> Counted:
        """Any version is taken off as if it had just been read, so that a take-off of a result agrees with it."""
        if floor is self.floor:
            return self._before
        key, last = _key(floor), self._last
        if last is None or last[0] != key:
            self._last = last = key, self._take_off(Surfaces(floor, find_faces(floor), self.specification))
        return last[1]

    def count(self, floor: Floor) -> Count:
        found = figures(self._version(floor).tallies)
        waste = sum(totals[WASTE[self.specification.weigh_by]] for totals in found["materials"].values())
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

    def savings(self, changes: Sequence[Change], moved: Moved) -> list[float]:
        if self.specification.reuse == "none" or self.specification.weigh_by == "cuts" or len(changes) == 1:
            return self._by_surface(changes, moved(range(len(changes)))).tolist()
        gains = self._in_turn(changes, moved, LEVEL)
        rest = float((self._before.waste - self._waste(moved(range(len(changes))))).sum() - gains.sum())
        # Groups that gain nothing were left out of the count. What they do to the others must not change a verdict.
        sharing = (gains >= LEVEL) == (rest > 0)
        if sharing.any():
            return (gains + sharing * rest / sharing.sum()).tolist()
        return (gains if abs(rest) < LEVEL else self._in_turn(changes, moved, -np.inf)).tolist()

    def _waste(self, floor: Floor) -> np.ndarray:
        key = self._token, _key(floor)
        waste = _wastes.get(key)
        return _wastes.put(key, self._version(floor).waste) if waste is None else waste

    def _by_surface(self, changes: Sequence[Change], floor: Floor) -> np.ndarray:
        """Without reuse one count is enough. A wall's gain goes to the group that resizes it, and the rest of a room's
        to the groups that move its sides, as their costs foretold."""
        before, after = self._before, self._version(floor)
        gain = before.waste - after.waste
        if len(changes) == 1:
            return gain.sum(keepdims=True)
        faces, savings = self.faces, np.zeros(len(changes))
        owner = self._owners(changes)
        by_face = (self._by_face(before) - self._by_face(after)) * (owner >= 0)
        savings += np.bincount(owner.clip(0), by_face, len(changes))
        gain -= np.bincount(faces.room, by_face, len(gain))

        shifter = np.full(len(faces), -1)
        for group, change in enumerate(changes):
            shifter[change.shifted] = group
        for rooms, groups, foretold in self._foretold(shifter, floor):
            savings += np.bincount(groups, foretold, len(changes))
            gain -= np.bincount(rooms, foretold, len(gain))
        touched = (np.maximum(shifter, owner) >= 0).nonzero()[0]
        rooms, groups = np.unique([faces.room[touched], np.where(shifter >= 0, shifter, owner)[touched]], axis=1)
        savings += np.bincount(groups, gain[rooms] / np.bincount(rooms)[rooms], len(changes))
        gain[rooms] = 0.0
        return savings + gain.sum() / len(changes)

    def _owners(self, changes: Sequence[Change]) -> np.ndarray:
        """For each face, the group that resizes it, or else the face across its wall; -1 for none."""
        resizer, facing = np.full(len(self.faces), -1), self.faces.facing
        for group, change in enumerate(changes):
            resizer[change.resized] = group
        behind = np.full(len(self.faces), -1)
        np.maximum.at(behind, facing.a, resizer[facing.b])
        return np.where(resizer >= 0, resizer, behind)

    def _by_face(self, counted: Counted) -> np.ndarray:
        """The waste on each face of the original, which is found by the point that it starts from."""
        waste = np.zeros(len(self.faces))
        original = (self.faces.first.searchsorted(counted.surfaces.faces.first, side="right") - 1).clip(0)
        for tally in counted.tallies:
            own = original[[panel.face for panel in tally.covering.panels]]
            waste += np.bincount(own, tally.surface_waste(self.specification.weigh_by)[: len(own)], len(waste))
        return waste

    def _foretold(self, shifter: np.ndarray, floor: Floor) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """The gains that the costs expect on floors and ceilings, each with its room and its group."""
        shifts, groups = self.faces.shifts(floor_points(floor)).tolist(), shifter.tolist()
        moved: dict[Callable[[np.ndarray], np.ndarray], list[tuple[float, ...]]] = {}
        for room, length, cost, _, across, weight in self._on_fields:
            if (group := max([groups[face] for face, _ in across])) >= 0:
                change = sum([shifts[face] * factor for face, factor in across])
                moved.setdefault(cost, []).append((room, group, length, length + change, weight))
        for cost, listed in moved.items():
            rooms, movers, was, now, weights = np.array(listed).T
            yield rooms.astype(int), movers.astype(int), (cost(was) - cost(now)) * weights

    def _in_turn(self, changes: Sequence[Change], moved: Moved, least: float) -> np.ndarray:
        """With reuse, groups affect one another. Each is counted on top of the earlier ones that gained the `least`."""
        gains, waste = np.zeros(len(changes)), self._before.waste
        made: list[int] = []
        rooms = self._rooms(changes)
        for turn in _turns(rooms):
            trial = self._waste(moved([*made, *turn]))
            gains[turn] = [(waste - trial)[list(rooms[group])].sum() for group in turn]
            kept = [group for group in turn if gains[group] >= least]
            made += kept
            if kept:
                waste = trial if kept == turn else self._waste(moved(made))
        return gains

    def _rooms(self, changes: Sequence[Change]) -> list[set[int]]:
        """The rooms whose waste each group can change: those of its faces and of the faces behind them."""
        if self.specification.reuse == "floor":
            return [set(range(len(self.floor.rooms)))] * len(changes)
        facing, room = self.faces.facing, self.faces.room
        touched = (np.concatenate(change) for change in changes)
        return [{*room[own].tolist(), *room[facing.b[np.isin(facing.a, own)]].tolist()} for own in touched]


def _turns(rooms: list[set[int]]) -> list[list[int]]:
    """Groups that share no room are counted in one go. Each comes after all earlier groups that it meets."""
    turns: list[list[int]] = []
    busy: dict[int, int] = {}
    for group, own in enumerate(rooms):
        turn = max(busy.get(room, -1) for room in own) + 1
        busy.update(dict.fromkeys(own, turn))
        if turn == len(turns):
            turns.append([])
        turns[turn].append(group)
    return turns


def _key(floor: Floor) -> bytes:
    return blake2b(floor_points(floor).tobytes() + opening_lines(floor).tobytes()).digest()
