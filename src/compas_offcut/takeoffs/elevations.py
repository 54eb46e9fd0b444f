"""Choose the set-out of each panel, and lay it."""

from __future__ import annotations

import numpy as np
import shapely

from compas_offcut.plan.faces import EXACT
from compas_offcut.takeoffs import patterns as lot
from compas_offcut.takeoffs.arrays import firsts, matching, ranks, rows_of
from compas_offcut.takeoffs.bands import Grids, lay_grids
from compas_offcut.takeoffs.fields import lay_shapes
from compas_offcut.takeoffs.gauge import laid_head, laid_top
from compas_offcut.takeoffs.panels import Holes, Panels, apart
from compas_offcut.takeoffs.patterns import THIN, Layout, Pattern, centred_start
from compas_offcut.takeoffs.shapes import clipped_lots, turned_by

NEAR_JAMB = 50.0  # a joint between boards this near to the side of an opening is apt to crack
LEAST_STAGGER = 300.0  # between the level joints of two layers
DIAGONAL = 45.0
FROM_START, FROM_END, CENTRED = range(3)


def lay_panels(panels: Panels) -> Layout:
    """The pieces of each panel. Those of a diagonal or a herringbone are in the panel's frame, turned by `DIAGONAL`."""
    lying = panels.table.lying
    if panels.patterns[0].shape != "rows":
        return lay_shapes(panels.patterns[0], turned_by(panel_shapes(panels), -DIAGONAL), np.zeros(len(panels), bool))
    if lying.all() or not lying.any():
        return _lay(panels.patterns[bool(lying.any())], panels)
    standing, level = _lay(panels.patterns[0], panels.only(~lying)), _lay(panels.patterns[1], panels.only(lying))
    places = lying.argsort(kind="stable")
    surface = places[np.concatenate([standing.surface, level.surface + len(standing.starts)])]
    order, back, set_outs = surface.argsort(kind="stable"), places.argsort(), standing.set_outs + level.set_outs
    lots, starts = np.concatenate([standing.lots, level.lots]), np.concatenate([standing.starts, level.starts])
    return Layout(lots[order], surface[order], [set_outs[place] for place in back], starts[back])


def panel_shapes(panels: Panels) -> np.ndarray:
    """What each panel covers, as it is laid: a shapely shape in its own frame."""
    table, pattern = panels.table, panels.patterns[0]
    heights, holes = _as_laid(pattern, panels)
    shapes = shapely.box(0.0, 0.0, table.length, heights)
    if (bonded := table.reach.any(axis=(1, 2))).any():
        shapes[bonded] = _toothed(table.length[bonded], heights[bonded], table.reach[bonded], pattern.row_pitch)
    for place, top in panels.slopes.items():
        left, right = -abs(table.reach[place]).max() - 1, table.length[place] + abs(table.reach[place]).max() + 1
        under = shapely.Polygon([(right, -1), (left, -1), (left, top[0][1]), *top, (right, top[-1][1])])
        shapes[place] = shapes[place].intersection(shapely.make_valid(under))
    for place, hole in zip(holes.panel.tolist(), shapely.box(holes.left, holes.bottom, holes.right, holes.top)):
        shapes[place] = shapes[place].difference(hole)
    return shapes


def _toothed(length: np.ndarray, height: np.ndarray, reach: np.ndarray, pitch: float) -> np.ndarray:
    """Walls whose courses run into their corners by turns: up the far end, and down the near one."""
    courses = np.maximum(np.ceil((height - THIN) / pitch), 1).astype(int)
    wall, point = np.arange(len(length)).repeat(4 * courses), ranks(4 * courses)
    rising = point < 2 * courses[wall]
    course, upper = np.divmod(np.where(rising, point, 4 * courses[wall] - 1 - point), 2)
    near, far = reach[wall, :, course % 2].T
    x = np.where(rising, np.maximum(length[wall] + far, -near), -near)
    y = np.where(course + upper < courses[wall], (course + upper) * pitch, height[wall])
    outlines = shapely.polygons(shapely.linearrings(x, y, indices=wall))
    pinched = ~shapely.is_valid(outlines)
    outlines[pinched] = shapely.buffer(outlines[pinched], 0)
    return shapely.simplify(outlines, 0, preserve_topology=False)


def _lay(pattern: Pattern, panels: Panels) -> Layout:
    table = panels.table
    heights, holes = _as_laid(pattern, panels)
    grids = Grids(table.length, heights, np.zeros(len(panels)), _bases(pattern, heights), table.reach)
    if pattern.parts > 1:
        layout = Layout(*lay_grids(pattern, grids, holes), ["corner"] * len(panels), np.zeros((len(panels), 2)))
    else:
        layout = _best(pattern, grids, holes)
    if not panels.slopes:
        return layout
    sloped = np.isin(np.arange(len(panels)), list(panels.slopes))
    under = sloped[layout.surface]
    shapes = panel_shapes(panels.only(sloped))
    lots, owner = clipped_lots(pattern, layout.lots[under], shapes[(sloped.cumsum() - 1)[layout.surface[under]]])
    surface = np.concatenate([layout.surface[~under], layout.surface[under][owner]])
    order = surface.argsort(kind="stable")
    return layout._replace(lots=np.concatenate([layout.lots[~under], lots])[order], surface=surface[order])


