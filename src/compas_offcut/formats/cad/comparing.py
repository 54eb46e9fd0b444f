"""The room outlines of a drawing against its walls."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from compas_offcut.formats.cad import wall_floors
from compas_offcut.formats.cad.notes import Notes, count, listing
from compas_offcut.formats.cad.room_floors import Outlined
from compas_offcut.formats.cad.shapes import areas_of, outlined
from compas_offcut.formats.cad.walled import Storey, Walled
from compas_offcut.model import Doubt, Floor, Room, Wall
from compas_offcut.model.notes import Note
from compas_offcut.plan.rooms import geometry
from compas_offcut.plan.rooms.drawn import lines_of, place

_FINISH = 30.0  # mm that an outline may lie in a wall, or clear of it
_WORTH_NAMING = 4e6  # mm2 of a space that has no outline
_PARTITION = 1500.0  # mm
_BATHROOM = 2e6  # mm2; a smaller space may be a cupboard that its room's outline takes in
_MOST_MISSING = 0.1  # of the floor; stairs and shafts often have no outline


def _inside(outer: np.ndarray, inner: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The pairs of places where an outer area holds over half of an inner one."""
    a, b = shapely.STRtree(inner).query(outer, "intersects")
    most = shapely.area(shapely.intersection(outer[a], inner[b])) > shapely.area(inner[b]) / 2
    return a[most], b[most]


def contradiction(outlines: Outlined, walled: Walled, by_name: bool) -> str | None:
    """Why some outlines cannot be the rooms of these walls, if so. With `by_name`, their layer says they are."""
    drawn = enclosed = covered = spanning = 0.0
    pieces = 0
    for floor in outlines.floors:
        storey = min(walled.storeys, key=lambda storey: abs(storey.level - (floor.elevation or 0.0)))
        own, found = areas_of(floor.rooms), areas_of(storey.found.rooms)
        outer, inner = _inside(own, found)
        many = np.bincount(outer[shapely.area(found[inner]) >= _WORTH_NAMING], minlength=len(own)) > 1
        drawn += shapely.area(own).sum()
        spanning += shapely.area(own[many]).sum()
        enclosed += shapely.area(found).sum()
        covered += shapely.area(own[np.unique(_inside(found, own)[1])]).sum() + shapely.area(own[many]).sum()
        pieces += len(own)
    if spanning > (0.9 if by_name else 0.5) * drawn and walled.rooms > pieces:
        return "each runs round several rooms"
    if not by_name and covered < enclosed / 2 and (walled.is_double or walled.rooms > pieces):
        return "they cover little of what the walls enclose"
    return None


def with_walls(floor: Floor, storey: Storey, layers: Sequence[str], are_sure: bool, notes: Notes) -> Floor:
    """A floor with the drawn walls that bound its rooms. Walls that `are_sure` also correct and check the rooms."""
    rooms, found = floor.rooms, storey.found
    if are_sure and found.is_double:
        rooms = _to_faces(rooms, storey, notes)
    areas = areas_of(rooms)
    walls = _bounding(found.walls, areas)
    gaps = [one for one in found.openings if one.id and not floor.openings]  # doors drawn on the layer of the walls
    bare = {id(one) for one in (*storey.voids, *gaps)}
    fresh = [one for one in wall_floors.merged(floor.openings, [*storey.voids, *gaps]) if id(one) in bare]
    floor = floor.with_plan(rooms, [*floor.openings, *fresh], walls)
    if are_sure and found.is_double:
        _add_disagreements(floor, areas, storey, layers)
    return floor


