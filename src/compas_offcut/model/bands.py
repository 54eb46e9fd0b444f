"""Which faces and jambs of a floor the points of a drawn object depend on. Plain Python, so that it runs in Rhino.

Behind each face lies a band as deep as its wall, which runs on into the junctions at its ends. A straight line follows
the face in whose band it runs, and a point follows the lines through it, or else the bands that it lies in.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from compas_offcut.model.floor import Floor, signed_area
from compas_offcut.model.values import Point
from compas_offcut.model.walls import THICKEST_WALL

SLACK = 30.0  # mm that plaster or a traced line may lie outside its band
REBATE = 80.0  # mm that the edge of a hole in a wall may lie behind its jamb
PARALLEL = math.sin(math.radians(3.5))
CROSSING = math.sin(math.radians(15))  # two sides at a smaller angle would throw their corner far along them

_IN_LINE = math.sin(math.radians(0.2))
_SAME = 1.0  # mm
_LEAST_OVERLAP = 50.0
_CELL = 1000.0  # mm: the grid that finds bands by place

Edge = tuple[int, int]


class Side(NamedTuple):
    """A face of a room or a jamb of an opening. Its normal points into the wall."""

    start: Point
    along: Point
    normal: Point
    length: float
    room: int = -1
    ring: int = 0
    corners: tuple[int, int] = (0, 0)  # places in the ring
    opening: int = -1
    jamb: int = 0  # 0 at the opening's start, 1 at its end

    def local(self, point: Sequence[float]) -> Point:
        """How far a point lies along the side, and how far behind it."""
        x, y = point[0] - self.start[0], point[1] - self.start[1]
        return x * self.along[0] + y * self.along[1], x * self.normal[0] + y * self.normal[1]

    def at(self, along: float, behind: float = 0.0) -> Point:
        """The point that `local` would give these figures for."""
        return (
            self.start[0] + along * self.along[0] + behind * self.normal[0],
            self.start[1] + along * self.along[1] + behind * self.normal[1],
        )

    def sine(self, direction: Sequence[float]) -> float:
        """The sine of the angle to a unit vector, without its sign."""
        return abs(self.along[0] * direction[1] - self.along[1] * direction[0])


class Band(NamedTuple):
    """A rectangle that follows one side, in that side's local figures."""

    side: int
    low: float
    high: float
    near: float
    far: float


class Grip(NamedTuple):
    """What the points of one object follow."""

    sides: list[tuple[int, ...]]  # for each point: up to two sides that cross
    shared: list[tuple[int, ...]]  # sides that one straight line runs along, and that must therefore shift alike


class _Match(NamedTuple):
    """A band that a straight line lies in."""

    side: int
    distance: float  # from the line of the side
    own: Point  # the stretch of the straight line that lies beside the side itself
    reach: Point  # and the stretch that lies in the band
    miss: float  # how far past the side's end the line lies


