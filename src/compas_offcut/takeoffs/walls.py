"""Make the panels of each material on the walls of a floor, with their openings and their sloping tops."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from compas_offcut.model import Floor, Masonry, Material, Specification
from compas_offcut.model.values import Point
from compas_offcut.plan.built import Built
from compas_offcut.plan.faces import EXACT, dot
from compas_offcut.takeoffs.arrays import matching, rows_of, stacked
from compas_offcut.takeoffs.gauge import laid_top
from compas_offcut.takeoffs.masonry import leaves_of, masonry_table, measured_rows, side_by_side
from compas_offcut.takeoffs.panels import Holes, Laps, Panels, Table
from compas_offcut.takeoffs.patterns import THIN, Pattern, lies, pattern_of
from compas_offcut.takeoffs.stretches import Members, Walk

DWARF = 600.0  # a wall that stops further below the ceiling is lined only to its own top


class WallPanels:
    """Makes panels on the faces that are not `left_out`. `room_rank` settles which of two rooms a wall goes to."""

    def __init__(
        self,
        floor: Floor,
        built: Built,
        walk: Walk,
        specification: Specification,
        left_out: np.ndarray,
        room_rank: np.ndarray,
    ) -> None:
        self._built, self._walk, self._specification, self._room_rank = built, walk, specification, room_rank
        self._counted = ~left_out[walk.face]
        self.levels = np.array([opening.levels for opening in floor.openings]).reshape(-1, 2)
        self._sloping = np.array([bool(room.ceiling) for room in floor.rooms])
        self._turned = np.where(walk.turned, built.faces.length, np.nan)
        self._hosts = rows_of(built.faces.hosts, built.faces.hosts.face.argsort(kind="stable"))

    def of_masonry(
        self, inner: np.ndarray, facing: np.ndarray, finish: np.ndarray
    ) -> tuple[dict[int, Panels], Laps | None]:
        """The panels of each masonry, by its place, and how they lap. The arguments are those of `leaves_of`."""
        built, walk, materials = self._built, self._walk, self._specification.materials
        places = [place for place, material in enumerate(materials) if isinstance(material, Masonry)]
        if not places:
            return {}, None
        inner, facing = np.where(self._counted, [inner, facing], -1)
        own, outer = leaves_of(built, walk, materials, inner, facing, finish)
        measured = measured_rows(built, walk, self._room_rank)
        spacing = np.array([material.thickness + material.joint for material in materials])
        tables: list[Table] = []
        laps: list[Laps] = []
        rows, made_of = [], []
        for leaves in (own, outer) if (outer.material >= 0).any() else (own,):
            table, members, head, lapping = masonry_table(built, walk, materials, leaves, measured, self._room_rank)
            if leaves is outer:
                joint = np.array([material.joint for material in materials])[outer.material[head]]
                centre_line = table.length + table.reach.sum(axis=(1, 2)) / 2 + joint
                table = table._replace(layer=1 + own.number[head], wall_length=centre_line)
                table = table._replace(lapped=table.lapped + len(laps[0].face))
            laps.append(lapping)
            table, source = side_by_side(table, leaves.number[head], spacing[leaves.material[head]])
            panel, member = matching(source, members.bay)
            rows.append(Members(panel + sum(len(one.face) for one in tables), members.row[member]))
            tables.append(table)
            made_of.append(leaves.material[head][source])
        table, members, material = stacked(tables), stacked(rows), np.concatenate(made_of)
        sloped = built.stretches.sloped[walk.stretch]
        panels = {
            place: self._panels(table, members, material == place, self._patterns(materials[place]), sloped, self._top)
            for place in places
        }
        return panels, stacked(laps)

    def of_lining(self, material: Material, faces: np.ndarray, layer: int, staggered_layer: int) -> Panels:
        """The panels of a board or a tile on the faces that a mask selects."""
        walk, built, patterns = self._walk, self._built, self._patterns(material, staggered_layer)
        room, up_to = built.faces.room[walk.face], getattr(material, "up_to", None) or math.inf
        wall, ceiling = built.stretches.height[walk.stretch], built.heights[room]
        dwarf = (wall < ceiling - DWARF) & ~self._sloping[room]
        level = np.minimum(np.where(dwarf, wall, ceiling), up_to)
        rows = (faces[walk.face] & walk.solid & self._counted).nonzero()[0]
        members = walk.joined(rows, level[rows, None])
        bays = walk.bays(members)
        head, count, gap = bays.ends[:, 0], len(bays.face), patterns[0].gap

        lying = lies(material, level[head])
        bottom = np.full(count, patterns[0].bottom)
        if patterns[0].support:  # boards are lifted to the ceiling
            laid = laid_top(patterns[0], level[head])
            if lying.any():
                laid[lying] = laid_top(patterns[1], level[head[lying]])
            bottom += (level[head] - laid).clip(0) * ~self._sloping[room[head]]
        by_room = np.where(level[head] == ceiling[head], room[head], -1)
        length = bays.high - bays.low - 2 * gap
        table = Table(
            face=bays.face,
            room=room[head],
            low=bays.low + gap,
            length=length.round(3),
            bottom=bottom,
            height=(level[head] - gap - bottom).round(3),
            corners=bays.corners,
            depth=np.zeros(count),
            layer=np.full(count, layer),
            lying=lying,
            reach=np.zeros((count, 2, 2)),
            height_rooms=np.stack([by_room, np.full(count, -1)], axis=1),
            wall_length=np.zeros(count),
            unrounded=length,
            lapped=np.zeros((count, 2, 2), int),
        )
        return self._panels(table, members, np.ones(count, bool), patterns, self._sloping[room], self._ceiling)

    def _patterns(self, material: Material, layer: int = 0) -> tuple[Pattern, Pattern]:
        set_out = self._specification.set_out
        standing = pattern_of(material, "wall", set_out, False, layer)
        return standing, pattern_of(material, "wall", set_out, True, layer) if standing.support else standing

    def _panels(
        self,
        table: Table,
        members: Members,
        chosen: np.ndarray,
        patterns: tuple[Pattern, Pattern],
        sloped: np.ndarray,
        top: Callable[[int], list[Point]],
    ) -> Panels:
        """The chosen rows of a table, by room. `sloped` marks the rows of the walk that have a `top` of their own."""
        kept = (chosen & (table.length > THIN) & (table.height > THIN)).nonzero()[0]
        if not len(kept):
            return Panels(rows_of(table, kept), Holes(*[kept] * len(Holes._fields)), {}, patterns, self._turned)
        kept = kept[table.room[kept].argsort(kind="stable")]
        table, (panel, member) = rows_of(table, kept), matching(kept, members.bay)
        members, gap = Members(panel, members.row[member]), patterns[0].gap
        slopes = {}
        for place in dict.fromkeys(panel[sloped[members.row]].tolist()):
            line = self._line(table, place, members.row[panel == place], top, gap)
            highest = max(height for _, height in line)
            table.height[place] = max(min(table.height[place], highest), THIN)
            if min(height for _, height in line) < table.height[place] - EXACT:
                slopes[place] = [(x, min(y, highest)) for x, y in line]
        return Panels(table, self._holes(table, members, gap), slopes, patterns, self._turned)

    def _top(self, row: int) -> list[Point]:
        return self._built.top(int(self._walk.stretch[row]))

    def _ceiling(self, row: int) -> list[Point]:
        return self._built.ceiling_line(int(self._walk.face[row]))

    def _line(
        self, table: Table, place: int, rows: np.ndarray, top: Callable[[int], list[Point]], gap: float
    ) -> list[Point]:
        """The top of a panel in its own coordinates."""
        walk, faces, head = self._walk, self._built.faces, table.face[place]
        line: list[Point] = []
        for row in rows.tolist():
            face, (along, height) = walk.face[row], np.array(top(row)).T
            x = dot(faces.start[face] + faces.along[face] * along[:, None] - walk.start[head], walk.axis[head])
            points = np.stack([x - table.low[place], (height - table.bottom[place] - gap).clip(0)], axis=1).round(3)
            part = [(x, y) for x, y in points[:: -1 if walk.turned[face] else 1].tolist()]
            line += part if not line or part[0][0] >= line[-1][0] - EXACT else []
        return line

    def _holes(self, table: Table, members: Members, gap: float) -> Holes:
        """The openings in the faces of each panel, with the edge gap round them."""
        walk, hosts, count = self._walk, self._hosts, max(len(self.levels), 1)
        member, host = matching(walk.face[members.row], hosts.face)
        panel, opening = np.divmod(np.unique(members.bay[member] * count + hosts.opening[host]), count)
        face = table.face[panel]
        jambs = dot(self._built.faces.openings[opening] - walk.start[face, None], walk.axis[face, None])
        return holes_in(table, panel, opening, jambs, self.levels[opening], gap)


def holes_in(
    table: Table, panel: np.ndarray, opening: np.ndarray, jambs: np.ndarray, levels: np.ndarray, gap: float
) -> Holes:
    """What some openings take from some panels. Jambs are measured along the face, and levels from the floor."""
    across = np.sort(jambs, axis=1) - table.low[panel, None] + (-gap, gap)
    up = levels - table.bottom[panel, None] + (-gap, gap)
    left, right = across.clip(0, table.length[panel, None]).round(3).T
    bottom, top = up.clip(0, table.height[panel, None]).round(3).T
    holes = rows_of(Holes(panel, left, right, bottom, top, opening), (right - left > EXACT) & (top - bottom > EXACT))
    return rows_of(holes, np.lexsort((holes.top, holes.bottom, holes.right, holes.left, holes.panel)))
