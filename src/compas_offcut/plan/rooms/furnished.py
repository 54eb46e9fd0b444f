"""Rooms that furniture has cut up, made whole again. A wall is long and of a thickness that is usual in its plan."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from networkx.utils import UnionFind

from compas_offcut.plan.rooms import geometry
from compas_offcut.plan.rooms.cells import places, wall_shares

_RIM = 48.0  # mm; no wall is this thin
_SHARED_SIDES = 0.12  # of the outline of a piece of furniture, that it has in common with its room
_ENCLOSED = 0.775  # of the outline of a cell indoors, that is wall or lies on another cell
_WALLED = 0.5  # of the outline of a room within a room
_LARGEST_COLUMN, _SLIMMEST_COLUMN = 1000.0, 140.0  # mm from corner to corner, and across
_SLIMMEST_NIB, _THICKEST_NIB = 70.0, 400.0  # mm
_SHORTEST_WALL = 1200.0  # mm, of one that stands free
_LARGEST_FITTING, _WALLED_IN = 1.6e6, 0.8  # mm2 of a bath or a worktop, and the wall round a room that is as small
_LARGEST_BATH, _WIDEST_BATH, _WIDEST_RIM = 2e6, 950.0, 85.0  # mm2, mm and mm
_LARGEST_LUMP = 12e6  # mm2


def joined(cells: np.ndarray, walls: Any, dividers: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """The cells, joined where only a line or a rim parts them, as that of a bed or a worktop does.

    Two cells with labels stay apart, and two with a door or one of the `dividers` between them. So does a room from
    the yard outside its window.
    """
    grown = geometry.grown(cells, _RIM / 2)
    first, second = geometry.near(grown, grown, 0.0)
    first, second = first[first < second], second[first < second]
    contact = shapely.intersection(grown[first], grown[second])
    contact[geometry.near(contact, shapely.points(dividers.mean(axis=1)), 0.0)[0]] = shapely.Polygon()
    shared, outline = shapely.length(contact) / 2, shapely.length(shapely.get_exterior_ring(cells))
    inner = np.bincount(np.r_[first, second], np.r_[shared, shared], len(cells))
    is_yard = wall_shares(cells, walls) + inner / outline < _ENCLOSED
    share = shared / np.minimum(outline[first], outline[second])
    groups = UnionFind(range(len(cells)))
    named = set(places(cells, labels).tolist())
    largest = outline.copy()  # in each group, so that a small cell between two rooms does not join them
    for pair in np.argsort(-share, kind="stable").tolist():
        a, b = int(first[pair]), int(second[pair])
        one, other = groups[a], groups[b]
        is_wide = shared[pair] >= _SHARED_SIDES * min(largest[one], largest[other])
        if is_wide and is_yard[a] == is_yard[b] and not {one, other} <= named:
            groups.union(one, other)
            largest[groups[one]] = max(largest[one], largest[other])
            if one in named or other in named:
                named.add(groups[one])
    merged = [
        geometry.grown(shapely.union_all(grown[sorted(group)]), -_RIM / 2) if len(group) > 1 else cells[min(group)]
        for group in groups.to_sets()
    ]
    return geometry.polygons(np.array(merged, object))


def without_lumps(cells: np.ndarray, solid: Any, main: Any) -> tuple[np.ndarray, Any]:
    """The cells and the solid, with all given back to a room that stands in it and is no wall or column.

    `main` is what is surely wall. A lump is another solid, or a small cell, with only one room and such wall round it.
    """
    is_room = (shapely.area(cells) >= 1e6) & ~geometry.narrower(cells, 700.0)
    is_room[is_room] = ~_are_islands(cells[is_room], main)
    is_fitting = (shapely.area(cells) <= _LARGEST_FITTING) & (wall_shares(cells, main) < _WALLED_IN)
    is_room &= ~is_fitting
    rooms, rest = cells[is_room], cells[~is_room]
    if not len(rooms):
        return cells, solid
    is_island = np.isin(np.arange(len(rest)), shapely.STRtree(rest).query(_shells(rooms), "contains")[1])
    others = shapely.union_all([solid, *geometry.grown(rest[is_island | is_fitting[~is_room]], 0.5)]).difference(main)
    lumps = geometry.polygons(geometry.grown(geometry.grown(others, -2), 2))
    lumps = lumps[shapely.area(lumps) <= _LARGEST_LUMP]
    lump, room = geometry.near(lumps, rooms, 2.0)
    is_alone = np.bincount(lump, minlength=len(lumps))[lump] == 1
    walls, reach = geometry.grown(main, 5), geometry.grown(rooms, 5)
    taken: dict[int, list[Any]] = {}
    for one, host in zip(lumps[lump[is_alone]], room[is_alone].tolist()):
        outline = geometry.pieces(shapely.segmentize(one.exterior, 100))
        spots = outline.mean(axis=1)
        is_within = geometry.holds(walls, spots) | geometry.holds(reach[host], spots)
        if np.average(is_within, weights=geometry.lengths(outline)) >= 0.95 and not _is_built(one):
            taken.setdefault(host, []).append(shapely.Polygon(one.exterior))
    for host, own in taken.items():
        whole = geometry.grown(shapely.union_all(geometry.grown(np.array([rooms[host], *own], object), 3)), -3)
        rooms[host] = max(geometry.polygons(whole), key=lambda part: part.area)
    rooms = np.array([_without_loose_things(room, rooms) for room in rooms], object)
    floor = shapely.union_all(rooms)
    rest = rest[~geometry.holds(floor, shapely.get_coordinates(shapely.point_on_surface(rest)))]
    left = geometry.grown(geometry.grown(geometry.plain(solid.difference(floor)), -1), 1)
    return np.concatenate([rooms, rest]), geometry.grown(left, 0.01)


def with_baths(cells: np.ndarray, solid: Any, doors: np.ndarray) -> tuple[np.ndarray, Any]:
    """The cells and the solid, with each bath or shower tray given to its room. Only a rim parts them, and no door."""
    cells = cells.copy()
    is_bath = (shapely.area(cells) <= _LARGEST_BATH) & geometry.narrower(cells, _WIDEST_BATH)
    is_bath[geometry.near(cells, shapely.points(doors.mean(axis=1)), _WIDEST_RIM + 100)[0]] = False
    is_kept = np.ones(len(cells), bool)
    for bath in is_bath.nonzero()[0].tolist():
        reach = geometry.grown(cells[bath], _WIDEST_RIM + 5)
        beside = shapely.length(shapely.intersection(shapely.boundary(cells), reach)) * ~is_bath
        room = int(beside.argmax())
        if beside[room] >= cells[bath].length / 4:
            both = geometry.grown(cells[[room, bath]], _WIDEST_RIM / 2 + 3)
            rim = geometry.grown(shapely.union_all(both), -_WIDEST_RIM / 2 - 3).intersection(reach)
            whole = geometry.polygons(geometry.plain(shapely.union_all([cells[room], rim], grid_size=geometry.GRID)))
            if len(whole) == 1:
                cells[room], is_kept[bath], solid = whole[0], False, solid.difference(rim)
    return cells[is_kept], solid


def _shells(cells: np.ndarray) -> np.ndarray:
    return shapely.polygons(shapely.get_exterior_ring(cells))


def _are_islands(cells: np.ndarray, main: Any) -> np.ndarray:
    """Which cells lie within another with little wall round them, as a rug or a table does."""
    outer, inner = shapely.STRtree(cells).query(_shells(cells), "contains")
    is_held = np.isin(np.arange(len(cells)), inner[outer != inner])
    return is_held & (wall_shares(cells, main) < _WALLED) & (shapely.area(cells) <= _LARGEST_LUMP)


def _extent(area: Any) -> list[float]:
    """The sides of the smallest rectangle round an area, the shorter first."""
    corners = geometry.envelope(shapely.get_coordinates(area))
    return sorted(np.hypot(*np.diff(corners[:3], axis=0).T).tolist()) if len(corners) > 2 else [0.0, 0.0]


def _is_built(lump: Any) -> bool:
    """Whether a solid is as plain as a column, a pilaster or a short wall."""
    narrow, long = _extent(lump)
    is_round = lump.area >= 0.7 * narrow * long and long <= 1.1 * narrow
    ways = geometry.directions(geometry.sides(shapely.Polygon(lump.exterior)))
    is_square = len(ways) <= 8 and (np.abs(geometry.dot(ways, np.roll(ways, 1, axis=0))) < 0.1).all()
    if not is_square and not is_round:
        return False
    is_column = narrow >= _SLIMMEST_COLUMN and np.hypot(narrow, long) <= _LARGEST_COLUMN
    return bool(is_column or (narrow >= _SLIMMEST_NIB and lump.buffer(-_THICKEST_NIB / 2).is_empty))


def _without_loose_things(cell: Any, cells: np.ndarray) -> Any:
    """A cell with only those holes that are columns, walls, or hold other rooms."""

    def is_built(ring: Any) -> bool:
        hole = shapely.Polygon(ring)
        narrow, long = _extent(hole)
        is_plain = len(geometry.corners(ring)) <= 8 and 2 * hole.area / hole.length >= _SLIMMEST_NIB
        is_column = _is_built(hole) and narrow >= max(_SLIMMEST_COLUMN, long / 3)
        return (
            is_column
            or (is_plain and long >= _SHORTEST_WALL)
            or (hole.area > 2e6 and bool(shapely.contains(hole, cells).any()))
        )

    return shapely.Polygon(cell.exterior, list(filter(is_built, cell.interiors)))