class Bands:
    """The sides of a floor and their bands.

    Attributes
    ----------
    sides
        The faces of all rooms, then the jambs of all openings that stand in a wall.
    facing
        Pairs of faces that look at each other across one wall.
    hosts
        For each opening: the faces that it is cut through.
    depths
        For each face: the least thickness of the wall behind it.
    """

    def __init__(self, floor: Floor) -> None:
        self.sides: list[Side] = []
        self.facing: list[tuple[int, int]] = []
        self._cells: dict[tuple[int, int], list[Band]] = defaultdict(list)
        rings = [self._add_ring(floor, room, ring) for room, ring in _rings(floor)]
        for place, side in enumerate(self.sides):
            self._add(Band(place, 0.0, side.length, -SLACK, THICKEST_WALL))
        pieces = [self._pieces(place) for place in range(len(self.sides))]
        self._add_drawn_walls(floor, pieces)
        self.depths = [min((piece.far for piece in own), default=THICKEST_WALL) for own in pieces]
        self._cells.clear()
        for ring in rings:
            self._add_faces(ring, pieces)
        self.hosts = [self._add_jambs(place, one.start, one.end) for place, one in enumerate(floor.openings)]

    def near(self, points: Sequence[Sequence[float]]) -> list[Band]:
        """The bands that may reach into the bounding box of some points."""
        columns, rows = _cell_ranges(points)
        if len(columns) * len(rows) > len(self._cells):
            cells: Iterable[tuple[int, int]] = [(x, y) for x, y in self._cells if x in columns and y in rows]
        else:
            cells = ((x, y) for x in columns for y in rows)
        return list(dict.fromkeys(band for cell in cells for band in self._cells.get(cell, ())))

    def sides_at(self, point: Sequence[float], jambs: bool = True) -> list[int]:
        """The sides in whose bands a point lies, the nearest first."""
        distances = {}
        for band in self.near([point]):
            side = self.sides[band.side]
            along, behind = side.local(point)
            if band.low <= along <= band.high and band.near <= behind <= band.far and (jambs or side.opening < 0):
                distances[band.side] = round(math.hypot(max(-along, along - side.length, 0.0), behind))
        return sorted(distances, key=lambda side: (distances[side], side))

    def grip(self, points: Sequence[Sequence[float]], edges: Iterable[Edge] = (), jambs: bool = True) -> Grip:
        """What each point follows, so that the straight `edges` between them keep their directions.

        Without `jambs`, openings are passed over. That suits a room's outline, and a wall whose voids are separate.
        """
        places: dict[Point, int] = {}
        welded = [places.setdefault((round(point[0], 1), round(point[1], 1)), len(places)) for point in points]
        unique = list(places)
        followed: list[list[tuple[float, int]]] = [[] for _ in unique]
        staying: list[list[Point]] = [[] for _ in unique]
        shared = []
        for members, direction in _straight_runs(unique, {(welded[a], welded[b]) for a, b in edges}):
            matches = self._matches([unique[member] for member in members], direction, jambs)
            if len({match.side for match in matches}) > 1:
                shared.append(tuple(sorted({match.side for match in matches})))
            for member in members:
                if matches:
                    followed[member].append((round(matches[0].distance + matches[0].miss), matches[0].side))
                else:
                    staying[member].append(direction)
        chosen = [self._choose(*each, jambs) for each in zip(unique, followed, staying)]
        return Grip([chosen[place] for place in welded], shared)

    def vector(self, sides: Sequence[int], shifts: Sequence[float]) -> Point:
        """How a point moves that follows these sides, when each side shifts along its normal."""
        if not sides:
            return 0.0, 0.0
        (a, b), first = self.sides[sides[0]].normal, shifts[sides[0]]
        if len(sides) == 1:
            return a * first, b * first
        (c, d), second = self.sides[sides[1]].normal, shifts[sides[1]]
        determinant = a * d - b * c
        return (first * d - second * b) / determinant, (second * a - first * c) / determinant

    def _choose(
        self, point: Point, followed: list[tuple[float, int]], staying: list[Point], jambs: bool
    ) -> tuple[int, ...]:
        """Up to two sides for a point: those of the lines through it first, then those that only it is near."""
        own = [side for _, side in sorted(followed)]
        loose = self.sides_at(point, jambs)
        loose = [side for side in loose if all(self.sides[side].sine(line) > PARALLEL for line in staying)]
        chosen: list[int] = []
        for side in own + loose:
            if not chosen or (len(chosen) == 1 and self.sides[side].sine(self.sides[chosen[0]].along) > CROSSING):
                chosen.append(side)
        return tuple(chosen)

    def _matches(self, points: list[Point], direction: Point, jambs: bool) -> list[_Match]:
        """The sides that a straight line runs along, the nearest first, or else the one whose junction it lies in."""
        start = min(points, key=lambda point: _dot(point, direction))
        end = max(points, key=lambda point: _dot(point, direction))
        length = math.dist(start, end)
        found = []
        for band in self.near([start, end]):
            side = self.sides[band.side]
            if side.sine(direction) < PARALLEL and (jambs or side.opening < 0):
                found += _match(side, band, start, end, length)
        enough = min(_LEAST_OVERLAP, length / 2)
        beside = [match for match in found if _size(match.own) > min(enough, self.sides[match.side].length / 2)]
        beside = [match for match in beside if not any(_hides(other, match) for other in found)]
        if beside:
            return sorted(beside, key=lambda match: (round(match.distance), match.side))
        within = [match for match in found if _size(match.reach) > length / 2]
        return sorted(within, key=lambda match: (round(math.hypot(match.distance, match.miss)), match.side))[:1]

    def _add(self, band: Band) -> None:
        side = self.sides[band.side]
        corners = [side.at(along, behind) for along in (band.low, band.high) for behind in (band.near, band.far)]
        columns, rows = _cell_ranges(corners)
        if len(columns) * len(rows) < 1e6:  # a face a kilometre across is a stray point, and no wall
            for cell in ((x, y) for x in columns for y in rows):
                self._cells[cell].append(band)

    def _add_ring(self, floor: Floor, room: int, ring: int) -> range:
        points = floor.rooms[room].rings[ring]
        turn = 1.0 if (signed_area(points) > 0) == (ring == 0) else -1.0
        corners, first = _corners(points), len(self.sides)
        for a, b in zip(corners, corners[1:] + corners[:1]):
            length = math.dist(points[a], points[b])
            if length >= _SAME:
                x, y = _direction(points[a], points[b])
                self.sides.append(Side(points[a], (x, y), (y * turn, -x * turn), length, room, ring, (a, b)))
        return range(first, len(self.sides))

    def _pieces(self, place: int) -> list[Band]:
        """The stretches of a face that have a room behind them, each as deep as the wall is thick."""
        side, pieces = self.sides[place], []
        for band in self.near([side.start, side.at(side.length)]):
            other = self.sides[band.side]
            if _dot(side.normal, other.normal) < -0.99:
                (one, near), (two, far) = side.local(other.start), side.local(other.at(other.length))
                low, high, gap = max(min(one, two), 0.0), min(max(one, two), side.length), (near + far) / 2
                enough = min(_LEAST_OVERLAP, side.length / 2, other.length / 2)
                if high - low > enough and -2 * _SAME <= gap <= THICKEST_WALL + _SAME:
                    pieces.append(Band(place, low, high, 0.0, max(gap, 0.0)))
                    self.facing.append((place, band.side))
        return pieces

    def _add_drawn_walls(self, floor: Floor, pieces: list[list[Band]]) -> None:
        """A drawn wall gives its thickness to a face with no room behind it, or on its centre line."""
        for wall in floor.walls:
            if not wall.thickness or "thickness" in wall.assumed:
                continue
            direction = _direction(wall.start, wall.end)
            for band in self.near([wall.start, wall.end]):
                side = self.sides[band.side]
                (one, near), (two, far) = side.local(wall.start), side.local(wall.end)
                low, high = max(min(one, two), 0.0), min(max(one, two), side.length)
                middle, half = (near + far) / 2, wall.thickness / 2
                if side.sine(direction) < PARALLEL and high - low > _LEAST_OVERLAP and abs(middle) <= half + SLACK:
                    pieces[band.side].append(Band(band.side, low, high, min(middle - half, 0.0), middle + half))

    def _add_faces(self, ring: range, pieces: list[list[Band]]) -> None:
        def depth(place: int) -> float:
            return max((piece.far for piece in pieces[place]), default=THICKEST_WALL)

        for at, place in enumerate(ring):
            side, before, after = self.sides[place], ring[at - 1], ring[(at + 1) % len(ring)]
            # Past a corner that juts into the room lies the room, and no junction.
            back = depth(before) if _dot(self.sides[before].normal, side.along) < -CROSSING else 0.0
            on = depth(after) if _dot(self.sides[after].normal, side.along) > CROSSING else 0.0
            for piece in [Band(place, 0.0, side.length, 0.0, self.depths[place]), *pieces[place]]:
                low = piece.low - (back if piece.low < THICKEST_WALL else 0.0)
                high = piece.high + (on if piece.high > side.length - THICKEST_WALL else 0.0)
                self._add(Band(place, low - SLACK, high + SLACK, piece.near - SLACK, piece.far + SLACK))

    def _add_jambs(self, opening: int, start: Point, end: Point) -> list[int]:
        width = math.dist(start, end)
        if width < _SAME:
            return []
        x, y = _direction(start, end)
        middle = ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2)
        hosts, across = [], []
        for band in self.near([start, end]):
            side = self.sides[band.side]
            along, behind = side.local(middle)
            beside = -width / 2 + _LEAST_OVERLAP < along < side.length + width / 2 - _LEAST_OVERLAP
            if side.opening < 0 and side.sine((x, y)) < CROSSING and beside and band.near <= behind <= band.far:
                sense = _dot(side.normal, (-y, x))
                across += [(depth - behind) * sense for depth in (band.near + SLACK, band.far - SLACK)]
                hosts.append(band.side)
        for jamb, (point, sense) in enumerate(((start, -1.0), (end, 1.0)) if hosts else ()):
            corner, length = (point[0] - y * min(across), point[1] + x * min(across)), max(across) - min(across)
            self.sides.append(Side(corner, (-y, x), (x * sense, y * sense), length, opening=opening, jamb=jamb))
            self._add(Band(len(self.sides) - 1, -SLACK, length + SLACK, -width / 2, REBATE))
        return list(dict.fromkeys(hosts))


