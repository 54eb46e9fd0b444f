"""Set out floors and ceilings: from a corner, centred, from a pin, or the best of several."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
import shapely

from compas_offcut.model.values import Point
from compas_offcut.plan.faces import cross, dot, pick
from compas_offcut.takeoffs import patterns as lot
from compas_offcut.takeoffs.arrays import firsts, matching
from compas_offcut.takeoffs.clipping import clip_grids
from compas_offcut.takeoffs.outlines import Outlines
from compas_offcut.takeoffs.patterns import Layout, Pattern, centred_start, setback
from compas_offcut.takeoffs.shapes import clipped_lots, directed_rings, herringbone

AT_ONCE = 250  # fields; it bounds the memory
SQUARE = math.cos(math.radians(3))  # a face this near to the direction of a row runs along it
SET_OUTS = ("corner", "corner", "corner", "corner", "centred")  # of the five origins that each field may take

Ring = tuple[Point, ...]


class Field(NamedTuple):
    """A floor, a ceiling, or one facet of a ceiling. Its rows run along the x axis of its own frame."""

    kind: str
    room: int
    pattern: Pattern
    origin: Point
    xaxis: Point
    pinned: bool  # whether a tile's corner lies on the origin
    rooms: tuple[int, ...] = ()  # the further rooms that its grid runs on into
    thresholds: tuple[Ring, ...] = ()  # between them, in plan
    facet: bytes = b""  # its shape in plan as WKB, measured from the floor's first point
    level: float = 0.0  # of the origin above the floor
    rise: float = 0.0  # for each millimetre in plan along its y axis

    @property
    def plain(self) -> bool:
        """Whether its room's outline alone decides its pieces."""
        return not (self.pinned or self.rooms or self.facet)

    def across(self) -> Field:
        """The same field with its rows the other way."""
        return self._replace(xaxis=(-self.xaxis[1], self.xaxis[0]))


def lay_fields(outlines: Outlines, fields: list[Field]) -> tuple[np.ndarray, Layout]:
    """Which fields are better laid `across`, as boards may be, and the pieces of all."""
    layouts, across = [], [np.zeros(0, bool)]
    alike = [0, *(n for n in range(1, len(fields)) if fields[n].pattern is not fields[n - 1].pattern), len(fields)]
    for low, high in zip(alike, alike[1:]):
        for start in range(low, high, AT_ONCE):
            some = fields[start : min(start + AT_ONCE, high)]
            turned, layout = _lay_alike(some, field_shapes(outlines, some))
            across.append(turned)
            layouts.append(layout)
    return np.concatenate(across), one_after_another(layouts)


def one_after_another(layouts: list[Layout]) -> Layout:
    """The surfaces of several layouts in one."""
    if len(layouts) == 1:
        return layouts[0]
    before = np.cumsum([0, *(len(layout.starts) for layout in layouts)])
    return Layout(
        lots=np.concatenate([np.zeros((0, lot.COLUMNS)), *(layout.lots for layout in layouts)]),
        surface=np.concatenate([before[:0], *(layout.surface + first for layout, first in zip(layouts, before))]),
        set_outs=[set_out for layout in layouts for set_out in layout.set_outs],
        starts=np.concatenate([np.zeros((0, 2)), *(layout.starts for layout in layouts)]),
    )


def field_shapes(outlines: Outlines, fields: list[Field]) -> np.ndarray:
    """What each field covers, inside its edge gap, as a shapely shape in its own frame."""
    rooms, zero = outlines.shapes, outlines.zero
    shapes = rooms[[field.room for field in fields]]
    for place, field in enumerate(fields):
        if field.rooms:
            thresholds = [shapely.Polygon(np.array(ring) - zero) for ring in field.thresholds]
            shapes[place] = shapely.union_all([shapes[place], *rooms[list(field.rooms)], *thresholds])
        elif field.facet:
            shapes[place] = shapely.from_wkb(field.facet)
    frames = np.array([(*field.origin, *field.xaxis, field.rise, field.pattern.gap) for field in fields]).reshape(-1, 6)
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    points, axes = points - (frames[:, :2] - zero)[owner], frames[owner, 2:4]
    local = np.stack([dot(axes, points), cross(axes, points) * np.hypot(1, frames[owner, 4])], axis=1)
    shapes, gapped = shapely.set_coordinates(shapes, local), frames[:, 5].nonzero()[0]
    shapes[gapped] = shapely.buffer(shapes[gapped], -frames[gapped, 5], join_style="mitre")
    return shapes


