"""What a take-off assumed or left out."""

from __future__ import annotations

import numpy as np

from compas_offcut.model import Masonry, Material
from compas_offcut.model.opening import USUAL_DOOR, USUAL_WINDOW
from compas_offcut.model.room import DEFAULT_HEIGHT
from compas_offcut.model.uses import UNFINISHED
from compas_offcut.takeoffs.panels import Table
from compas_offcut.takeoffs.surfaces import Surfaces

MOST_NAMED = 6
SPARE_THICKNESS = 35.0  # more than two coats of plaster
_REUSE = {
    "none": "No offcut is used again: each cut piece takes a unit of its own.",
    "room": "Useful offcuts are used again within each room, as on a site.",
    "floor": "Useful offcuts are used again anywhere on the floor.",
}


def doubts(surfaces: Surfaces) -> list[str]:
    """What may be wrong, each with its remedy."""
    floor, faces = surfaces.floor, surfaces.faces
    found = [
        f"The {covering.material} is used on no surface of this floor. Check its rooms and its wall thicknesses."
        for covering in surfaces.coverings
        if not covering.panels and not covering.fields and not _may_be_absent(covering.material)
    ]
    loose = len(floor.openings) - len(np.unique(faces.hosts.opening))
    if loose and any(covering.panels for covering in surfaces.coverings):
        found.append(f"Openings that lie in no wall ({loose}) are not deducted. Draw each from jamb to jamb.")
    return found


def _may_be_absent(material: Material) -> bool:
    """Whether a material is for a kind of room or wall that a floor need not have."""
    return bool(material.uses) or getattr(material, "cavity", None) == "drawn"


def assumptions(surfaces: Surfaces) -> list[str]:
    """What the figures rest on."""
    floor, coverings = surfaces.floor, surfaces.coverings
    found = [_REUSE[surfaces.specification.reuse]]
    found += [
        f"No room here is a {' or a '.join(covering.material.uses)}, so there is no {covering.material.name}."
        for covering in coverings
        if covering.material.uses and not {*covering.material.uses} & {*surfaces.built.uses}
    ]
    finishes = [covering for covering in coverings if not isinstance(covering.material, Masonry)]
    finished = {room for _, _, panels, fields in finishes for room in (*panels.table.room, *(f.room for f in fields))}
    bare = [place for place, use in enumerate(surfaces.built.uses) if use in UNFINISHED and place not in finished]
    if bare and finishes:
        found.append(f"Lifts, shafts, voids and rooms out of doors get no boards or tiles: {_names(surfaces, bare)}.")
    found += [
        f"One grid of {covering.material.name} runs from {floor.rooms[field.room].name} on into "
        f"{_names(surfaces, list(field.rooms))}, and is counted with the first."
        for covering in coverings
        for field in covering.fields
        if field.rooms
    ]
    if any(covering.panels for covering in coverings):
        found += _of_sizes(surfaces) + _of_leaves(surfaces)
    return found


def _names(surfaces: Surfaces, rooms: list[int]) -> str:
    names = [surfaces.floor.rooms[room].name for room in rooms[:MOST_NAMED]]
    return ", ".join(names) + (f" and {len(rooms) - MOST_NAMED} more" if len(rooms) > MOST_NAMED else "")


def _of_sizes(surfaces: Surfaces) -> list[str]:
    floor, faces, found = surfaces.floor, surfaces.faces, []
    if floor.height is None and any(room.height is None and not room.ceiling for room in floor.rooms):
        found.append(f"Rooms with no height are taken as {DEFAULT_HEIGHT:g} high.")
    if unsized := sum(opening.height is None for opening in floor.openings):
        found.append(
            f"Openings with no height ({unsized}) are taken as doors {USUAL_DOOR.height:g} high, or as windows "
            f"{USUAL_WINDOW.height:g} high on a sill at {USUAL_WINDOW.sill:g}."
        )
    short = np.any([applied >= 0 for applied in surfaces.applied.values()], axis=0) & surfaces.left_out
    if (area := (faces.length * surfaces.built.heights[faces.room])[short].sum() / 1e6) >= 0.05:
        found.append(
            f"Faces shorter than {surfaces.specification.shortest_face:g} ({short.sum()}, with {area:.1f} m2) are "
            "left out. Lower shortest_face to count them."
        )
    return found


def _of_leaves(surfaces: Surfaces) -> list[str]:
    found, faced = [], np.zeros(len(surfaces.faces), bool)
    masonry = [(one.material, one.panels.table) for one in surfaces.coverings if isinstance(one.material, Masonry)]
    for material, table in masonry:
        if material.cavity == "drawn" and surfaces.below_ground:
            found.append(f"This floor lies under level 0, so it is taken as a basement, with no {material.name}.")
        if material.cavity is not None and len(table.face):
            faced |= surfaces.outer
            found.append(f"{table.length.sum() / 1000:.0f} m of cavity wall have an outer leaf of {material.name}.")
    for material, table in masonry:
        if material.cavity is not None or material.leaves is not None:
            continue
        second = table.layer == 2
        if metres := round(table.length[second].sum() / 1000):
            found.append(f"{metres} m of walls are thick enough for two or more leaves of {material.name}.")
        if metres := round(_thicker_than_laid(surfaces, material, table) / 1000):
            found.append(
                f"{metres} m of inner walls are over {SPARE_THICKNESS:g} thicker than their leaves of {material.name}. "
                "For their true mass, add a thicker masonry with a min_wall."
            )
        if (surfaces.outer & ~faced)[np.setdiff1d(table.face, table.face[second])].any():
            found.append(
                f"Outer walls have one leaf of {material.name}, unless they are drawn as two with no cavity. To count "
                "an outer leaf, add a masonry with a cavity to the materials."
            )
    return found


def _thicker_than_laid(surfaces: Surfaces, unit: Masonry, table: Table) -> float:
    """The length of the inner walls that their leaves do not fill."""
    leaves = np.zeros(len(surfaces.faces))
    np.maximum.at(leaves, table.face, table.layer)
    spare = surfaces.built.face_thickness - (leaves * (unit.thickness + unit.joint) - unit.joint)
    return float(table.length[((spare > SPARE_THICKNESS) & ~surfaces.outer)[table.face] & (table.layer == 1)].sum())
