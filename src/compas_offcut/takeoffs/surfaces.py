"""Which material goes where: panels on walls, and fields on floors and ceilings."""

from __future__ import annotations

import math
import re
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from compas_offcut.errors import InputError
from compas_offcut.model import Floor, Masonry, Material, Specification, Tile
from compas_offcut.model.uses import UNFINISHED
from compas_offcut.plan.built import built
from compas_offcut.plan.faces import EXACT, Faces
from compas_offcut.takeoffs.areas import facets_of, pins_of, through_doors
from compas_offcut.takeoffs.arrays import firsts
from compas_offcut.takeoffs.fields import SQUARE, Field
from compas_offcut.takeoffs.junctions import SHARP
from compas_offcut.takeoffs.masonry import corner_inset
from compas_offcut.takeoffs.outlines import Outlines
from compas_offcut.takeoffs.panels import Panel, Panels
from compas_offcut.takeoffs.patterns import Pattern, pattern_of
from compas_offcut.takeoffs.stretches import Walk
from compas_offcut.takeoffs.walls import WallPanels

__all__ = ["SHARP", "Covering", "Field", "Panel", "Side", "Surfaces"]

MOST_ALONG_WALLS = 2_000_000  # units of one material along the length and the height of each panel
MOST_ROUND_FIELDS = 400_000
_NUMBERED = re.compile(r"Room \d+")  # such a name only gives the room's place in the list


class Side(NamedTuple):
    """A face that runs along or across the rows of a field."""

    face: int
    axis: int  # of its normal: 0 for x, 1 for y
    sign: int  # 1 where the room ends towards the high end of that axis, else -1
    at: float  # its outermost coordinate, inside the edge gap
    length: float


class Covering(NamedTuple):
    """Everything that one material covers."""

    material: Material
    pattern: Pattern  # on walls; boards may lie in some rooms and stand in others, so each panel has its own too
    panels: Panels
    fields: list[Field]

    def only(self, rooms: np.ndarray) -> Covering:
        """What it covers in the rooms that a mask selects."""
        fields = [field for field in self.fields if rooms[field.room]]
        return self._replace(panels=self.panels.only(rooms[self.panels.table.room]), fields=fields)


