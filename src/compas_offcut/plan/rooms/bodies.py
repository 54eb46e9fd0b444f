"""Which parts of a plan are wall: footprints, the strips between double lines, and narrow enclosed cells."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from compas_offcut.model.walls import THICKEST_WALL
from compas_offcut.plan.rooms import geometry, mending
from compas_offcut.plan.rooms.drawn import NARROWEST_OPENING, Drawn, as_lines, segments_of

THICKEST_DRAWN = 1200.0  # mm; old masonry, where it is drawn as an area or closed all round

_THINNEST = 5.0  # mm between two lines that are not one line drawn twice
_LONG = 600.0  # mm; shorter lines within a wall are its hatching, studs or insulation
_MAIN = 700.0  # mm of the faces of what is surely a wall
_CAVITY, _LEAF = 250.0, 60.0  # mm; a wider space between two leaves of at least this thickness is a recess
_WIDEST_CAVITY = 160.0  # mm between two footprints that are leaves of one wall
_THICKEST_OPEN = 800.0  # mm between the lines of a wall whose end is not drawn
_USUAL = 0.2  # of the length at the commonest thickness, that another thickness must have
_THINNER_THAN_FURNITURE = 390.0  # mm; up to this, a wall may be half as thick again as most are
_DOUBLE = 0.5  # of the lines' length that bounds wall, in a drawing of double lines


class Bodies(NamedTuple):
    """The walls of a floor.

    Attributes
    ----------
    area
        All that is solid.
    singles
        Segments that bound no solid.
    mended
        Segments added where lines stopped short.
    is_double
        Whether the walls are mostly drawn with their thickness.
    main
        In a furnished plan, the part of `area` that is surely wall.
    """

    area: Any
    singles: np.ndarray
    mended: np.ndarray
    is_double: bool
    main: Any = None


def from_faces(
    lines: Sequence[Drawn], areas: Sequence[Drawn], labels: np.ndarray, tolerance: float, is_furnished: bool = False
) -> Bodies:
    """The walls that some lines along their faces and some footprints draw. No wall holds one of `labels`.

    In a plan that `is_furnished`, a wall is two lines as far apart as is usual there, and a single line is no wall.
    """
    shapes = np.array([shape_of(area) for area in areas], object)
    slim = geometry.narrower(shapes, 2 * THICKEST_DRAWN)
    outlines = [line for area, is_slim in zip(areas, slim) if not is_slim for line in as_lines(area)]
    known = shapely.union_all(geometry.polygons(shapes[slim]), grid_size=geometry.GRID)
    known = _without_cavities(known)
    segments = _outside(_once(segments_of([*lines, *outlines]).ends), known)
    if not len(segments):
        return Bodies(_closed(known, tolerance), geometry.NONE, geometry.NONE, True)
    edges = geometry.sides(known)
    segments, extended = mending.tidied(mending.without_hatching(segments), edges, tolerance)
    thickest, main = _usual(segments) if is_furnished else (THICKEST_WALL, None)
    segments, strips = _strips(segments, edges, thickest)
    caps, loose = mending.caps(mending.loose_ends(segments, edges), _THICKEST_OPEN)
    mended = mending.bridges(loose, np.concatenate([segments, edges, caps]), NARROWEST_OPENING, tolerance)
    drawn = np.concatenate([segments, mended])
    solid = shapely.union_all([known, strips], grid_size=geometry.GRID)
    cells = _cells(np.concatenate([drawn, caps, geometry.sides(solid)]), solid)
    thin = geometry.narrower(cells, thickest + 1)
    area = _closed(shapely.union_all([solid, *cells[thin]], grid_size=geometry.GRID), tolerance)
    is_double = True
    if not is_furnished:
        with_thick = _closed(shapely.union_all([area, *_thick_walls(cells[~thin], area, labels)]), tolerance)
        is_double = geometry.share_along(np.concatenate([drawn, edges]), geometry.grown(with_thick, 1)) >= _DOUBLE
        area = with_thick if is_double else area
    singles = shapely.difference(shapely.multilinestrings(drawn), geometry.grown(area, 1), grid_size=geometry.GRID)
    main = shapely.union_all([known, main]) if is_furnished else None
    return Bodies(area, geometry.pieces(singles), np.concatenate([extended, mended]), is_double, main)


def from_centres(lines: Sequence[Drawn], thickness: float, tolerance: float) -> list[Drawn]:
    """The footprints of walls along centre lines."""
    segments = segments_of(lines).ends
    if not len(segments):
        return []
    mended = mending.bridges(mending.loose_ends(segments), segments, tolerance, tolerance)
    network = shapely.union_all(shapely.linestrings(np.concatenate([segments, mended])), grid_size=geometry.GRID)
    area = shapely.buffer(shapely.line_merge(network), thickness / 2, cap_style="flat", join_style="mitre")
    return [
        Drawn(list(part.exterior.coords), [list(hole.coords) for hole in part.interiors])
        for part in geometry.polygons(area)
    ]


def shape_of(area: Drawn) -> Any:
    """A drawn area as a valid shape."""
    if len(area.points) < 3:
        return shapely.Polygon()
    return shapely.make_valid(shapely.Polygon(area.points, [hole for hole in area.holes if len(hole) > 2]))


def _closed(area: Any, tolerance: float) -> Any:
    """An area with its cracks filled, and with no hairs."""
    filled = geometry.grown(geometry.plain(area), tolerance / 2)
    return geometry.grown(geometry.grown(filled, -tolerance / 2 - 0.5), 0.5)


def _without_cavities(area: Any) -> Any:
    """Footprints with the cavities between their leaves filled."""
    faces = geometry.sides(area)
    pairs = geometry.beside(faces, faces, _WIDEST_CAVITY)
    is_cavity = pairs.opposed & (pairs.offset < -1) & (pairs.length >= THICKEST_WALL) & (pairs.first < pairs.second)
    cavities = shapely.make_valid(shapely.polygons(pairs.where(is_cavity).corners(faces)))
    if not len(cavities):
        return area
    whole = _closed(shapely.union_all([area, *geometry.polygons(cavities)], grid_size=geometry.GRID), 1.0)
    corners = np.array([shapely.Polygon(hole) for part in geometry.polygons(whole) for hole in part.interiors], object)
    return shapely.union_all([whole, *corners[geometry.narrower(corners, _WIDEST_CAVITY * 1.5)]])


def _once(segments: np.ndarray) -> np.ndarray:
    """Each segment once, whichever way it was drawn."""
    backwards = (segments[:, 1] - segments[:, 0]) @ (1.0, 0.618) < 0
    forwards = np.where(backwards[:, None, None], segments[:, ::-1], segments)
    _, first = np.unique(forwards.reshape(-1, 4).round(2) + 0.0, axis=0, return_index=True)
    return forwards[np.sort(first)]


def _outside(segments: np.ndarray, area: Any) -> np.ndarray:
    """The segments that are not wholly in an area or along its edge."""
    padded = geometry.grown(area, 1)
    shapely.prepare(padded)
    return segments[~shapely.covers(padded, shapely.linestrings(segments))]


def _usual(segments: np.ndarray) -> tuple[float, Any]:
    """The greatest distance at which many of the long lines run side by side, and the area at any such distance."""
    long = segments[geometry.lengths(segments) >= _MAIN]
    pairs = geometry.beside(long, long, THICKEST_WALL)
    pairs = pairs.where((np.abs(pairs.offset) >= _LEAF) & (pairs.length >= _LONG))
    is_sample = (geometry.lengths(long)[[pairs.first, pairs.second]] >= 2 * _LONG).all(axis=0)
    if not is_sample.any():
        return THICKEST_WALL, shapely.Polygon()
    steps = (np.abs(pairs.offset) // 10).astype(int)
    weight = np.convolve(np.bincount(steps, pairs.length * is_sample), np.ones(2))
    thickest = min(THICKEST_WALL, 10.0 * (weight >= _USUAL * weight.max()).nonzero()[0].max() + 30)
    thickest = max(thickest, min(15.0 * weight.argmax(), _THINNER_THAN_FURNITURE))
    is_usual = np.maximum(weight[steps], weight[steps + 1]) >= _USUAL * weight.max()
    is_usual &= pairs.at_start * pairs.at_end > 0  # lines that cross would make a bow tie
    strips = shapely.polygons(pairs.where(is_usual & (pairs.first < pairs.second)).corners(long))
    return thickest, shapely.union_all(strips, grid_size=geometry.GRID)


def _strips(segments: np.ndarray, edges: np.ndarray, thickest: float) -> tuple[np.ndarray, Any]:
    """The segments less those within walls, and the area between those that are the two faces of a wall."""
    is_long = geometry.lengths(segments) >= _LONG
    main = _between(segments[is_long], edges, thickest)
    short = segments[~is_long]
    inner = geometry.holds(geometry.grown(main, -1), short.mean(axis=1))
    inner[inner] = geometry.holds(geometry.grown(main, 1), short[inner]).all(axis=1)
    segments = np.concatenate([segments[is_long], short[~inner]])
    return segments, _between(segments, edges, thickest) if not inner.all() else main


def _between(segments: np.ndarray, edges: np.ndarray, thickest: float) -> Any:
    """The area between parallel segments, and between segments and the `edges` of footprints."""
    pairs = geometry.beside(segments, np.concatenate([segments, edges]), thickest)
    width = np.abs(pairs.offset)
    pairs = pairs.where((width >= _THINNEST) & (pairs.length >= width) & (pairs.at_start * pairs.at_end > 0))
    width = np.abs(pairs.offset)
    # A line that is the face of a wall behind it does not also pair across a recess in front of it.
    leaves = (width >= _LEAF) & (pairs.length >= geometry.lengths(segments)[pairs.first] / 2)
    side = 2 * pairs.first + (pairs.offset > 0)
    thinnest = geometry.least(2 * len(segments), side[leaves], width[leaves])
    thinnest = np.concatenate([thinnest, np.zeros(2 * len(edges))])
    far_side = 2 * pairs.second + ((pairs.offset > 0) != pairs.opposed)
    recess = (width > _CAVITY) & (thinnest[side ^ 1] < width) & (thinnest[far_side] < width)
    pairs = pairs.where(~recess & (pairs.first < pairs.second))
    return shapely.union_all(shapely.polygons(pairs.corners(segments)), grid_size=geometry.GRID)


def _cells(segments: np.ndarray, solid: Any) -> np.ndarray:
    """The areas that segments enclose, outside the solid."""
    network = shapely.union_all(shapely.linestrings(mending.overlong(segments)), grid_size=geometry.GRID)
    cells = geometry.polygons(shapely.polygonize([network]))
    return cells[~geometry.holds(solid, shapely.get_coordinates(shapely.point_on_surface(cells)))]


def _thick_walls(cells: np.ndarray, area: Any, labels: np.ndarray) -> list[Any]:
    """The narrow cells that have only a line between them and their neighbours, where a shaft would have a wall."""
    padded = geometry.grown(area, 1)
    # A wall that wraps round a room may have a pier or a chimney breast that is wider than the rest.
    wraps = shapely.area(cells) < 0.6 * shapely.area(shapely.convex_hull(cells))
    is_mostly_narrow = 2 * shapely.area(cells) / shapely.length(cells) < THICKEST_DRAWN
    return [
        cell
        for cell in cells[geometry.narrower(cells, THICKEST_DRAWN) | (wraps & is_mostly_narrow)]
        if geometry.share_along(geometry.sides(cell), padded) < 0.6
        and not (cell.area < 20e6 and geometry.holds(cell, labels).any())
    ]
