"""Set out floors and ceilings: from a corner, centred, from a pin, or the best of several."""

from __future__ import annotations

import numpy as np
import shapely

from compas_offcut.memory import Memory
from compas_offcut.model.values import Point
from compas_offcut.plan.faces import cross, dot
from compas_offcut.takeoffs import patterns as lot
from compas_offcut.takeoffs.clipping import clip_grids, ranks
from compas_offcut.takeoffs.patterns import Layout, Pattern, centred_start, setback
from compas_offcut.takeoffs.surfaces import Field, Surfaces

AT_ONCE = 250  # fields; it bounds the memory

_layouts: Memory[Layout] = Memory(1000)


def lay_fields(surfaces: Surfaces, fields: list[Field]) -> tuple[list[Field], list[Layout]]:
    """The fields as they are laid, and their pieces. The best set-out of boards may run across the room."""
    free = [place for place, field in enumerate(fields) if field.pattern.support and field.pattern.set_out == "best"]
    turned = [fields[place]._replace(xaxis=(-fields[place].xaxis[1], fields[place].xaxis[0])) for place in free]
    fields, layouts = list(fields), _remembered(surfaces, [*fields, *turned])
    for place, field, layout in zip(free, turned, layouts[len(fields) :]):
        if layout.lots[:, lot.ALONG].sum() < layouts[place].lots[:, lot.ALONG].sum():
            fields[place], layouts[place] = field, layout
    return fields, layouts[: len(fields)]


def _remembered(surfaces: Surfaces, fields: list[Field]) -> list[Layout]:
    """The pieces of each field. Those that are not remembered are set out together."""
    rooms = surfaces.floor.rooms
    keys = [(*field[2:], *map(tuple, rooms[field.room].rings)) for field in fields]
    known = {place: layout for place, key in enumerate(keys) if (layout := _layouts.get(key))}
    for pattern in dict.fromkeys(field.pattern for field in fields):
        places = [place for place, field in enumerate(fields) if field.pattern == pattern and place not in known]
        for some in (places[start : start + AT_ONCE] for start in range(0, len(places), AT_ONCE)):
            for place, layout in zip(some, _lay(surfaces, pattern, [fields[place] for place in some])):
                known[place] = _layouts.put(keys[place], layout)
    return [known[place] for place in range(len(fields))]


def field_shapes(surfaces: Surfaces, fields: list[Field]) -> np.ndarray:
    """What each field covers, inside its edge gap, as a shapely shape in its own frame."""
    faces = surfaces.faces
    shapes = faces.shapes(faces.points)[[field.room for field in fields]]
    crossing = ~shapely.is_valid(shapes)
    shapes[crossing] = shapely.make_valid(shapes[crossing])
    shapes = shapely.buffer(shapes, [-field.pattern.gap for field in fields], join_style="mitre")
    points, owner = shapely.get_coordinates(shapes, return_index=True)
    origins, axes = (np.array([getattr(f, name) for f in fields]).reshape(-1, 2) for name in ("origin", "xaxis"))
    points -= (origins - faces.points[0])[owner]
    return shapely.set_coordinates(shapes, np.stack([dot(axes[owner], points), cross(axes[owner], points)], axis=1))


def directed_rings(shapes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rings of shapes, each with the inside on its left, and the shape of each."""
    parts, owner = shapely.get_parts(shapes, return_index=True)
    rings, part = shapely.get_rings(parts, return_index=True)
    outer = np.diff(part, prepend=-1) > 0
    return np.where(shapely.is_ccw(rings) == outer, rings, shapely.reverse(rings)), owner[part]


def _lay(surfaces: Surfaces, pattern: Pattern, fields: list[Field]) -> list[Layout]:
    shapes = field_shapes(surfaces, fields)
    rings, owner = directed_rings(shapes)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    joined = (ring[1:] == ring[:-1]).nonzero()[0]
    edges = np.concatenate([points[joined], points[joined + 1]], axis=1)
    starts = owner[ring[joined]].searchsorted(np.arange(len(fields) + 1))

    bounds = np.nan_to_num(shapely.bounds(shapes)).tolist()
    tried = [(place, *one) for place, f in enumerate(fields) for one in _set_outs(surfaces, f, bounds[place])]
    field_of, origins = np.array([one[0] for one in tried]), np.array([one[2] for one in tried])
    counts = np.diff(starts)[field_of]
    grids = np.arange(len(tried)).repeat(counts)
    moved = edges[starts[field_of].repeat(counts) + ranks(counts)] - np.tile(origins, 2)[grids]
    lots, grids = clip_grids(pattern, moved, grids)
    lots[:, [lot.X, lot.Y]] += origins[grids]

    # The best has the fewest units, then the fewest slivers, then the fewest cuts.
    faults = [np.bincount(grids, lots[:, lot.ALONG] * by, len(tried)) for by in (*lots[:, [lot.CUT, lot.SLIVER]].T, 1)]
    best = np.lexsort((*faults, field_of))[field_of.searchsorted(np.arange(len(fields)))].tolist()
    first = grids.searchsorted(np.arange(len(tried) + 1)).tolist()
    return [Layout(lots[first[grid] : first[grid + 1]].copy(), tried[grid][1]) for grid in best]


def _set_outs(surfaces: Surfaces, field: Field, bounds: list[float]) -> list[tuple[str, Point]]:
    """The set-outs to try, each with a corner of one of its units. They start from the longest face on each side."""
    pattern = field.pattern
    if field.pinned:  # the same grid, counted from beside the room however far away the pin is
        return [("pinned", (bounds[0] - bounds[0] % pattern.pitch, bounds[1] - bounds[1] % (2 * pattern.row_pitch)))]
    sides = surfaces.sides(field)
    longest = {(side.axis, side.sign): side.at for side in reversed(sides)}
    starts = []
    for axis, (pitch, joint) in enumerate(((pattern.pitch, pattern.joint), (pattern.row_pitch, pattern.row_joint))):
        low, high = longest.get((axis, -1), bounds[axis]), longest.get((axis, 1), bounds[axis + 2])
        # Only the ends of boards need a joist under them, so a row can be narrowed by any amount.
        narrowest, support = (pattern.low, min(pattern.support, 1.0)) if axis else (pattern.short, pattern.support)
        back = setback((high - low) % pitch, pitch - joint, narrowest, support) if high - low > pitch else 0.0
        starts.append((low - back, high + back + joint - pitch, low + centred_start(high - low, pitch, joint)))
    (left, right, middle), (bottom, top, centre) = starts
    corner, centred = ("corner", (left, bottom)), ("centred", (middle, centre))
    if pattern.set_out != "best":
        return [corner if pattern.set_out == "corner" else centred]
    corners = surfaces.first_face[field.room + 1] - surfaces.first_face[field.room]
    if len(sides) == corners == 4 and not pattern.offset:  # the corners of a rectangle are alike
        return [corner, centred]
    return [corner, *(("corner", origin) for origin in ((right, bottom), (left, top), (right, top))), centred]
