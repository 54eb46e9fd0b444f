"""Which reading of a drawing to believe: each is scored by the same evidence, plan by plan, and the best is taken."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from compas_offcut.errors import InputError
from compas_offcut.formats import sense
from compas_offcut.formats.cad import copies, doubts, room_layers, views
from compas_offcut.formats.cad.evidence import Evidence
from compas_offcut.formats.cad.proposals import Proposals
from compas_offcut.formats.cad.readings import Reading
from compas_offcut.formats.cad.views import View

_FOR_A_NAME = {"rooms": 1.5, "walls": 1.25}  # by which the name of a layer raises a score
_FOR_A_LOST_LABEL, _FOR_A_STRAY_DOOR = 1.5, 1.0
_FOR_A_LAYER = 0.4  # that each further layer must explain, to be taken for walls
_CLEARLY = 1.08  # by which a later reading must beat an earlier one, unless it leaves no doubt
_CONTRADICTED = 1.0  # the most that a reading can score against the walls, however many spaces it has
_UNCONFIRMED = 0.15  # of its score is left to a view with no door or label, on a sheet that has them elsewhere


class Scored(NamedTuple):
    """A reading with its views, and its score."""

    reading: Reading
    views: list[View]
    score: float
    is_convincing: bool = False

    @property
    def plans(self) -> list[View]:
        return [view for view in self.views if not view.left_out]


class Choice(NamedTuple):
    """The best reading, the best drawing of each view, and the readings that lost."""

    reading: Reading
    views: list[View]
    others: list[Scored]
    score: float


def choose(proposals: Proposals, patterns: Sequence[str]) -> Choice:
    """The best of the plausible readings. `patterns` name the layers of the rooms, if the user has."""
    tried = _scored(proposals.asked_for(patterns) if patterns else proposals.every(), bool(patterns))
    plausible = [one for one in tried if _is_plausible(one, tried[0].reading, proposals.refusal, bool(patterns))]
    if not plausible:
        raise _refusal(tried, proposals)
    best = plausible[0]
    for one in plausible[1:]:
        if one.score > (1.0 if one.is_convincing else _CLEARLY) * max(best.score, 0.0) + 0.1:
            best = one
    others = [one for one in tried if one is not best]
    return Choice(best.reading, _best_of_each(best, [one for one in plausible if one is not best]), others, best.score)


def _scored(readings: Iterable[Reading], is_asked_for: bool) -> list[Scored]:
    """Readings with their scores, up to one that leaves nothing to explain and is the best so far."""
    tried = []
    for reading in readings:
        found = views.of(reading)
        score = sum(_weighed(view) for view in found if view.left_out in ("", copies.COPY))
        if not reading.outlines and not reading.is_named:
            score -= min(_FOR_A_LAYER * (len(reading.layers) - 1), score / 5)
        tried.append(Scored(reading, found, min(score, _CONTRADICTED) if reading.contradiction else score))
        if _is_convincing(tried[-1], is_asked_for):
            tried[-1] = tried[-1]._replace(is_convincing=True)
            if reading.outlines or tried[-1].score >= max(one.score for one in tried):
                break
    lost = [sum(map(_unexplained, {view.evidence for view in one.views})) for one in tried]
    return [_less(one, own - min(lost)) for one, own in zip(tried, lost)]


def _unexplained(evidence: Evidence) -> float:
    return _FOR_A_LOST_LABEL * len(evidence.lost) + _FOR_A_STRAY_DOOR * len(evidence.strays)


def _less(scored: Scored, loss: float) -> Scored:
    """A reading by walls loses up to half its score for the labels and doors that another finds rooms for."""
    return scored if scored.reading.outlines else scored._replace(score=max(scored.score - loss, scored.score / 2))


def _weighed(view: View) -> float:
    """The evidence for a view, with that for its reading as a whole."""
    reading, score = view.reading, view.score
    # Named walls round one space may be only the outer ones.
    if reading.is_named and not reading.may_be_walls and (reading.outlines or len(view.rooms) > 1):
        score *= _FOR_A_NAME["rooms" if reading.outlines else "walls"]
    if reading.fault or reading.contradiction or sense.has_wrong_size([view.level.floor]):
        score *= 0.1
    if reading.is_unit_second and not view.has_swings:  # a larger unit would else win by its larger rooms
        score *= 0.3
    has_signs = view.evidence.landed.any() or len(view.evidence.strays) > 1 or bool(view.evidence.lost)
    return score * (_UNCONFIRMED if has_signs and not view.swings and not view.has_labels else 1.0)


def _is_convincing(scored: Scored, is_asked_for: bool) -> bool:
    reading, plans = scored.reading, scored.plans
    if reading.fault or reading.contradiction:
        return False
    if not is_asked_for and sense.has_wrong_size([level.floor for level in reading.levels]):
        return False
    found = [doubt for view in plans for doubt in doubts.of(view, scored.views)]
    if reading.outlines:
        has_clash = any(view.evidence.clashes[room] for view in plans for room in view.rooms)
        if not reading.may_be_walls:
            return not (has_clash and is_asked_for)
        shapes = [shape for own in reading.outlines.shapes for shape in own]
        is_confirmed = not found and all(view.has_swings for view in plans)
        return is_confirmed or (not has_clash and any(shape.item.entity.name or shape.height for shape in shapes))
    # No other reading could settle whether a copy counts.
    unsure = [view for view in scored.views if view.is_unsure and view.left_out != copies.COPY]
    is_all = not unsure and not any(view.evidence.lost or len(view.evidence.strays) > 3 for view in plans)
    return not found and is_all and sum(len(view.rooms) for view in plans) > 1


def _is_plausible(scored: Scored, first: Reading, refusal: InputError | None, is_asked_for: bool) -> bool:
    """Whether a reading may be given at all. A guess at the walls needs more than spaces between lines."""
    reading, plans = scored.reading, scored.plans
    if reading.fault:
        return is_asked_for and bool(reading.outlines)
    if reading.outlines or any(view.has_swings or (view.has_labels and len(view.rooms) > 1) for view in plans):
        return True
    if first.outlines and first.sheet is not reading.sheet:  # only real walls show that outlines have the wrong unit
        return any(view.is_walled for view in plans)
    if reading.is_named:
        return True
    is_double = all(view.level.solid is not None for view in plans)
    if refusal is None:
        return not is_double or any(view.is_walled or view.is_reached for view in plans)
    is_unclear = isinstance(refusal, room_layers.UnclearError)
    return is_double and any(view.is_walled or (view.is_reached and not is_unclear) for view in plans)


def _refusal(tried: Sequence[Scored], proposals: Proposals) -> InputError:
    for reading in (one.reading for one in tried):
        if reading.fault and reading.outlines:
            remedy = "Name the layer of the rooms with --layer, or that of the walls with --wall-layer"
            message = f"The outlines on {reading.where} are not rooms: {reading.fault.cause}. {remedy}."
            return InputError(message, reading.fault.geometry)
    return proposals.refusal or InputError(f"There are no rooms in it. {proposals.advice()}")


def _best_of_each(best: Scored, others: Sequence[Scored]) -> list[View]:
    """The views of the best reading, with each plan that another reading has clearly better, or alone."""
    chosen = list(best.views)
    if best.reading.outlines or len(best.reading.levels) > 1:
        return chosen
    for other in others:
        if other.reading.outlines or other.reading.sheet is not best.reading.sheet or len(other.reading.levels) > 1:
            continue
        for view in (view for view in other.plans if view.has_swings and len(view.rooms) > 1):
            same = [one for one in chosen if overlap(one, view) and one.left_out != views.SURROUNDINGS]
            if same and all(one.left_out == copies.COPY for one in same):
                continue
            if _weighed(view) > _CLEARLY * sum(max(_weighed(one), 0.0) for one in same) + 1:
                chosen = [one for one in chosen if one not in same] + [view]
    copies.leave_out([view for view in chosen if not view.left_out], is_trusted=False)
    return chosen


def overlap(one: View, other: View) -> bool:
    """Whether two readings have found the same view."""
    return bool(one.hull.intersection(other.hull).area > 0.3 * min(one.hull.area, other.hull.area))
