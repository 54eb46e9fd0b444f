"""What shares a layer with walls and is none: frames and plots, stairs, paving and furniture."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np
import shapely
import shapely.affinity

from compas_offcut.formats.cad.items import DASHED
from compas_offcut.formats.cad.shapes import Shape
from compas_offcut.plan.rooms import geometry

_LONG = 1000.0  # mm of a line that may be part of a frame
_TOGETHER = 700.0  # mm between the lines of one frame, or of one building
_LARGEST_FURNITURE, _LARGEST_CAR = 3800.0, 6500.0  # mm from corner to corner
_SLIMMEST_FURNITURE = 430.0  # mm
_SHORTEST_GUIDE = 2500.0  # mm
_TWINS = 350.0  # mm between the faces of a wall whose ends are not drawn
_DEEPER_THAN_WALL = 520.0  # mm
_TINY = 90.0  # mm; less than the end of a partition
_LONGEST_CURVE = 100_000.0  # mm of one curved wall among furniture
_MOST_BENDS = 4 * np.pi  # in all the gentle bends of one wall
_LARGEST_COLUMN = 900.0  # mm from corner to corner
_WIDEST_HATCH = 800.0  # mm; a wider one is a floor finish
_SYMBOL = 750.0  # mm across
_SHORT_CHORD = 130.0  # mm; an arc of such chords has a radius of under 2 m


def _sides(shapes: Sequence[Shape]) -> tuple[np.ndarray, np.ndarray]:
    """The segments of some outlines, and the place of the shape that each belongs to."""
    paths = [shape.path if shape.rings else [] for shape in shapes]
    sides = np.array([side for path in paths for side in zip(path, path[1:])]).reshape(-1, 2, 2)
    return sides, np.repeat(np.arange(len(paths)), [max(len(path) - 1, 0) for path in paths])


def _touching(sides: np.ndarray, owner: np.ndarray, reach: float) -> list[np.ndarray]:
    """The places of the segments in each group of shapes that come within reach of one another."""
    lines = shapely.linestrings(sides)
    first, second = geometry.near(lines, lines, reach)
    group = np.zeros(owner.max(initial=0) + 1, int)
    pairs = np.unique(owner[first] * len(group) + owner[second])
    graph = nx.Graph(zip((pairs // len(group)).tolist(), (pairs % len(group)).tolist()))
    for number, members in enumerate(nx.connected_components(graph)):
        group[list(members)] = number
    order = np.argsort(group[owner], kind="stable")
    return np.split(order, np.diff(group[owner][order]).nonzero()[0] + 1) if len(order) else []


def frames(shapes: Sequence[Shape], signs: np.ndarray) -> set[Shape]:
    """The frames of a sheet and the boundaries of a plot: lines that stand clear round a building.

    `signs` are the places of the labels of rooms and of the doors. The outer wall of a hall has some of its own.
    """
    sides, owner = _sides(shapes)
    is_long = geometry.lengths(sides) >= _LONG
    sides, owner = sides[is_long], owner[is_long]
    groups = _touching(sides, owner, _TOGETHER)
    if len(groups) < 2:
        return set()
    hulls = np.array([shapely.multipoints(sides[group].reshape(-1, 2)).convex_hull for group in groups], object)
    within = defaultdict(list)
    for outer, inner in shapely.STRtree(hulls).query(hulls, "contains_properly").T.tolist():
        within[outer].append(inner)
    found: set[Shape] = set()
    for outer, inner in within.items():
        is_theirs = geometry.holds(shapely.union_all(geometry.grown(hulls[inner], _TOGETHER)), signs)
        is_own = geometry.holds(geometry.grown(hulls[outer], _TOGETHER), signs) & ~is_theirs
        is_busier = sum(len(groups[one]) for one in inner) > 2 * len(groups[outer])
        is_building = shapely.area(hulls[inner]).max() > _LARGEST_FURNITURE**2
        if is_building and is_own.sum() <= is_theirs.sum() / 10 and (is_theirs.any() or is_busier):
            found.update(shapes[place] for place in owner[groups[outer]].tolist())
    return found


def treads(shapes: Sequence[Shape]) -> set[Shape]:
    """The treads of stairs: lines of one length in an even row, a step apart."""
    return _rows(shapes, (200.0, 360.0), (700.0, 3000.0), 6)


def _rows(shapes: Sequence[Shape], apart: tuple[float, float], long: tuple[float, float], fewest: int) -> set[Shape]:
    shapes = [shape for shape in shapes if shape.form == "curve" and len(shape.points) <= 4]
    lines, owner = _sides(shapes)
    fits = (geometry.lengths(lines) >= long[0]) & (geometry.lengths(lines) <= long[1])
    lines, owner = lines[fits], owner[fits]
    pairs = geometry.beside(lines, lines, apart[1])
    longer = np.maximum(geometry.lengths(lines)[pairs.first], geometry.lengths(lines)[pairs.second])
    pairs = pairs.where((np.abs(pairs.offset) >= apart[0]) & (pairs.length >= 0.9 * longer))
    found: set[Shape] = set()
    for row in map(sorted, nx.connected_components(nx.Graph(zip(pairs.first.tolist(), pairs.second.tolist())))):
        across = (lines[row].mean(axis=1) - lines[row[0], 0]) @ geometry.left_of(geometry.directions(lines[row[:1]]))[0]
        steps = np.diff(np.sort(across))
        steps = steps[steps >= apart[0] / 2]
        if len(steps) and (np.abs(steps - np.median(steps)) <= 20).sum() >= max(fewest - 1, 0.7 * len(steps)):
            found.update(shapes[place] for place in owner[row].tolist())
    return found


def furniture(shapes: Sequence[Shape], labels: np.ndarray) -> set[Shape]:
    """What furnishes a plan, for a layer that is not known to hold walls alone. No room's label lies in furniture."""
    drawn = [shape for shape in shapes if shape.rings and len(shape.points) > 1]
    dashed = {shape for shape in drawn if shape.item.entity.pen == DASHED}  # what lies above or below
    found = _small_blocks(drawn) | (dashed if len(dashed) < len(drawn) / 2 else set())
    found.update(shape for shape in drawn if shape not in found and (_is_curly(shape) or _is_finish(shape)))
    found |= _stalks([shape for shape in drawn if shape not in found], [shape for shape in drawn if shape in found])
    found |= _guides([shape for shape in drawn if shape not in found])
    found |= _rows([shape for shape in drawn if shape not in found], (190.0, 620.0), (600.0, 12_000.0), 4)
    found |= _boxes([shape for shape in drawn if shape not in found], labels)
    found |= _islands([shape for shape in drawn if shape not in found], labels)
    return found | _details([shape for shape in drawn if shape not in found])


