"""Rooms from the walls, columns and curtain walls of storeys that have no spaces."""

from __future__ import annotations

from statistics import median_low
from typing import Any, NamedTuple

import shapely

from compas_offcut.errors import InputError
from compas_offcut.formats.ifc import openings
from compas_offcut.formats.ifc.centre_lines import Run
from compas_offcut.formats.ifc.elements import Elements, Solid, Void, WallElement, area_of
from compas_offcut.formats.ifc.entities import Messages
from compas_offcut.formats.ifc.levels import SAME_LEVEL, STEP
from compas_offcut.formats.ifc.shapes import Shapes
from compas_offcut.formats.ifc.slabs import Overhead, Slabs
from compas_offcut.formats.ifc.spaces import Space
from compas_offcut.formats.ifc.storeys import HEADROOM, Group
from compas_offcut.formats.ifc.walls import KERB
from compas_offcut.model import Floor, Opening, Room
from compas_offcut.plan.rooms import Drawn, floor_from_walls

LOWEST_ROOM = 1500.0  # mm at its highest point; anything lower is a crawl space or a roof void
FOOTING = 600.0  # mm below a floor that its walls may start, on the structure under the finishes
TAKEN = 0.3  # of the area of a room


class Level(NamedTuple):
    """A level on which rooms may stand."""

    name: str | None
    elevation: float


class Enclosed(NamedTuple):
    """The floors that walls enclose, the plain gaps in those walls, and why other levels gave no floor."""

    groups: list[Group]
    gaps: list[Void]
    failures: list[tuple[Level, InputError]]


def enclosed(
    model: Any, shapes: Shapes, built: Elements, names: dict[Any, str | None], spaced: list[Group]
) -> Enclosed:
    """The rooms of each level that has walls and no spaces.

    Where other levels have spaces, a level needs a door as well: foundations and parapets enclose areas too.
    """
    levels = _levels(built, {storey: Level(name, shapes.level(storey)) for storey, name in names.items()})
    if spaced:
        levels = [level for level in levels if _doors(built, level) and not _has_spaces(level, built, spaced)]
    found = Enclosed([], [], [])
    if not levels:
        return found
    slabs = Slabs(model, shapes)
    dividers = _dividers(model, shapes)
    for level in levels:
        walls = _bounding(built, level.elevation, slabs)
        if not walls:
            continue
        try:
            floor = _floor(walls, built, level.elevation, [*_lines_at(dividers, level), *slabs.eaves(level.elevation)])
        except InputError as error:
            found.failures.extend([(level, error)] if _doors(built, level) or not spaced else [])
            continue
        above = [other.elevation for other in levels if other.elevation >= level.elevation + HEADROOM]
        group = _group(level, floor, walls, slabs, min(above, default=float("inf")), [*spaced, *found.groups])
        if group is not None:
            found.groups.append(group)
            found.gaps.extend(_gap(one, group, built) for one in floor.openings if one.sill is None)
    return found


def _levels(built: Elements, storeys: dict[Any, Level]) -> list[Level]:
    """The model's storeys, and other levels on which full walls start. Those with most doors and walls come first."""
    levels = list(storeys.values())
    for bottom in sorted({wall.bottom for wall in built.walls if wall.top - wall.bottom >= HEADROOM}):
        if all(abs(bottom - level.elevation) >= SAME_LEVEL / 2 for level in levels):
            levels.append(Level(f"Level at {bottom / 1000:.2f} m", bottom))

    def evidence(level: Level) -> tuple[int, int, int]:
        sills = [abs(door.bottom - level.elevation) for door in _doors(built, level)]
        starting = [wall for wall in built.walls if -FOOTING <= wall.bottom - level.elevation <= STEP]
        return len(sills), sum(sill <= 50 for sill in sills), len(starting)

    return sorted((level for level in levels if any(evidence(level))), key=evidence, reverse=True)


def _doors(built: Elements, level: Level) -> list[Void]:
    doors = (void for void in built.voids if openings.kind_of(void) == "door")
    return [door for door in doors if abs(door.bottom - level.elevation) <= STEP]


def _has_spaces(level: Level, built: Elements, spaced: list[Group]) -> bool:
    """Whether spaces stand at some door of a level."""
    spaces = [space for group in spaced for space in group.spaces if abs(space.bottom - level.elevation) < SAME_LEVEL]
    doors = [door.run.line for door in _doors(built, level)]
    return bool(shapely.STRtree([space.plan for space in spaces]).query(doors, "dwithin", FOOTING).size)


def _bounding(built: Elements, level: float, slabs: Slabs) -> list[WallElement]:
    """The walls that bound rooms on a level: those above head height, and lower ones that carry something."""
    standing = [wall for wall in built.walls if wall.bottom <= level + SAME_LEVEL / 2 and wall.top >= level + KERB]
    higher = [wall for wall in built.walls if level < wall.bottom < level + HEADROOM]
    tree = shapely.STRtree([wall.plan for wall in higher])

    def carries(wall: WallElement) -> bool:
        over = [higher[at] for at in tree.query(wall.plan, "intersects") if abs(higher[at].bottom - wall.top) <= STEP]
        shared = sum(other.plan.buffer(STEP / 2).intersection(wall.plan).area for other in over if other is not wall)
        return shared >= wall.plan.area / 2 or slabs.rests_on(wall.plan, wall.top)

    return [wall for wall in standing if wall.top >= level + LOWEST_ROOM or carries(wall)]


