"""Gaps in line with a wall, which may be doors, windows or faults in the drawing."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from compas_offcut.plan.rooms import geometry, mending, stretches
from compas_offcut.plan.rooms.bodies import Bodies
from compas_offcut.plan.rooms.drawn import NARROWEST_OPENING, Drawn, segments_of

WIDEST_DOOR = 1300.0  # mm, for a gap between the end of one wall and the side of another
WIDEST_PLAIN = 2500.0  # mm, for a gap between two ends
WIDEST = 20_000.0  # mm, for a gap with a symbol in it, or one that would leave a room open to the outside

_WIDEST_BAY = 7000.0  # mm between two piers or corners
_THICKEST_NIB = 300.0  # mm; a thicker stub on the side of a wall is a pilaster
_REBATE = 200.0  # mm that part of a jamb may stand proud of the rest
_CORNER = 650.0  # mm of another wall that a wall may run through before its gap
_LARGEST_POST = 500.0  # mm across
_ASIDE = 130.0  # mm that a symbol may lie outside its wall
_FRAME = 450.0  # mm between a door's swing and the wall, where it stands in line with none
_BY_TAG = 600.0  # mm from the tag of a door to the middle of its gap
_WEIGHTS = {"known": 1000, "swing": 100, "door": 10, "window": 10}  # of the symbols in one gap, which says most
_BEND = math.cos(math.radians(25))  # between a curved wall and the chord of its gap


class Gap(NamedTuple):
    """A gap, and the piece of wall that would close it.

    Attributes
    ----------
    line
        From jamb to jamb, along the middle of the wall.
    body
        What closes it: an area, or a line where the wall has no thickness.
    sure
        Whether it is an opening whatever lies on its two sides.
    from_end
        Whether a wall plainly ends at it, unlike at a corner or a pier.
    is_framed
        Whether it has jambs like a window's, unlike the mouth of a yard.
    is_likely
        Whether it is worth a thought with no symbol in it.
    symbol
        The door or window that is drawn in it.
    """

    line: np.ndarray
    thickness: float
    body: shapely.Geometry
    sure: bool = False
    from_end: bool = False
    is_framed: bool = False
    is_likely: bool = True
    symbol: Drawn | None = None

    @property
    def width(self) -> float:
        return math.dist(*self.line)

    @property
    def is_pane(self) -> bool:
        """Whether it holds only straight lines, which nothing calls a door or a window."""
        return self.symbol is not None and self.symbol.kind in ("lines", "opening")


class _Ends(NamedTuple):
    """The ends of stretches. Three rays leave each: `out` is where each leaves the solid, `hit` where it next meets."""

    point: np.ndarray
    along: np.ndarray
    thickness: np.ndarray
    is_free: np.ndarray
    is_stub: np.ndarray
    is_post: np.ndarray
    is_pier: np.ndarray
    out: np.ndarray
    hit: np.ndarray


def find(bodies: Bodies, symbols: Sequence[Drawn], hints: Sequence[Drawn] = ()) -> list[Gap]:
    """The gaps of a floor, none across another, the surest first. `hints` are symbols only if they fit a gap."""
    ends = _ends(bodies)
    found = _candidates(ends, symbols, hints)
    if (is_pier := _are_piers(ends, found)).any():
        found = _candidates(ends._replace(is_pier=is_pier), symbols, hints)
    found = [gap for gap in found if gap.symbol or (gap.is_likely and gap.width <= WIDEST)]
    found = sorted(_still_open(found, bodies.singles), key=_rank)
    shapes = np.array([gap.body.buffer(-1 if gap.thickness > 5 else 0) for gap in found], object)
    lines = shapely.linestrings(np.array([_inner(gap.line) for gap in found]).reshape(-1, 2, 2))
    shapes = np.where(shapely.is_empty(shapes), lines, shapes)
    clashes = defaultdict(list)
    for one, other in zip(*geometry.near(lines, shapes, 0.5)):
        clashes[one].append(other)
        clashes[other].append(one)
    # A gap that only a symbol speaks for is none if it runs beside a surer one, which is where that symbol belongs.
    middles = np.array([gap.line for gap in found]).reshape(-1, 2, 2)
    pairs = geometry.beside(middles, middles, _CORNER / 2)
    pairs = pairs.where((pairs.second < pairs.first) & (pairs.length > geometry.lengths(middles)[pairs.first] / 3))
    for one, other in zip(pairs.first.tolist(), pairs.second.tolist()):
        if not found[one].from_end and found[other].symbol:
            clashes[one].append(other)
    kept: dict[int, Gap] = {}
    swings: dict[int, Gap] = {}
    for number, gap in enumerate(found):
        first = swings.get(id(gap.symbol)) if gap.symbol and gap.symbol.kind == "swing" else None
        if first and abs((first.line[1] - first.line[0]) @ (gap.line[1] - gap.line[0])) < 0.9 * first.width * gap.width:
            continue  # it lies along the open leaf of a door that shuts elsewhere
        if not any(other in kept for other in clashes[number]):
            kept[number] = gap
            swings[id(gap.symbol)] = gap
    return list(kept.values())


def _candidates(ends: _Ends, symbols: Sequence[Drawn], hints: Sequence[Drawn]) -> list[Gap]:
    found = _with_symbols([*_straight(ends), *_bent(ends)], symbols)
    found = _with_swings(found, [one for one in (*symbols, *hints) if one.kind == "swing"])
    found = _with_lines(found, [one for one in hints if one.kind == "lines"])
    return _with_tags(found, [one for one in hints if one.kind == "tag"])


def _are_piers(ends: _Ends, gaps: Sequence[Gap]) -> np.ndarray:
    """Which short ends are only the face of a pier beside a door or a window. No wall need run on from there."""
    bodies = [gap.body for gap in gaps if gap.symbol and gap.thickness and gap.from_end]
    aside = geometry.left_of(ends.along) * (ends.thickness / 2 + 40)[:, None]
    flanks = np.concatenate([ends.point - ends.along * 30 + side for side in (aside, -aside)])
    is_beside = np.isin(
        np.arange(len(aside)), geometry.near(shapely.points(flanks), bodies, 0.0)[0] % max(len(aside), 1)
    )
    return is_beside & ends.is_free & ends.is_stub & (ends.thickness <= _THICKEST_NIB)


def _still_open(gaps: list[Gap], singles: np.ndarray) -> list[Gap]:
    """The gaps, less the doubtful ones that a single line closes already, as the edge of a deck does at its posts."""
    lines = np.array([gap.line for gap in gaps]).reshape(-1, 2, 2)
    pairs = geometry.beside(lines, singles, _CORNER / 2)
    closed = np.bincount(pairs.first, pairs.length, len(gaps)) >= 0.9 * geometry.lengths(lines)
    return [gap for gap, is_closed in zip(gaps, closed) if gap.sure or not is_closed]


def _rank(gap: Gap) -> tuple[bool, bool, float, float]:
    """Of two ends, the thinner wall closes a gap. Of a pier's, the thicker does, since the thinner is its rebate."""
    width = round(gap.width / _REBATE / 2) if not gap.sure else 0
    return not gap.sure, not gap.from_end, width, gap.thickness if gap.from_end else -gap.thickness


