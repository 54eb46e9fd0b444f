"""What a take-off assumed or left out."""

from __future__ import annotations

import numpy as np

from compas_offcut.model.floor import DEFAULT_HEIGHT
from compas_offcut.plan.faces import TOUCHING
from compas_offcut.takeoffs.surfaces import DOOR, WINDOW, Surfaces


def assumptions(surfaces: Surfaces) -> list[str]:
    """Each as a warning with its remedy."""
    floor, faces = surfaces.floor, surfaces.faces
    found = [
        f"The {covering.material} is used on no surface of this floor. Check its rooms and its wall thicknesses."
        for covering in surfaces.coverings
        if not covering.panels and not covering.fields
    ]
    covered = np.any([applied >= 0 for applied in surfaces.applied.values()], axis=0)
    if not covered.any():
        return found
    if floor.height is None and any(room.height is None for room in floor.rooms):
        found.append(f"Rooms with no height are taken as {DEFAULT_HEIGHT:g} high. Give the floor a height.")
    if unsized := sum(opening.height is None for opening in floor.openings):
        found.append(
            f"Openings with no height ({unsized}) are taken as doors {DOOR[1]:g} high, or as windows {WINDOW[1]:g} "
            f"high on a sill at {WINDOW[0]:g}. Give them heights."
        )
    if floor.openings and (loose := len(floor.openings) - len(np.unique(faces.hosts.opening))):
        found.append(f"Openings that lie in no wall ({loose}) are not deducted. Draw each from jamb to jamb.")
    short = covered & surfaces.left_out
    if (area := (faces.length * np.array(surfaces.heights)[faces.room])[short].sum() / 1e6) >= 0.05:
        found.append(
            f"Faces shorter than {surfaces.specification.shortest_face:g} ({short.sum()}, with {area:.1f} m2) are "
            "left out. Lower shortest_face to count them."
        )
    if (touching := faces.length[covered & (surfaces.thickness <= TOUCHING)].sum() / 1000) >= 0.5:
        found.append(
            f"{touching:.1f} m of faces touch another room, and are counted as walls. "
            "If they are open, give the materials a min_wall of 10."
        )
    return found
