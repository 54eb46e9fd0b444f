"""Which enclosed spaces lie out of doors: yards within a boundary wall, paths, lower roofs, plots and frames.

No one sign settles it, since a hall is large too and a porch has walls. So each sign adds to a total or takes from it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely

from compas_offcut.formats.cad import names
from compas_offcut.formats.cad.evidence import NEAR, SHAFT, Evidence
from compas_offcut.formats.cad.readings import Level
from compas_offcut.formats.cad.shapes import Shape
from compas_offcut.plan.rooms import cells, geometry
from compas_offcut.plan.uses import use_in

_OUTDOORS, _CLEARLY = 3.0, 0.6  # the total from which a space is left out, and how far from it the verdict is sure
_YARD = 25e6  # mm2
_PORCH = 6e6  # mm2; a larger space that opens only to the outside may be a garage
_BESIDE = 700.0  # mm between two spaces with one wall between them
_APART = 2500.0  # mm from a planter to the rooms that it stands beside
_FOR_A_BALCONY = 0.5
_ROUNDS = 3  # since a space that leads only to a yard is likely to be part of it


class Verdict(NamedTuple):
    """Which spaces are out of doors, and of which that is in doubt, either way."""

    is_outdoors: np.ndarray
    is_unsure: np.ndarray


def judge(evidence: Evidence, level: Level) -> Verdict:
    """The verdict on each space of a level."""
    for_labels = np.array([_for_labels(labels) for labels in evidence.labels])
    is_outdoors, may_be_hall = _plainly(evidence, level) & ~evidence.is_indoors, _may_be_hall(evidence, for_labels)
    is_unsure = is_outdoors & may_be_hall & (evidence.size > 2 * _YARD) & ~evidence.is_entered
    for _ in range(_ROUNDS if level.solid is not None else 0):
        total = _total(evidence, level, is_outdoors, for_labels)
        is_close = (np.abs(total - _OUTDOORS) < _CLEARLY) & (evidence.size > 2 * SHAFT)
        is_close |= (total >= _OUTDOORS) & may_be_hall & (evidence.size > SHAFT)
        is_unsure[~is_outdoors] = is_close[~is_outdoors]
        if not (total >= _OUTDOORS).any():
            break
        is_outdoors |= total >= _OUTDOORS
    if is_outdoors.all():
        return Verdict(~is_outdoors, ~is_outdoors)
    return Verdict(is_outdoors, is_unsure)


def _plainly(evidence: Evidence, level: Level) -> np.ndarray:
    """The spaces that one sign gives away: they have little wall, or lie round a building or between two views."""
    areas, count = evidence.areas, len(evidence.areas)
    held = _held(areas)
    is_round = (held >= 2) & (held >= count / 4) & (shapely.get_num_interior_rings(areas) > 0)
    is_round &= evidence.ways_in <= np.clip(held / 2, 2, 5)  # the rooms round a hall open on to it
    _, looks_out = _openings_of(evidence.pane_sides, np.zeros(count, bool))
    is_known = evidence.is_entered | evidence.is_labelled | (looks_out > 0)
    is_open = (evidence.bounded < 0.55) & (((evidence.size > _YARD) & ~evidence.is_named) | ~is_known)
    for room in ((evidence.bounded < 0.6) & ~evidence.is_labelled & ~is_open).nonzero()[0].tolist():
        is_open[room] = level.floor.rooms[room].use != "balcony" and _is_porch(room, evidence)
    is_open[_outlying(evidence) if level.solid is not None else []] = True
    return is_round | is_open | ((evidence.open_sides > 1) & (evidence.landed == 0))


def _may_be_hall(evidence: Evidence, for_labels: np.ndarray) -> np.ndarray:
    """The spaces with wall all round, of which no label and no window says that they are out of doors."""
    panes, _ = _openings_of(evidence.pane_sides, np.zeros(len(evidence.areas), bool))
    is_said = for_labels > 0
    return (evidence.bounded >= 0.85) & (panes < 2) & ~is_said & (shapely.get_num_interior_rings(evidence.areas) == 0)


def _held(areas: np.ndarray) -> np.ndarray:
    """How many other spaces each one wraps round."""
    outer, inner = shapely.STRtree(areas).query(shapely.convex_hull(areas), "contains")
    return np.bincount(outer[outer != inner], minlength=len(areas))


def _outlying(evidence: Evidence) -> list[int]:
    """The small spaces with no way in that stand out of the rooms beside them, as planters do."""
    is_known = evidence.is_entered | evidence.is_labelled
    odd, known = (~is_known & (evidence.size <= SHAFT)).nonzero()[0], evidence.areas[is_known]
    own, beside = geometry.near(evidence.areas[odd], known, _APART)
    hulls = {odd[one]: shapely.geometrycollections(known[beside[own == one]]).convex_hull for one in np.unique(own)}
    return [room for room, hull in hulls.items() if hull.distance(evidence.areas[room].centroid) > NEAR]


def _is_porch(room: int, evidence: Evidence) -> bool:
    """Whether only a line parts much of a space from the open air."""
    area = evidence.areas[room]
    beside = [other for other in geometry.near([area], evidence.areas, 60.0)[1] if other != room]
    shared = geometry.share_along(
        geometry.pieces(area.exterior), shapely.union_all(geometry.grown(evidence.areas[beside], 60))
    )
    return bool(evidence.bounded[room] + shared < 0.6)


def _total(evidence: Evidence, level: Level, is_outdoors: np.ndarray, for_labels: np.ndarray) -> np.ndarray:
    """The signs that each space is out of doors, beside a plan whose rooms have doors. It is 0 for all others.

    The weights were set by eye on about a hundred public drawings.
    """
    doors, gates = _openings_of(evidence.door_sides, is_outdoors)
    looked_into, looks_out = _openings_of(evidence.pane_sides, is_outdoors)
    is_sliding = (doors == 0) & (looked_into == 1)  # a lone pane may be the only door of a bathroom
    doors, looked_into = doors + is_sliding, looked_into - is_sliding
    is_known = ((doors > 0) | evidence.is_indoors) & ~is_outdoors
    own, other = geometry.near(evidence.areas, evidence.areas, _BESIDE)
    is_beside_room = np.isin(np.arange(len(doors)), own[(own != other) & is_known[other]])
    is_judged = is_beside_room & ~is_outdoors & ~_are_balconies(evidence, level, for_labels)
    if (doors > 0).sum() <= 2 or not is_judged.any():
        return np.zeros(len(doors))
    exposed = _exposure(evidence.areas, ~is_outdoors)
    large = max(_YARD, 2.5 * np.median(evidence.size[is_known]))
    is_recess = (doors == 0) & (gates > 0) & (evidence.size < _PORCH) & (looked_into == 0) & ~evidence.is_swung_into
    are_doors_known = evidence.landed.sum() > 1 or doors.sum() > looked_into.sum()  # or panes may be doors
    signs = [
        np.clip(7 * (np.median(evidence.bounded[is_known]) - evidence.bounded), 0.0, 2.2),  # less wall than the rooms
        np.interp(doors, (0, 1, 2, 6), (1.5, 0.2, -0.2, -3.0)),  # few doors into rooms
        np.interp(exposed, (0.0, 0.15, 0.45), (-2.0, 0.0, 0.5)),  # at the edge of the plan
        np.clip(1.5 * np.log2(evidence.size / large), 0.0, 3.0),
        4.0 * (_held(evidence.areas) - doors).clip(0) / len(doors) * (exposed > 0.3),  # round rooms with no door to it
        0.7 * np.minimum(looked_into, 6) * (looked_into > doors) * are_doors_known,
        -1.5 * np.minimum(looks_out, 2) * (2 * looks_out > looked_into),  # a gate is drawn much like a window
        1.5 * is_recess,
        -1.5 * ((evidence.size < 2 * _PORCH) & (evidence.bounded > 0.95) & evidence.is_entered & ~is_recess),
        for_labels,
    ]
    return np.sum(signs, axis=0) * is_judged


def _openings_of(sides: np.ndarray, is_outdoors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each space, how many of the openings with these `sides` lead to a room, and how many to the open air."""
    own, other = np.concatenate([sides, sides[:, ::-1]]).T
    is_real = (own != other) & (own != cells.OUTSIDE)
    to_open_air = (other == cells.OUTSIDE) | is_outdoors[other]
    inward, outward = own[is_real & ~to_open_air], own[is_real & to_open_air]
    return np.bincount(inward, minlength=len(is_outdoors)), np.bincount(outward, minlength=len(is_outdoors))