def _inner(line: np.ndarray) -> np.ndarray:
    step = (line[1] - line[0]) / 10
    return np.array([line[0] + step, line[1] - step])


def _ends(bodies: Bodies) -> _Ends:
    faces = geometry.sides(bodies.area)
    walls = stretches.find(bodies.area)
    along = np.repeat(geometry.directions(walls.line), 2, axis=0) * np.tile([-1, 1], len(walls.line))[:, None]
    loose = mending.loose_ends(bodies.singles)
    loose = loose.without(geometry.holds(geometry.grown(bodies.area, 3), loose.point).nonzero()[0])
    point, along = np.concatenate([walls.line.reshape(-1, 2), loose.point]), np.concatenate([along, loose.along])
    thickness = np.concatenate([np.repeat(walls.thickness, 2), np.zeros(len(loose.point))])
    is_stub = np.concatenate([np.repeat(walls.is_stub, 2), np.full(len(loose.point), bodies.is_double)])
    across = geometry.left_of(along)
    spread = np.maximum(thickness / 2 - 10, thickness / 4)[:, None] * (-1, 0, 1)
    origins = ((point - along)[:, None] + across[:, None] * spread[..., None]).reshape(-1, 2)
    bars = loose.point[:, None] + geometry.left_of(loose.along)[:, None] * np.array([[-20.0], [20.0]])
    targets = np.concatenate([faces, bodies.singles, bars])
    crossed = geometry.crossings(origins, np.repeat(along, 3, axis=0), WIDEST + _CORNER, targets)
    distance = crossed.distance - 1
    leaves = crossed.leaving & (crossed.segment < len(faces))
    out = geometry.least(len(origins), crossed.ray[leaves], distance[leaves])
    out[np.repeat(thickness == 0, 3)] = 0.0
    meets = ~leaves & (distance > out[crossed.ray] + 3)
    hit = geometry.least(len(origins), crossed.ray[meets], distance[meets])
    out, hit = out.reshape(-1, 3), hit.reshape(-1, 3)
    reach = (thickness / 2 + 40)[:, None] * across
    ahead = [point + along * np.clip(out.max(axis=1) - 5, 5, most)[:, None] for most in (5, 60)]
    turns = geometry.holds(bodies.area, np.array([at + side for at in ahead for side in (reach, -reach)])).any(axis=0)
    is_post = geometry.holds(_posts(bodies.area), point - along)
    is_free = (out.max(axis=1) <= _REBATE) & ~turns
    ends = _Ends(point, along, thickness, is_free, is_stub | is_post, is_post, np.zeros(len(point), bool), out, hit)
    return _Ends(*(column[out.max(axis=1) <= _CORNER] for column in ends))


