"""The lengths at which each face would need no cut."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from compas_offcut.plan.faces import EXACT, dot
from compas_offcut.takeoffs.patterns import THIN
from compas_offcut.takeoffs.surfaces import Surfaces


class Sizes(NamedTuple):
    """Each face fits at ``n * step + extra``, from `short` under that to `long` over it. NaN has no material."""

    step: np.ndarray
    extra: np.ndarray
    short: np.ndarray
    long: np.ndarray


def fitting_sizes(surfaces: Surfaces) -> Sizes:
    """By the first material of the specification that is on a face, or on the floor or ceiling beside it."""
    faces = surfaces.faces
    sizes = np.full((4, len(faces)), np.nan)
    for place, (material, pattern, _, fields) in reversed(list(enumerate(surfaces.coverings))):
        for kind in ("ceiling", "floor"):
            if own := [field for field in fields if field.kind == kind]:
                flat, axes = own[0].pattern, np.zeros((len(surfaces.heights), 2))
                axes[[field.room for field in own]] = [field.xaxis for field in own]
                along = np.abs(dot(axes[faces.room], faces.along)) > 0.7
                gaps = flat.gap * 2 * (faces.convex * 1.0 + faces.convex[faces.after] - 1)
                found = np.where(along, flat.pitch, flat.row_pitch), gaps - flat.joint, EXACT, flat.joint + THIN
                sizes = np.where(axes[faces.room].any(axis=1), np.broadcast_arrays(*found), sizes)
        step, extra = pattern.pitch / pattern.parts, np.add(*surfaces.insets(material, pattern)) - pattern.joint
        short = np.maximum(EXACT, pattern.tolerance * ((np.rint((faces.length - extra) / step) - 1) // pattern.parts))
        long = short if pattern.parts > 1 else pattern.joint + THIN
        sizes = np.where(surfaces.applied[material.kind] == place, np.broadcast_arrays(step, extra, short, long), sizes)
    return Sizes(*sizes)
