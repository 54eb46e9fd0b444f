"""From the views that were chosen to floors: their names, what was left out, and the doubts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import compress
from typing import Any

import numpy as np
import shapely

from compas_offcut.errors import InputError
from compas_offcut.formats.cad import choosing, doubts, names, titles, views, wall_floors
from compas_offcut.formats.cad.choosing import Choice
from compas_offcut.formats.cad.evidence import sides_of
from compas_offcut.formats.cad.notes import Notes, count, listing
from compas_offcut.formats.cad.shapes import Shape, areas_of
from compas_offcut.formats.cad.sheet import places
from compas_offcut.formats.cad.views import View
from compas_offcut.model import Doubt, Floor, Opening, values
from compas_offcut.model.fields import twin_of
from compas_offcut.model.notes import Note
from compas_offcut.plan.rooms import geometry
from compas_offcut.plan.rooms.bodies import THICKEST_DRAWN
from compas_offcut.plan.rooms.cells import OUTSIDE
from compas_offcut.plan.rooms.drawn import lines_of, place
from compas_offcut.plan.rooms.enclosing import IDLE_WALLS, OPEN_SIDE

_NEARLY = 0.9  # of the best score, from which another reading is a rival
_WALL = 2000.0  # mm
_FAR = 4000.0  # mm from every view


def floors(choice: Choice, picked: Sequence[str], notes: Notes, as_one: bool = False) -> list[Floor]:
    """A floor for each plan, or for each view whose name fits one of the patterns that the user has `picked`."""
    plans = [view for view in choice.views if not view.left_out]
    groups = [plans] if as_one and len(choice.reading.levels) == 1 else views.as_floors(plans)
    named = _named(groups, [view for view in choice.views if view.left_out])
    for pattern in picked:
        if not any(values.matches(name, [pattern]) for name in named):
            raise InputError(f"No view is called {pattern!r}. Choose from: {listing(map(repr, named), 30)}.")
    taken = {name: own for name, own in named.items() if (values.matches(name, picked) if picked else own in groups)}
    left = {name: own[0] for name, own in named.items() if name not in taken}
    is_alone = len(groups) == 1 and not picked
    found = [_floor(own, own[0].title if is_alone else name, choice.views) for name, own in taken.items()]
    _say_what_was_chosen(choice, list(taken.values()), left, notes)
    if not picked:
        for name, view in [*left.items(), *((name, view) for name, own in taken.items() for view in own)]:
            if view.is_unsure and not as_one:
                add_doubt(found, _unsure(view, name, [other for other in taken if other != name]))
        for doubt in _missed_plans(choice):
            add_doubt(found, doubt)
    for doubt in _rivals(choice, [view for own in taken.values() for view in own]):
        add_doubt(found, doubt)
    return found


def add_doubt(found: Sequence[Floor], doubt: Doubt) -> None:
    """Give a doubt to the floor that is nearest to it."""
    spot = shapely.Point(doubt.at)
    min(found, key=lambda floor: shapely.distance(areas_of(floor.rooms), spot).min()).doubts.append(doubt)


def _named(groups: Sequence[list[View]], left: Sequence[View]) -> dict[str, list[View]]:
    """Each floor, and each view that was left out, under a name of its own."""
    named = {}
    seen: Counter[str] = Counter()
    for number, own in enumerate([*groups, *([view] for view in left)], 1):
        name = own[0].level.floor._name or own[0].title or f"{'View' if own[0].left_out else 'Plan'} {number}"
        seen[name] += 1
        named[name if seen[name] == 1 else f"{name} ({seen[name]})"] = own
    return named


def _floor(own: Sequence[View], name: str, every: Sequence[View]) -> Floor:
    first = own[0].level.floor
    floor = first.with_plan([], [], [])
    floor.name, floor.doubts = first._name or name or None, []
    for level in {id(view.level): view.level for view in own}.values():
        _add_part(floor, level.floor, [view for view in own if view.level is level])
    texts = _texts_of(own, every)
    is_outlined = bool(own[0].reading.outlines)
    labels = names.Labels(texts) if is_outlined else wall_floors.name_rooms(floor.rooms, texts)
    floor.doubts += [doubt for view in own for doubt in doubts.of(view, every)]
    floor.warnings += [Note(one.text, one.code) for one in floor.doubts if one.code in (IDLE_WALLS, OPEN_SIDE)]
    floor.warnings += labels.misfits(wall_floors.shapes_of(floor.rooms), from_walls=not is_outlined)
    return floor


def _add_part(floor: Floor, whole: Floor, own: Sequence[View]) -> None:
    """Add the rooms of some views of one level to a floor, with the openings and walls that are theirs."""
    places_of_rooms = sorted(room for view in own for room in view.rooms)
    for number in places_of_rooms:
        room = twin_of(whole.rooms[number])
        if room.name == f"Room {number + 1}":
            room.name = f"Room {len(floor.rooms) + 1}"
        floor.rooms.append(room)
    areas = own[0].evidence.areas[places_of_rooms]
    is_whole = len(places_of_rooms) == len(whole.rooms)

    def beside(things: Sequence[Any], reach: float) -> list[Any]:
        lines = lines_of(things)
        return [things[at] for at in np.unique(geometry.near(shapely.points(lines.mean(1)), areas, reach)[0])]

    openings = whole.openings if is_whole else beside(whole.openings, THICKEST_DRAWN / 2)
    floor.openings += _with_windows(own[0], areas, openings)
    lines = shapely.linestrings(lines_of(whole.walls))
    is_near = np.isin(np.arange(len(lines)), geometry.near(lines, areas, THICKEST_DRAWN / 2 + 10)[0])
    keeps_all = is_whole and not own[0].reading.is_furnished
    floor.walls += [wall for wall, near in zip(whole.walls, is_near) if near or keeps_all]
    hull = shapely.geometrycollections(areas).convex_hull
    floor.doubts += [one for one in whole.doubts if is_whole or hull.dwithin(shapely.Point(one.at), _FAR)]


def _with_windows(view: View, areas: np.ndarray, openings: Sequence[Opening]) -> list[Opening]:
    """Some openings of a level, once it is known which rooms are kept. A pane with a room on one side is a window."""

    def looking_out(panes: Sequence[Opening]) -> list[Opening]:
        sides = sides_of(lines_of(panes), areas)
        return list(compress(panes, (sides == OUTSIDE).sum(axis=1) == 1))

    panes = [one for one in compress(view.level.floor.openings, view.evidence.is_pane) if one.kind == "door"]
    windows = {id(one): Opening(one.start, one.end, "window", id=one.id) for one in looking_out(panes)}
    return [windows.get(id(one), one) for one in openings] + looking_out(view.level.windows)


def _texts_of(own: Sequence[View], every: Sequence[View]) -> list[Shape]:
    """The texts of a level, less those in its other views."""
    texts = own[0].level.texts
    others = [view for view in every if view not in own and view.level.floor.elevation == own[0].level.floor.elevation]
    hulls = [view.hull for view in others if not any(view.hull.intersects(one.hull) for one in own)]
    elsewhere = set(geometry.near(shapely.points(places(texts)), hulls, THICKEST_DRAWN)[0].tolist()) if hulls else ()
    return [text for number, text in enumerate(texts) if number not in elsewhere]


def _say_what_was_chosen(choice: Choice, taken: Sequence[list[View]], left: dict[str, View], notes: Notes) -> None:
    kept = [view for own in taken for view in own]
    for other in (other.reading for other in choice.others if other.reading.outlines):
        cause = other.fault.cause if other.fault else other.contradiction or "the walls explain more of the drawing"
        notes.say(Note(f"The outlines on {other.where} were not taken for rooms: {cause}.", "outlines-unread"))
    for reading in dict.fromkeys(view.reading for view in kept):
        notes.add(reading.notes)
        if not reading.outlines:
            rooms = count(sum(len(view.rooms) for view in kept if view.reading is reading), "room")
            layers = f"layer{'s' * (len(reading.layers) > 1)} {reading.where}"
            notes.say(
                Note(
                    f"Found {rooms} between the walls on {layers}. Give --wall-layer to choose others.",
                    "rooms-from-walls",
                )
            )
    if left:
        parts = [
            f"{name!r} at {place(geometry.inner_point(view.hull))} ({view.left_out or 'not picked'})"
            for name, view in sorted(left.items(), key=lambda pair: -len(pair[1].rooms))
        ]
        notes.say(Note(f"Left out {listing(parts, 12)}. Give --view to pick views by name.", "views-left-out"))
    given = {view.title for view in choice.views}
    texts = [text.text for text in choice.reading.sheet.texts if titles.kind_of(text.text) not in (None, titles.PLAN)]
    if rest := [name for name in dict.fromkeys(map(titles.name_in, texts)) if name not in given]:
        notes.say(
            Note(f"No rooms were read from the views with the titles {listing(map(repr, rest))}.", "views-left-out")
        )


def _unsure(view: View, name: str, other_floors: Sequence[str]) -> Doubt:
    at = geometry.inner_point(view.hull)
    what = f"The {count(len(view.rooms), 'space')} round {place(at)}"
    others = " ".join(f"--view {other!r}" for other in other_floors)
    if view.left_out:
        text = f"{what} were taken for {view.left_out}. To count them, give {others} --view {name!r}; if not, {others}."
    else:
        remedy = f", and if not {others}" if others else ""
        text = f"{what} were counted, but may be a section or a copy. If they count, add --view {name!r}{remedy}."
    return Doubt(text, at, "view")


def _missed_plans(choice: Choice) -> Iterator[Doubt]:
    """Several doors, or labels of rooms, that lie together and far from every view."""
    evidence = choice.views[0].evidence
    if len(choice.reading.levels) > 1:
        return
    signs = np.array([*places(evidence.lost), *(door.hinge for door in evidence.strays)]).reshape(-1, 2)
    hulls = [view.hull for view in choice.views if view.left_out != views.SURROUNDINGS]
    spots = np.delete(shapely.points(signs), geometry.near(shapely.points(signs), hulls, _FAR)[0])
    for area in geometry.polygons(shapely.union_all(shapely.buffer(spots, _FAR, quad_segs=2))):
        own = shapely.get_coordinates(spots[shapely.contains(area, spots)])
        # A key to the symbols has doors and names too, but no long walls among them.
        lines = choice.reading.sheet.lines
        walls = geometry.lengths(lines[geometry.holds(area, lines).all(axis=1)])
        if len(own) >= 4 and (walls >= _WALL).sum() >= 8 and shapely.multipoints(own).convex_hull.area > 10e6:
            at = tuple(own.mean(axis=0).tolist())
            window = ":".join(f"{x:.0f},{y:.0f}" for x, y in np.reshape(area.bounds, (2, 2)))
            text = (
                f"There are doors or labels round {place(at)}, but no rooms were found there. If it is a plan, read "
                f'it with --view={window} and name its --wall-layer. If not, give the correction "confirm".'
            )
            yield Doubt(text, at, "plan-missed")


def _rivals(choice: Choice, kept: Sequence[View]) -> Iterator[Doubt]:
    """Another reading that scores nearly as well, and has other rooms."""
    rooms = sum(len(view.rooms) for view in choice.views if not view.left_out)
    for other in sorted(choice.others, key=lambda other: -other.score):
        theirs = [view for view in other.plans if any(choosing.overlap(view, one) for one in kept)]
        number = sum(len(view.rooms) for view in other.plans)
        is_rival = other.score >= _NEARLY * choice.score and other.reading.flags != choice.reading.flags
        if is_rival and theirs and abs(number - rooms) > rooms / 10:
            text = (
                f"With {other.reading.flags} there are {count(number, 'room')} and not {rooms}, and they suit the "
                f"drawing about as well. Give that, or {choice.reading.flags}."
            )
            yield Doubt(text, geometry.inner_point(theirs[0].hull), "rival-reading")
            return
