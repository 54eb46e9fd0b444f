"""Whether the sizes of a plan's doors and rooms bear out the unit that it was read in."""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np
import shapely

from compas_offcut.formats.cad import names
from compas_offcut.formats.cad.evidence import NEAR
from compas_offcut.formats.cad.views import View
from compas_offcut.model import Doubt
from compas_offcut.plan.rooms import geometry
from compas_offcut.plan.rooms.drawn import place
from compas_offcut.plan.uses import use_in

_BESIDE = 1000.0  # mm from a plan, within which a door is its own
_DOORS = (500.0, 1250.0)  # mm, for the usual leaf of a plan
_AS_LABELLED = (0.92, 1.08)  # the usual width of a room over that in its label
_BEDROOMS = (6e6, 50e6)  # mm2


def of(view: View) -> Iterator[Doubt]:
    """The first doubt about the unit of a plan, if there is any."""
    return islice(chain(_doors_and_labels(view), _bedrooms(view)), 1)


def _doors_and_labels(view: View) -> Iterator[Doubt]:
    hinges = np.array([door.hinge for door in view.level.doors]).reshape(-1, 2)
    is_own = shapely.dwithin(view.hull, shapely.points(hinges), _BESIDE)
    doors = [door for door, own in zip(view.level.doors, is_own) if own and door.has_leaf]
    usual = statistics.median(door.width for door in doors) if doors else _DOORS[0]
    if usual > _DOORS[1] or (usual < _DOORS[0] and not _has_usual_doors(view)):  # double doors have narrow leaves
        at = tuple(doors[0].hinge.tolist())
        text = (
            f"Read in {view.reading.sheet.unit}, the usual door is {usual:,.0f} mm wide, as at {place(at)}, so the "
            "unit may be wrong. Check it, and give --units."
        )
        yield Doubt(text, at, "unit")
        return
    if wide := _odd_doorways(view):
        at = geometry.inner_point(view.hull)
        text = (
            f"Read in {view.reading.sheet.unit}, the usual doorway round {place(at)} is {wide:,.0f} mm wide, so the "
            'unit may be wrong. Give --units, or if it is right the correction "confirm".'
        )
        yield Doubt(text, at, "unit")
        return
    sizes = [size / said for size, said in zip(view.evidence.size, view.evidence.sized) if said]
    if len(sizes) > 1:
        if not _AS_LABELLED[0] <= (scale := math.sqrt(statistics.median(sizes))) <= _AS_LABELLED[1]:
            at = geometry.inner_point(view.hull)
            text = (
                f"Read in {view.reading.sheet.unit}, the rooms round {place(at)} are {scale:.2f} times as wide as "
                "their labels say. Give --units, or scale the drawing to its true size."
            )
            yield Doubt(text, at, "unit")
        return
    unit, stated = view.reading.sheet.unit, view.reading.sheet.drawing.unit
    is_overruled = view.reading.is_unit_guessed and not view.evidence.is_indoors.any()
    others = view.reading.other_units or ([stated] if stated and is_overruled else [])
    is_borne_out = view.evidence.stated[view.rooms].any() or _has_usual_doors(view)
    if view.reading.is_unit_guessed and unit == "dm":  # as likely a plan that is drawn at some scale
        others, is_borne_out = others or ["cm"], view.evidence.stated[view.rooms].any()
    if others and not is_borne_out:
        at = geometry.inner_point(view.hull)
        text = (
            f"The plan at {place(at)} is {view.extent[1] / 1000:.1f} m long if it is in {unit}, which is a guess. "
            f"Give --units {unit} if that is right, or else another such as {others[0]}."
        )
        yield Doubt(text, at, "unit")


def _bedrooms(view: View) -> Iterator[Doubt]:
    """A plan that is drawn to some scale may suit its unit in all but the size of its bedrooms."""
    evidence = view.evidence
    uses = [{use_in(names.wording(label.text)) for label in evidence.labels[room]} - {None} for room in view.rooms]
    rooms = [room for room, own in zip(view.rooms, uses) if own == {"bedroom"} and not evidence.sized[room]]
    if len(rooms) > 1 and not _BEDROOMS[0] <= (usual := np.median(evidence.size[rooms])) <= _BEDROOMS[1]:
        at = geometry.inner_point(evidence.areas[rooms[0]])
        text = (
            f"Read in {view.reading.sheet.unit}, the usual bedroom has {usual / 1e6:.1f} m2, as at {place(at)}. Give "
            '--units, or scale the drawing to its true size. If it is right, give the correction "confirm".'
        )
        yield Doubt(text, at, "unit")


def _odd_doorways(view: View) -> float | None:
    """The usual width of the doorways of a plan, if even the narrowest are too wide and no leaf says otherwise."""
    doors = [one for one, is_pane in zip(view.level.floor.openings, view.evidence.is_pane) if not is_pane]
    widths = [math.dist(one.start, one.end) for one in doors if view.hull.dwithin(shapely.Point(one.start), NEAR)]
    is_odd = len(widths) > 2 and np.percentile(widths, 25) > _DOORS[1] and not view.evidence.stated[view.rooms].any()
    return statistics.median(widths) if is_odd else None


def _has_usual_doors(view: View) -> bool:
    """Whether the doors of a sheet have their usual width, which they could not in any other unit."""
    widths = [math.dist(one.start, one.end) for one in view.level.floor.openings if one.kind == "door"]
    are_real = view.evidence.landed.sum() > 1 or (len(widths) > 3 and view.is_walled)
    return bool(are_real and _DOORS[0] <= statistics.median(widths) <= _DOORS[1])
