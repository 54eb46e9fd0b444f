"""Update the quantities of edited products by as much as their shapes changed.

Programs differ in how they measure, so adding the difference keeps each one's own rule.
"""

from __future__ import annotations

import re
import uuid
from typing import Any, NamedTuple

import ifcopenshell.guid
import numpy as np
from ifcopenshell.util.unit import get_prefix_multiplier

from compas_offcut.formats.ifc.editing.elements import Model
from compas_offcut.formats.ifc.editing.surroundings import plan_of
from compas_offcut.model.stretch import OpeningChange

# Each kind of quantity: its value, its unit, and that unit's power of length.
_KINDS = {
    "IfcQuantityLength": ("LengthValue", "LENGTHUNIT", 1),
    "IfcQuantityArea": ("AreaValue", "AREAUNIT", 2),
    "IfcQuantityVolume": ("VolumeValue", "VOLUMEUNIT", 3),
}

Growth = dict[str, float]  # in millimetres, by a pattern for names in lower case and without spaces


class Size(NamedTuple):
    """The measures of a solid. `sides` is the area of its upright faces."""

    area: float = 0.0
    perimeter: float = 0.0
    height: float = 0.0
    sides: float = 0.0
    volume: float = 0.0

    def __sub__(self, other: Size) -> Size:
        return Size(*np.subtract(self, other).tolist())


def size_of(model: Model, product: Any) -> Size:
    """The product as it is now, with its voids filled."""
    triangles = model.shapes.whole(product)
    if triangles is None:
        return Size()
    triangles = triangles - triangles[0, 0]
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2
    areas, plan = np.linalg.norm(normals, axis=1), plan_of(triangles)
    sides = areas[np.abs(normals[:, 2]) < 0.01 * areas].sum()
    volume = abs((triangles[:, 0] * normals).sum()) / 3
    return Size(plan.area, plan.length, float(np.ptp(triangles[..., 2])), float(sides), float(volume))


def of_wall(before: Size, after: Size, holes: float) -> Growth:
    """`holes` is how much the area of its openings grew."""
    more = after - before
    half = before.perimeter / 2
    thickness = (half - max(half * half - 4 * before.area, 0.0) ** 0.5) / 2
    side = more.sides / 2 - thickness * more.height
    return {
        "(nominal)?length": more.perimeter / 2,
        "(nominal)?height": more.height,
        "(gross|net)footprintarea|horizontalarea": more.area,
        "grosssidearea(left|right)?": side,
        "netsidearea(left|right)?|(left|right)facearea": side - holes,
        "grossvolume": more.volume,
        "(net)?volume": more.volume - holes * thickness,
    }


def of_space(before: Size, after: Size, holes: float) -> Growth:
    """Also for a floor finish or a ceiling."""
    more = after - before
    return {
        "(gross|net)?((floor|ceiling)?area)|horizontalarea|gsa.*areas?|space.*floorareaboma": more.area,
        "(gross|net)?perimeter": more.perimeter,
        "(nominal|clear|finishceiling)?height": more.height,
        "grosswallarea": more.sides,
        "netwallarea": more.sides - holes,
        "(gross|net)?volume": more.volume,
    }


def of_opening(change: OpeningChange, depth: float) -> Growth:
    """For a void, a door or a window."""
    taller, area = change.head - change.sill, hole_growth(change)
    return {
        "width": change.widening,
        "height": taller,
        "perimeter": 2 * (change.widening + taller),
        "(nominal|gross)?area": area,
        "(nominal)?volume": area * depth,
    }


def hole_growth(change: OpeningChange) -> float:
    """How much the area of an opening grew."""
    height = change.before.height or 0.0
    return (change.width + change.widening) * (height + change.head - change.sill) - change.width * height


def links_of(product: Any) -> list[Any]:
    """The relations that give a product its sets of quantities."""
    links = (link for link in product.IsDefinedBy if link.is_a("IfcRelDefinesByProperties"))
    return [link for link in links if getattr(link.RelatingPropertyDefinition, "Quantities", None)]


class Quantities:
    """Adds growth to the quantities of products. `count` is how many have changed."""

    def __init__(self, model: Model) -> None:
        self._model, self.count = model, 0
        self._units = {unit: self._project_unit(unit, power) for _, unit, power in _KINDS.values()}

    def update(self, product: Any, growth: Growth) -> None:
        changes = self._model.changes
        for link in links_of(product):
            listed = link.RelatingPropertyDefinition
            grown = [self._grown(quantity, growth) for quantity in listed.Quantities]
            changed = sum(new.id() != old.id() for old, new in zip(listed.Quantities, grown))
            self.count += changed
            if not changed:
                continue
            if len(link.RelatedObjects) == 1 and len(changes.users(listed)) == 1:
                changes.set(listed, Quantities=grown)
                continue
            own = changes.twin(listed, GlobalId=_guid(listed, product), Quantities=grown)
            if others := [one for one in link.RelatedObjects if one.id() != product.id()]:
                changes.set(link, RelatedObjects=others)
                guid = _guid(link, product)
                changes.twin(link, GlobalId=guid, RelatedObjects=[product], RelatingPropertyDefinition=own)
            else:
                changes.set(link, RelatingPropertyDefinition=own)

    def _grown(self, quantity: Any, growth: Growth) -> Any:
        if quantity.is_a() not in _KINDS:
            return quantity
        attribute, unit, power = _KINDS[quantity.is_a()]
        name, old = re.sub(r"[\s_]", "", str(quantity.Name).lower()), getattr(quantity, attribute)
        more = next((more for pattern, more in growth.items() if re.fullmatch(pattern, name)), 0.0)
        if not old or abs(more) < 0.01 * 1000 ** (power - 1):
            return quantity
        size = _millimetres(quantity.Unit, power) if quantity.Unit else self._units[unit]
        return self._model.changes.copy(quantity, **{attribute: max(round(old + more / size, 9), 0.0)})

    def _project_unit(self, kind: str, power: int) -> float:
        if power == 1:
            return self._model.shapes.unit
        assigned = [project.UnitsInContext for project in self._model.file.by_type("IfcProject")]
        stated = (unit for units in assigned if units for unit in units.Units if getattr(unit, "UnitType", "") == kind)
        return next((_millimetres(unit, power) for unit in stated), 1000.0**power)


def _millimetres(unit: Any, power: int) -> float:
    """How many millimetres, square millimetres or cubic millimetres a unit holds."""
    if unit.is_a("IfcConversionBasedUnit"):
        factor = unit.ConversionFactor
        return float(factor.ValueComponent.wrappedValue * _millimetres(factor.UnitComponent, power))
    return float((1000 * get_prefix_multiplier(getattr(unit, "Prefix", None))) ** power)


def _guid(shared: Any, product: Any) -> str:
    """A GlobalId for a product's own copy of something shared, which is the same in every run."""
    return str(ifcopenshell.guid.compress(uuid.uuid5(uuid.NAMESPACE_OID, shared.GlobalId + product.GlobalId).hex))
