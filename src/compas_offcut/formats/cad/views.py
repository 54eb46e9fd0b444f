"""The views of a sheet: which rooms belong together, and which of those groups are plans."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np
import shapely

from compas_offcut.formats.cad import copies, names, outdoors, overlay, titles
from compas_offcut.formats.cad.evidence import NEAR, Evidence
from compas_offcut.formats.cad.readings import Level, Reading
from compas_offcut.formats.cad.shapes import Shape
from compas_offcut.formats.cad.sheet import places
from compas_offcut.plan.rooms import geometry
from compas_offcut.plan.uses import use_in

SURROUNDINGS = "a yard, a plot or a frame"

_APART = 2500.0  # mm between outlines of one plan, which may have none for its corridors
_SMALLEST_ANNEX = 4e6  # mm2
_STOREYS = (2100.0, 4200.0)  # mm, from floor to ceiling
_LIGHT_WELL = 4000.0  # mm between two wings that one wall joins
_TABLE = 20  # texts
_RAFTER = 800.0  # mm
_TITLE = 4000.0  # mm from a view, however small it is


@dataclass(eq=False)
class View:
    """Some rooms of one level that hang together.

    Attributes
    ----------
    rooms
        Their places in the level's floor.
    left_out
        What the view was taken for, if not for a plan to be counted.
    is_unsure
        Whether that verdict, either way, rests on little.
    """

    reading: Reading
    level: Level
    evidence: Evidence
    rooms: list[int]
    title: str = ""
    left_out: str = ""
    is_unsure: bool = False

    @property
    def areas(self) -> np.ndarray:
        return self.evidence.areas[self.rooms]

    @cached_property
    def hull(self) -> Any:
        return shapely.geometrycollections(self.areas).convex_hull

    @cached_property
    def solids(self) -> np.ndarray:
        """The parts of its level's solid that touch its rooms. Only for a level that has one."""
        parts = geometry.polygons(self.level.solid)
        return parts[np.unique(geometry.near(parts, self.areas, 5.0)[0])]

    @cached_property
    def tracing(self) -> overlay.Tracing:
        return overlay.Tracing(self.areas, self.reading.sheet.lines)

    @cached_property
    def sides(self) -> np.ndarray:
        """The two sides of the smallest rectangle round it, as vectors, the shorter first."""
        corners = geometry.envelope(shapely.get_coordinates(self.hull))
        sides = np.diff(corners[:3], axis=0) if len(corners) > 2 else np.eye(2)
        return sides[np.argsort(np.hypot(*sides.T))]

    @property
    def extent(self) -> np.ndarray:
        return np.hypot(*self.sides.T)

    @cached_property
    def score(self) -> float:
        return self.evidence.score(self.rooms)

    @property
    def swings(self) -> int:
        return int(self.evidence.landed[self.rooms].sum())

    @property
    def has_swings(self) -> bool:
        """Whether doors swing in it, and more of them than the arches and basins of an elevation would explain."""
        return self.swings >= max(1, len(self.rooms) / 12)

    @property
    def has_labels(self) -> bool:
        return bool(self.evidence.is_indoors[self.rooms].any())

    @property
    def walled(self) -> float:
        """How much of the outlines of its rooms is wall."""
        return float(np.average(self.evidence.bounded[self.rooms], weights=self.evidence.size[self.rooms] + 1))

    @property
    def is_walled(self) -> bool:
        return self.walled >= 0.85

    @property
    def is_reached(self) -> bool:
        """Whether most of its rooms have a way in."""
        return bool(self.evidence.is_entered[self.rooms].mean() >= 0.5)

    @cached_property
    def labels(self) -> set[str]:
        """The names in its rooms: those that speak of a use, if any do."""
        every = {names.wording(label.text).casefold() for room in self.rooms for label in self.evidence.labels[room]}
        return set(filter(_is_use, every)) or every

    @property
    def uses(self) -> set[str]:
        return set(filter(_is_use, self.labels))

    @property
    def labelled_area(self) -> float:
        return float(self.evidence.size[self.rooms] @ self.evidence.is_indoors[self.rooms])


def of(reading: Reading) -> list[View]:
    """The views of a reading, with a verdict on each. The storeys of a model are one view each."""
    found = []
    for level in reading.levels:
        evidence = Evidence(reading, level)
        if len(reading.levels) > 1 or level.floor.height:
            found.append(View(reading, level, evidence, list(range(len(evidence.areas)))))
            continue
        none = np.zeros(len(evidence.areas), bool)
        is_outdoors, is_unsure = (none, none) if reading.outlines else outdoors.judge(evidence, level)
        around = is_outdoors.nonzero()[0].tolist()
        evidence.may_be_outdoors = is_unsure & ~is_outdoors
        views = [View(reading, level, evidence, rooms) for rooms in _groups(reading, level, evidence, around)]
        _give_titles(views, level.texts)
        _judge(views, is_trusted=bool(reading.outlines and reading.is_named))
        found += views + [View(reading, level, evidence, [at], "", SURROUNDINGS, bool(is_unsure[at])) for at in around]
    return found