def _posts(area: shapely.Geometry) -> shapely.Geometry:
    """The solids that stand alone and are too small to be walls."""
    parts = geometry.polygons(area)
    return shapely.multipolygons(parts[shapely.minimum_bounding_radius(parts) <= _LARGEST_POST / 2])


def _straight(ends: _Ends) -> Iterator[Gap]:
    """The gaps from each end straight on."""
    nearest = ends.hit.min(axis=1)
    facing = _facing(ends, nearest)
    for end in np.isfinite(nearest).nonzero()[0].tolist():
        hits = ends.hit[end][ends.hit[end] <= nearest[end] + max(_REBATE, ends.thickness[end])]
        start, width = ends.out[end].max(), nearest[end] - ends.out[end].max()
        if len(hits) < 2 or width < 1:
            continue
        point, along, thickness = ends.point[end], ends.along[end], float(ends.thickness[end])
        others = facing.get(end, [])
        if len(hits) < 3:  # only part of the end has something before it
            opposite = max(others, key=lambda other: ends.thickness[other], default=None)
            if opposite is None and not ends.is_free[end]:
                continue
            if opposite is not None and 0 < ends.thickness[opposite] < thickness:
                across = geometry.left_of(along)
                point = point + across * ((ends.point[opposite] - point) @ across)
                thickness = float(ends.thickness[opposite])
        axis = shapely.LineString([point - along, point + along * (hits.max() + min(thickness / 10, 10) + 0.5)])
        body = axis.buffer(thickness / 2, cap_style="flat") if thickness else axis
        line = point + np.outer((start, nearest[end]), along)
        yield _judged(Gap(line, thickness, body), ends, end, others)