def _rings(floor: Floor) -> Iterator[tuple[int, int]]:
    return ((place, ring) for place, room in enumerate(floor.rooms) for ring in range(len(room.rings)))


def _corners(ring: Sequence[Point]) -> list[int]:
    """The places of a ring's corners, past repeats and points on a straight run."""
    kept = [place for place in range(len(ring)) if math.dist(ring[place], ring[place - 1]) >= _SAME / 2]
    corners: list[int] = []
    for at, place in enumerate(kept):
        behind, ahead = ring[corners[-1] if corners else kept[at - 1]], ring[kept[(at + 1) % len(kept)]]
        detour = math.dist(behind, ring[place]) + math.dist(ring[place], ahead) - math.dist(behind, ahead)
        off_line = abs(signed_area([behind, ring[place], ahead])) * 2 > math.dist(behind, ahead) * _SAME / 2
        if off_line or detour > _SAME:
            corners.append(place)
    return corners


def _straight_runs(points: list[Point], edges: set[Edge]) -> Iterator[tuple[list[int], Point]]:
    """The places of the points on each chain of edges that continue one another, with its direction."""
    leaving: dict[int, list[tuple[int, Point]]] = defaultdict(list)
    ordered = sorted({(min(edge), max(edge)) for edge in edges})
    long = [(a, b) for a, b in ordered if math.dist(points[a], points[b]) >= 2 * _SAME]
    for a, b in long:
        direction = _direction(points[a], points[b])
        leaving[a].append((b, direction))
        leaving[b].append((a, direction))
    walked = set()
    for a, b in long:
        if (a, b) in walked:
            continue
        x, y = _direction(points[a], points[b])
        members = [a]
        for member in members:
            for other, (u, v) in leaving[member]:
                edge = (min(member, other), max(member, other))
                if edge not in walked and abs(x * v - y * u) < _IN_LINE:
                    walked.add(edge)
                    members.append(other)
        yield list(dict.fromkeys(members)), (x, y)


