"""The few changes of a width, a level, a height or a stock length that are worth counting."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np

from compas_offcut.methods.stock import stock_steps
from compas_offcut.model import Masonry
from compas_offcut.takeoffs.gauge import nearest_levels
from compas_offcut.takeoffs.sizes import other_sizes
from compas_offcut.takeoffs.surfaces import Surfaces

_SPLITS = (2, 3)  # strips that one unit is cut into


def fitting_changes(surfaces: Surfaces) -> dict[tuple[str, int], set[int]]:
    """By kind and by the place of the opening, room or material: the changes that make a material fit.

    A level fits on the gauge, or where the course that it cuts is a half or a third of a unit high, so that one unit
    gives two or three pieces. The edge of a tolerance is not offered: that is no size to design to.
    """
    specification = surfaces.specification
    changes: dict[tuple[str, int], set[int]] = defaultdict(set)
    for place, material in enumerate(specification.materials):
        changes["stock", place] = set(stock_steps(material))
    patterns = {covering.material.name: covering.pattern for covering in surfaces.coverings}
    for size in other_sizes(surfaces):
        own = changes[size.kind, size.room if size.kind == "height" else size.opening]
        own.update(round(fit - size.size) for fit in (size.below, size.above))
        material, pattern = specification.named[size.material], patterns[size.material]
        if size.kind in ("sill", "head", "height") and isinstance(material, Masonry) and specification.reuse != "none":
            kerf = material.kerf if specification.kerf is None else specification.kerf
            strips = [math.floor((pattern.width + kerf) / count - kerf) for count in _SPLITS]
            below = float(nearest_levels(pattern, size.size)[0])
            for joint in below + pattern.row_pitch * np.arange(-1, 2):
                for strip in [strip for strip in strips if strip >= pattern.thinnest]:
                    if size.kind == "head":  # the strip hangs under the next joint
                        own.add(math.ceil(joint + pattern.row_pitch - strip - size.size))
                    else:
                        own.add(math.floor(joint + pattern.row_joint + strip - size.size))
    return changes