class Surfaces:
    """The surfaces of a floor under a specification. Its `faces` may be None, and are then found.

    Attributes
    ----------
    coverings
        One for each material, in their order.
    heights
        The clear height of each room.
    outer
        For each face: whether most of it is an outer wall.
    applied
        For each kind of material and each face: the place of the material that most of the face takes, or -1.
        That is the first layer of boards, and the inner leaf of masonry.
    left_out
        Which faces are too short to count.
    levels
        The sill and the head of each opening.
    laps
        The bays of all the masonry, if there is any.
    """

    def __init__(self, floor: Floor, faces: Faces | None, specification: Specification) -> None:
        self.floor, self.specification, self.built = floor, specification, built(floor)
        self.faces = faces = self.built.faces if faces is None else faces
        self.heights: list[float] = self.built.heights.tolist()
        self.walk = Walk(self.built)
        self.outlines = Outlines(faces.points, faces.ring_start, faces.ring_room, faces.points[0])
        self.left_out = faces.length < specification.shortest_face - EXACT / 2
        materials, self._layers = specification.materials, specification.layers
        self._wanted = [_rooms_of(material, floor, self.built.uses) for material in materials]

        # Of a face that is partly open or glazed, the part that is built decides.
        walk, found = self.walk, self.built.stretches
        order = np.lexsort(((walk.high - walk.low).round(2), ~found.junction[walk.stretch], walk.solid, walk.face))[
            ::-1
        ]
        self._main = order[firsts(walk.face[order])][::-1]
        self.outer = walk.outer[self._main]
        linings = {
            (material.kind, layer): self._on_rows(material.kind, layer)[self._main]
            for material, layer in zip(materials, self._layers)
            if material.kind != "masonry"
        }
        inner, facing = self._on_rows("masonry", 1), self._on_rows("masonry", 1, outer_leaf=True)
        nowhere = np.full(len(faces), -1)
        self.applied = {kind: linings.get((kind, 1), nowhere) for kind in ("board", "tile")}
        self.applied["masonry"] = inner[self._main]
        thickness = np.array([*(material.thickness for material in materials), 0.0])
        self._lined = sum((thickness[applied] for applied in linings.values()), np.zeros(len(faces)))

        walls = WallPanels(floor, self.built, walk, specification, self.left_out, self._room_rank)
        self.levels = walls.levels
        finish = np.array([*(getattr(material, "finish", None) for material in materials), None], float)[inner]
        finish = np.where(np.isnan(finish), self._lined[walk.face], finish)
        masonry, self.laps = walls.of_masonry(inner, facing, finish)
        taken: set[tuple[str, int, str, int]] = set()
        self.coverings = []
        for place, (material, layer) in enumerate(zip(materials, self._layers)):
            if isinstance(material, Masonry):
                panels = masonry[place]
            else:
                panels = walls.of_lining(material, linings[material.kind, layer] == place, layer, self._layer(place))
            pattern = panels.patterns[bool(2 * panels.table.lying.sum() > len(panels))]
            self.coverings.append(Covering(material, pattern, panels, self._fields(place, taken)))
            self._check_size(self.coverings[-1])

    @property
    def below_ground(self) -> bool:
        """Whether most of the floor's height lies under level 0."""
        return (self.floor.elevation or 0.0) + max(self.heights) / 2 < 0

    def _layer(self, place: int) -> int:
        """For the pattern of a board: its layer, or 0 where there is only one."""
        return self._layers[place] if max(self._layers) > 1 else 0

    @cached_property
    def _room_rank(self) -> np.ndarray:
        """The rooms in an order of their own, which settles who takes a shared wall or corner.

        It rests on what a move cannot change, so that a wall does not pass from one room to another. Sizes come last.
        """
        faces, count = self.faces, len(self.heights)
        names = np.array(["" if _NUMBERED.fullmatch(room.name) else room.name for room in self.floor.rooms])
        holder = faces.room[faces.hosts.face]
        corners, openings = np.bincount(faces.room), np.bincount(holder, minlength=count)
        around, areas = np.bincount(faces.room, faces.length).round(1), (faces.areas(faces.points) / 1e3).round(1)
        widths = np.bincount(holder, faces.hosts.high - faces.hosts.low, count).round(1)
        return np.lexsort((widths, around, -self.built.heights, -areas, names, -openings, -corners)).argsort()

    def _on_rows(self, kind: str, layer: int, outer_leaf: bool = False) -> np.ndarray:
        """The first material of a kind that applies to each row of the walk. Either room may ask for masonry."""
        walk, found = self.walk, self.built.stretches
        applied, room = np.full(len(walk.face), -1), self.faces.room[walk.face]
        for place, material in enumerate(self.specification.materials):
            facing = getattr(material, "cavity", None) is not None
            if (material.kind, self._layers[place], facing) != (kind, layer, outer_leaf):
                continue
            chosen = self._wanted[place][room]
            if getattr(material, "cavity", None) == "drawn" and self.below_ground:
                continue
            if kind == "masonry":
                behind = found.room_behind[self.built.findings.host[walk.stretch]]
                chosen = chosen | np.append(self._wanted[place], False)[behind]
            on_outer, on_inner = (bool({"walls", f"{side} walls"} & {*material.on}) for side in ("outer", "inner"))
            chosen = chosen & walk.solid & np.where(walk.outer, on_outer, on_inner and not facing)
            if material.min_wall is not None or material.max_wall is not None:
                known = found.thickness[walk.stretch]
                thickness = np.where(np.isnan(known), np.where(walk.outer, np.inf, 0.0), known)
                most = math.inf if material.max_wall is None else material.max_wall
                chosen &= (thickness >= (material.min_wall or 0.0) - EXACT / 2) & (thickness <= most + EXACT / 2)
            applied[chosen & (applied < 0)] = place
        return applied

    @cached_property
    def ahead(self) -> dict[int, int]:
        """The face that a wall runs on into, as the room was drawn, for each face that has one."""
        one = (self.walk.ahead >= 0).nonzero()[0]
        other = self.walk.ahead[one]
        return dict(zip(*np.where(self.walk.turned[one], [other, one], [one, other]).tolist()))

    @property
    def shapes(self) -> np.ndarray:
        """The rooms as valid shapes, measured from the floor's first point."""
        return self.outlines.shapes

    def insets(self, material: Material, pattern: Pattern) -> tuple[np.ndarray, np.ndarray]:
        """For each face: how far inside its start and its end the units begin."""
        faces = self.faces
        if not isinstance(material, Masonry):
            return np.full(len(faces), pattern.gap), np.full(len(faces), pattern.gap)
        depth = self._lined if material.finish is None else np.full(len(faces), material.finish)
        start, end = (
            corner_inset(faces.outward, faces.outward[other], convex, depth, depth[other], material.joint)
            for other, convex in ((faces.before, faces.convex), (faces.after, faces.convex[faces.after]))
        )
        return start, end

    def _fields(self, place: int, taken: set[tuple[str, int, str, int]]) -> list[Field]:
        material, fields = self.specification.materials[place], []
        for kind in ("floor", "ceiling"):
            if f"{kind}s" in material.on:
                surface = material.kind, self._layers[place], kind
                rooms = [room for room in self._wanted[place].nonzero()[0].tolist() if (*surface, room) not in taken]
                taken.update([(*surface, room) for room in rooms])
                pattern = pattern_of(material, kind, self.specification.set_out, layer=self._layer(place))
                fields += self._fields_in(rooms, material, kind, pattern) if rooms else []
        return fields

    def _fields_in(self, rooms: list[int], material: Material, kind: str, pattern: Pattern) -> list[Field]:
        """Rows run along each room's longest face, with the room on their left, unless the material turns them."""
        longest, angle, zero = self.walk.longest[rooms], getattr(material, "angle", None), self.faces.points[0]
        axes = self.walk.axis[longest]
        if angle is not None:
            axes[:] = math.cos(math.radians(angle)), math.sin(math.radians(angle))
        elif pattern.shape != "rows":
            axes = axes @ np.array([[1.0, 1.0], [-1.0, 1.0]]) / math.sqrt(2)
        pins = pins_of(material, rooms, self.shapes, zero) if isinstance(material, Tile) and material.pins else {}
        levels = self.heights if kind == "ceiling" else [0.0] * len(self.heights)
        fields = [
            Field(kind, room, pattern, pins.get(room, (x, y)), (dx, dy), room in pins, level=levels[room])
            for room, (x, y), (dx, dy) in zip(rooms, self.walk.start[longest].tolist(), axes.tolist())
        ]
        if kind == "ceiling":
            flat = [field for field in fields if not self.floor.rooms[field.room].ceiling]
            sloping = [(field, room) for field in fields if (room := self.floor.rooms[field.room]).ceiling]
            return flat + [one for f, room in sloping for one in facets_of(f, room, self.shapes[f.room], zero)]
        if isinstance(material, Tile) and (material.through_doors or (pins and material.through_doors is None)):
            fields.sort(key=lambda field: self._room_rank[field.room])
            fields = through_doors(self.floor, self.built, fields, bool(material.through_doors))
        return sorted(fields, key=attrgetter("room"))

    @cached_property
    def first_face(self) -> list[int]:
        """Where the faces of each room start, with one more entry for the end."""
        return self.faces.room.searchsorted(np.arange(len(self.heights) + 1)).tolist()

    @cached_property
    def _lines(self) -> list[list[float]]:
        faces = self.faces
        return np.column_stack([faces.start, faces.end, faces.outward, faces.length.round(2)]).tolist()

    def sides(self, field: Field) -> list[Side]:
        """The faces of a field's rooms that run along or across its rows, longest first."""
        if field.facet or field.pattern.shape == "herringbone":
            return []
        (x, y), (cos, sin), gap = field.origin, field.xaxis, field.pattern.gap
        found = []
        for room in (field.room, *field.rooms):
            for face in range(*self.first_face[room : room + 2]):
                x1, y1, x2, y2, out_x, out_y, length = self._lines[face]
                along, across = out_x * cos + out_y * sin, out_y * cos - out_x * sin
                axis, facing, dx, dy = (0, along, cos, sin) if abs(along) > SQUARE else (1, across, -sin, cos)
                if abs(facing) > SQUARE:
                    ends = (x1 - x) * dx + (y1 - y) * dy, (x2 - x) * dx + (y2 - y) * dy
                    sign, at = (1, max(ends) - gap) if facing > 0 else (-1, min(ends) + gap)
                    found.append(Side(face, axis, sign, round(at, 4), length))
        return sorted(found, key=attrgetter("length"), reverse=True)

    def _check_size(self, covering: Covering) -> None:
        table, around = covering.panels.table, np.bincount(self.faces.room, self.faces.length)
        walls = table.length.sum() + table.height.sum()
        fields = around[[room for field in covering.fields for room in (field.room, *field.rooms)]].sum()
        for edges, most, what in (
            (walls, MOST_ALONG_WALLS, "walls"),
            (fields, MOST_ROUND_FIELDS, "floors and ceilings"),
        ):
            if edges / min(covering.material.face) > most:
                raise InputError(
                    f"The {covering.material} has too many units on {self.floor.name}: the limit is {most:,} along "
                    f"the edges of its {what}. Check the units of the plan, or split it."
                )


def _rooms_of(material: Material, floor: Floor, uses: list[str]) -> np.ndarray:
    """The rooms that ask for a material. A lift, a shaft, a void or a balcony gets a finish only if it is meant."""
    wanted = np.array([use in material.uses for use in uses]) if material.uses else np.ones(len(uses), bool)
    if material.rooms != ["*"] or material.except_rooms:
        wanted &= [room.matches(material.rooms) and not room.matches(material.except_rooms) for room in floor.rooms]
    if isinstance(material, Masonry) or material.uses:
        return wanted
    finished = wanted & [use not in UNFINISHED for use in uses]
    return finished if finished.any() or material.rooms == ["*"] else wanted