def _dividers(model: Any, shapes: Shapes) -> list[tuple[float, shapely.LineString]]:
    """The lines that the model draws between the parts of an open plan, each with its level."""
    found = []
    for entity in model.by_type("IfcVirtualElement"):
        lines = shapes.lines(entity, "footprint")
        lines = shapes.body(entity) if lines is None else lines
        for points in () if lines is None else lines:
            plan = shapely.MultiPoint(points[:, :2].round(3)).convex_hull
            found += [(float(points[:, 2].min()), plan)] if plan.geom_type == "LineString" else []
    return found


def _lines_at(dividers: list[tuple[float, shapely.LineString]], level: Level) -> list[shapely.LineString]:
    return [line for bottom, line in dividers if abs(bottom - level.elevation) <= FOOTING]


def _floor(walls: list[WallElement], built: Elements, level: float, dividers: list[shapely.LineString]) -> Floor:
    columns = [one for one in built.columns if one.bottom <= level + SAME_LEVEL / 2 and one.top >= level + LOWEST_ROOM]
    voids = [void for void in built.voids if void.bottom < level + HEADROOM and void.top > level + FOOTING]
    return floor_from_walls(
        footprints=[area for wall in walls for area in _drawn(wall)],
        columns=[area for column in columns for area in _drawn(column)],
        openings=[openings.opening(void, level) for void in voids],
        dividers=[list(line.coords) for line in dividers],
    )


def _drawn(element: WallElement | Solid) -> list[Drawn]:
    return [
        Drawn(list(part.exterior.coords), [list(hole.coords) for hole in part.interiors], id=element.entity.GlobalId)
        for part in shapely.get_parts(element.plan)
    ]


def _group(
    level: Level, floor: Floor, walls: list[WallElement], slabs: Slabs, next_level: float, others: list[Group]
) -> Group | None:
    """The rooms of a level with their floors and ceilings. None if they are those of another level, or no rooms."""
    tops = shapely.STRtree([wall.plan for wall in walls])
    spaces, floored, roofed = [], [], []
    for room in floor.rooms:
        plan = area_of([room.rings])
        around = [walls[at].top for at in tops.query(plan, "dwithin", STEP)] or [wall.top for wall in walls]
        under = slabs.floor_under(plan, level.elevation)
        bottom = level.elevation if under is None else under
        top = min(median_low(around), next_level)
        over = slabs.over(plan, bottom, min(max(around), next_level) + FOOTING, top)
        space = _space(room, plan, bottom, over or Overhead(top - bottom, []))
        if space.top - space.bottom >= LOWEST_ROOM:
            spaces.append(space)
            floored.append(under is not None)
            roofed.append(over is not None)
    taken = [_is_taken(space, on_slab, others) for space, on_slab in zip(spaces, floored)]
    kept = [at for at, is_taken in enumerate(taken) if not is_taken]
    if not kept or _area(spaces, taken) > 2 * TAKEN * _area(spaces, [True] * len(spaces)):
        return None
    told = Messages()
    told.warnings += floor.warnings
    told.notes += ["There are no spaces on this floor, so its rooms were found from the walls.", *floor.notes]
    has_floors, has_ceilings = (
        _area(spaces, flags) > _area(spaces, [not f for f in flags]) for flags in (floored, roofed)
    )
    for at in kept:
        if has_ceilings and not roofed[at] and floored[at]:
            spaces[at] = spaces[at]._replace(outdoors=True)
        elif has_floors and not floored[at]:
            spaces[at] = spaces[at]._replace(use=spaces[at].use or "void")
    _describe([spaces[at] for at in kept], sum(not roofed[at] for at in kept), told.notes)
    return Group(level.name, level.elevation, [spaces[at] for at in kept], told)


def _space(room: Room, plan: shapely.Geometry, bottom: float, over: Overhead) -> Space:
    rings = [ring if shapely.LinearRing(ring).is_ccw else ring[::-1] for ring in room.rings]
    return Space(
        entity=None,
        parts=[rings],
        plan=plan,
        bottom=bottom,
        top=round(bottom + over.height, 3),
        ceiling=over.facets,
        boxed=False,
        use=room.use,
    )


def _area(spaces: list[Space], chosen: list[bool]) -> float:
    return sum(space.plan.area for space, is_chosen in zip(spaces, chosen) if is_chosen)


def _is_taken(space: Space, on_slab: bool, groups: list[Group]) -> bool:
    """Whether a room is one that another level has already, or the upper part of a tall one."""
    others = [
        other.plan
        for group in groups
        for other in group.spaces
        if abs(other.bottom - space.bottom) < LOWEST_ROOM
        or (not on_slab and other.bottom < space.bottom < other.top - STEP)
    ]
    return bool(others) and shapely.area(shapely.intersection(others, space.plan)).sum() > TAKEN * space.plan.area


def _describe(spaces: list[Space], unroofed: int, notes: list[str]) -> None:
    if unroofed:
        notes.append(f"No slab or roof is over {unroofed} room(s), so their height is assumed to be that of the walls.")
    if outdoors := sum(space.outdoors for space in spaces):
        notes.append(f"{outdoors} room(s) lie open to the sky, and are taken to be out of doors.")
    if voids := sum(space.use == "void" for space in spaces):
        notes.append(f"{voids} room(s) have no floor, and are taken for voids unless a stair stands in them.")


def _gap(gap: Opening, group: Group, built: Elements) -> Void:
    """A plain gap between walls, which is open from the floor to the wall over it or else to the ceiling."""
    run = Run(gap.start, gap.end, 0.0)
    middle = run.line.centroid
    room = min(group.spaces, key=lambda space: space.plan.distance(middle))
    over = [wall.bottom for wall in built.walls if wall.bottom > room.bottom + STEP and wall.plan.intersects(middle)]
    under = [wall.top for wall in built.walls if wall.top < room.top and wall.plan.intersects(middle)]
    return Void(None, run, max([room.bottom, *under]), min([room.top, *over]))