def _to_faces(rooms: list[Room], storey: Storey, notes: Notes) -> list[Room]:
    """Rooms cut back to the faces of the walls, if most are drawn to the walls' centres."""
    areas, found = areas_of(rooms), areas_of(storey.found.rooms)
    outer, inner = _inside(areas, found)
    single = np.bincount(outer, minlength=len(areas))[outer] == 1
    outer, inner = outer[single], inner[single]
    beyond = shapely.difference(areas[outer], geometry.grown(found[inner], _FINISH))
    too_large = (shapely.area(beyond) > 5 * shapely.length(areas[outer])) & geometry.narrower(beyond, 400.0)
    if too_large.sum() <= len(rooms) / 2:
        return rooms
    rooms = list(rooms)
    for room, enclosed in zip(outer[too_large], inner[too_large]):
        rooms[room] = rooms[room].with_rings(outlined(areas[room].intersection(found[enclosed]))[0])
    notes.say(
        Note(
            f"The outlines of {count(int(too_large.sum()), 'room')} lie within the walls, as if drawn to their "
            "centres, and were taken back to the faces.",
            "rooms-to-faces",
        )
    )
    return rooms


def _bounding(walls: list[Wall], areas: np.ndarray) -> list[Wall]:
    """The walls that stand beside a room and not in one. A single line counts only between two rooms."""
    lines = shapely.linestrings(lines_of(walls))
    thickness = np.array([wall.thickness or 0.0 for wall in walls])
    reach = np.where(thickness > 0, thickness / 2 + 2 * _FINISH, 200.0)
    wall, room = shapely.STRtree(areas).query(shapely.buffer(lines, reach, cap_style="flat"), "intersects")
    within = shapely.length(shapely.intersection(lines[wall], shapely.buffer(areas, -1)[room]))
    is_clear = np.bincount(wall, within, len(walls)) < shapely.length(lines) / 4
    enough = np.bincount(wall, minlength=len(walls)) >= np.where(thickness > 0, 1, 2)
    is_outer_face = (thickness == 0) & ~shapely.covered_by(
        lines, shapely.multipolygons(geometry.polygons(areas)).convex_hull
    )
    return [one for one, keep in zip(walls, is_clear & enough & ~is_outer_face) if keep]


def _add_disagreements(floor: Floor, areas: np.ndarray, storey: Storey, layers: Sequence[str]) -> None:
    rooms = floor.rooms
    found = areas_of([room for room in storey.found.rooms if room.use is None and room.area >= _WORTH_NAMING])
    remedy = f"Redraw the outlines, or give --layer {layers[0]!r} to find the rooms from the walls."
    near, room = shapely.STRtree(areas).query(found, "intersects")
    shared = np.bincount(near, shapely.area(shapely.intersection(found[near], areas[room])), len(found))
    if len(missing := found[shared < shapely.area(found) / 10]):
        where = listing(place(spot) for spot in shapely.get_coordinates(shapely.point_on_surface(missing)))
        text = f"The walls enclose {count(len(missing), 'space')} with no room outline, at {where}. {remedy}"
        floor.warnings.append(Note(text, "space-with-no-outline"))
        if shapely.area(missing).sum() > _MOST_MISSING * shapely.area(areas).sum():
            floor.doubts.append(Doubt(text, geometry.inner_point(missing[0]), "space-with-no-outline"))
    cores = shapely.buffer(areas, -_FINISH, join_style="mitre")
    lines = shapely.linestrings(lines_of(w for w in storey.found.walls if w.thickness))
    room, wall = shapely.STRtree(lines).query(cores, "intersects")
    within = np.bincount(room, shapely.length(shapely.intersection(cores[room], lines[wall])), len(rooms))
    spaces = areas_of([room for room in storey.found.rooms if room.use is None and room.area >= _BATHROOM])
    several = np.bincount(_inside(areas, found)[0], minlength=len(rooms)) > 1
    are_suites = (np.bincount(_inside(areas, spaces)[0], minlength=len(rooms)) > 1) & (within > _PARTITION)
    is_crossed = several & (within > 0.5 * np.sqrt(shapely.area(areas)))
    if len(crossed := (is_crossed | (are_suites & (are_suites.mean() > _MOST_MISSING))).nonzero()[0]):
        text = f"Drawn walls run through {listing(repr(rooms[n].name) for n in crossed)}. {remedy}"
        floor.warnings.append(Note(text, "wall-through-room"))
        floor.doubts.append(Doubt(text, geometry.inner_point(areas[crossed[0]]), "wall-through-room"))