def _are_balconies(evidence: Evidence, level: Level, for_labels: np.ndarray) -> np.ndarray:
    """The small spaces that a railing or a label shows to be balconies or porches. Those are kept, with that use."""
    is_railed = np.array([room.use == "balcony" for room in level.floor.rooms])
    is_said = for_labels == _FOR_A_BALCONY
    return is_railed | (is_said & (evidence.size <= _YARD))


def _for_labels(labels: list[Shape]) -> float:
    uses = {use_in(names.wording(label.text)) for label in labels}
    if any(map(names.is_indoors, labels)) and uses - {None, "garage", "balcony", "void"}:
        return -5.0
    if any(map(names.is_grounds, labels)):
        return 3.0
    if "balcony" in uses:
        return _FOR_A_BALCONY
    return -1.5 if any(map(names.is_name, labels)) else 0.0


def _exposure(areas: np.ndarray, is_room: np.ndarray) -> np.ndarray:
    """How much of the outline of each room has no other room behind it."""
    found = np.zeros(len(areas))
    whole = geometry.grown(shapely.union_all(geometry.grown(areas[is_room], _BESIDE / 2)), -_BESIDE / 2)
    rim = shapely.union_all(geometry.grown(shapely.get_exterior_ring(geometry.polygons(whole)), 40.0))
    for room in is_room.nonzero()[0].tolist():
        outline = shapely.segmentize(shapely.get_exterior_ring(geometry.polygons(areas[room])), 2000.0)
        found[room] = geometry.share_along(geometry.pieces(outline), rim)
    return found