def lay_shapes(pattern: Pattern, shapes: np.ndarray, pinned: np.ndarray) -> Layout:
    """The best set-out of each shape, with rows along the x axis. A pinned one has a unit's corner on the origin."""
    if pattern.shape == "herringbone":
        return one_after_another([_herringbone(pattern, shape, pin) for shape, pin in zip(shapes, pinned)])
    return _lay_edges(pattern, *_edges(shapes), pinned, np.arange(len(shapes)))[1]


def _lay_alike(fields: list[Field], shapes: np.ndarray) -> tuple[np.ndarray, Layout]:
    pattern, pinned = fields[0].pattern, np.array([field.pinned for field in fields])
    if not pattern.support or pattern.set_out != "best":
        return np.zeros(len(fields), bool), lay_shapes(pattern, shapes, pinned)
    edges, owner = _edges(shapes)
    free = np.array([not field.facet for field in fields])  # under a roof, boards run across the rafters
    turned = edges[free[owner]][:, [1, 0, 3, 2]] * (1, -1, 1, -1)
    edges, owner = (
        np.concatenate([edges, turned]),
        np.concatenate([owner, len(free) + (free.cumsum() - 1)[owner[free[owner]]]]),
    )
    field_of = np.concatenate([np.arange(len(free)), free.nonzero()[0]])
    chosen, layout = _lay_edges(pattern, edges, owner, pinned[field_of], field_of)
    return chosen >= len(free), layout