def _hull(shapes: Sequence[Shape]) -> Any:
    return shapely.linestrings([point for shape in shapes for point in shape.points]).convex_hull


def _across(hull: Any) -> float:
    return 2 * float(shapely.minimum_bounding_radius(hull))


def _small_blocks(shapes: Sequence[Shape]) -> set[Shape]:
    """The blocks that are smaller than a room, and neither as slim as a window nor as plain as a column."""
    blocks = defaultdict(list)
    for shape in shapes:
        for depth in range(len(shape.item.instances)):
            blocks[shape.item.instances[: depth + 1]].append(shape)
    found: set[Shape] = set()
    for own in blocks.values():
        if own[0] not in found:
            hull, points = _hull(own), sum(shape.size for shape in own)
            is_small = _across(hull) <= (_LARGEST_CAR if points > 200 else _LARGEST_FURNITURE)
            is_column = _across(hull) <= _LARGEST_COLUMN and points <= 16
            if is_small and not is_column and not hull.buffer(-_SLIMMEST_FURNITURE / 2).is_empty:
                found.update(own)
    return found


def _is_curly(shape: Shape) -> bool:
    """Whether most of a line is tight curves, or bends this way and that like a tree's, which walls seldom do."""
    if shape.form != "curve" or len(shape.points) < 4:
        return False
    steps = np.diff(shape.path, axis=0)
    lengths = np.hypot(*steps.T)
    bends = geometry.dot(steps[:-1], steps[1:]) > 0.5 * lengths[:-1] * lengths[1:]
    turns = np.arctan2(geometry.dot(geometry.left_of(steps[:-1]), steps[1:]), geometry.dot(steps[:-1], steps[1:]))
    is_long = lengths >= _LONG
    is_wavy = np.abs(turns[bends]).sum() > _MOST_BENDS or lengths.sum() > _LONGEST_CURVE
    is_wavy = is_wavy and lengths[is_long].sum() < lengths.sum() / 2
    return bool(is_wavy or lengths[1:][bends & (lengths[1:] <= _SHORT_CHORD)].sum() > 0.5 * lengths.sum())


