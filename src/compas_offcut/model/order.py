"""What to order for a floor or a building, worked out from the figures of its take-offs."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from compas_offcut.model.materials import Specification
from compas_offcut.model.products import Masonry, Material, Tile

# Waste on sites, breakage included, as a percentage of what is bought. A count of offcuts should not exceed it.
PUBLISHED_WASTE = {
    "masonry": (3.0, 20.0, "mpamasonry.org, wastage rates: 3 to 5% in 2023, 20% in an older study"),
    "board": (9.0, 25.0, "buildingtalk.com: 15 to 25%, and 9% with reuse"),
    "tile": (3.4, 15.0, "Trade allowance of 10 to 15%; 3.4 to 5.5% with an optimised set-out"),
}
MORTAR_LOST = 20.0  # percent, for droppings and frogs
ADHESIVE = {"small": 3.5, "large": 5.0}  # kg/m2
LARGE_TILE = 450.0  # a longer tile needs a deeper notch on the trowel
GROUT_DENSITY = 1600.0  # kg/m3


class OrderLine(NamedTuple):
    """One material to buy."""

    material: str
    kind: str  # "masonry", "board" or "tile"
    size: str
    units: int  # needed, by the count
    allowance: float  # percent, for breakage
    pack: int  # units in a pack or on a pallet
    packs: int
    order: int  # the units with the allowance, in whole packs
    bought_kg: float  # the mass of `units`
    order_kg: float  # and of `order`
    offcut_kg: float
    waste_percent: float  # the offcut over `bought_kg`
    published_low: float  # the range of waste that sites report, in percent
    published_high: float
    published_source: str
    cost: float | None  # of `order`, where the material has a cost
    carbon: float | None  # kgCO2e of `order`


class Estimate(NamedTuple):
    """Something that goes with a material. It comes from a rule of thumb and not from a count."""

    item: str  # "mortar", "adhesive", "grout" or "studs"
    material: str
    amount: float
    unit: str  # "m3", "kg" or "m"
    rule: str


class Order(NamedTuple):
    """The materials to buy, and estimates of what goes with them."""

    lines: list[OrderLine]
    estimates: list[Estimate]


def order_of(counts: Iterable[tuple[Mapping[str, Any], Specification]]) -> Order:
    """One order for some floors, each given as its figures and the materials that they count.

    The allowance and the packs are rounded once, for all floors together. A material that is used nowhere has no line.

    >>> blocks = Specification([{"preset": "uk-block", "allowance": 5, "pack": 72}])
    >>> floor = {"materials": {"masonry": {"units": 100, "offcut_kg": 40.0, "placed_m2": 9.2}}}
    >>> line = order_of([(floor, blocks), (floor, blocks)]).lines[0]
    >>> line.units, line.packs, line.order
    (200, 3, 216)
    """
    materials: dict[tuple[str, str], Material] = {}
    sums: dict[tuple[str, str], Counter[str]] = {}
    for figures, specification in counts:
        for name, counted in figures["materials"].items():
            material = specification.named[name]
            key = name, material.size  # floors may take different lengths of one board
            materials.setdefault(key, material)
            added = {column: counted.get(column, 0) for column in ("units", "offcut_kg", "placed_m2", "stud_m")}
            sums.setdefault(key, Counter()).update(added)
    used = [(materials[key], totals) for key, totals in sums.items() if totals["units"]]
    return Order(
        lines=[order_line(material, totals["units"], totals["offcut_kg"]) for material, totals in used],
        estimates=[estimate for material, totals in used for estimate in _estimates(material, totals)],
    )


def order_line(material: Material, units: int, offcut_kg: float) -> OrderLine:
    """The line for so many units of a material."""
    wanted = math.ceil(round(units * (1 + material.allowance / 100), 6))
    packs = math.ceil(wanted / material.pack)
    order = packs * material.pack
    bought_kg = units * material.unit_kg
    low, high, source = PUBLISHED_WASTE[material.kind]
    return OrderLine(
        material=material.name,
        kind=material.kind,
        size=material.size,
        units=units,
        allowance=material.allowance,
        pack=material.pack,
        packs=packs,
        order=order,
        bought_kg=round(bought_kg, 3),
        order_kg=round(order * material.unit_kg, 3),
        offcut_kg=round(offcut_kg, 3),
        waste_percent=round(100 * offcut_kg / bought_kg, 2) if units else 0.0,
        published_low=low,
        published_high=high,
        published_source=source,
        cost=None if material.cost is None else round(order * material.cost, 2),
        carbon=None if material.carbon is None else round(order * material.unit_kg * material.carbon, 3),
    )


def _estimates(material: Material, totals: Mapping[str, float]) -> Iterator[Estimate]:
    name, placed = material.name, totals["placed_m2"]
    length, width = material.face
    row = material.course if isinstance(material, Masonry) else width + material.joint
    covered = placed * (length + material.joint) * row / (length * width)
    joints_m3 = (covered - placed) * material.thickness / 1000
    if isinstance(material, Masonry) and joints_m3 > 0:
        rule = f"Beds and perpends filled through each leaf, and {MORTAR_LOST:g}% more for what is dropped"
        yield Estimate("mortar", name, round(joints_m3 * (1 + MORTAR_LOST / 100), 3), "m3", rule)
    if isinstance(material, Tile):
        rate = ADHESIVE["large" if max(length, width) > LARGE_TILE else "small"]
        yield Estimate("adhesive", name, round(covered * rate, 1), "kg", f"{rate:g} kg for each m2 tiled")
        if joints_m3 > 0:
            rule = f"Joints filled to the depth of the tile, at {GROUT_DENSITY:g} kg/m3"
            yield Estimate("grout", name, round(joints_m3 * GROUT_DENSITY, 1), "kg", rule)
    if totals["stud_m"]:
        rule = "In boarded walls with no masonry: a stud at each centre, each end and each jamb, and two tracks"
        yield Estimate("studs", name, round(totals["stud_m"], 1), "m", rule)
