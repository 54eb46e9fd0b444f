"""What the model says of the use of each space, and of the dwelling or zone that it is in."""

from __future__ import annotations

import math
import re
from typing import Any

import shapely

from compas_offcut.formats.footprints import rounded
from compas_offcut.formats.ifc import elements, properties
from compas_offcut.formats.ifc.elements import Solid
from compas_offcut.formats.ifc.entities import each, name_of, parent
from compas_offcut.formats.ifc.levels import AGAINST, STEP
from compas_offcut.formats.ifc.shapes import Shapes
from compas_offcut.formats.ifc.spaces import Space
from compas_offcut.model.floor import Hold
from compas_offcut.model.uses import PROTECTED

NARROWEST_FLIGHT = 600.0  # mm
OVERHEAD = 2100.0  # mm above a floor; a flight that starts higher belongs to the floor above
TAKEN_UP = 0.3  # of a room, which a stair or a lift must cover to give it its use

_DWELLING = re.compile(
    r"(?<![a-z])(flat|apartment|apt|dwelling|unit|wohnung|wohneinheit|whg|logement|appartement|appartamento|alloggio"
    r"|woning|vivienda|apartamento)(?![a-z])",
    re.IGNORECASE,
)


class Uses:
    """The stairs and lifts of a model, which give their use to the rooms that they take up."""

    def __init__(self, model: Any, shapes: Shapes) -> None:
        flights = [flight for flight in model.by_type("IfcStairFlight") if not parent(flight, "IfcStair")]
        carriers = model.by_type("IfcTransportElement")
        lifts = [one for one in carriers if _carrier(one) not in ("ESCALATOR", "MOVINGWALKWAY", "CRANEWAY")]
        self._solids: list[Solid] = each(elements.solid, [*model.by_type("IfcStair"), *flights, *lifts], [], "", shapes)
        self._tree = shapely.STRtree([solid.plan for solid in self._solids])

    def stairs_in(self, plan: shapely.Geometry, level: float) -> list[Solid]:
        """The stairs that start, pass or arrive in a room at a level."""
        near = (self._solids[at] for at in sorted(self._tree.query(plan, "intersects")))
        stairs = (solid for solid in near if not solid.entity.is_a("IfcTransportElement"))
        return [one for one in stairs if one.bottom < level + OVERHEAD and one.top > level - STEP]

    def holds(self, space: Space) -> list[Hold]:
        """Protection for the sides that a stair stands against, in a room that is more than its stair well."""
        holds = []
        for stair in self.stairs_in(space.plan, space.bottom) if self.of(space) not in PROTECTED else ():
            against = space.plan.boundary.intersection(stair.plan.buffer(AGAINST, join_style="mitre"))
            label = " ".join(filter(None, ("the stair", name_of(stair.entity))))
            for line in shapely.get_parts(shapely.line_merge(against)):
                points = rounded(line.coords)
                sides = [side for side in zip(points, points[1:]) if math.dist(*side) >= NARROWEST_FLIGHT]
                holds += [Hold("protected", label, list(side)) for side in sides]
        return holds

    def of(self, space: Space) -> str | None:
        """The use of a space, where the model leaves no doubt of it."""
        near = [self._solids[at] for at in self._tree.query(space.plan, "intersects")]
        lifts = [solid.plan.convex_hull for solid in near if solid.entity.is_a("IfcTransportElement")]
        # A lift is drawn on one floor, and serves all those of its well.
        if any(_takes_up([lift], space) and lift.intersection(space.plan).area > 0.7 * lift.area for lift in lifts):
            return "lift"
        if _takes_up([stair.plan for stair in self.stairs_in(space.plan, space.bottom)], space):
            return "stair"
        if space.outdoors:
            return "balcony"
        if space.entity is None:
            return space.use
        return "garage" if properties.predefined_type(space.entity) == "PARKING" else None


def _carrier(entity: Any) -> str | None:
    return properties.predefined_type(entity) or getattr(entity, "OperationType", None)


def _takes_up(plans: list[shapely.Geometry], space: Space) -> bool:
    return bool(plans) and shapely.union_all(plans).intersection(space.plan).area >= TAKEN_UP * space.plan.area


def type_of(space: Space) -> str | None:
    """The kind of room that a space is: its long name, or else its category or type."""
    if space.entity is None:
        return None
    return _first(
        [space.entity.LongName, *map(space.said.get, properties.CATEGORY), *properties.type_names(space.entity)]
    )


def groups_of(space: Space) -> dict[str, str]:
    """The ``"dwelling"`` and the ``"zone"`` that a space is in, as far as they are known."""
    if space.entity is None:
        return {}
    assigned = [link.RelatingGroup for link in space.entity.HasAssignments if link.is_a("IfcRelAssignsToGroup")]
    groups = [zone for zone in assigned if zone and zone.is_a("IfcZone")]
    groups += filter(None, (parent(space.entity, "IfcSpace"), space.envelope))
    named = [(name_of(group), group.ObjectType) for group in groups]
    named += [(space.said.get(key), None) for key in properties.ZONE]
    dwellings = [space.said.get(key) for key in properties.DWELLING]
    zones: list[Any] = []
    for name, kind in named:
        (dwellings if _DWELLING.search(f"{name} {kind}") else zones).append(name)
    found = {"dwelling": _first(dwellings), "zone": _first(zones)}
    return {key: name for key, name in found.items() if name}


def _first(values: list[Any]) -> str | None:
    """The first of some values that is a text or a number."""
    texts = (str(value).strip() for value in values if value is not None and not isinstance(value, bool))
    return next(filter(None, texts), None)
