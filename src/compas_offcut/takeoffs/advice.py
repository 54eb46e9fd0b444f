"""Stock lengths and room heights that would waste less. Each is found by counting again."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from compas_offcut.model import Advice, Board, Floor, Specification
from compas_offcut.plan.faces import EXACT
from compas_offcut.takeoffs.gauge import nearest_levels
from compas_offcut.takeoffs.surfaces import Surfaces
from compas_offcut.takeoffs.tally import Tally

FURTHEST_HEIGHT = 300.0  # from the one that is drawn
LOWEST_HEIGHT = 2300.0
NEARLY = 0.1  # the nearer height is named unless it saves this share less
LEAST_SHARE = 0.01  # of the material's offcut: a smaller saving is not worth a line


def advise(surfaces: Surfaces, tallies: list[Tally]) -> list[Advice]:
    """For each material, the stock length and the room height that waste least, if others do; best first."""
    found = []
    for place, tally in enumerate(tallies):
        now = tally.columns["offcut_kg"].sum()
        for setting, trials in (("stock length", _stocks), ("room height", _heights)):
            tried = [
                (_offcut(surfaces, floor, specification, place), value, change)
                for value, change, floor, specification in trials(surfaces, place)
            ]
            least = min((offcut for offcut, _, _ in tried), default=now)
            good_enough = least + 1e-3 + (NEARLY * (now - least) if trials is _heights else 0.0)
            offcut, value, change = next((trial for trial in tried if trial[0] <= good_enough), (now, 0.0, ""))
            if now - offcut > max(LEAST_SHARE * now, 0.5):
                saving = float(now - offcut)
                text = f"{change} would waste {saving:,.0f} kg ({saving / now:.0%}) less {tally.material.name}."
                found.append(Advice(tally.material.name, setting, value, round(saving, 3), text))
    return sorted(found, key=lambda advice: -advice.saving_kg)


def _offcut(surfaces: Surfaces, floor: Floor, specification: Specification, place: int) -> float:
    material = specification.materials[place]
    # Masonry lies behind the finishes. A board or a tile depends on nothing but the others of its kind.
    needed = [one for one in specification.materials if material.kind in ("masonry", one.kind)]
    other = Surfaces(floor, surfaces.faces, specification.updated(materials=needed))
    return Tally(other, other.coverings[[one.name for one in needed].index(material.name)]).columns["offcut_kg"].sum()


def _stocks(surfaces: Surfaces, place: int) -> Iterator[tuple[float, str, Floor, Specification]]:
    materials = list(surfaces.specification.materials)
    board = materials[place]
    if isinstance(board, Board):
        for length in board.stock:
            if length != board.length and length >= max(board.width, board.studs or 0.0):
                materials[place] = Board.parse(board, length=length)
                change = f"Boards {length:g} long in place of {board.length:g}"
                yield length, change, surfaces.floor, surfaces.specification.updated(materials=materials)


def _heights(surfaces: Surfaces, place: int) -> Iterator[tuple[float, str, Floor, Specification]]:
    """The heights next to the commonest one at which the top row needs no cut, nearest first."""
    floor, (_, pattern, panels, _) = surfaces.floor, surfaces.coverings[place]
    rooms = panels.table.height_rooms[:, 0]
    usual = Counter(surfaces.heights[room] for room in rooms[rooms >= 0].tolist() if not floor.rooms[room].ceiling)
    if not usual:
        return
    drawn = usual.most_common(1)[0][0]
    for height in sorted(
        {round(float(one), 1) for one in nearest_levels(pattern, drawn)}, key=lambda h: abs(h - drawn)
    ):
        if EXACT < abs(height - drawn) <= FURTHEST_HEIGHT and height >= min(LOWEST_HEIGHT, drawn):
            other = [
                room.with_height(height) if old == drawn and not room.ceiling else room
                for room, old in zip(floor.rooms, surfaces.heights)
            ]
            change = f"Rooms {height:g} high in place of {drawn:g}"
            yield height, change, floor.with_plan(other, floor.openings), surfaces.specification
