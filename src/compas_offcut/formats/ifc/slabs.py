"""The slabs, roofs and ceilings of an IFC model, which give a room found from walls its floor and its height."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
import shapely

from compas_offcut.formats.ifc import elements, properties, slopes
from compas_offcut.formats.ifc.elements import Solid
from compas_offcut.formats.ifc.entities import each, parent
from compas_offcut.formats.ifc.levels import SAME_LEVEL, STEP, WallIndex
from compas_offcut.formats.ifc.shapes import Shapes
from compas_offcut.formats.ifc.slopes import Facet, Surface
from compas_offcut.formats.ifc.spaces import Space

PARAPET = 1400.0  # mm high at most
MOSTLY = 0.5  # of a room
THICKEST_FINISH = 60.0  # mm; Revit writes floor finishes as slabs
LOWEST_CEILING = 1000.0  # mm; a level slab that is lower is a plinth or a landing


class Flooring(NamedTuple):
    """The level top of a slab or of a finish, without its wells."""

    plan: shapely.Geometry
    level: float
    is_finish: bool


class Overhead(NamedTuple):
    """What is over a room."""

    height: float
    facets: list[Facet]  # none where it is level


class Slabs:
    """The tops of the floors and the undersides of whatever may be over a room."""

    def __init__(self, model: Any, shapes: Shapes) -> None:
        slabs = [slab for slab in model.by_type("IfcSlab") if properties.predefined_type(slab) != "LANDING"]
        roofs = [roof for roof in model.by_type("IfcRoof") if roof.Representation]
        roofs += [pane for pane in model.by_type("IfcPlate") if parent(pane, "IfcRoof")]
        coverings = [
            covering
            for covering in model.by_type("IfcCovering")
            if properties.predefined_type(covering) in ("CEILING", "FLOORING", "ROOFING", None)
        ]
        solids: list[Solid] = each(elements.solid, [*slabs, *roofs, *coverings], [], "", shapes)
        self._undersides = [under for solid in solids for under in slopes.from_below(solid.body)]
        self._overhead = shapely.STRtree([under.plan for under in self._undersides])
        self._floors = [
            Flooring(top.plan.difference(_wells(solid, shapes)), round(top.lowest, 3) + 0.0, _is_finish(solid))
            for solid in solids
            if properties.predefined_type(solid.entity) != "CEILING"
            for top in slopes.from_above(solid.body)
            if top.is_level
        ]
        self._underfoot = shapely.STRtree([floor.plan for floor in self._floors])

    def floors_in(self, room: shapely.Geometry, level: float) -> list[Flooring]:
        """The floors that reach into a room near a level, from the highest down."""
        near = [self._floors[at] for at in sorted(self._underfoot.query(room, "intersects"))]
        return sorted((one for one in near if abs(one.level - level) <= SAME_LEVEL / 2), key=lambda one: -one.level)

    def floor_under(self, room: shapely.Geometry, level: float) -> float | None:
        """The level of the highest floor under most of a room, near a level."""
        covered = shapely.Polygon()
        for floor in self.floors_in(room, level):
            covered = covered.union(_shared(floor.plan, room))
            if covered.area >= MOSTLY * room.area:
                return floor.level
        return None

    def over(self, room: shapely.Geometry, floor: float, reach: float, otherwise: float) -> Overhead | None:
        """The ceiling of a room, if most of it has one below the level `reach`. The rest is at `otherwise`."""
        seen = []
        left = room
        for under in self._above(room, floor, reach):
            if (plan := _shared(under.plan, left)).area >= 100:
                seen.append(under._replace(plan=plan))
                left = left.difference(under.plan)
        if left.area > MOSTLY * room.area:
            return None
        if all(under.is_level for under in seen):
            levels = [round(under.lowest - floor, 3) for under in seen]
            areas = [sum(one.plan.area for one, at in zip(seen, levels) if at == level) for level in levels]
            return Overhead(levels[int(np.argmax(areas))], [])
        facets = slopes.facets([*seen, Surface(left.buffer(-1).buffer(1, join_style="mitre"), 0, 0, otherwise)])
        facets = [[(x, y, round(max(z - floor, 0.0), 3)) for x, y, z in facet] for facet in facets]
        return Overhead(max(z for facet in facets for _, _, z in facet), facets)

    def _above(self, room: shapely.Geometry, floor: float, reach: float) -> list[Surface]:
        """The parts of undersides that are over a room, from the lowest up."""
        near = [self._undersides[at] for at in self._overhead.query(room, "intersects")]
        parts = [under._replace(plan=plan) for under in near if (plan := _shared(under.plan, room)).area >= 100]
        parts = [under for under in parts if under.highest >= floor + LOWEST_CEILING and under.lowest <= reach]
        return sorted(parts, key=lambda under: under.level_at(*under.plan.centroid.coords[0]))

    def rests_on(self, plan: shapely.Geometry, bottom: float, top: float) -> bool:
        """Whether a slab or a roof comes down to the top of a wall."""
        near = [self._undersides[at] for at in self._overhead.query(plan, "intersects")]
        parts = [under._replace(plan=part) for under in near if (part := _shared(under.plan, plan)).area > 0]
        parts = [under for under in parts if under.lowest <= top + STEP and under.highest > bottom + 1]
        return sum(under.plan.area for under in parts) >= MOSTLY * plan.area

    def eaves(self, level: float) -> list[shapely.LineString]:
        """The lines along which roofs come down to the floor at a level."""
        return [
            line
            for under in self._undersides
            if not under.is_level and under.lowest <= level and under.highest >= level + SAME_LEVEL
            for line in under.contour(level)
        ]


def with_flat_roofs(spaces: list[Space], walls: WallIndex, model: Any, shapes: Shapes) -> list[Space]:
    """The spaces, marked as out of doors where they have parapets round them and nothing over them."""
    slabs = None
    found = list(spaces)
    for at, space in enumerate(spaces):
        around = walls.near(space.plan, space.bottom)
        if around and not space.ceiling and all(wall.top <= space.bottom + PARAPET for wall in around):
            slabs = slabs or Slabs(model, shapes)
            if slabs.floor_under(space.plan, space.bottom) is not None and not slabs.over(
                space.plan, space.bottom, math.inf, 0
            ):
                found[at] = space._replace(outdoors=True)
    return found


def _shared(one: shapely.Geometry, other: shapely.Geometry) -> shapely.Geometry:
    """The area that two areas share, without the lines along which they only touch."""
    parts = shapely.get_parts(one.intersection(other))
    return shapely.MultiPolygon([part for part in parts if part.area])


def _is_finish(slab: Solid) -> bool:
    return slab.entity.is_a("IfcCovering") or slab.top - slab.bottom <= THICKEST_FINISH


def _wells(slab: Solid, shapes: Shapes) -> shapely.Geometry:
    """The holes in a slab."""
    voids = [link.RelatedOpeningElement for link in slab.entity.HasOpenings]
    return shapely.union_all([shapely.Polygon(), *(void.plan for void in each(elements.solid, voids, [], "", shapes))])
