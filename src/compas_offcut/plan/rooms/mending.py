"""Lines that stop short: the open ends of double lines, and lines that miss what they should meet."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely

from compas_offcut.plan.rooms import geometry

_TOUCHING = 0.05  # mm
_LONGEST_STROKE, _MANY_STROKES = 1500.0, 20  # mm, and how many make a hatch
_LEVEL_ENDS = 30.0  # mm between the ends of a wall's two lines, along the wall


class LooseEnds(NamedTuple):
    """Ends of segments that touch nothing, the way that each points, and its place among all the ends."""

    point: np.ndarray
    along: np.ndarray
    place: np.ndarray

    def without(self, places: np.ndarray) -> LooseEnds:
        return LooseEnds(*(np.delete(column, places, axis=0) for column in self))


def loose_ends(segments: np.ndarray, others: np.ndarray = geometry.NONE) -> LooseEnds:
    """The ends of `segments` that touch no other segment and none of `others`. A line drawn twice counts once."""
    points = segments.reshape(-1, 2)
    along = np.repeat(geometry.directions(segments), 2, axis=0) * np.tile([-1, 1], len(segments))[:, None]
    every = np.concatenate([segments, others])
    end, segment = geometry.near(shapely.points(points), shapely.linestrings(every), _TOUCHING)
    local = every[segment] - points[end, None]
    ahead = geometry.dot(local, along[end, None]).max(axis=1) > _TOUCHING
    aside = np.abs(geometry.dot(local, geometry.left_of(along)[end, None])).max(axis=1) > 10 * _TOUCHING
    loose = np.setdiff1d(np.arange(len(points)), end[ahead | aside])
    _, once = np.unique(np.c_[points[loose].round(1), along[loose].round(2)] + 0.0, axis=0, return_index=True)
    return LooseEnds(points[loose[once]], along[loose[once]], loose[once])


def tidied(segments: np.ndarray, others: np.ndarray, tolerance: float) -> tuple[np.ndarray, np.ndarray]:
    """Segments trimmed or extended to what they miss by no more than the tolerance, and the extensions."""
    ends = loose_ends(segments, others)
    targets = overlong(np.concatenate([segments, others]), tolerance)
    crossed = geometry.crossings(ends.point - ends.along * tolerance, ends.along, 2 * tolerance, targets)
    change = crossed.distance - tolerance
    order = np.lexsort((np.abs(change), crossed.ray))
    moved, first = np.unique(crossed.ray[order], return_index=True)
    change = change[order][first]
    target = ends.point[moved] + ends.along[moved] * change[:, None]
    points = segments.reshape(-1, 2).copy()
    points[ends.place[moved]] = target
    found = points.reshape(-1, 2, 2)
    return found[geometry.lengths(found) > 0.01], np.stack([ends.point[moved], target], axis=1)[change > 0]


def without_hatching(segments: np.ndarray) -> np.ndarray:
    """Segments less exploded hatching: many short strokes in one direction, which end aslant on other lines."""
    short = (geometry.lengths(segments) <= _LONGEST_STROKE).nonzero()[0]
    points, along = segments[short].reshape(-1, 2), geometry.directions(segments)
    end, other = geometry.near(shapely.points(points), shapely.linestrings(segments), 1.0)
    slant = np.abs(geometry.dot(along[short[end // 2]], along[other]))
    from_corner = np.linalg.norm(segments[other] - points[end, None], axis=2).min(axis=1)
    aslant = np.isin(np.arange(len(points)), end[(slant > 0.3) & (slant < 0.95) & (from_corner > 2)]).reshape(-1, 2)
    angle = np.degrees(np.arctan2(along[short, 1], along[short, 0])).round().astype(int) % 180
    strokes = np.bincount(angle[aslant.all(axis=1)], minlength=180)
    return np.delete(segments, short[aslant.any(axis=1) & (strokes[angle] >= _MANY_STROKES)], axis=0)


def caps(ends: LooseEnds, thickest: float) -> tuple[np.ndarray, LooseEnds]:
    """Segments across the open ends of double lines, and the ends that are still loose."""
    spots = shapely.points(ends.point)
    first, second = geometry.near(spots, spots, thickest)
    step = ends.point[second] - ends.point[first]
    same_way = geometry.dot(ends.along[first], ends.along[second]) > 0.98
    level = np.abs(geometry.dot(step, ends.along[first])) <= _LEVEL_ENDS
    paired = same_way & level & (np.hypot(*step.T) > 1)
    first, second = first[paired], second[paired]
    return np.stack([ends.point[first], ends.point[second]], axis=1)[first < second], ends.without(first)


def bridges(ends: LooseEnds, segments: np.ndarray, reach: float, tolerance: float) -> np.ndarray:
    """Segments that take each loose end straight on to what it stops short of, if that is within `reach`.

    That may be a segment, a loose end in line with it, or the corner that it makes with another loose end.
    """
    count = len(ends.point)
    if not count:
        return geometry.NONE
    onward = np.stack([ends.point, ends.point + ends.along * reach], axis=1)
    crossed = geometry.crossings(ends.point, ends.along, reach, segments)
    ahead = crossed.distance > _TOUCHING
    to_segment = geometry.least(count, crossed.ray[ahead], crossed.distance[ahead])
    crossed = geometry.crossings(ends.point, ends.along, reach, onward)
    meeting = ends.point[crossed.ray] + ends.along[crossed.ray] * crossed.distance[:, None]
    other_way = np.hypot(*(meeting - ends.point[crossed.segment]).T)
    ahead = (crossed.distance > _TOUCHING) & (other_way <= to_segment[crossed.segment] + _TOUCHING)
    distance = np.minimum(to_segment, geometry.least(count, crossed.ray[ahead], crossed.distance[ahead]))
    target = ends.point + ends.along * np.minimum(distance, reach)[:, None]
    spots = shapely.points(ends.point)
    for one, other in zip(*geometry.near(spots, spots, reach)):
        step = ends.point[other] - ends.point[one]
        length = float(np.hypot(*step))
        facing = ends.along[one] @ ends.along[other] < -0.9 and step @ ends.along[one] > 0
        in_line = facing and abs(step @ geometry.left_of(ends.along[one])) <= tolerance
        overshot = _TOUCHING < length <= tolerance and not np.isfinite(distance[one])
        if (in_line and length < distance[one]) or overshot:
            distance[one], target[one] = length, ends.point[other]
    found = np.stack([ends.point, target], axis=1)[np.isfinite(distance)]
    _, once = np.unique(found.mean(axis=1).round(1) + 0.0, axis=0, return_index=True)
    return found[np.sort(once)]


def overlong(segments: np.ndarray, extra: float = 2 * _TOUCHING) -> np.ndarray:
    """Segments longer at each end: by default by a hair, so that rounding cannot part them from what they touch."""
    return segments + geometry.directions(segments)[:, None] * np.array([[-extra], [extra]])