def _groups(reading: Reading, level: Level, evidence: Evidence, but: Sequence[int]) -> list[list[int]]:
    """Rooms are of one view if a wall or only a line parts them."""
    areas = evidence.areas
    if level.solid is None:
        pairs = set(zip(*geometry.near(areas, areas, _APART if reading.outlines else NEAR)))
    else:
        room, part = geometry.near(areas, geometry.polygons(level.solid), 5.0)
        parts = [set(part[room == one].tolist()) for one in range(len(areas))]
        pairs = {(a, b) for a, b in zip(*geometry.near(areas, areas, _LIGHT_WELL)) if parts[a] & parts[b]}
        pairs.update(zip(*geometry.near(areas, areas, 60.0)))
    graph = nx.empty_graph(len(areas))
    graph.add_edges_from((int(a), int(b)) for a, b in pairs)
    graph.remove_nodes_from(but)
    return sorted(map(sorted, nx.connected_components(graph)))


def _give_titles(views: Sequence[View], texts: Sequence[Shape]) -> None:
    """Give each title to one view, so that as many as can be have the nearest. One in a room is a remark."""
    found = [text for text in texts if titles.kind_of(text.text)][:200]
    if not found:
        return
    spots = shapely.points(places(found))
    in_rooms = geometry.near(spots, np.concatenate([view.areas for view in views]), 0.0)[0].tolist()
    graph = nx.Graph()
    for place, view in enumerate(sorted(views, key=lambda view: -view.hull.area)[:100]):
        reach = max(_TITLE, 0.7 * view.extent[0])
        for number, distance in enumerate(shapely.distance(view.hull, spots).tolist()):
            is_plan = titles.kind_of(found[number].text) == titles.PLAN
            if number in in_rooms:
                continue
            if distance <= reach and (is_plan or not view.has_swings):
                fit = 2 - distance / reach + (is_plan == (view.has_swings or view.has_labels)) - place / 1000
                graph.add_edge(view, found[number], weight=fit + 0.5 * (len(view.rooms) > 1))
            elif is_plan and view.swings > 2 and distance <= view.extent[1]:  # as in the title block of its frame
                graph.add_edge(view, found[number], weight=0.5 - 0.4 * distance / view.extent[1])
    for pair in nx.max_weight_matching(graph):
        view, text = pair if isinstance(pair[0], View) else pair[::-1]
        view.title = titles.name_in(text.text)


def _judge(views: Sequence[View], is_trusted: bool) -> None:
    """Leave out the views that are no plans. The outlines on a layer of rooms go only by their titles."""
    for view in views:
        kind = titles.kind_of(view.title)
        if kind not in (None, titles.PLAN):
            view.left_out = f"{'an' if kind == 'elevation' else 'a'} {kind}"
    rest = [view for view in views if not view.left_out]
    if not rest:
        best = max(views, key=lambda view: view.score)
        best.left_out, best.is_unsure = "", True
    elif not is_trusted:
        _by_contents(rest)
    copies.leave_out([view for view in views if not view.left_out], is_trusted)


def _by_contents(views: Sequence[View]) -> None:
    """A plan has doors that swing, or labels. A view with neither is none, if another has them."""
    best = max(views, key=lambda view: (view.has_swings, view.has_labels, not is_like_section(view), view.score))
    for view in views:
        if view is best or view.has_swings:
            continue
        if len(best.rooms) > 2 and not view.is_reached and _is_writing(view, best.has_swings):
            view.left_out = "a symbol, a table or a box of text"
            continue
        is_section = is_like_section(view)
        is_frame = view.walled < 0.6 or (best.has_swings and view.hull.area > 2 * best.hull.area)
        if (view.title and not is_frame) or (view.has_labels and not is_section):
            view.is_unsure = best.has_swings and not view.is_reached and not view.title
        elif best.has_swings or best.has_labels or not view.reading.outlines:
            is_like_plan = view.walled >= 0.7 and not is_section and (view.is_reached or len(view.rooms) > 2)
            if is_like_plan and not best.has_swings and not best.has_labels:
                view.is_unsure = not (view.is_reached and view.is_walled)
            else:
                view.left_out = "a section or an elevation" if is_section else "no plan, since it has no door or label"
                # Whoever drew the doors of one plan drew those of the next, unless that is a bare storey of it.
                may_count = best.swings < 3 or np.allclose(view.extent, best.extent, rtol=0.15)
                view.is_unsure = (is_like_plan and bool(may_count)) or view.has_labels or bool(view.title)