def _match(side: Side, band: Band, start: Point, end: Point, length: float) -> list[_Match]:
    (first, first_behind), (last, last_behind) = side.local(start), side.local(end)

    def stretch(low: float, high: float) -> Point:
        one, other = ((along - first) / (last - first) * length for along in (low, high))
        return max(min(one, other), 0.0), min(max(one, other), length)

    reach = stretch(band.low, band.high)
    behind = first_behind + (last_behind - first_behind) * (reach[0] + reach[1]) / 2 / length
    if _size(reach) <= 0 or not band.near <= behind <= band.far:
        return []
    own = stretch(max(band.low, 0.0), min(band.high, side.length))
    return [_Match(band.side, abs(behind), own, reach, max(-_size(own), 0.0))]


def _hides(nearer: _Match, match: _Match) -> bool:
    """Whether a line lies nearer to one side than to another, over most of the stretch where it is beside that."""
    common = min(nearer.reach[1], match.own[1]) - max(nearer.reach[0], match.own[0])
    return nearer.distance < match.distance - 2 * _SAME and common > _size(match.own) / 2


def _size(stretch: Point) -> float:
    return stretch[1] - stretch[0]


def _cell_ranges(points: Sequence[Sequence[float]]) -> tuple[range, range]:
    xs, ys = [point[0] for point in points], [point[1] for point in points]
    columns = range(int(min(xs) // _CELL), int(max(xs) // _CELL) + 1)
    return columns, range(int(min(ys) // _CELL), int(max(ys) // _CELL) + 1)


def _direction(start: Point, end: Point) -> Point:
    length = math.dist(start, end)
    return (end[0] - start[0]) / length, (end[1] - start[1]) / length


def _dot(a: Sequence[float], b: Sequence[float]) -> float:
    return a[0] * b[0] + a[1] * b[1]