def _edges(shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Rows of x1, y1, x2, y2 with the inside on their left, and the shape of each."""
    rings, owner = directed_rings(shapes)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    joined = (ring[1:] == ring[:-1]).nonzero()[0]
    return np.concatenate([points[joined], points[joined + 1]], axis=1), owner[ring[joined]]


def _lay_edges(
    pattern: Pattern, edges: np.ndarray, owner: np.ndarray, pinned: np.ndarray, field_of: np.ndarray
) -> tuple[np.ndarray, Layout]:
    """The best outline of each field, and its pieces: the fewest units, then the fewest slivers, then cuts."""
    origins, allowed = _origins(pattern, edges, owner, pinned)
    outline, way = allowed.nonzero()
    origins, field = origins[outline, way], field_of[outline]
    grid, edge = matching(outline, owner)
    lots, grid = clip_grids(pattern, pick(edges, edge) - pick(np.tile(origins, 2), grid), grid)

    count = lots[:, lot.ALONG]
    units, slivers, cuts = (
        np.bincount(grid, count * by, len(way)) for by in (1, lots[:, lot.SLIVER], lots[:, lot.CUT])
    )
    order = np.lexsort((cuts, slivers, units, field))
    best = order[firsts(field[order])]
    surface, rows = matching(best, grid)
    lots = lots[rows]
    lots[:, : lot.LENGTH] += origins[best][surface]
    names = ["pinned" if pin else SET_OUTS[one] for pin, one in zip(pinned[outline[best]].tolist(), way[best].tolist())]
    return outline[best], Layout(lots, surface, names, origins[best])


def _origins(pattern: Pattern, edges: np.ndarray, owner: np.ndarray, pinned: np.ndarray) -> tuple[np.ndarray, ...]:
    """Five corners of a unit for each outline, and which to try. They start from the longest side in each direction."""
    low, high, rectangle = _main_sides(edges, owner, len(pinned))
    starts = []
    for axis, (pitch, joint) in enumerate(((pattern.pitch, pattern.joint), (pattern.row_pitch, pattern.row_joint))):
        extent = high[:, axis] - low[:, axis]
        # Only the ends of boards need a joist under them, so a row can be narrowed by any amount.
        narrowest, step = (
            (pattern.low, min(pattern.setback_step, 1.0)) if axis else (pattern.short, pattern.setback_step)
        )
        back = setback(extent % pitch, pitch - joint, narrowest, step, pattern.filled) * (extent > pitch)
        middle = low[:, axis] + centred_start(extent, pitch, joint)
        starts.append(np.stack([low[:, axis] - back, high[:, axis] + back + joint - pitch, middle], axis=1))
    origins = np.stack([starts[0][:, [0, 1, 0, 1, 2]], starts[1][:, [0, 0, 1, 1, 2]]], axis=2)
    if pattern.layer_shift:
        origins -= (pattern.layer_shift, pattern.row_pitch / 2)

    allowed = np.zeros((len(pinned), len(SET_OUTS)), bool)
    allowed[:, 0], allowed[:, 4] = pattern.set_out != "centred", pattern.set_out != "corner"
    if pattern.set_out == "best":  # the corners of a rectangle are alike
        allowed[:, 1:4] = (~rectangle | bool(pattern.offset))[:, None]
    if pattern.shape == "diagonal":  # no side to start from: the middle of a tile, or a corner, lies in the middle
        centre, half = (low + high) / 2, np.array([pattern.length, pattern.width]) / 2
        origins[:, 0], origins[:, 4], allowed[:, 1:4] = centre - half, centre + pattern.joint / 2, False
    # The grid of a pin is counted from beside the room, however far away the pin is.
    origins[pinned, 0] = low[pinned] - low[pinned] % (pattern.pitch, pattern.cycle * pattern.row_pitch)
    allowed[pinned] = np.arange(len(SET_OUTS)) == 0
    return origins, allowed


def _main_sides(edges: np.ndarray, owner: np.ndarray, count: int) -> tuple[np.ndarray, ...]:
    """Where each outline begins and ends along x and y: at the line that has most of it, or else at its bounds."""
    reach = np.zeros((count, 4))  # outwards, towards -x, -y, +x and +y
    outwards = np.concatenate([-np.minimum(edges[:, :2], edges[:, 2:]), np.maximum(edges[:, :2], edges[:, 2:])], axis=1)
    if len(edges):
        reach[owner[firsts(owner)]] = np.maximum.reduceat(outwards, firsts(owner))
    dx, dy = (edges[:, 2:] - edges[:, :2]).T
    facing, length = np.stack([-dy, dx, dy, -dx], axis=1), np.hypot(dx, dy)
    edge, way = (facing > SQUARE * length[:, None]).nonzero()
    side, at = owner[edge] * 4 + way, outwards[edge, way]
    order = np.lexsort((-at, side))
    side, at = side[order], at[order]
    lines = np.append(True, (side[1:] != side[:-1]) | (at[:-1] - at[1:] > 0.487))[: len(side)].nonzero()[0]
    if len(lines):
        total = np.add.reduceat(length[edge[order]], lines).round(2)
        longest = lines[np.lexsort((-total, side[lines]))[firsts(side[lines])]]
        reach.ravel()[side[longest]] = at[longest]
    rectangle = (np.bincount(owner, minlength=count) == 4) & (np.bincount(side // 4, minlength=count) == 4)
    return -reach[:, :2], reach[:, 2:], rectangle


def _herringbone(pattern: Pattern, shape: shapely.Geometry, pinned: bool) -> Layout:
    """A herringbone starts from the middle of its surface, or from a pin."""
    bounds = np.nan_to_num(shapely.bounds(shape))
    origin = np.zeros(2) if pinned else (bounds[:2] + bounds[2:]) / 2
    tiles = herringbone(pattern, bounds, origin)
    lots, _ = clipped_lots(pattern, tiles, np.full(len(tiles), shape), lot.END)
    return Layout(lots, np.zeros(len(lots), int), ["pinned" if pinned else "centred"], origin[None])
