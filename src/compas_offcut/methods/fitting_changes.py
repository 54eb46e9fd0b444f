"""The few changes of a width, a level, a height or a stock length that are worth counting."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator

from compas_offcut.methods.fit import Fitting
from compas_offcut.methods.stock import stock_steps
from compas_offcut.model import SizeFit
from compas_offcut.takeoffs.gauge import nearest_levels
from compas_offcut.takeoffs.laying import stock_of
from compas_offcut.takeoffs.patterns import Pattern
from compas_offcut.takeoffs.sizes import other_sizes
from compas_offcut.takeoffs.surfaces import Surfaces

_SPLITS = {2: "two", 3: "three"}  # strips that one unit is cut into
_NEAR_GAUGE = 25  # a level this near to the gauge goes to the gauge
_SPLIT = "one unit gives {} pieces of the cut course"


def fitting_changes(surfaces: Surfaces) -> dict[tuple[str, int], dict[int, Fitting]]:
    """By kind and by the place of the opening, room or material: the changes that make a material fit, and how.

    A level fits on the gauge, or where the course that it cuts is a half or a third of a unit high, so that one unit
    gives two or three pieces. The edge of a tolerance is not offered: that is no size to design to.
    """
    specification = surfaces.specification
    changes: dict[tuple[str, int], dict[int, Fitting]] = defaultdict(dict)
    splits: dict[tuple[str, int], dict[int, Fitting]] = defaultdict(dict)
    for place, material in enumerate(specification.materials):
        changes["stock", place] = dict.fromkeys(stock_steps(material), Fitting(""))
    coverings = {covering.material.name: covering for covering in surfaces.coverings}
    for size in other_sizes(surfaces):
        subject = size.kind, size.room if size.kind == "height" else size.opening
        for fit in (size.below, size.above):
            changes[subject].setdefault(round(fit - size.size), Fitting(f"it fits the {size.material}"))
        covering = coverings[size.material]
        if size.kind in ("sill", "head", "height") and covering.pattern.parts > 1 and specification.reuse != "none":
            splits[subject].update(_splits(size, covering.pattern, stock_of(covering, specification).kerf))
    for subject, found in splits.items():
        on_gauge = [change for change in changes[subject] if change]
        far = [change for change in found if all(abs(change - other) > _NEAR_GAUGE for other in on_gauge)]
        changes[subject].update({change: found[change] for change in far})
    return changes


def _splits(size: SizeFit, pattern: Pattern, kerf: float) -> Iterator[tuple[int, Fitting]]:
    below = float(nearest_levels(pattern, size.size)[0])
    for count, word in _SPLITS.items():
        strip = math.floor((pattern.width + kerf) / count - kerf)
        fitting = Fitting(_SPLIT.format(word), still_cut=True)
        for course in (-1, 0, 1) if strip >= pattern.thinnest else ():
            joint = below + course * pattern.row_pitch
            if size.kind == "head":  # the strip hangs under the next joint
                yield math.ceil(joint + pattern.row_pitch - strip - size.size), fitting
            else:
                yield math.floor(joint + pattern.row_joint + strip - size.size), fitting
