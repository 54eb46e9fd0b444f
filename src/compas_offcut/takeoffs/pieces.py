"""The geometry of surfaces and pieces, and the cut list."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np
import shapely

from compas_offcut.model import Cut, Piece, Surface
from compas_offcut.model.quantities import Rings
from compas_offcut.plan.faces import EXACT
from compas_offcut.takeoffs import patterns as lot
from compas_offcut.takeoffs import starts
from compas_offcut.takeoffs.elevations import DIAGONAL, panel_shapes
from compas_offcut.takeoffs.fields import field_shapes
from compas_offcut.takeoffs.shapes import boxes, directed_rings, one_by_one, turned_by
from compas_offcut.takeoffs.surfaces import Covering, Surfaces
from compas_offcut.takeoffs.tally import Tally

DIGITS = 3


def shapes_of(surfaces: Surfaces, covering: Covering) -> np.ndarray:
    """Each surface of a material as a shapely shape in its own frame."""
    return np.concatenate([panel_shapes(covering.panels), field_shapes(surfaces.outlines, covering.fields)])


def list_surfaces(surfaces: Surfaces, tally: Tally, shapes: np.ndarray) -> list[Surface]:
    """The surfaces of one material, each with its frame in space and its starting point."""
    outlines, count = _outlines(shapes), len(tally.covering.panels)
    return [*_walls(surfaces, tally, outlines[:count]), *_fields(surfaces, tally, outlines[count:])]


def _walls(surfaces: Surfaces, tally: Tally, outlines: list[Rings]) -> Iterator[Surface]:
    (material, pattern, panels, _), layout = tally.covering, tally.laid.layout
    table, walk, level = panels.table, surfaces.walk, surfaces.floor.elevation or 0.0
    axes, outward = walk.axis[table.face], surfaces.faces.outward[table.face]
    origins = walk.start[table.face] + axes * table.low[:, None] + outward * table.depth[:, None]
    points = shapely.points(layout.starts[: len(panels)])
    begins = shapely.get_coordinates(turned_by(points, DIAGONAL * (pattern.shape != "rows"))).tolist()
    for place, (panel, (x, y), (dx, dy)) in enumerate(zip(panels, origins.tolist(), axes.tolist())):
        set_out, begin = layout.set_outs[place], (begins[place][0], begins[place][1])
        start, text = starts.on_wall(material.kind, panel.pattern, panel.length, panel.bottom, begin, set_out)
        frame = (x, y, level + panel.bottom), (dx, dy, 0.0), (0.0, 0.0, 1.0)
        yield Surface(material.name, panel.room, "wall", *frame, outlines[place], set_out, start, text, panel.layer)


def _fields(surfaces: Surfaces, tally: Tally, outlines: list[Rings]) -> Iterator[Surface]:
    (material, _, panels, fields), layout = tally.covering, tally.laid.layout
    first = layout.surface.searchsorted(np.arange(len(layout.starts) + 1)).tolist()
    for place, (field, rings) in enumerate(zip(fields, outlines), len(panels)):
        (dx, dy), slope, set_out = field.xaxis, math.hypot(1, field.rise), layout.set_outs[place]
        lots, (x, y) = layout.lots[first[place] : first[place + 1]], layout.starts[place].tolist()
        start, text = starts.on_field(material.kind, field.pattern, lots, rings, (x, y), set_out)
        origin = (*field.origin, (surfaces.floor.elevation or 0.0) + field.level)
        frame = origin, (dx, dy, 0.0), (-dy / slope, dx / slope, field.rise / slope)
        rooms, layer = (field.room, *field.rooms) if field.rooms else (), max(field.pattern.layer, 1)
        yield Surface(material.name, field.room, field.kind, *frame, rings, set_out, start, text, layer, rooms)


def list_pieces(tally: Tally, shapes: np.ndarray, first_surface: int) -> list[Piece]:
    """Every piece of one material, whose surfaces start at `first_surface` in the list of all."""
    laid, cutting = tally.laid, tally.laid.cutting
    lots, of = one_by_one(laid.layout.lots)
    surface, rectangles = laid.layout.surface[of], boxes(lots)
    outlines: list[Rings] = [
        (((a, b), (c, b), (c, d), (a, d)),) for a, b, c, d in zip(*rectangles.round(DIGITS).tolist())
    ]
    diagonal = (surface < len(tally.covering.panels)) & (tally.covering.pattern.shape != "rows")
    shaped = ((_missing(lots) > EXACT) | diagonal).nonzero()[0]
    blanks = shapely.box(*rectangles[:, shaped])
    blanks[diagonal[shaped]] = turned_by(blanks[diagonal[shaped]], DIAGONAL)
    for place, rings in zip(shaped.tolist(), _outlines(shapely.intersection(blanks, shapes[surface[shaped]]))):
        outlines[place] = rings

    cut, turned = lots[:, lot.CUT] > 0, lots[:, lot.TURNED] > 0
    unit, at, reused = -1 - np.arange(len(of)), np.zeros((len(of), 2)), np.zeros_like(cut)
    unit[cut], at[cut, 0], at[cut, 1], reused[cut] = cutting.unit, cutting.x, cutting.y, cutting.reused
    turned[cut] ^= cutting.turned
    _, first, same = np.unique(unit, return_index=True, return_inverse=True)
    numbers = first.argsort().argsort()[same] + 1  # in the order in which they are first laid
    sizes = lots[:, [lot.LENGTH, lot.WIDTH]].T.round(DIGITS).tolist()
    flags = (flag.tolist() for flag in (cut, lots[:, lot.SLIVER] > 0, reused))
    places = (surface + first_surface).tolist()
    columns = places, outlines, numbers.tolist(), *sizes, *flags, map(tuple, at.round(DIGITS).tolist()), turned.tolist()
    return list(map(Piece._make, zip(*columns)))


def list_cuts(tally: Tally) -> list[Cut]:
    """The cut list of one material: by room and kind of surface, longest first, to half a millimetre."""
    laid, covering = tally.laid, tally.covering
    lots = laid.layout.lots[laid.cut]
    kinds = ["wall"] * len(covering.panels) + [field.kind for field in covering.fields]
    length, width = (np.round(lots[:, [lot.LENGTH, lot.WIDTH]].T * 2) / 2).tolist()
    shaped = _missing(lots) > EXACT * np.maximum(lots[:, lot.LENGTH], lots[:, lot.WIDTH]) / 2
    on = [kinds[surface] for surface in laid.layout.surface[laid.cut].tolist()]
    keys = list(zip(laid.room[laid.cut].tolist(), on, length, width, shaped.tolist(), lots[:, lot.SLIVER].tolist()))
    counts, reused = Counter(keys), Counter(key for key, again in zip(keys, laid.cutting.reused.tolist()) if again)
    return [
        Cut(tally.material.name, key[0], key[1], key[2], key[3], counts[key], reused[key], key[4], key[5] > 0)
        for key in sorted(counts, key=lambda key: (key[0], key[1], -key[2], -key[3], key[4:]))
    ]


def _missing(lots: np.ndarray) -> np.ndarray:
    """The area that is notched or tapered from the rectangle round a piece."""
    return lots[:, lot.LENGTH] * lots[:, lot.WIDTH] - lots[:, lot.AREA]


def _outlines(shapes: np.ndarray) -> list[Rings]:
    rings, owner = directed_rings(shapes)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    listed = list(zip(*points.T.round(DIGITS).tolist()))
    starts = ring.searchsorted(np.arange(len(rings) + 1)).tolist()
    found: list[list[tuple]] = [[] for _ in shapes]
    for shape, low, high in zip(owner.tolist(), starts, starts[1:]):
        found[shape].append(tuple(listed[low : high - 1]))
    return list(map(tuple, found))
