"""Which material goes where: panels on walls, and fields on floors and ceilings."""

from __future__ import annotations

import math
from operator import attrgetter
from typing import NamedTuple

import numpy as np
import shapely

from compas_offcut.errors import InputError
from compas_offcut.model import Board, Floor, Masonry, Material, Opening, Specification, Tile
from compas_offcut.model.floor import DEFAULT_HEIGHT
from compas_offcut.model.values import Point
from compas_offcut.plan.faces import EXACT, Faces, cross, dot
from compas_offcut.takeoffs.patterns import THIN, Pattern, pattern_of
from compas_offcut.takeoffs.stretches import Stretch, chains, continuations, leaves

DOOR = (0.0, 2100.0)  # sill and height, where an opening states none
WINDOW = (900.0, 1200.0)
SQUARE = math.cos(math.radians(3))  # a face this near to the direction of a row runs along it
SHARP = math.sin(math.radians(20))  # a blunter corner is a bend in one wall
MOST_ALONG_WALLS = 2_000_000  # units of one material along the length and the height of each panel
MOST_ROUND_FIELDS = 400_000

Rectangle = tuple[float, float, float, float]  # left, right, bottom, top


class Panel(NamedTuple):
    """A rectangle of one material on a face. Its own coordinates start at its lower corner nearest the face's start."""

    face: int
    room: int
    low: float  # from the start of the face
    length: float
    bottom: float  # above the floor
    height: float
    openings: tuple[Rectangle, ...]
    corners: tuple[int, int]  # that fix its two ends, each as the face that starts there
    depth: float  # behind the drawn face


class Side(NamedTuple):
    """A face that runs along or across the rows of a field."""

    face: int
    axis: int  # of its normal: 0 for x, 1 for y
    sign: int  # 1 where the room ends towards the high end of that axis, else -1
    at: float  # its outermost coordinate, inside the edge gap
    length: float


class Field(NamedTuple):
    """A floor or a ceiling. Its rows run along the x axis of its own frame."""

    kind: str
    room: int
    pattern: Pattern
    origin: Point
    xaxis: Point
    pinned: bool  # whether a tile's corner lies on the origin


class Covering(NamedTuple):
    """Everything that one material covers."""

    material: Material
    pattern: Pattern  # on walls
    panels: list[Panel]
    fields: list[Field]