def _stalks(shapes: Sequence[Shape], furnishing: Sequence[Shape]) -> set[Shape]:
    """The short lines that end on a small round thing: the rest of the symbol for a socket, a lamp or a fan."""
    rounds = [shape.shell for shape in furnishing if shape.closed and shape.size > 8 and shape.area <= _SYMBOL**2]
    short = [one for one in shapes if one.form == "curve" and np.ptp(one.points, axis=0).max() <= _SYMBOL]
    ends = shapely.points(np.array([(one.points[0], one.points[-1]) for one in short]).reshape(-1, 2))
    return {short[end // 2] for end in geometry.near(ends, rounds, 5.0)[0].tolist()}


def _is_finish(shape: Shape) -> bool:
    if shape.form != "surface":
        return False
    area = shapely.make_valid(shapely.Polygon(shape.points, shape.rings[1:]))
    return bool(area.buffer(-_WIDEST_HATCH / 2, quad_segs=1).area > 0.02 * area.area)


def _guides(shapes: Sequence[Shape]) -> set[Shape]:
    """Grid, section and dimension lines. They run through other lines and end in the open, with no twin beside them."""
    sides, owner = _sides(shapes)
    is_long = geometry.lengths(sides) >= _SLIMMEST_FURNITURE
    is_line = np.array([len(shape.points) == 2 for shape in shapes], bool)[owner]
    places = (is_line & (geometry.lengths(sides) >= _SHORTEST_GUIDE)).nonzero()[0]
    lines, others = sides[places], sides[is_long]
    crossed = shapely.STRtree(shapely.linestrings(others)).query(shapely.linestrings(lines), "crosses")[0]
    end, met = geometry.near(shapely.points(lines.reshape(-1, 2)), shapely.linestrings(sides), _TINY / 3)
    is_met = np.isin(np.arange(len(lines)), end[met != places[end // 2]] // 2)
    pairs = geometry.beside(lines, others, _TWINS)
    longer = np.maximum(geometry.lengths(lines)[pairs.first], geometry.lengths(others)[pairs.second])
    is_twin = np.isin(np.arange(len(lines)), pairs.first[(np.abs(pairs.offset) > 5) & (pairs.length >= 0.9 * longer)])
    is_guide = (np.bincount(crossed, minlength=len(lines)) >= 2) & ~is_met & ~is_twin
    return {shapes[place] for place in owner[places[is_guide]].tolist()}


def _boxes(shapes: Sequence[Shape], labels: np.ndarray) -> set[Shape]:
    """Beds, wardrobes and worktops that are drawn as one outline, even against a wall, with all that lies on them."""
    closed = [shape for shape in shapes if shape.form == "curve" and shape.closed and shape.area > _DEEPER_THAN_WALL**2]
    boxes = [shape for shape in closed if _LARGEST_COLUMN < _across(shape.shell) <= _LARGEST_FURNITURE]
    boxes = [shape for shape in boxes if not shape.shell.buffer(-_DEEPER_THAN_WALL / 2, quad_segs=1).is_empty]
    boxes = [shape for shape in boxes if not (shape.area > 1e6 and geometry.holds(shape.shell, labels).any())]
    if not boxes:
        return set()
    sides = _sides(shapes)[0]
    is_lined = _are_lined([shape.shell for shape in boxes], sides[geometry.lengths(sides) >= _SLIMMEST_FURNITURE])
    areas = np.array([shape.shell for shape in boxes], object)[~is_lined]
    lines = shapely.STRtree([shapely.LineString(shape.path) for shape in shapes])
    box, line = lines.query(geometry.grown(areas, 1.0), "covers")
    # A line along its edge may be the face of the wall behind it.
    is_within = shapely.intersects(geometry.grown(areas, -1.0)[box], lines.geometries[line])
    found = {shapes[place] for place in line[is_within].tolist()}
    return found | {shape for shape, lined in zip(boxes, is_lined) if not lined}


def _details(shapes: Sequence[Shape]) -> set[Shape]:
    """Taps, leaves and lettering: shapes of tiny segments that touch nothing longer, as the jamb of a door does."""
    sides, owner = _sides(shapes)
    lines, is_tiny = shapely.linestrings(sides), geometry.lengths(sides) < _TINY
    touching = geometry.near(lines[is_tiny], lines[~is_tiny], 5.0)[0]
    kept = {*owner[~is_tiny].tolist(), *owner[is_tiny][touching].tolist()}
    return {shape for place, shape in enumerate(shapes) if place not in kept}


def _islands(shapes: Sequence[Shape], labels: np.ndarray) -> set[Shape]:
    """Small groups of lines that touch nothing else, and enclose something wider than a wall."""
    sides, owner = _sides(shapes)
    long = sides[geometry.lengths(sides) >= _SLIMMEST_FURNITURE]
    islands, areas = [], []
    for group in _touching(sides, owner, 5.0):
        if len(group) < 4 or np.ptp(sides[group].reshape(-1, 2), axis=0).max() > _LARGEST_FURNITURE:
            continue
        origin = sides[group[0], 0]
        network = shapely.union_all(shapely.linestrings(sides[group] - origin), grid_size=1.0)
        area = shapely.union_all(geometry.polygons(shapely.polygonize([network])))
        is_wide = not area.buffer(-_SLIMMEST_FURNITURE / 2, quad_segs=1).is_empty
        is_room = area.area > 1e6 and geometry.holds(area, labels - origin).any()
        if is_wide and not is_room and _across(area) <= _LARGEST_FURNITURE:
            islands.append(owner[group].tolist())
            areas.append(shapely.affinity.translate(area, *origin))
    return {shapes[place] for own, is_lined in zip(islands, _are_lined(areas, long)) if not is_lined for place in own}


def _are_lined(areas: Sequence[Any], lines: np.ndarray) -> np.ndarray:
    """Which areas have lines round most of them at a wall's distance, as the inner face of a small room has."""
    outlines = [geometry.sides(area) for area in areas]
    faces, owner = (
        np.concatenate([geometry.NONE, *outlines]),
        np.repeat(np.arange(len(areas)), list(map(len, outlines))),
    )
    pairs = geometry.beside(faces, lines, _SLIMMEST_FURNITURE)
    pairs = pairs.where(pairs.offset < -50)
    beside = np.minimum(np.bincount(pairs.first, pairs.length, len(faces)), geometry.lengths(faces))
    return np.bincount(owner, beside, len(areas)) >= 0.75 * np.bincount(owner, geometry.lengths(faces), len(areas))
