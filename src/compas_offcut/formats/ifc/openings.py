"""Give the doors, windows and empty holes of an IFC model to its floors."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from compas_offcut.formats.ifc import elements, properties
from compas_offcut.formats.ifc.elements import Void, WallElement
from compas_offcut.formats.ifc.entities import Messages, each, name_of, skipped
from compas_offcut.formats.ifc.levels import AGAINST
from compas_offcut.formats.ifc.shapes import Shapes
from compas_offcut.formats.ifc.storeys import Storey
from compas_offcut.model import Opening

SMALLEST_HOLE = 500.0  # mm each way; a smaller one is for a duct, and is cut once the wall stands


def voids_of(model: Any, shapes: Shapes, walls: list[WallElement], told: Messages) -> list[Void]:
    """The doors and windows in walls, then the large holes through walls that nothing fills."""
    hosts = {wall.entity.id(): wall for wall in walls}
    fillings = [*model.by_type("IfcDoor"), *model.by_type("IfcWindow")]
    overhead = {entity.id(): entity for entity in fillings if _is_overhead(entity)}
    skipped(told.notes, "skylight(s) or hatch(es)", list(overhead.values()))
    fillings = [entity for entity in fillings if entity.id() not in overhead]
    filled = each(
        elements.opening, fillings, told.warnings, "door(s) or window(s) that stand in no wall", shapes, hosts
    )
    middles = shapely.STRtree([void.run.line.centroid for void in filled])

    def hole(entity: Any) -> Void | None:
        void = elements.opening(entity, shapes, hosts)
        return void if void and min(void.run.length, void.top - void.bottom) >= SMALLEST_HOLE else None

    def is_filled(void: Void) -> bool:  # Revit writes some voids twice, and fills one
        near = (filled[at] for at in middles.query(void.run.line, "dwithin", max(void.run.thickness, 1.0)))
        return any(one.bottom < void.top and void.bottom < one.top for one in near)

    cut = [link.RelatedOpeningElement for wall in walls for link in wall.entity.HasOpenings]
    empty = [void for void in cut if void and not getattr(void, "HasFillings", ())]
    holes = each(hole, empty, told.notes, "niche(s) or small hole(s) in walls")
    return filled + [void for void in holes if not is_filled(void)]


def _is_overhead(entity: Any) -> bool:
    host = elements.host_of(entity)
    in_roof = host is not None and any(host.is_a(kind) for kind in ("IfcRoof", "IfcSlab", "IfcCovering"))
    return in_roof or properties.predefined_type(entity) in ("SKYLIGHT", "LIGHTDOME", "TRAPDOOR")


def shared_out(voids: list[Void], storeys: list[Storey], notes: list[str]) -> list[list[Void]]:
    """For each storey, the voids that are mostly in it."""
    found: list[list[Void]] = [[] for _ in storeys]
    homeless = []
    for void in voids:
        area = void.run.area(0.5)
        overlaps = [storey.overlap(area, void.bottom, void.top) for storey in storeys]
        if max(overlaps) > 0:
            found[int(np.argmax(overlaps))].append(void)
        elif kind_of(void) != "opening":
            homeless.append(void.entity)
    skipped(notes, "door(s) or window(s) beside no room", homeless)
    return found


def kind_of(void: Void) -> str:
    """What the model's opening is called here."""
    kinds = (kind for kind in ("door", "window") if void.entity is not None and void.entity.is_a(f"Ifc{kind}"))
    return next(kinds, "opening")


def opening(void: Void, floor: float) -> Opening:
    """A void as an opening, with its sill above the level of a floor."""
    return Opening(
        start=void.run.start,
        end=void.run.end,
        kind=kind_of(void),
        sill=round(void.bottom - floor, 3) + 0.0,
        height=round(void.top - void.bottom, 3),
        name=name_of(void.entity),
        id=None if void.entity is None else void.entity.GlobalId,
    )


def floor_at(void: Void, storey: Storey) -> float:
    """The level from which a void's sill is measured: at a step, that of the room that it opens from."""
    levels = storey.floors_beside(void.run.line.centroid, void.run.thickness / 2 + AGAINST)
    return min(levels, key=lambda level: abs(level - void.bottom), default=storey.bottom)
