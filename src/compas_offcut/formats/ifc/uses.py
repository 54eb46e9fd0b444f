"""What the model says of the use of each space, and of the dwelling or zone that it is in."""

from __future__ import annotations

import re
from typing import Any

import shapely

from compas_offcut.formats.ifc import elements, properties
from compas_offcut.formats.ifc.elements import Solid
from compas_offcut.formats.ifc.entities import each, name_of, parent
from compas_offcut.formats.ifc.levels import STEP
from compas_offcut.formats.ifc.shapes import Shapes
from compas_offcut.formats.ifc.spaces import Space

TAKEN_UP = 0.3  # of a room, which a stair or a lift must cover to give it its use

_DWELLING = re.compile(
    r"(?<![a-z])(flat|apartment|apt|dwelling|unit|wohnung|wohneinheit|whg|logement|appartement|appartamento|alloggio"
    r"|woning|vivienda|apartamento)(?![a-z])",
    re.IGNORECASE,
)
_DWELLING_PROPERTIES = ("Apartment", "Dwelling", "Wohnung", "Wohneinheit", "Logement", "Woning", "Vivienda")
_ZONE_PROPERTIES = ("OccupancyZoneName", "Zone")


class Uses:
    """The stairs and lifts of a model, which give their use to the rooms that they take up."""

    def __init__(self, model: Any, shapes: Shapes) -> None:
        flights = [flight for flight in model.by_type("IfcStairFlight") if not parent(flight, "IfcStair")]
        carriers = model.by_type("IfcTransportElement")
        lifts = [one for one in carriers if _carrier(one) not in ("ESCALATOR", "MOVINGWALKWAY", "CRANEWAY")]
        self._solids: list[Solid] = each(elements.solid, [*model.by_type("IfcStair"), *flights, *lifts], [], "", shapes)
        self._tree = shapely.STRtree([solid.plan for solid in self._solids])

    def of(self, space: Space) -> str | None:
        """The use of a space, where the model leaves no doubt of it."""
        near = [self._solids[at] for at in self._tree.query(space.plan, "intersects")]
        lifts = [solid.plan.convex_hull for solid in near if solid.entity.is_a("IfcTransportElement")]
        # A lift is drawn on one floor, and serves all those of its well.
        if any(_takes_up([lift], space) and lift.intersection(space.plan).area > 0.7 * lift.area for lift in lifts):
            return "lift"
        reaching = [solid for solid in near if solid.bottom < space.bottom + 2 * STEP < solid.top + 3 * STEP]
        if _takes_up([solid.plan for solid in reaching if not solid.entity.is_a("IfcTransportElement")], space):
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


def type_of(space: Any) -> str | None:
    """The kind of room that a space is: its long name, or else its category or type."""
    if long_name := str(space.LongName or "").strip():
        return long_name
    said = properties.stated(space, "Category", "OccupancyType").values()
    names = (name.strip() for name in (*said, *properties.type_names(space)) if isinstance(name, str))
    return next(filter(None, names), None)


def groups_of(space: Space) -> dict[str, str]:
    """The ``"dwelling"`` and the ``"zone"`` that a space is in, as far as they are known."""
    entity = space.entity
    zones = [link.RelatingGroup for link in entity.HasAssignments if link.is_a("IfcRelAssignsToGroup")]
    groups = [zone for zone in zones if zone and zone.is_a("IfcZone")]
    groups += filter(None, (parent(entity, "IfcSpace"), space.envelope))
    said = properties.stated(entity, *_DWELLING_PROPERTIES, *_ZONE_PROPERTIES)
    texts = {key: str(value).strip() for key, value in said.items() if not isinstance(value, bool)}
    dwellings = [texts.get(key) for key in _DWELLING_PROPERTIES]
    others = []
    for name, kind in [
        *((name_of(group), group.ObjectType) for group in groups),
        *((texts.get(key), None) for key in _ZONE_PROPERTIES),
    ]:
        (dwellings if _DWELLING.search(f"{name} {kind}") else others).append(name)
    found = {"dwelling": next(filter(None, dwellings), None), "zone": next(filter(None, others), None)}
    return {key: name for key, name in found.items() if name}