class Surfaces:
    """The surfaces of a floor under a specification.

    Attributes
    ----------
    coverings
        One for each material, in their order.
    heights
        The clear height of each room.
    thickness
        Of the wall behind most of each face; infinite where that is the outside.
    applied
        For each kind of material and each face: the place of the material that the face takes, or -1.
    ahead
        The face that a wall runs on into, for each face that has one.
    """

    def __init__(self, floor: Floor, faces: Faces, specification: Specification) -> None:
        self.floor, self.faces, self.specification = floor, faces, specification
        self.heights = [room.height or floor.height or DEFAULT_HEIGHT for room in floor.rooms]
        self.thickness = _thickness(faces)
        self.first_face = faces.room.searchsorted(np.arange(len(floor.rooms) + 1)).tolist()
        materials = specification.materials
        self._wanted = [_rooms_of(material, floor) for material in materials]
        self.applied = {kind: self._on_walls(kind) for kind in ("masonry", "board", "tile")}
        self._openings, self.ahead = _openings(floor, faces), continuations(faces)
        self._rooms, self._lengths, self._after = faces.room.tolist(), faces.length.tolist(), faces.after.tolist()
        self._ranks = faces.length.round(2).tolist()  # so that noise does not decide between equal faces
        self._lines = np.concatenate([faces.start, faces.end, faces.outward], axis=1).tolist()

        built = leaves(faces, np.where(self.left_out, -1, self.applied["masonry"]))
        taken: set[tuple[str, str, int]] = set()
        self.coverings = []
        for place, material in enumerate(materials):
            pattern = pattern_of(material, "wall", specification.set_out)
            stretches = built.get(place, []) if isinstance(material, Masonry) else self._whole_faces(place)
            panels, fields = self._panels(place, pattern, stretches), self._fields(place, taken)
            self.coverings.append(Covering(material, pattern, panels, fields))
            self._check_size(self.coverings[-1])

    @property
    def left_out(self) -> np.ndarray:
        """Which faces are too short to count."""
        return self.faces.length < self.specification.shortest_face - EXACT / 2

    def _on_walls(self, kind: str) -> np.ndarray:
        applied, outer = np.full(len(self.faces), -1), np.isinf(self.thickness)
        for place, material in enumerate(self.specification.materials):
            if material.kind == kind:
                on = {*material.on, *(("inner walls", "outer walls") if "walls" in material.on else ())}
                chosen = self._wanted[place][self.faces.room] & np.where(
                    outer, "outer walls" in on, "inner walls" in on
                )
                if material.min_wall is not None:
                    chosen &= self.thickness >= material.min_wall - EXACT / 2
                if material.max_wall is not None:
                    chosen &= self.thickness <= material.max_wall + EXACT / 2
                applied[chosen & (applied < 0)] = place
        return applied

    def finishes(self, material: Material) -> np.ndarray:
        """How far behind each drawn face a material lies: masonry is behind its finishes."""
        if not isinstance(material, Masonry) or material.finish is not None:
            return np.full(len(self.faces), getattr(material, "finish", 0.0))
        thickness = np.array([*(lining.thickness for lining in self.specification.materials), 0.0])
        return thickness[self.applied["board"]] + thickness[self.applied["tile"]]

    def insets(self, material: Material, pattern: Pattern) -> tuple[np.ndarray, np.ndarray]:
        """For each face: how far inside its start and its end the units begin.

        Masonry runs on behind the finishes at an inside corner, and leaves a joint there. It stops short of the
        finishes at an outside corner. That gives CO+ for a room, CO for a return and CO- for a pier.
        """
        faces = self.faces
        if not isinstance(material, Masonry):
            return np.full(len(faces), pattern.gap), np.full(len(faces), pattern.gap)
        own, behind = self.finishes(material), faces.outward[faces.before]
        other, cosine, sine = own[faces.before], dot(behind, faces.outward), np.abs(cross(behind, faces.outward))
        sharp = sine > SHARP
        reach = np.where(faces.convex, 1.0, -1.0) * sharp / np.maximum(sine, SHARP)
        joint = np.where(sharp, faces.convex, 0.5) * material.joint
        return joint - (other - own * cosine) * reach, (joint - (own - other * cosine) * reach)[faces.after]

    def _whole_faces(self, place: int) -> list[Stretch]:
        chosen = (self.applied[self.specification.materials[place].kind] == place) & ~self.left_out
        return [(face, 0.0, self._lengths[face], face, self._after[face]) for face in chosen.nonzero()[0].tolist()]

    def _panels(self, place: int, pattern: Pattern, stretches: list[Stretch]) -> list[Panel]:
        if not stretches:
            return []
        material, gap = self.specification.materials[place], pattern.gap
        starts, ends = (inset.tolist() for inset in self.insets(material, pattern))
        depths = self.finishes(material).tolist()
        bottom = material.clearance if isinstance(material, Board) else gap
        up_to = (material.up_to if isinstance(material, Tile) else None) or math.inf
        panels = []
        for chain in chains(self.faces, stretches, self.ahead):
            (face, low, _, first, _), (tail, _, high, _, last) = chain[0], chain[-1]
            room, holes = self._rooms[face], self._openings.get(face, [])
            for other, at, *_ in chain[1:]:
                holes = holes + [(a + at, b + at, sill, head) for a, b, sill, head in self._openings.get(other, [])]
            low += starts[face] if first == face else pattern.joint
            high -= ends[tail] if last == self._after[tail] else pattern.joint
            # Rounding lets equal walls share one set-out, and keeps the noise of a turned plan out of the count.
            length, height = round(high - low, 3), round(min(self.heights[room], up_to) - gap - bottom, 3)
            if length > THIN and height > THIN:
                openings = _within(holes, low, bottom, length, height, gap)
                panels.append(Panel(face, room, low, length, bottom, height, openings, (first, last), depths[face]))
        return panels

    def _fields(self, place: int, taken: set[tuple[str, str, int]]) -> list[Field]:
        material, fields = self.specification.materials[place], []
        for kind in ("floor", "ceiling"):
            if f"{kind}s" not in material.on:
                continue
            pattern = pattern_of(material, kind, self.specification.set_out)
            rooms = [r for r in self._wanted[place].nonzero()[0].tolist() if (material.kind, kind, r) not in taken]
            taken.update((material.kind, kind, room) for room in rooms)
            pins = self._pins(material, rooms)
            for room in rooms:
                origin, xaxis = self._frame(room, getattr(material, "angle", None))
                fields.append(Field(kind, room, pattern, pins.get(room, origin), xaxis, room in pins))
        return fields

    def _frame(self, room: int, angle: float | None) -> tuple[Point, Point]:
        """Rows run along the room's longest face, with the room on their left."""
        face = max(range(*self.first_face[room : room + 2]), key=self._ranks.__getitem__)
        x, y, _, _, out_x, out_y = self._lines[face]
        if angle is None:
            return (x, y), (-out_y, out_x)
        return (x, y), (math.cos(math.radians(angle)), math.sin(math.radians(angle)))

    def _pins(self, material: Material, rooms: list[int]) -> dict[int, Point]:
        if not isinstance(material, Tile) or not material.pins or not rooms:
            return {}
        tree = shapely.STRtree(self.faces.shapes(self.faces.points)[rooms])
        nearest = tree.nearest(shapely.points(np.array(material.pins) - self.faces.points[0])).tolist()
        return {rooms[place]: pin for place, pin in reversed(list(zip(nearest, material.pins)))}

    def sides(self, field: Field) -> list[Side]:
        """The faces of a field's room that run along or across its rows, longest first."""
        (x, y), (cos, sin), gap = field.origin, field.xaxis, field.pattern.gap
        found = []
        for face in range(*self.first_face[field.room : field.room + 2]):
            x1, y1, x2, y2, out_x, out_y = self._lines[face]
            along, across = out_x * cos + out_y * sin, out_y * cos - out_x * sin
            axis, facing, dx, dy = (0, along, cos, sin) if abs(along) > SQUARE else (1, across, -sin, cos)
            if abs(facing) > SQUARE:
                ends = (x1 - x) * dx + (y1 - y) * dy, (x2 - x) * dx + (y2 - y) * dy
                sign, at = (1, max(ends) - gap) if facing > 0 else (-1, min(ends) + gap)
                found.append(Side(face, axis, sign, round(at, 4), self._ranks[face]))
        return sorted(found, key=attrgetter("length"), reverse=True)

    def _check_size(self, covering: Covering) -> None:
        walls = sum([panel.length + panel.height for panel in covering.panels])
        fields = sum([sum(self._lengths[slice(*self.first_face[f.room : f.room + 2])]) for f in covering.fields])
        for edges, most, what in (
            (walls, MOST_ALONG_WALLS, "walls"),
            (fields, MOST_ROUND_FIELDS, "floors and ceilings"),
        ):
            if edges / min(covering.material.face) > most:
                raise InputError(
                    f"The {covering.material} has too many units on {self.floor.name}: the limit is {most:,} along "
                    f"the edges of its {what}. Check the units of the plan, or split it."
                )


