"""`Wall` objects from the solid parts of a plan, each with the drawn objects that it came from."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np
import shapely

from compas_offcut.model import Wall
from compas_offcut.plan.rooms import geometry, stretches
from compas_offcut.plan.rooms.bodies import THICKEST_DRAWN
from compas_offcut.plan.rooms.drawn import Drawn, segments_of
from compas_offcut.plan.rooms.stretches import Stretches

_SAME = 2.0  # mm between the thicknesses, and between the centre lines, of two stretches of one wall
_SHORTEST = 50.0  # mm


def walls(area: Any, singles: np.ndarray, drawn: Sequence[Drawn], origin: np.ndarray) -> list[Wall]:
    """The walls of a solid area, and walls of unknown thickness along `singles`, measured from `origin` again."""
    found = _without_crossing_stubs(stretches.find(area))
    found = _to_corners(_joined(found, [_sort(own) for own in _sources(found, drawn)], area), area)
    found = Stretches(np.concatenate([found.line, singles]), np.concatenate([found.thickness, np.zeros(len(singles))]))
    found = found.where(geometry.lengths(found.line) >= _SHORTEST)
    made = []
    for line, thickness, own in zip(found.line, found.thickness.tolist(), _sources(found, drawn)):
        if own:
            start, end = sorted(((line + origin).round(3) + 0.0).tolist())
            main = own[0]
            made.append(
                Wall(
                    start,
                    end,
                    None if main.kind == "open" else round(thickness, 2) or None,
                    _height(own),
                    kind=main.kind,
                    load_bearing=main.load_bearing,
                    name=main.name,
                    ids=list(dict.fromkeys(one.id for one in own if one.id is not None)),
                    layer=main.layer,
                )
            )
    return sorted(made, key=lambda wall: (wall.start, wall.end))


def _sort(sources: list[Drawn]) -> tuple[Any, ...] | None:
    """What two stretches must share to be one wall."""
    return (sources[0].kind, sources[0].load_bearing, _height(sources)) if sources else None


def _height(sources: list[Drawn]) -> float | None:
    return next((one.height for one in sources if one.height), None)


def _sources(found: Stretches, drawn: Sequence[Drawn]) -> list[list[Drawn]]:
    """For each stretch, what is drawn along it."""
    segments = segments_of(drawn)
    pairs = geometry.beside(found.line, segments.ends, found.thickness.max(initial=0) / 2 + _SAME)
    thickness = found.thickness[pairs.first]
    # The end of another wall runs along this one for no more than its own thickness.
    longest = geometry.least(len(found.line), pairs.first, -pairs.length)
    own_longest = -geometry.least(len(drawn), segments.owner, -geometry.lengths(segments.ends))
    is_side = geometry.lengths(segments.ends)[pairs.second] >= np.minimum(
        own_longest[segments.owner[pairs.second]], 500
    )
    pairs = pairs.where((np.abs(pairs.offset) <= thickness / 2 + _SAME) & (is_side | (longest[pairs.first] > -500)))
    shared: dict[int, Counter[int]] = defaultdict(Counter)
    for stretch, owner, length in zip(pairs.first.tolist(), segments.owner[pairs.second].tolist(), pairs.length):
        shared[stretch][owner] += length
    return [_ranked(shared[stretch], drawn) for stretch in range(len(found.line))]


def _ranked(lengths: Counter[int], drawn: Sequence[Drawn]) -> list[Drawn]:
    """The longest first. A solid wall comes before the glass or the railing along it, unless it only touches them."""
    most = max(lengths.values(), default=0)
    order = sorted(lengths, key=lambda n: (drawn[n].kind != "solid" or lengths[n] < most / 2, -lengths[n]))
    return [drawn[n] for n in order]


def _without_crossing_stubs(found: Stretches) -> Stretches:
    """Where two stretches cover the same solid, keep the more slender."""
    slender = geometry.lengths(found.line) / found.thickness
    middles = shapely.points(found.line.mean(axis=1))
    one, other = geometry.near(middles, found.shapes(), 0.0)
    beaten = (slender[other] > slender[one]) | ((slender[other] == slender[one]) & (other < one))
    lost = np.concatenate([one[beaten], other[~beaten & (one != other) & found.is_stub[other]]])
    return found.where(np.setdiff1d(np.arange(len(slender)), lost))


def _joined(found: Stretches, sorts: list[Any], area: Any) -> Stretches:
    """Stretches in one line, made one across the junctions between them."""
    lines = shapely.linestrings(found.line)
    one, other = geometry.near(lines, lines, THICKEST_DRAWN)
    across = geometry.left_of(geometry.directions(found.line))[one]
    aside = np.abs(geometry.dot(found.line[other] - found.line[one, :1], across[:, None])).max(axis=1)
    alike = (one != other) & (aside <= _SAME) & (np.abs(found.thickness[one] - found.thickness[other]) <= _SAME)
    one, other = one[alike], other[alike]
    shapely.prepare(area)
    solid = shapely.intersects(area, shapely.centroid(shapely.shortest_line(lines[one], lines[other])))
    graph = nx.empty_graph(len(lines))
    graph.add_edges_from(
        (a, b)
        for a, b in zip(one[solid].tolist(), other[solid].tolist())
        if sorts[a] == sorts[b] or None in (sorts[a], sorts[b])
    )
    joined, thickness = [], []
    for group in map(sorted, nx.connected_components(graph)):
        main = group[int(geometry.lengths(found.line[group]).argmax())]
        points = found.line[group].reshape(-1, 2)
        run = points @ (found.line[main, 1] - found.line[main, 0])
        joined.append(points[[run.argmin(), run.argmax()]])
        thickness.append(found.thickness[main])
    return Stretches(np.array(joined).reshape(-1, 2, 2), np.array(thickness))


def _to_corners(found: Stretches, area: Any) -> Stretches:
    """Stretches run on to the centre lines of the walls that they meet."""
    along = geometry.directions(found.line)
    reach = THICKEST_DRAWN / 2
    longer = found.line + along[:, None] * np.array([[-reach], [reach]])
    line = found.line.copy()
    for end, way in ((0, -along), (1, along)):
        crossed = geometry.crossings(found.line[:, end], way, reach, longer)
        meeting = found.line[crossed.ray, end] + way[crossed.ray] * crossed.distance[:, None]
        off_end = shapely.distance(shapely.points(meeting), shapely.linestrings(found.line[crossed.segment]))
        thickest = np.maximum(found.thickness[crossed.ray], found.thickness[crossed.segment])
        halfway = (meeting + found.line[crossed.ray, end]) / 2
        meets = (np.maximum(crossed.distance, off_end) <= 1.5 * thickest) & geometry.holds(area, halfway)
        distance = geometry.least(len(line), crossed.ray[meets], crossed.distance[meets])
        line[:, end] += way * np.where(np.isfinite(distance), distance, 0.0)[:, None]
    return Stretches(line, found.thickness)