def _facing(ends: _Ends, nearest: np.ndarray) -> dict[int, list[int]]:
    """For each end, those in line with it that point back at it across its gap."""
    reached = np.isfinite(nearest).nonzero()[0]
    landing = ends.point[reached] + ends.along[reached] * nearest[reached, None]
    tips = ends.point + ends.along * ends.out.max(axis=1)[:, None]
    first, other = geometry.near(shapely.points(landing), shapely.points(tips), _CORNER)
    step, first = tips[other] - landing[first], reached[first]
    aside = np.abs(geometry.dot(step, geometry.left_of(ends.along[first])))
    facing = (
        (geometry.dot(ends.along[first], ends.along[other]) < -0.98)
        & (np.abs(geometry.dot(step, ends.along[first])) <= _REBATE)
        & (aside <= np.abs(ends.thickness[first] - ends.thickness[other]) / 2 + 30)
    )
    found = defaultdict(list)
    for end, opposite in zip(first[facing].tolist(), other[facing].tolist()):
        found[end].append(opposite)
    return found


def _judged(gap: Gap, ends: _Ends, end: int, others: list[int]) -> Gap:
    """A gap with what its own end and those that face it say for it."""
    width, is_free = gap.width, bool(ends.is_free[end])
    meets_end = bool(ends.is_free[others].any())
    in_line = meets_end or not ends.is_stub[others].all()
    if is_free and not ends.is_stub[end]:
        sure = width < NARROWEST_OPENING or (in_line and width <= WIDEST_PLAIN)
        from_end = in_line or width <= WIDEST_PLAIN
        return gap._replace(sure=sure, from_end=from_end, is_framed=from_end, is_likely=from_end or bool(others))
    is_nib = is_free and not ends.is_post[end] and 0 < gap.thickness <= _THICKEST_NIB and width <= WIDEST_DOOR
    is_crack = is_free and not ends.is_post[end] and width < NARROWEST_OPENING and (in_line or not gap.thickness)
    sure = is_crack or (is_nib and in_line and not ends.is_post[others].any() and not ends.is_pier[end])
    is_likely = width <= WIDEST_DOOR or (bool(others) and width <= _WIDEST_BAY)
    from_end = is_nib and width >= 2 * NARROWEST_OPENING
    return gap._replace(sure=bool(sure), from_end=bool(from_end), is_framed=is_free and meets_end, is_likely=is_likely)


def _bent(ends: _Ends) -> Iterator[Gap]:
    """The gaps between two ends of a curved wall."""
    free = (ends.is_free & (ends.thickness > 0)).nonzero()[0]
    spots = shapely.points(ends.point[free])
    first, second = (free[places] for places in geometry.near(spots, spots, WIDEST_PLAIN))
    step = ends.point[second] - ends.point[first]
    width = np.maximum(np.hypot(*step.T), 1)
    leaving, arriving = geometry.dot(step, ends.along[first]) / width, -geometry.dot(step, ends.along[second]) / width
    mirrored = geometry.dot(geometry.left_of(step), ends.along[first] - ends.along[second]) / width
    bent = (
        (first < second)
        & (width >= NARROWEST_OPENING)
        & (np.minimum(leaving, arriving) >= _BEND)
        & (geometry.dot(ends.along[first], ends.along[second]) > -0.999)
        & (np.abs(mirrored) <= 0.1)
        & (np.abs(ends.thickness[first] - ends.thickness[second]) <= 20)
        & (np.minimum(ends.hit[first].min(axis=1), ends.hit[second].min(axis=1)) >= 0.9 * width)
    )
    for pair in np.stack([first[bent], second[bent]], axis=1):
        aside = geometry.left_of(ends.along[pair]) * ends.thickness[pair, None] / 2
        jambs = ends.point[pair] + ends.along[pair] * ends.out[pair].min(axis=1)[:, None]
        body = shapely.multipoints(np.concatenate([jambs + aside, jambs - aside])).convex_hull
        yield Gap(jambs, float(ends.thickness[pair].min()) - 1, body, sure=True, from_end=True)