def sill_and_height(opening: Opening) -> tuple[float, float]:
    """Those that an opening states, or the usual ones."""
    sill, height = WINDOW if "window" in opening.kind.lower() else DOOR
    return sill if opening.sill is None else opening.sill, height if opening.height is None else opening.height


def _rooms_of(material: Material, floor: Floor) -> np.ndarray:
    if material.rooms == ["*"] and not material.except_rooms:
        return np.ones(len(floor.rooms), bool)
    return np.array([room.matches(material.rooms) and not room.matches(material.except_rooms) for room in floor.rooms])


def _thickness(faces: Faces) -> np.ndarray:
    facing, thickness = faces.facing, np.full(len(faces), np.inf)
    shared = facing.high - facing.low
    order = shared.argsort(kind="stable")
    thickness[facing.a[order]] = facing.gap[order].clip(0)
    thickness[np.bincount(facing.a, shared, len(faces)) < faces.length / 2] = np.inf
    return thickness


def _openings(floor: Floor, faces: Faces) -> dict[int, list[Rectangle]]:
    found: dict[int, list[Rectangle]] = {}
    if floor.openings:
        for opening, face, low, high in zip(*(column.tolist() for column in faces.hosts[:4])):
            sill, height = sill_and_height(floor.openings[opening])
            found.setdefault(face, []).append((low, high, sill, sill + height))
    return found


def _within(
    openings: list[Rectangle], x: float, y: float, length: float, height: float, gap: float
) -> tuple[Rectangle, ...]:
    """Openings in a panel's own coordinates, with the edge gap round them."""
    found = []
    for left, right, bottom, top in openings:
        left, right = round(max(left - gap - x, 0.0), 3), round(min(right + gap - x, length), 3)
        bottom, top = round(max(bottom - gap - y, 0.0), 3), round(min(top + gap - y, height), 3)
        if right - left > EXACT and top - bottom > EXACT:
            found.append((left, right, bottom, top))
    return tuple(sorted(found))
