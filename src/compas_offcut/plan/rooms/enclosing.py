"""From what is drawn to rooms, openings and walls."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from compas_offcut.errors import InputError
from compas_offcut.model import Opening, Room, Wall
from compas_offcut.model.notes import Note
from compas_offcut.model.values import Point
from compas_offcut.plan.rooms import bodies, cells, centre_lines, furnished, gaps, geometry, necks
from compas_offcut.plan.rooms.drawn import (
    MOST_SEGMENTS,
    NARROWEST_OPENING,
    TOLERANCE,
    Drawn,
    Label,
    as_lines,
    lines_of,
    place,
    segments_of,
    shifted,
)
from compas_offcut.plan.rooms.gaps import Gap
from compas_offcut.plan.uses import use_in

NARROWEST_ROOM = 500.0  # mm
SMALLEST_ROOM = 0.45e6  # mm2
IDLE_WALLS, OPEN_SIDE = "idle-walls", "open-side"  # the codes of two warnings

_WIDEST_LEAF = 1100.0  # mm; a wider plain gap in an outer wall is taken for a window
_LARGEST_SHAFT = 2.5e6  # mm2
_IN_WALL = 200.0  # mm that a window's sill or frame may stand out of its wall
_IDLE = 0.1  # of the walls' length that may bound no room, as garden walls and wings do
_MOST_IDLE = 30_000.0  # mm, however large the plan
_LISTED = 8


class Sources(NamedTuple):
    """What is drawn on one floor, in millimetres. `floor_from_walls` explains the fields."""

    lines: Sequence[Drawn] = ()
    footprints: Sequence[Drawn] = ()
    columns: Sequence[Drawn] = ()
    openings: Sequence[Opening] = ()
    labels: Sequence[Label] = ()
    dividers: Sequence[Drawn] = ()
    symbols: Sequence[Drawn] = ()  # doors and windows as a drawing shows them
    shafts: Sequence[Drawn] = ()  # areas known not to be wall, however narrow
    thickness: float | None = None
    tolerance: float = TOLERANCE
    hints: Sequence[Drawn] = ()  # swings and lines that are doors and windows only where they fill a gap
    is_furnished: bool = False  # whether the lines may draw furniture too


class Enclosure(NamedTuple):
    """What the walls of a floor make. There may be no rooms.

    Attributes
    ----------
    openings
        One for each gap that no known opening lies in. Where a symbol lies in it, it has that symbol's id.
    solid
        The walls in plan, with their gaps closed.
    open_sides
        Lines where rooms lie open to the outside, and were closed in line with their walls.
    panes
        The openings that hold only straight lines. Between two spaces they are read as doors, but may be windows.
    loose_ends
        Where walls end in the open, for a message on why they enclose nothing.
    """

    rooms: list[Room]
    openings: list[Opening]
    walls: list[Wall]
    notes: list[str]
    warnings: list[str]
    solid: Any
    is_double: bool
    open_sides: np.ndarray
    panes: np.ndarray
    loose_ends: list[Point]


def check_size(segments: int) -> None:
    """Refuse a floor with too many straight pieces of wall line."""
    if segments > MOST_SEGMENTS:
        raise InputError(
            f"There are too many wall lines on one floor: the limit is {MOST_SEGMENTS:,}. "
            "Name fewer layers with --wall-layer, or split the drawing by building."
        )


def enclose(sources: Sources) -> Enclosure:
    """The nameless rooms that some walls enclose, with their openings and walls."""
    every = [*sources.lines, *sources.footprints, *sources.columns, *sources.symbols]
    check_size(sum(len(item.points) - 1 + sum(map(len, item.holes)) for item in every))
    origin = np.round(next((item.points[0] for item in every if len(item.points)), (0.0, 0.0)))  # for survey grids
    lines, footprints, columns, dividers, symbols = (
        shifted(items, origin)
        for items in (sources.lines, sources.footprints, sources.columns, sources.dividers, sources.symbols)
    )
    known = shifted([Drawn([one.start, one.end], id=one.id, kind="known") for one in sources.openings], origin)
    labels = np.array([label.point for label in sources.labels]).reshape(-1, 2) - origin
    tolerance = max(sources.tolerance, 0.1)
    drawn = [
        *(line for line in lines if line.kind != "column"),
        *(line for area in footprints for line in as_lines(area)),
    ]
    if sources.thickness:
        lines, footprints = [], footprints + bodies.from_centres(lines, sources.thickness, tolerance)
    hints = shifted(sources.hints, origin)
    swings = [one for one in (*symbols, *hints) if one.kind == "swing"]

    def walls_of(faces: list[Drawn]) -> bodies.Bodies:
        drawn = bodies.from_faces(faces, footprints + columns, labels, tolerance, sources.is_furnished)
        return _without_crumbs(drawn, swings)

    built = walls_of(lines)
    found = gaps.find(built, known + symbols, hints)
    if glass := _glass(symbols, built, found):
        drawn += glass
        built = walls_of(lines + glass)
        found = gaps.find(built, known + symbols, hints)
    built = _without_strays(built, found, tolerance)
    if sources.shafts:
        shafts = np.array([bodies.shape_of(area) for area in shifted(sources.shafts, origin)], object)
        shafts = shafts[shapely.area(shafts) > 0]
        middles = shapely.get_coordinates(shapely.point_on_surface(shafts))
        hollow = shapely.union_all(shafts[geometry.holds(built.area, middles)])
        built = built._replace(area=geometry.plain(built.area.difference(hollow)))
    parting = segments_of(dividers).ends
    sure = cells.barrier(built, [gap for gap in found if gap.sure], parting, 0.2)
    spanning = gaps.from_symbols(sure, known + _doors_among(swings, symbols, found))
    found = _clear_of(_within_buildings(found, sure), spanning) + spanning
    barrier = cells.barrier(built, found, parting, tolerance)
    areas = cells.enclosed(barrier, tolerance)
    closed = cells.parting(found, areas, barrier, labels, any(one.kind == "door" for one in sources.openings))
    if len(closed) < len(found):
        areas = cells.enclosed(cells.barrier(built, closed, parting, tolerance), tolerance)
    solid = geometry.grown(shapely.union_all([built.area, *(gap.body for gap in closed if gap.thickness)]), 0.01)
    named = labels[np.array([use_in(label.text) is not None for label in sources.labels], bool)]
    if sources.is_furnished:
        leaves = segments_of([one for one in symbols if one.kind == "swing"]).ends
        areas, solid, closed = _unfurnished(areas, solid, closed, built.main, parting, named, leaves)
    if built.is_double and not sources.openings:
        placed = {id(gap.symbol) for gap, (a, b) in zip(closed, cells.sides_of(closed, areas, solid)) if a != b}
        areas, doorways = necks.part(areas, [one for one in swings if id(one) not in placed], named, solid)
        closed += doorways
        solid = shapely.union_all([solid, *(geometry.grown(gap.body, 0.1) for gap in doorways if gap.thickness)])
    swung = [gap for gap in closed if gap.symbol and gap.symbol.kind == "swing" and gap.thickness]
    areas = _rooms_among(areas, solid if built.is_double else None, labels, cells.sides_of(swung, areas, solid))
    sides = cells.sides_of(closed, areas, solid)
    faults = _faults(closed, built.mended, areas, [line for line in drawn if line.kind == "glazed"])
    openings = _openings(closed, sides, origin)
    rooms = [_room(area, origin) for area in areas]
    singles = geometry.NONE if built.is_double else _single_walls(built.singles, closed)
    walls = centre_lines.walls(geometry.grown(solid, -0.01), singles, drawn, origin)
    open_sides = _open_sides(closed, sides) + origin
    return Enclosure(
        rooms,
        openings,
        walls,
        _notes(closed, sides, built, faults, tolerance, origin)
        + _shafts(rooms, areas, closed, known + symbols, labels),
        _warnings(faults + origin, open_sides, tolerance) + _idle_walls(walls, areas, origin),
        shapely.transform(solid, lambda points: points + origin),
        built.is_double,
        open_sides,
        np.array([gap.line for gap in closed if gap.is_pane]).reshape(-1, 2, 2) + origin,
        [(x, y) for x, y in (gaps.free_ends(built) + origin).tolist()] if not rooms else [],
    )


def _unfurnished(
    areas: np.ndarray,
    solid: Any,
    closed: list[Gap],
    main: Any,
    dividers: np.ndarray,
    labels: np.ndarray,
    leaves: np.ndarray,
) -> tuple[np.ndarray, Any, list[Gap]]:
    """The cells, the solid and the gaps of a plan, less what only its furniture made."""
    doors = [gap.line[None] for gap in closed if gap.symbol and gap.symbol.kind != "lines"]
    areas = furnished.joined(areas, solid, np.concatenate([dividers, *doors, leaves]), labels)
    if main is not None:
        main = shapely.union_all([main, *(gap.body for gap in closed if gap.thickness and gap.symbol)])
        areas, solid = furnished.without_lumps(areas, solid, main)
    areas, solid = furnished.with_baths(areas, solid, np.concatenate([geometry.NONE, *doors, leaves]))
    middles = np.array([gap.line.mean(axis=0) for gap in closed]).reshape(-1, 2)
    in_room = cells.places(geometry.grown(areas, -1), middles) != cells.OUTSIDE
    return areas, solid, [gap for gap, is_in_room in zip(closed, in_room) if not is_in_room]


def _glass(symbols: Sequence[Drawn], built: bodies.Bodies, found: Sequence[Gap]) -> list[Drawn]:
    """The lines of windows that stand in no wall or gap, as glazed walls: shop fronts, screens and bays."""
    windows = [symbol for symbol in symbols if symbol.kind == "window"]
    if not windows:
        return []
    walls = cells.barrier(built, [gap for gap in found if gap.symbol], geometry.NONE, 2 * _IN_WALL)
    return [
        window._replace(kind="glazed")
        for window in windows
        if geometry.share_along(segments_of([window]).ends, walls) < 0.5
    ]


def _doors_among(swings: list[Drawn], symbols: Sequence[Drawn], found: Sequence[Gap]) -> list[Drawn]:
    """The swings in no gap that are surely doors. Mere hints are too, where those fill more of the gaps."""
    sure = {id(symbol) for symbol in symbols}
    placed = {id(gap.symbol) for gap in found if gap.symbol and gap.symbol.kind == "swing"}
    are_bare = len(placed - sure) > len(placed & sure)
    return [swing for swing in swings if id(swing) not in placed and (are_bare or id(swing) in sure)]


def _without_crumbs(built: bodies.Bodies, swings: Sequence[Drawn]) -> bodies.Bodies:
    """The walls less the lines in a doorway, which would hide its gap: a threshold, or what was left of a wall."""
    doorways = segments_of(swings).ends
    middles = doorways + np.diff(doorways, axis=1) * np.array([[0.3], [-0.3]])
    in_doorway = geometry.near(shapely.linestrings(built.singles), shapely.linestrings(middles), _IN_WALL)[0]
    crumbs = in_doorway[geometry.lengths(built.singles[in_doorway]) < NARROWEST_OPENING]
    reaches = shapely.buffer(shapely.linestrings(doorways), _IN_WALL, quad_segs=2)
    door, single = shapely.STRtree(shapely.linestrings(built.singles)).query(reaches, "contains")
    crumbs = np.r_[crumbs, single[geometry.lengths(built.singles[single]) >= 0.8 * geometry.lengths(doorways[door])]]
    return built._replace(singles=np.delete(built.singles, crumbs, axis=0)) if built.is_double else built


def _without_strays(built: bodies.Bodies, found: Sequence[Gap], tolerance: float) -> bodies.Bodies:
    """In a drawing of double lines, single lines that lead to no wall or door are furniture, arrows and frames."""
    if not built.is_double or not len(built.singles):
        return built
    lines = shapely.linestrings(built.singles)
    clusters = geometry.polygons(shapely.union_all(geometry.grown(lines, tolerance / 2 + 1)))
    shapely.prepare(built.area)
    is_attached = shapely.intersects(built.area, clusters)
    is_attached[geometry.near(clusters, [gap.body for gap in found if gap.symbol], 0.0)[0]] = True
    attached = shapely.multipolygons(clusters[is_attached])
    return built._replace(singles=built.singles[geometry.holds(attached, built.singles.mean(axis=1))])


def _within_buildings(found: list[Gap], barrier: Any) -> list[Gap]:
    """The gaps, less the doubtful ones from the corner of one closed building, or one plan, to that of another."""
    parts = geometry.polygons(barrier)
    shells = shapely.polygons(shapely.get_exterior_ring(parts))
    is_closed = shapely.area(shells) - shapely.area(parts) > np.maximum(_LARGEST_SHAFT, shapely.area(shells) / 2)
    doubtful = [number for number, gap in enumerate(found) if not gap.sure and not gap.from_end]
    if is_closed.sum() < 2 or not doubtful:
        return found
    lines = shapely.linestrings([found[number].line for number in doubtful])
    met = np.bincount(geometry.near(lines, parts[is_closed], 5.0)[0], minlength=len(lines))
    between = set(np.array(doubtful)[met > 1].tolist())
    return [gap for number, gap in enumerate(found) if number not in between]


def _clear_of(found: list[Gap], doors: list[Gap]) -> list[Gap]:
    """The gaps, less the doubtful ones at a door."""
    bodies_of = np.array([gap.body for gap in found], object)
    taken = set(geometry.near(bodies_of, [door.body for door in doors], _IN_WALL)[0].tolist())
    return [gap for number, gap in enumerate(found) if gap.sure or number not in taken]


def _rooms_among(areas: np.ndarray, walls: Any, labels: np.ndarray, behind_doors: np.ndarray) -> np.ndarray:
    """The areas that are rooms, in reading order from the lower left. A cupboard is one by its label or its door."""
    is_cupboard = np.isin(np.arange(len(areas)), behind_doors) & (shapely.area(areas) >= SMALLEST_ROOM / 2)
    labelled = np.isin(np.arange(len(areas)), cells.places(areas, labels)) | is_cupboard
    roomy = (shapely.area(areas) >= SMALLEST_ROOM) & ~geometry.narrower(areas, NARROWEST_ROOM - 1)
    areas = areas[roomy | (labelled & ~geometry.narrower(areas, NARROWEST_OPENING))]
    if walls is not None:
        areas = areas[cells.built_round(areas, walls)]
    left, bottom = shapely.bounds(areas)[:, :2].round().T
    return areas[np.lexsort((left, bottom))]


def _room(area: Any, origin: np.ndarray) -> Room:
    rings = [(geometry.corners(ring) + origin).round(3) + 0.0 for ring in shapely.get_rings(area)]
    return Room(rings[0].tolist(), [ring.tolist() for ring in rings[1:] if len(ring) > 2])


def _shafts(
    rooms: list[Room], areas: np.ndarray, closed: list[Gap], symbols: list[Drawn], labels: np.ndarray
) -> list[str]:
    """Give the use "shaft" to small rooms with no way in and no label, where most rooms have a way in."""
    ways = [gap.body for gap in closed if gap.width >= NARROWEST_OPENING]
    ways += [shapely.MultiPoint(symbol.points).convex_hull for symbol in symbols]
    entered = set(geometry.near(areas, ways, _IN_WALL)[0].tolist())
    if len(entered) < len(rooms) / 2:
        return []
    entered.update(cells.places(areas, labels).tolist())
    shut = [room for number, room in enumerate(rooms) if number not in entered and room.area <= _LARGEST_SHAFT]
    for room in shut:
        room.use = "shaft"
    where = _listed([place(room.polygon[0]) for room in shut])
    return [f"Small spaces with no way in were taken for shafts: at {where}."] if shut else []


def _is_opening(gap: Gap, sides: np.ndarray) -> bool:
    return gap.width >= NARROWEST_OPENING and sides.max() != cells.OUTSIDE


def _openings(closed: list[Gap], sides: np.ndarray, origin: np.ndarray) -> list[Opening]:
    found = []
    for gap, pair in zip(closed, sides):
        drawn_as = gap.symbol.kind if gap.symbol else None
        if drawn_as != "known" and _is_opening(gap, pair):
            is_outer = cells.OUTSIDE in pair
            guessed = is_outer and (drawn_as == "opening" or (drawn_as is None and gap.width > _WIDEST_LEAF))
            start, end = sorted(((gap.line + origin).round(3) + 0.0).tolist())
            is_glazed = drawn_as == "window" or (drawn_as == "lines" and is_outer)
            kind = "window" if is_glazed or guessed else "door"
            found.append(Opening(start, end, kind, id=gap.symbol.id if gap.symbol else None))
    return sorted(found, key=lambda opening: (opening.start, opening.end))


def _single_walls(singles: np.ndarray, closed: list[Gap]) -> np.ndarray:
    """Single lines as walls that run through their gaps."""
    lines = np.concatenate([singles, *(gap.line[None] for gap in closed if not gap.thickness)])
    merged = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(lines.round(2))))
    return geometry.pieces(shapely.simplify(merged, geometry.STRAIGHT))


def _faults(closed: list[Gap], mended: np.ndarray, areas: np.ndarray, glass: list[Drawn]) -> np.ndarray:
    """The gaps too narrow for an opening that were closed on the outline of a room, less the mullions of glass."""
    narrow = [gap for gap in closed if gap.width < NARROWEST_OPENING]
    lines = np.concatenate([mended, *(gap.line[None] for gap in narrow)])
    reach = np.array([0.0] * len(mended) + [gap.thickness / 2 for gap in narrow]) + 2
    spots = shapely.buffer(shapely.points(lines.mean(axis=1)), reach, quad_segs=2)
    mullions = geometry.near(shapely.linestrings(lines), shapely.linestrings(segments_of(glass).ends), TOLERANCE)[0]
    return lines[np.setdiff1d(geometry.near(spots, shapely.boundary(areas), 0.0)[0], mullions)]


def gap_list(lines: np.ndarray) -> str:
    """Gaps with their widths and places, the widest first."""
    widths = geometry.lengths(lines)
    return _listed([f"{widths[n]:.0f} mm at {place(lines[n, 1])}" for n in np.argsort(-widths, kind="stable")])


def _listed(parts: list[str]) -> str:
    return ", ".join(parts[:_LISTED]) + (f" and {len(parts) - _LISTED:,} more" if len(parts) > _LISTED else "")


def _notes(
    closed: list[Gap], sides: np.ndarray, built: bodies.Bodies, faults: np.ndarray, tolerance: float, origin: np.ndarray
) -> list[str]:
    notes: list[str] = []
    widths = geometry.lengths(faults)
    if len(small := faults[(widths >= 1) & (widths <= tolerance)]):
        notes.append(Note(f"Closed drawing gaps of up to {tolerance:g} mm: {gap_list(small + origin)}.", "gaps-closed"))
    plain = [gap.line for gap, pair in zip(closed, sides) if not gap.symbol and _is_opening(gap, pair)]
    if plain:
        notes.append(
            Note(
                f"Gaps with no door or window drawn were taken for doors, or for windows if over {_WIDEST_LEAF:g} mm "
                f"wide in an outer wall: {gap_list(np.array(plain) + origin)}.",
                "openings-assumed",
            )
        )
    if not built.is_double:
        notes.append(
            Note("The walls are single lines, so the rooms are measured to those lines.", "walls-single-lines")
        )
    return notes


def idle_lengths(walls: Sequence[Wall], areas: np.ndarray) -> np.ndarray:
    """How much of the length of each wall bounds none of some rooms."""
    lines = lines_of(walls)
    shares = np.linspace(0.1, 0.9, 5)[:, None, None]
    spots = (lines[:, 0] * (1 - shares) + lines[:, 1] * shares).reshape(-1, 2)
    is_idle = np.ones(len(spots), bool)
    is_idle[geometry.near(areas, shapely.points(spots), bodies.THICKEST_DRAWN / 2)[1]] = False
    return is_idle.reshape(len(shares), -1).mean(axis=0) * geometry.lengths(lines)


def _idle_walls(walls: list[Wall], areas: np.ndarray, origin: np.ndarray) -> list[str]:
    """A warning if so much wall bounds no room that rooms must be missing."""
    lines = lines_of(walls)
    idle = idle_lengths(walls, shapely.transform(areas, lambda points: points + origin))
    share = float(idle.sum() / geometry.lengths(lines).sum()) if walls else 0.0
    if share <= _IDLE and idle.sum() <= _MOST_IDLE:
        return []
    where = _listed([place(lines[n].mean(axis=0)) for n in np.argsort(-idle, kind="stable")[:3]])
    text = (
        f"{share:.0%} of the walls enclose nothing, as at {where}, so rooms may be missing. Draw the walls or the "
        "glass that close them, or name their layers with --wall-layer."
    )
    return [Note(text, IDLE_WALLS)]


def _open_sides(closed: list[Gap], sides: np.ndarray) -> np.ndarray:
    doubtful = [gap for gap, pair in zip(closed, sides) if not gap.sure and _is_opening(gap, pair)]
    return np.array([gap.line for gap in doubtful if gap.width > gaps.WIDEST_DOOR]).reshape(-1, 2, 2)


def _warnings(faults: np.ndarray, open_sides: np.ndarray, tolerance: float) -> list[str]:
    warnings: list[str] = []
    if len(large := faults[geometry.lengths(faults) > tolerance]):
        warnings.append(
            Note(
                f"The walls have gaps of over {tolerance:g} mm that are too narrow for a door, and were read as wall: "
                f"{gap_list(large)}. Close them in the drawing, or check the rooms there.",
                "gaps-as-wall",
            )
        )
    if len(open_sides):
        text = (
            f"Rooms lie open to the outside, and were closed in line with their walls: {gap_list(open_sides)}. "
            "Draw the wall, door or window there, or check those rooms."
        )
        warnings.append(Note(text, OPEN_SIDE))
    return warnings
