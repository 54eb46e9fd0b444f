"""Rooms as they would be after small changes, without reading the plan again.

Each panel keeps its wall, its room and its height. Its ends go with their corners, and its holes with their openings.
The rooms of many versions stand in one list, so that they are all laid in one go.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from compas_offcut.plan.faces import dot
from compas_offcut.takeoffs.arrays import matching, ranks, rows_of
from compas_offcut.takeoffs.fields import Field
from compas_offcut.takeoffs.outlines import Outlines
from compas_offcut.takeoffs.panels import Panels
from compas_offcut.takeoffs.patterns import THIN
from compas_offcut.takeoffs.surfaces import Covering, Surfaces
from compas_offcut.takeoffs.walls import holes_in


class Plan(NamedTuple):
    """A floor after some changes, and the rooms of it that are wanted."""

    points: np.ndarray
    opening_lines: np.ndarray
    lifts: np.ndarray  # how much higher the sill and the head of each opening are
    rooms: Sequence[int]


def can_vary(surfaces: Surfaces) -> bool:
    """Whether each room's pieces follow from its own corners and openings: no slope, pin or offcut joins it to more."""
    plain = all(not one.panels.slopes and all(field.plain for field in one.fields) for one in surfaces.coverings)
    return plain and surfaces.specification.reuse != "floor"


class Variants:
    """The wanted rooms of some versions of a floor, in their order.

    Attributes
    ----------
    outlines, coverings
        As in `Surfaces`.
    """

    def __init__(self, surfaces: Surfaces, versions: Sequence[Plan]) -> None:
        self._surfaces, faces = surfaces, surfaces.faces
        self._room = np.concatenate([one.rooms for one in versions]).astype(int)
        self._version = np.arange(len(versions)).repeat([len(one.rooms) for one in versions])
        self._points = np.array([one.points for one in versions])
        self._opening_lines = np.array([one.opening_lines for one in versions])
        self._levels = surfaces.levels + np.array([one.lifts for one in versions])
        # How each corner moves. One more, which stays, stands for the end of a drawn wall.
        self._moves = np.zeros((len(versions), len(faces) + 1, 2))
        self._moves[:, :-1] = self._points[:, faces.first] - faces.start
        self._steps_gained = self._steps()
        self.outlines = self._outlines()
        self.coverings = [self._covering(covering) for covering in surfaces.coverings]

    def _outlines(self) -> Outlines:
        faces = self._surfaces.faces
        variant, ring = matching(self._room, faces.ring_room)
        sizes = np.diff(faces.ring_start)[ring]
        points = self._points[self._version[variant].repeat(sizes), faces.ring_start[ring].repeat(sizes) + ranks(sizes)]
        return Outlines(points, np.append(0, sizes.cumsum()), variant, faces.points[0])

    def _steps(self) -> np.ndarray:
        """For each version, how many steps the bays of masonry gain: a running sum over `Laps`, from 0."""
        laps = self._surfaces.laps
        if laps is None:
            return np.zeros((len(self._moves), 1))
        ends = dot(self._moves[:, laps.corners], self._surfaces.walk.axis[laps.face, None])
        gained = np.rint((laps.length + ends[..., 1] - ends[..., 0]) / laps.step) - np.rint(laps.length / laps.step)
        return np.column_stack([np.zeros(len(gained)), gained.cumsum(axis=1)])

    def _covering(self, covering: Covering) -> Covering:
        panels = self._panels(covering.panels) if covering.panels else covering.panels
        return covering._replace(panels=panels, fields=self._fields(covering.fields) if covering.fields else [])

    def _panels(self, panels: Panels) -> Panels:
        walk = self._surfaces.walk
        variant, source = matching(self._room, panels.table.room)
        table, version = rows_of(panels.table, source), self._version[variant]
        start, end = dot(self._moves[version[:, None], table.corners], walk.axis[table.face, None]).T
        length = table.unrounded + end - start
        steps = self._steps_gained[version[:, None, None], table.lapped]
        swapped = (steps[..., 1] - steps[..., 0]) % 2 == 1
        reach = np.where(swapped[..., None], table.reach[..., ::-1], table.reach)
        table = table._replace(room=variant, low=table.low + start, length=length.round(3), reach=reach)

        panel, hole = matching(source, panels.holes.panel)
        opening, face = panels.holes.opening[hole], table.face[panel]
        jambs = dot(self._opening_lines[version[panel], opening] - walk.start[face, None], walk.axis[face, None])
        holes = holes_in(table, panel, opening, jambs, self._levels[version[panel], opening], panels.patterns[0].gap)
        return Panels(table, holes, {}, panels.patterns, np.zeros(0)).only(table.length > THIN)

    def _fields(self, fields: list[Field]) -> list[Field]:
        faces, walk = self._surfaces.faces, self._surfaces.walk
        longest = walk.longest[self._room]
        corner = np.where(walk.turned[longest], faces.last[longest], faces.first[longest])
        origins = list(map(tuple, self._points[self._version, corner].tolist()))
        found = []
        for kind in ("floor", "ceiling"):
            own = {field.room: field for field in fields if field.kind == kind}
            for variant, room in enumerate(self._room.tolist()):
                if room in own:
                    found.append(Field(kind, variant, own[room].pattern, origins[variant], own[room].xaxis, False))
        return found
