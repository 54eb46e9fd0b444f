"""The sizes at which faces, openings, piers and heights would need no cut."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from compas_offcut.model import Masonry, Material, SizeFit
from compas_offcut.moves.openings import opening_name
from compas_offcut.plan.faces import EXACT, dot
from compas_offcut.takeoffs.arrays import rows_of
from compas_offcut.takeoffs.gauge import nearest_levels
from compas_offcut.takeoffs.panels import Panels
from compas_offcut.takeoffs.patterns import THIN
from compas_offcut.takeoffs.surfaces import Surfaces

SMALLEST_SIZE = 50.0  # a smaller size is not offered


class Sizes(NamedTuple):
    """Each face fits at ``n * step + extra``, from `short` under that to `long` over it. NaN has no material."""

    step: np.ndarray
    extra: np.ndarray
    short: np.ndarray
    long: np.ndarray


def fitting_sizes(surfaces: Surfaces) -> Sizes:
    """By the first material of the specification that is on a face, or on the floor or ceiling beside it."""
    faces = surfaces.faces
    sizes = np.full((4, len(faces)), np.nan)
    for place, (material, pattern, _, fields) in reversed(list(enumerate(surfaces.coverings))):
        for kind in ("ceiling", "floor"):
            if own := [field for field in fields if field.kind == kind and field.pattern.shape == "rows"]:
                flat, axes = own[0].pattern, np.zeros((len(surfaces.heights), 2))
                axes[[field.room for field in own]] = [field.xaxis for field in own]
                along = np.abs(dot(axes[faces.room], faces.along)) > 0.7
                gaps = flat.gap * 2 * (faces.convex * 1.0 + faces.convex[faces.after] - 1)
                found = np.where(along, flat.pitch, flat.row_pitch), gaps - flat.joint, EXACT, flat.joint + THIN
                sizes = np.where(axes[faces.room].any(axis=1), np.broadcast_arrays(*found), sizes)
        step, extra = pattern.pitch / pattern.parts, np.add(*surfaces.insets(material, pattern)) - pattern.joint
        short = np.maximum(EXACT, pattern.tolerance * ((np.rint((faces.length - extra) / step) - 1) // pattern.parts))
        long = short if pattern.parts > 1 else pattern.joint + THIN
        sizes = np.where(surfaces.applied[material.kind] == place, np.broadcast_arrays(step, extra, short, long), sizes)
    return Sizes(*sizes)


def other_sizes(surfaces: Surfaces) -> list[SizeFit]:
    """Each height for each material on its room's walls, and each width, sill, head and pier for its masonry.

    A size fits if it is on the gauge, though beds, packing or a gap may spare the cut where it is not.
    """
    found: list[SizeFit] = []
    for material, _, panels, _ in surfaces.coverings:
        found += _heights(surfaces, material, panels)
        if isinstance(material, Masonry) and len(panels.holes.panel):
            found += [*_openings(surfaces, material, panels), *_piers(surfaces, material, panels)]
    return found


def _heights(surfaces: Surfaces, material: Material, panels: Panels) -> Iterator[SizeFit]:
    rooms, table = surfaces.floor.rooms, panels.table
    pairs = zip(table.height_rooms.ravel().tolist(), table.lying.repeat(2).tolist())
    for room, lying in sorted(dict(pairs).items()):
        if room >= 0 and not rooms[room].ceiling and panels.patterns[lying].shape == "rows":
            height = surfaces.heights[room]
            below, above = nearest_levels(panels.patterns[lying], height)
            yield _fit("height", room, -1, rooms[room].name, material, height, below, above)


def _openings(surfaces: Surfaces, unit: Masonry, panels: Panels) -> Iterator[SizeFit]:
    floor, holes, pattern = surfaces.floor, panels.holes, panels.patterns[0]
    places, first = np.unique(holes.opening, return_index=True)
    rooms, tops = (column[holes.panel[first]].tolist() for column in (panels.table.room, panels.table.height))
    for place, room, top in zip(places.tolist(), rooms, tops):
        opening, name = floor.openings[place], opening_name(floor, place)
        yield _fit("width", room, place, name, unit, opening.width, *_nearest(unit, opening.width, unit.joint))
        for kind, level in zip(("sill", "head"), opening.levels):
            if EXACT < level < top - EXACT:
                # The course over a head lies on a bed of its own, which may be part of the opening.
                below, above = nearest_levels(pattern, level)
                bedded = kind == "head" and level - below <= pattern.row_joint + EXACT
                yield _fit(kind, room, place, name, unit, level, below, below if bedded else above)


def _piers(surfaces: Surfaces, unit: Masonry, panels: Panels) -> Iterator[SizeFit]:
    """The masonry from each jamb to the next, or to the end of its wall. Sizes are between the drawn faces."""
    floor, faces, walk, table = surfaces.floor, surfaces.faces, surfaces.walk, panels.table
    first_leaf = table.wall_length > 0
    holes = rows_of(panels.holes, first_leaf[panels.holes.panel])
    corners = dot(faces.start[table.corners] - walk.start[table.face, None], walk.axis[table.face, None])
    ends = np.where(table.corners >= 0, corners - table.low[:, None], table.length[:, None] * (0, 1)).tolist()
    for panel, own in groupby(zip(*(column.tolist() for column in holes)), itemgetter(0)):
        room, length = int(table.room[panel]), float(table.length[panel])
        reached, drawn_from, last = 0.0, ends[panel][0], -1
        for _, left, right, _, _, place in [*own, (panel, length, length, 0, 0, -1)]:
            if left - reached > panels.patterns[0].thinnest:
                size = (left if place >= 0 else ends[panel][1]) - drawn_from
                names = [opening_name(floor, one) for one in (last, place) if one >= 0]
                label = f"pier between {names[0]} and {names[1] if names[1:] else 'the corner'}"
                nearest = _nearest(unit, size, size - (left - reached) - unit.joint)
                yield _fit("pier", room, place if place >= 0 else last, label, unit, size, *nearest)
            if right >= reached:
                reached, drawn_from, last = right, right, place


def _nearest(unit: Masonry, size: float, extra: float) -> tuple[float, float]:
    """The lengths of whole steps and `extra`, next below and above. They are equal for a size that is one."""
    below = math.floor((size - extra + EXACT) / unit.step) * unit.step + extra
    return below, below if size - below <= EXACT else below + unit.step


def _fit(kind: str, room: int, opening: int, label: str, material: Material, size: float, *nearest: Any) -> SizeFit:
    below, above = (round(float(one), 2) for one in nearest)
    least = below if below >= SMALLEST_SIZE else above
    return SizeFit(kind, room, opening, label, material.name, round(size, 2), below == above, least, above)
