"""Which plans of a sheet show the same storey again, as for its furniture or its wiring."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import shapely

from compas_offcut.formats.cad import titles

if TYPE_CHECKING:
    from compas_offcut.formats.cad.views import View

COPY = "a second copy of a plan"

# How much of the walls of one view lie on another if they may be one plan, are likely to be, and surely are.
_ALIKE, _SAME_PLAN, _SAME_WALLS = 0.78, 0.88, 0.97
_FEW_LAYERS = 8  # that are read as walls; more hold the services too


def leave_out(views: Sequence[View], is_trusted: bool) -> None:
    """Of two drawings of one plan, keep the one that says more."""
    kept: list[View] = []
    covered = shapely.Polygon()  # by the copies, which may have been read in several pieces
    for view in sorted(views, key=lambda view: (-round(view.score), not view.title)):
        if covered.contains(view.hull.centroid):
            view.left_out, view.is_unsure = COPY, False
            continue
        first = next((other for other in kept[:200] if _is_copy(view, other)), None)
        if first is None:
            view.is_unsure |= not is_trusted and any(_likeness(view, other) >= _ALIKE for other in kept[:200])
            kept.append(view)
        elif is_trusted and not (view.title and first.title):
            view.is_unsure = bool(view.labels)  # like flats may stand apart, and someone drew the rooms of each
        else:
            view.left_out = COPY
            whole = first.tracing.laid_on(view.tracing)
            is_whole = whole.share >= _SAME_PLAN  # a part may be a smaller storey
            covered = covered.union(whole.area) if is_whole else covered
            is_known = bool(view.title and first.title) or _is_for_another_purpose(view, first)
            view.is_unsure = not (is_whole and is_known)


def _is_copy(view: View, other: View) -> bool:
    # Under wiring or pipes, whose codes may take the place of its labels, a copy is read less cleanly.
    has_codes = len(other.uses) > max(3, 2 * len(view.uses))
    is_ragged = view.reading.is_furnished and (has_codes or len(view.reading.layers) > _FEW_LAYERS)
    return _likeness(view, other) >= (_ALIKE if is_ragged else _SAME_PLAN)


def _likeness(view: View, other: View) -> float:
    """How much of the walls of either view lie on the other. It is 0 if titles or labels tell them apart."""
    storeys = [titles.storey_in(one.title) for one in (view, other)]
    if (all(storeys) and storeys[0] != storeys[1]) or min(len(view.rooms), len(other.rooms)) < 2:
        return 0.0
    fewer, more = sorted((view.labels, other.labels), key=len)
    are_alike = bool(view.uses) == bool(other.uses)  # wiring has its own codes in place of names
    if are_alike and len(fewer - more) > len(fewer) / 4:
        return 0.0
    if len(fewer & more) >= 4 and math.isclose(view.labelled_area, other.labelled_area, rel_tol=0.15):
        return 1.0  # furniture, wiring or a garden may have changed the rest of what was read
    shares = view.tracing.laid_on(other.tracing).share, other.tracing.laid_on(view.tracing).share
    return max(*shares, _ALIKE * _have_like_rooms(view, other))


def _have_like_rooms(view: View, other: View) -> bool:
    """Whether nearly each room has one of its own area in the other view, as in a plan that was drawn again."""
    fewer, more = sorted((shapely.area(one.areas).tolist() for one in (view, other)), key=len)
    count = len(more)
    for size in fewer:
        nearest = min(more, key=lambda one: abs(one - size))
        if math.isclose(nearest, size, rel_tol=0.1):
            more.remove(nearest)
    return count > 5 and len(more) <= count / 5


def _is_for_another_purpose(copy: View, first: View) -> bool:
    """Whether a copy shows the same storey again, for its furniture or its wiring. A like storey is drawn alike."""
    sheet = copy.reading.sheet
    storeys = {titles.storey_in(text.text) for text in sheet.texts if titles.kind_of(text.text) == titles.PLAN}
    if len(storeys - {frozenset()}) > 1 or first.tracing.laid_on(copy.tracing).share < _SAME_WALLS:
        return False
    one, other = (sheet.contents(view.hull) for view in (copy, first))
    return sum((one & other).values()) < 0.95 * sum((one | other).values())