def _with_symbols(gaps: list[Gap], symbols: Sequence[Drawn]) -> list[Gap]:
    """The gaps, each with the symbol that runs along it, if symbols fill most of its width."""
    marks = segments_of(symbols)
    lines = np.array([gap.line for gap in gaps]).reshape(-1, 2, 2)
    thickness = np.array([gap.thickness for gap in gaps])
    pairs = geometry.beside(lines, marks.ends, thickness.max(initial=0) / 2 + _ASIDE)
    within = np.abs(pairs.offset) <= thickness[pairs.first] / 2 + _ASIDE
    pairs = pairs.where(within & (pairs.length >= 0.3 * geometry.lengths(marks.ends)[pairs.second]))
    spans = defaultdict(list)
    for gap, mark, start, end in zip(pairs.first.tolist(), pairs.second.tolist(), pairs.start, pairs.end):
        spans[gap].append((start, end, int(marks.owner[mark])))
    found = list(gaps)
    for number, own in spans.items():
        filled = reached = 0.0
        longest: Counter[int] = Counter()
        for start, end, symbol in sorted(own):
            filled, reached = filled + max(0.0, end - max(start, reached)), max(reached, end)
            longest[symbol] += (end - start) * _WEIGHTS.get(symbols[symbol].kind, 1)
        gap = gaps[number]
        if filled >= (0.45 if gap.from_end else 0.7) * gap.width and gap.width >= NARROWEST_OPENING:
            found[number] = gap._replace(sure=True, symbol=symbols[longest.most_common(1)[0][0]])
    return found


def _with_swings(gaps: list[Gap], swings: Sequence[Drawn]) -> list[Gap]:
    """The gaps, each with the swing that reaches from one of its jambs to the other, even if it is drawn askew."""
    marks = segments_of(swings)
    lines = shapely.linestrings(np.array([gap.line for gap in gaps]).reshape(-1, 2, 2))
    reaches = geometry.grown(lines, np.array([gap.thickness / 2 + _ASIDE for gap in gaps]))
    within, mark = shapely.STRtree(shapely.linestrings(marks.ends)).query(reaches, "contains")
    found = list(gaps)
    for number in np.unique(within).tolist():
        gap, own = gaps[number], mark[within == number]
        is_open = gap.is_likely and not gap.symbol and gap.width >= NARROWEST_OPENING
        if is_open and geometry.lengths(marks.ends[own]).sum() >= 0.7 * gap.width:
            found[number] = gap._replace(sure=True, symbol=swings[marks.owner[own.min()]])
    return found


def _with_lines(gaps: list[Gap], hints: Sequence[Drawn]) -> list[Gap]:
    """The gaps, each with one of the two or more lines that reach from one of its jambs to the other."""
    marks = segments_of(hints)
    lines = np.array([gap.line for gap in gaps]).reshape(-1, 2, 2)
    thickness = np.array([gap.thickness for gap in gaps])
    pairs = geometry.beside(lines, marks.ends, thickness.max(initial=0) / 2 + _ASIDE)
    is_in_wall = np.abs(pairs.offset) <= thickness[pairs.first] / 2 + _ASIDE / 2
    pairs = pairs.where(is_in_wall & (pairs.length >= geometry.lengths(marks.ends)[pairs.second] - 2 * _ASIDE))
    found = list(gaps)
    for number in np.unique(pairs.first).tolist():
        gap, own = gaps[number], pairs.where(pairs.first == number)
        if gap.symbol or not gap.is_likely or gap.width < NARROWEST_OPENING:
            continue
        is_filled = own.end.max() - own.start.min() >= 0.8 * gap.width and np.ptp(own.offset) > 5
        if is_filled and own.length.sum() >= 1.5 * gap.width:
            found[number] = gap._replace(sure=True, symbol=hints[marks.owner[own.second[own.length.argmax()]]])
    return found