def _as_laid(pattern: Pattern, panels: Panels) -> tuple[np.ndarray, Holes]:
    """The heights and the holes. Beds and packing bring masonry to its gauge where they can."""
    heights, holes = panels.table.height, panels.holes
    if pattern.parts > 1:
        drawn, heights = heights, laid_top(pattern, heights)
        heights[list(panels.slopes)] = drawn[list(panels.slopes)]
        head, top = laid_head(pattern, holes.top), heights[holes.panel]
        to_the_top = np.minimum(drawn[holes.panel] - holes.top, top - head) < pattern.filled
        holes = holes._replace(bottom=laid_top(pattern, holes.bottom), top=np.where(to_the_top, top, head))
        holes = rows_of(holes, holes.top - holes.bottom > EXACT)
    return heights, apart(holes)


def _bases(pattern: Pattern, heights: np.ndarray) -> np.ndarray:
    """Where the first row starts. Tiles share a short top row with the bottom one. A second layer hangs down."""
    if pattern.parts > 1:
        return np.full(len(heights), pattern.row_joint)
    rows = np.ceil((heights - THIN) / pattern.row_pitch)
    last = heights - (rows - 1) * pattern.row_pitch
    if pattern.layer_shift:
        staggers = np.minimum(last, pattern.width - last) >= min(LEAST_STAGGER, pattern.width / 4) / 2
        return np.where(staggers, last - pattern.width, -pattern.row_pitch / 2) * (rows > 1)
    if pattern.support or pattern.set_out == "corner":
        return np.zeros(len(heights))
    short = (rows > 1) & (last < pattern.width / 2 - EXACT)
    return centred_start(heights, pattern.row_pitch, pattern.row_joint) * short


def _best(pattern: Pattern, grids: Grids, holes: Holes) -> Layout:
    """Of the set-outs that are allowed: the fewest units, then the fewest slivers and joints at jambs, then cuts."""
    panel, way = _attempts(pattern, grids, holes)
    tried = rows_of(grids, panel)
    centred = centred_start(tried.length, pattern.pitch, pattern.joint)
    tried = tried._replace(origin=np.where(way == CENTRED, centred, -pattern.layer_shift))
    attempt, hole = matching(panel, holes.panel)
    seen, length, mirrored = rows_of(holes, hole), tried.length[attempt], way[attempt] == FROM_END
    left, right = np.where(mirrored, [length - seen.right, length - seen.left], [seen.left, seen.right])
    seen = rows_of(seen._replace(panel=attempt, left=left, right=right), np.lexsort((left, attempt)))
    lots, attempt = lay_grids(pattern, tried, seen)

    count = lots[:, lot.ALONG] * lots[:, lot.ROWS]
    units, flaws, cuts = (
        np.bincount(attempt, count * by, len(way)) for by in (1, lots[:, lot.SLIVER], lots[:, lot.CUT])
    )
    if pattern.support:
        flaws = flaws + _at_jambs(lots, attempt, seen, len(way))
    best = np.lexsort((way, cuts, flaws, units, panel))[firsts(panel)]
    chosen = np.zeros(len(way), bool)
    chosen[best] = True
    lots, attempt = lots[chosen[attempt]], attempt[chosen[attempt]]
    reach = lots[:, lot.X] + (lots[:, lot.ALONG] - 1) * lots[:, lot.PITCH] + lots[:, lot.LENGTH]
    lots[:, lot.X] = np.where(way[attempt] == FROM_END, tried.length[attempt] - reach, lots[:, lot.X])
    starts = np.stack([np.where(way == FROM_END, tried.length, tried.origin), tried.base], axis=1)[best]
    return Layout(
        lots, panel[attempt], ["centred" if one == CENTRED else "corner" for one in way[best].tolist()], starts
    )


def _attempts(pattern: Pattern, grids: Grids, holes: Holes) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of a panel and a way to set it out, by panel. A way is tried only where it could be better."""
    ways = np.zeros((len(grids.length), 3), bool)
    ways[:, CENTRED if pattern.set_out == "centred" else FROM_START] = True
    if pattern.set_out == "best":
        jointed = grids.length > pattern.pitch + pattern.filled
        ways[holes.panel, FROM_END] = jointed[holes.panel]
        last = (grids.length - pattern.filled) % pattern.pitch + pattern.filled
        offset = bool(pattern.offset) & (grids.height > pattern.row_pitch + THIN)
        ways[:, CENTRED] = jointed & (ways[:, FROM_END] | (last < pattern.short) | offset)
    panel, way = ways.nonzero()
    return panel, way


def _at_jambs(lots: np.ndarray, grid: np.ndarray, holes: Holes, count: int) -> np.ndarray:
    """How many joints between boards rise from the corner of an opening, in each grid."""
    hole, piece = matching(holes.panel, grid)
    x, y, head = lots[piece, lot.X], lots[piece, lot.Y], holes.top[hole]
    near = np.minimum(np.abs(x - holes.left[hole]), np.abs(x - holes.right[hole])) < NEAR_JAMB
    rises = near & (x > EXACT) & (y - EXACT <= head) & (head < y + lots[piece, lot.WIDTH])
    return np.bincount(grid[piece], rises, count)