def _is_writing(view: View, are_doors_drawn: bool) -> bool:
    """Whether a view is too small to be a building, or as full of text as a schedule."""
    texts = geometry.holds(view.hull, places(view.level.texts)).sum()
    is_table = are_doors_drawn and texts > max(_TABLE, view.hull.area / 3e6)
    return bool(is_table or shapely.area(view.areas).sum() < _SMALLEST_ANNEX)


def is_like_section(view: View) -> bool:
    """Whether the rooms are all of one storey's height in one direction, or lie under a pitched roof."""
    if len(view.rooms) < 2 or view.reading.outlines:
        return False
    rings = [np.array(view.level.floor.rooms[room].polygon) for room in view.rooms]
    if (
        _has_roof(view)
        or _has_attic(view)
        or any(len(ring) == 3 and size > 3e6 for ring, size in zip(rings, view.evidence.size[view.rooms]))
    ):
        return True
    for way in view.sides / view.extent[:, None]:
        heights = np.array([np.ptp(ring @ way) for ring in rings])
        usual = np.median(heights)
        if _STOREYS[0] <= usual <= _STOREYS[1] and (np.abs(heights - usual) <= 350).mean() >= 0.75:
            return True
    return False


def _has_roof(view: View) -> bool:
    """Whether a view stands square on the sheet, with a pair of slopes that rise to one ridge at its top."""
    left, bottom, right, top = view.hull.bounds
    sides = geometry.pieces(shapely.get_exterior_ring(geometry.polygons(view.areas)))
    is_square = np.abs(geometry.directions(sides)).max(axis=1) > 0.9999
    if view.swings or np.average(is_square, weights=geometry.lengths(sides)) < 0.6:
        return False
    slopes = view.reading.sheet.slopes
    x, y = slopes[:, 1].T
    slopes = slopes[(x >= left) & (x <= right) & (y >= top - (top - bottom) / 10) & (y <= top + _STOREYS[1])][:200]
    along, ridge = geometry.directions(slopes), slopes[:, 1, 1]
    is_mirrored = (np.abs(along[:, None, 0] + along[:, 0]) < 0.02) & (np.abs(ridge[:, None] - ridge) < 100)
    return bool(is_mirrored.any())


def _has_attic(view: View) -> bool:
    """Whether the top of a view with no doors or labels slopes down to each side, and the rest is square."""
    if view.swings or view.has_labels:
        return False
    sides = np.concatenate([geometry.sides(area) for area in view.areas])
    sides = sides[geometry.lengths(sides) >= _RAFTER]
    x, y = geometry.directions(sides).T
    is_square = np.maximum(np.abs(x), np.abs(y)) > 0.9999
    is_ceiling = ~is_square & (x < -0.4) & (np.abs(y) > 0.1)  # the sides run anticlockwise
    falls_both_ways = (y[is_ceiling] > 0).any() and (y[is_ceiling] < 0).any()
    return bool(falls_both_ways and (is_square | is_ceiling).all() and is_square.mean() > 0.6)


def _is_use(name: str) -> bool:
    """Whether a name speaks of a use, and is no code that happens to, such as CH1."""
    return sum(map(str.isalpha, name)) > (3 if name.isascii() else 1) and use_in(name) is not None


def as_floors(views: Sequence[View]) -> list[list[View]]:
    """Plans by floor. Each has its own, but for untitled buildings of other sizes nearby, such as a garage."""
    floors: list[list[View]] = []
    for view in sorted(views, key=lambda view: (not view.title, -view.hull.area)):
        hosts = [] if view.title else [floor for floor in floors if _stands_with(view, floor[0])]
        if hosts:
            min(hosts, key=lambda floor: floor[0].hull.distance(view.hull)).append(view)
        else:
            floors.append([view])
    return sorted(floors, key=lambda floor: (floor[0].level.floor.elevation, min(view.rooms[0] for view in floor)))


def _stands_with(view: View, main: View) -> bool:
    if view.level.floor.elevation != main.level.floor.elevation:
        return False
    if view.reading.outlines and view.reading.is_named and not (view.has_labels and len(view.rooms) > 1):
        return True
    is_another_storey = len(view.rooms) > 1 and view.hull.area >= 0.4 * main.hull.area
    return not is_another_storey and (len(view.rooms) == 1 or view.hull.distance(main.hull) <= 2 * main.extent[1])
