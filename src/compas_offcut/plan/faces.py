"""The sides of rooms as arrays, and how they lie to one another."""

from __future__ import annotations

import math
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np
import shapely

from compas_offcut.model import Floor
from compas_offcut.model.walls import LEAST_OVERLAP, OPPOSITE, THICKEST_WALL, TOUCHING

EXACT = 1.0  # mm: lengths this close are equal
SHORTEST_COUNTED = 600.0  # shorter faces are made from offcuts
IN_LINE = 10.0  # traced plans are this far out
LONGEST_JUNCTION = 700.0  # a longer stretch with no room behind it is the outside
PARALLEL = math.cos(math.radians(0.5))
NOISE = 1e-4  # every threshold leans this far to the safe side, so that rounding cannot flip a test


def pick(vectors: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The same as ``vectors[rows]`` for an array of places, and ten times as fast for many short rows."""
    return vectors.take(rows, axis=0)


def dot(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Row by row dot products of plan vectors."""
    return a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1]


def cross(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """Row by row cross products of plan vectors."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


class Pairs(NamedTuple):
    """Face `b` as seen from face `a`."""

    a: np.ndarray
    b: np.ndarray
    cosine: np.ndarray  # of their outward normals
    gap: np.ndarray  # from the line of `a` outwards to the middle of `b`
    low: np.ndarray  # the stretch of `a` that `b` covers, from the start of `a`; low > high where there is none
    high: np.ndarray

    def where(self, keep: np.ndarray) -> Pairs:
        """Only the pairs that a mask selects."""
        rows = keep.nonzero()[0]
        return Pairs(*(column[rows] for column in self))


class Hosts(NamedTuple):
    """The faces that openings are cut through, sorted by opening."""

    opening: np.ndarray
    face: np.ndarray
    low: np.ndarray  # the opening's jambs, from the start of the face
    high: np.ndarray
    whole: np.ndarray  # whether the face holds nine tenths of the opening


def floor_points(floor: Floor) -> np.ndarray:
    """Every point of every ring of every room, in order."""
    points = chain.from_iterable([ring for room in floor.rooms for ring in room.rings])
    return np.fromiter(chain.from_iterable(points), float).reshape(-1, 2)


def opening_lines(floor: Floor) -> np.ndarray:
    """The two ends of every opening."""
    ends = [end for opening in floor.openings for end in (opening.start, opening.end)]
    return np.fromiter(chain.from_iterable(ends), float).reshape(-1, 2, 2)


class Faces:
    """Every side of every room. A face runs from corner to corner, past repeats and points on a straight run.

    Attributes
    ----------
    points, ring_start, ring_room
        All points; where each ring starts in them, with one more entry for the end; and each ring's room.
    room, ring, hole
        For each face: its room, its ring, and whether that ring is a hole.
    first, last, start, end
        The indices in `points` of its two corners, and the corners.
    before, after
        Its neighbours in the ring.
    length, along, outward
        Its length, its direction, and its normal pointing out of the room, into the wall.
    anticlockwise
        Whether it runs with its room on the left.
    convex
        Whether the corner at its start is an ordinary corner of the room, as opposed to one that juts into it.
    """

    def __init__(self, floor: Floor) -> None:
        self.points = floor_points(floor)
        self.openings = opening_lines(floor)
        sizes = [len(ring) for room in floor.rooms for ring in room.rings]
        self.ring_start = np.array([0, *sizes]).cumsum()
        self.ring_room = np.array([place for place, room in enumerate(floor.rooms) for _ in room.rings])
        self.ring_hole = np.concatenate([[False], self.ring_room[1:] == self.ring_room[:-1]])
        self.point_ring = np.arange(len(sizes)).repeat(sizes)

        self.first = self._corners()
        self.ring = self.point_ring[self.first]
        self.room, self.hole = self.ring_room[self.ring], self.ring_hole[self.ring]
        self.before, self.after = _neighbours(self.ring.searchsorted(np.arange(len(sizes) + 1)))
        self.last = self.first[self.after]
        self.start, self.end = self.points[self.first], self.points[self.last]

        run = self.end - self.start
        self.length = np.hypot(run[:, 0], run[:, 1])
        run[self.length == 0] = (1.0, 0.0)
        self.along = run / np.where(self.length > 0, self.length, 1.0)[:, None]
        self.ring_sign = np.where((self.ring_areas(self.points) > 0) != self.ring_hole, 1.0, -1.0)
        side = self.ring_sign[self.ring]
        self.outward = self.along[:, ::-1] * side[:, None] * (1.0, -1.0)
        self.anticlockwise = side > 0
        self.convex = cross(self.along[self.before], self.along) * side > 0

    def __len__(self) -> int:
        return len(self.first)

    @cached_property
    def addresses(self) -> list[tuple[int, int, int]]:
        """Each face as its room, its ring in that room, and its first point in that ring."""
        ring = self.ring - self.ring_room.searchsorted(self.room)
        return list(zip(self.room.tolist(), ring.tolist(), (self.first - self.ring_start[self.ring]).tolist()))

    @cached_property
    def point_places(self) -> tuple[np.ndarray, np.ndarray]:
        """For each point: the face that it lies on, and its share of the way along that."""
        face = self.first.searchsorted(np.arange(len(self.points)), side="right") - 1
        early = (face < 0) | (self.ring[face] != self.point_ring)
        face[early] = self.before[face[early] + 1]
        run = dot(self.points - self.start[face], self.along[face])
        return face, (run / np.maximum(self.length[face], EXACT / 2)).clip(0, 1)

    @cached_property
    def _around(self) -> tuple[np.ndarray, np.ndarray]:
        return _neighbours(self.ring_start)

    def _corners(self) -> np.ndarray:
        before, after = self._around
        previous = pick(self.points, before)
        chord, reach = pick(self.points, after) - previous, self.points - previous
        share = (dot(reach, chord) / np.maximum(dot(chord, chord), 1e-18)).clip(0, 1)
        off = reach - chord * share[:, None]
        keep = dot(off, off) >= (EXACT / 2) ** 2
        for ring in set(self.point_ring[~keep].tolist()):
            low, high = self.ring_start[ring : ring + 2]
            keep[low:high] = _ring_corners(self.points[low:high].tolist())
        return keep.nonzero()[0]

    def ring_areas(self, points: np.ndarray) -> np.ndarray:
        """The signed area of each ring, with these points."""
        local = points - pick(points, self.ring_start[self.point_ring])
        return np.add.reduceat(cross(local, pick(local, self._around[1])), self.ring_start[:-1]) / 2

    def areas(self, points: np.ndarray) -> np.ndarray:
        """The area of each room, with these points."""
        return np.bincount(self.ring_room, self.ring_areas(points) * self.ring_sign)

    def lengths(self, points: np.ndarray) -> np.ndarray:
        """The length of each face, with these points; negative for one that has turned round."""
        return dot(points[self.last] - points[self.first], self.along)

    def shifts(self, points: np.ndarray) -> np.ndarray:
        """How far each face has moved outwards, with these points."""
        return dot(points[self.first] - self.start, self.outward)

    def shapes(self, points: np.ndarray) -> np.ndarray:
        """The rooms as shapely polygons, with these points, measured from the floor's first point."""
        return ring_polygons(points - self.points[0], self.ring_start, self.ring_room)

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(_boxes(self.start, self.end, 0.0))

    def near(self, start: np.ndarray, end: np.ndarray, reach: float | np.ndarray) -> np.ndarray:
        """Pairs of a line and a face whose bounding boxes come within reach, as two rows."""
        return self._tree.query(_boxes(start, end, reach))

    def pairs(self, a: np.ndarray, b: np.ndarray, least_cosine: float = OPPOSITE) -> Pairs:
        """Those of these pairs of faces that are about parallel, and how they lie."""
        cosine = dot(pick(self.outward, a), pick(self.outward, b))
        rows = ((np.abs(cosine) > least_cosine) & (a != b)).nonzero()[0]
        a, b = a[rows], b[rows]
        origin, along = pick(self.start, a), pick(self.along, a)
        near, far = pick(self.start, b) - origin, pick(self.end, b) - origin
        one, other = dot(near, along), dot(far, along)
        low, high = np.maximum(np.minimum(one, other), 0), np.minimum(np.maximum(one, other), self.length[a])
        return Pairs(a, b, cosine[rows], dot(near + far, pick(self.outward, a)) / 2, low, high)

    @cached_property
    def parallel(self) -> Pairs:
        """Parallel faces within a wall's thickness of each other, in both orders."""
        return self.pairs(*self.near(self.start, self.end, THICKEST_WALL + 20))

    @cached_property
    def facing(self) -> Pairs:
        """Faces that look at each other across a wall, whose thickness is the gap, or that touch."""
        pairs = self.parallel
        across = (pairs.gap >= -TOUCHING - NOISE) & (pairs.gap <= THICKEST_WALL + NOISE)
        return pairs.where((pairs.cosine < 0) & across & (pairs.high > pairs.low + NOISE))

    @cached_property
    def in_line(self) -> np.ndarray:
        """Pairs of faces that continue each other past a junction, in both orders, as two rows."""
        near = self.parallel
        apart = near.low - near.high
        straight = (near.cosine >= PARALLEL) & (np.abs(near.gap) <= IN_LINE)
        return np.stack([near.a, near.b])[:, straight & (apart > -IN_LINE) & (apart <= THICKEST_WALL + NOISE)]

    @cached_property
    def outer(self) -> np.ndarray:
        """For each face: whether no room lies within a wall's thickness behind it, or behind a long stretch of it."""
        facing = self.facing
        order = np.lexsort((facing.low, facing.a))
        face, low, high = facing.a[order], facing.low[order], facing.high[order]
        lift = self.offsets[face]
        reached = np.maximum.accumulate(high + lift)
        bare = low - (np.concatenate([[0.0], reached[:-1]]) - lift).clip(0)
        end = np.zeros(len(self))
        end[face] = reached - lift
        outer = (end == 0) | (self.length - end > LONGEST_JUNCTION + NOISE / 100)
        outer[face[bare > LONGEST_JUNCTION + NOISE / 100]] = True
        return outer

    @cached_property
    def offsets(self) -> np.ndarray:
        """Where each face starts when all are laid in a row, a little apart, so that one sorted array serves all."""
        return np.concatenate([[0.0], (self.length[:-1] + 4 * EXACT).cumsum()])

    def at(self, face: np.ndarray, distance: np.ndarray) -> np.ndarray:
        """The points at these distances from the starts of these faces."""
        return pick(self.start, face) + pick(self.along, face) * distance[:, None]

    @cached_property
    def hosts(self) -> Hosts:
        """The faces that each opening is cut through, wholly or in part."""
        opening, face = self.near(self.openings[:, 0], self.openings[:, 1], THICKEST_WALL + 20)
        ends = self.openings[opening] - self.start[face][:, None]
        jambs = np.sort(dot(ends, self.along[face][:, None]), axis=1)
        depth = dot(ends, self.outward[face][:, None]).mean(axis=1)
        width = np.hypot(*(ends[:, 1] - ends[:, 0]).T)
        share = np.minimum(jambs[:, 1], self.length[face]) - np.maximum(jambs[:, 0], 0)
        inside = (depth >= -LEAST_OVERLAP - NOISE) & (depth <= THICKEST_WALL + NOISE) & (width > 0)
        whole = inside & (share > 0.9 * width - NOISE)
        part = inside & (share > LEAST_OVERLAP) & (jambs[:, 1] - jambs[:, 0] > OPPOSITE * width)
        # An opening that is whole on both sides of its wall is fully placed; other faces only happen to be near.
        placed = np.bincount(opening[whole], minlength=len(self.openings)) >= 2
        rows = (whole | (part & ~placed[opening])).nonzero()[0]
        rows = rows[np.lexsort((face[rows], opening[rows]))]
        return Hosts(opening[rows], face[rows], jambs[rows, 0], jambs[rows, 1], whole[rows])


def find_faces(floor: Floor) -> Faces:
    """The faces of a floor."""
    return Faces(floor)


def ring_polygons(points: np.ndarray, ring_start: np.ndarray, ring_room: np.ndarray) -> np.ndarray:
    """A shapely polygon for each room. The arguments are as in `Faces`."""
    # Closing each ring here keeps GEOS from refusing one of three points that already ends where it starts.
    order = np.insert(np.arange(len(points)), ring_start[1:], ring_start[:-1])
    rings = shapely.linearrings(points[order], indices=np.arange(len(ring_room)).repeat(np.diff(ring_start) + 1))
    return shapely.polygons(rings, indices=ring_room)


def _boxes(start: np.ndarray, end: np.ndarray, reach: float | np.ndarray) -> np.ndarray:
    # A diagonal has the bounds of its box, and GEOS makes it faster.
    return shapely.linestrings(np.stack([np.minimum(start, end) - reach, np.maximum(start, end) + reach], axis=1))


def _neighbours(starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    before, after = np.arange(-1, starts[-1] - 1), np.arange(1, starts[-1] + 1)
    before[starts[:-1]], after[starts[1:] - 1] = starts[1:] - 1, starts[:-1]
    return before, after


def _ring_corners(ring: list[list[float]]) -> list[bool]:
    """Walk the ring once, dropping each point that lies on the way from the last one kept to the next."""
    keep, left = [True] * len(ring), len(ring)
    behind = ring[-1]
    for index, (x, y) in enumerate(ring):
        ahead = ring[index + 1 if index + 1 < len(ring) else keep.index(True)]
        dx, dy, px, py = ahead[0] - behind[0], ahead[1] - behind[1], x - behind[0], y - behind[1]
        share = min(max((px * dx + py * dy) / max(dx * dx + dy * dy, 1e-18), 0.0), 1.0)
        if left > 3 and math.hypot(px - share * dx, py - share * dy) < EXACT / 2:
            keep[index], left = False, left - 1
        else:
            behind = ring[index]
    return keep
