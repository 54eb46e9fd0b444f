"""The geometry of surfaces and pieces, and the cut list."""

from __future__ import annotations

from collections import Counter

import numpy as np
import shapely

from compas_offcut.model import Cut, Piece, Surface
from compas_offcut.model.quantities import Rings
from compas_offcut.plan.faces import EXACT
from compas_offcut.takeoffs import patterns as lot
from compas_offcut.takeoffs.clipping import ranks
from compas_offcut.takeoffs.fields import directed_rings, field_shapes
from compas_offcut.takeoffs.surfaces import Covering, Surfaces
from compas_offcut.takeoffs.tally import Tally

DIGITS = 3


def shapes_of(surfaces: Surfaces, covering: Covering) -> np.ndarray:
    """Each surface of a material as a shapely shape in its own frame."""
    panels = covering.panels
    walls = shapely.box(0.0, 0.0, [panel.length for panel in panels], [panel.height for panel in panels])
    for place, panel in enumerate(panels):
        for left, right, bottom, top in panel.openings:
            walls[place] = walls[place].difference(shapely.box(left, bottom, right, top))
    return np.concatenate([walls, field_shapes(surfaces, covering.fields)])


def list_surfaces(surfaces: Surfaces, tally: Tally, shapes: np.ndarray) -> list[Surface]:
    """The surfaces of one material, each with its frame in space."""
    faces, level = surfaces.faces, surfaces.floor.elevation or 0.0
    starts, along, outward = faces.start.tolist(), faces.along.tolist(), faces.outward.tolist()
    frames = []
    for panel in tally.covering.panels:
        (x, y), (dx, dy), (out_x, out_y) = starts[panel.face], along[panel.face], outward[panel.face]
        x, y = x + dx * panel.low + out_x * panel.depth, y + dy * panel.low + out_y * panel.depth
        frames.append((panel.room, "wall", (x, y, level + panel.bottom), (dx, dy, 0.0), (0.0, 0.0, 1.0)))
    for kind, room, _, (x, y), (dx, dy), _ in tally.covering.fields:
        z = level + (surfaces.heights[room] if kind == "ceiling" else 0.0)
        frames.append((room, kind, (x, y, z), (dx, dy, 0.0), (-dy, dx, 0.0)))
    listed = zip(frames, _outlines(shapes), tally.layouts)
    return [Surface(tally.material.name, *frame, outlines, layout.set_out) for frame, outlines, layout in listed]


def list_pieces(tally: Tally, shapes: np.ndarray, first_surface: int) -> list[Piece]:
    """Every piece of one material, whose surfaces start at `first_surface` in the list of all."""
    of = np.arange(len(tally.lots)).repeat(tally.count)
    lots, cutting = tally.lots[of], tally.cutting
    row, column = np.divmod(ranks(tally.count), lots[:, lot.ALONG])
    left, bottom = lots[:, lot.X] + column * lots[:, lot.PITCH], lots[:, lot.Y] + row * lots[:, lot.ROW_PITCH]
    boxes = np.stack([left, bottom, left + lots[:, lot.LENGTH], bottom + lots[:, lot.WIDTH]])
    outlines: list[Rings] = [(((a, b), (c, b), (c, d), (a, d)),) for a, b, c, d in zip(*boxes.round(DIGITS).tolist())]
    shaped = (_missing(lots) > EXACT).nonzero()[0]
    cut_out = shapely.intersection(shapely.box(*boxes[:, shaped]), shapes[tally.surface[of[shaped]]])
    for place, rings in zip(shaped.tolist(), _outlines(cut_out)):
        outlines[place] = rings

    cut = lots[:, lot.CUT] > 0
    unit, at, reused, turned = -1 - np.arange(len(of)), np.zeros((len(of), 2)), np.zeros_like(cut), tally.turned[of]
    unit[cut], at[cut, 0], at[cut, 1], reused[cut] = cutting.unit, cutting.x, cutting.y, cutting.reused
    turned[cut] ^= cutting.turned
    _, first, same = np.unique(unit, return_index=True, return_inverse=True)
    numbers = first.argsort().argsort()[same] + 1  # in the order in which they are first laid
    sizes = lots[:, [lot.LENGTH, lot.WIDTH]].T.round(DIGITS).tolist()
    flags = (flag.tolist() for flag in (cut, lots[:, lot.SLIVER] > 0, reused))
    places = (tally.surface[of] + first_surface).tolist()
    columns = places, outlines, numbers.tolist(), *sizes, *flags, map(tuple, at.round(DIGITS).tolist()), turned.tolist()
    return list(map(Piece._make, zip(*columns)))


def list_cuts(tally: Tally) -> list[Cut]:
    """The cut list of one material: by room and kind of surface, longest first, to half a millimetre."""
    lots, covering = tally.lots[tally.cut], tally.covering
    kinds = ["wall"] * len(covering.panels) + [field.kind for field in covering.fields]
    length, width = (np.round(lots[:, [lot.LENGTH, lot.WIDTH]].T * 2) / 2).tolist()
    shaped = _missing(lots) > EXACT * np.maximum(lots[:, lot.LENGTH], lots[:, lot.WIDTH]) / 2
    on = [kinds[surface] for surface in tally.surface[tally.cut].tolist()]
    keys = list(zip(tally.room[tally.cut].tolist(), on, length, width, shaped.tolist(), lots[:, lot.SLIVER].tolist()))
    counts, reused = Counter(keys), Counter(key for key, again in zip(keys, tally.cutting.reused.tolist()) if again)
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