def _with_tags(gaps: list[Gap], tags: Sequence[Drawn]) -> list[Gap]:
    """The gaps, with that made sure which is nearest to each door's tag and as wide as a door."""
    if not tags or not gaps:
        return gaps
    middles = shapely.points(np.array([gap.line.mean(axis=0) for gap in gaps]))
    fits = np.array([gap.is_likely and 2 * NARROWEST_OPENING <= gap.width <= WIDEST_DOOR for gap in gaps]).nonzero()[0]
    spots = shapely.points(np.array([tag.points[0] for tag in tags]))
    nearest = fits[shapely.STRtree(middles[fits]).query_nearest(spots, _BY_TAG, all_matches=False)[1]].tolist()
    return [gap._replace(sure=True) if at in nearest and gap.thickness else gap for at, gap in enumerate(gaps)]


def from_symbols(barrier: shapely.Geometry, symbols: Sequence[Drawn]) -> list[Gap]:
    """The doors and windows that span from wall to wall where no wall leads up to them."""
    marks = segments_of(symbols)
    wide = geometry.lengths(marks.ends) >= NARROWEST_OPENING
    lines, owner = marks.ends[wide], marks.owner[wide]
    stations = np.array([lines[:, 0] * (1 - share) + lines[:, 1] * share for share in (0.3, 0.5, 0.7)])
    in_wall = geometry.holds(geometry.grown(barrier, _ASIDE), stations).min(axis=0)
    swing = np.array([symbols[place].kind == "swing" for place in owner], bool)
    jambs = np.stack([_jambs(lines, barrier, swing), _jambs(lines[:, ::-1], barrier, swing)], axis=1)
    slack = np.linalg.norm(jambs - lines, axis=2).sum(axis=1)
    # A swing with one side in a wall shuts there, unless the other just fits a doorway and it opens against that wall.
    is_shut = np.isin(owner, owner[swing & geometry.holds(barrier, stations).all(axis=0)])
    slack[is_shut & (slack > _ASIDE / 2)] = np.inf
    found, done = [], set()
    for mark in np.argsort(slack, kind="stable").tolist():
        if np.isfinite(slack[mark]) and not in_wall[mark] and owner[mark] not in done:
            done.add(owner[mark])
            body = shapely.LineString(mending.overlong(jambs[mark : mark + 1])[0])
            found.append(Gap(jambs[mark], 0.0, body, sure=True, symbol=symbols[owner[mark]]))
    return found


def _jambs(lines: np.ndarray, barrier: shapely.Geometry, may_miss: np.ndarray) -> np.ndarray:
    """Where each line meets a wall, near its start or straight on from there. It is NaN where there is none.

    A line that `may_miss` the corner of a wall by a little is taken to that corner.
    """
    starts, way = lines[:, 0], -geometry.directions(lines)
    faces = geometry.pieces(shapely.get_rings(geometry.polygons(barrier)))
    crossed = geometry.crossings(starts - way * _ASIDE, way, _FRAME + _ASIDE, faces)
    reach = geometry.least(len(lines), crossed.ray, crossed.distance) - _ASIDE
    found = starts + way * np.where(np.isfinite(reach), reach, np.nan)[:, None]
    missed = (may_miss & ~np.isfinite(reach)).nonzero()[0]
    if len(missed) and len(faces):
        tree, spots = shapely.STRtree(shapely.linestrings(faces)), shapely.points(starts[missed])
        spot, face = tree.query_nearest(spots, _REBATE, all_matches=False)
        found[missed[spot]] = shapely.get_coordinates(shapely.shortest_line(spots[spot], tree.geometries[face]))[1::2]
    return found


def free_ends(bodies: Bodies) -> np.ndarray:
    """The points where walls end in the open."""
    ends = _ends(bodies)
    return ends.point[ends.is_free & ~ends.is_stub]
