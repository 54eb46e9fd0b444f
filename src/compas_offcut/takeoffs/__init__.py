"""Set out bricks, blocks, boards and tiles piece by piece, and count them. docs/materials.md has the rules."""

from __future__ import annotations

from compas_offcut.errors import InputError
from compas_offcut.model import Floor, Piece, Specification, Surface, Takeoff
from compas_offcut.plan.built import built
from compas_offcut.plan.completing import notes_of
from compas_offcut.plan.defects import find_defects
from compas_offcut.plan.faces import Faces
from compas_offcut.takeoffs.advice import advise
from compas_offcut.takeoffs.assumptions import assumptions, doubts
from compas_offcut.takeoffs.pieces import list_cuts, list_pieces, list_surfaces, shapes_of
from compas_offcut.takeoffs.surfaces import Surfaces
from compas_offcut.takeoffs.tally import count_all, figures

__all__ = ["take_off"]

MOST_PIECES = 1_000_000


def take_off(floor: Floor, specification: Specification, pieces: bool = True) -> Takeoff:
    """The quantities, the cut list and the advice for a floor, and with `pieces` the geometry of every piece."""
    faces = built(floor).faces
    surfaces = Surfaces(floor, faces, specification)
    tallies = count_all(surfaces, pieces=True)
    if pieces and (total := sum(tally.laid.count.sum() for tally in tallies)) > MOST_PIECES:
        raise InputError(
            f"{floor.name} has {total:,} pieces, and the limit for their geometry is {MOST_PIECES:,}. "
            "Leave the pieces out, or take fewer rooms."
        )
    listed: list[Surface] = []
    laid: list[Piece] = []
    for tally in tallies:
        shapes = shapes_of(surfaces, tally.covering)
        if pieces:
            laid += list_pieces(tally, shapes, len(listed))
        listed += list_surfaces(surfaces, tally, shapes)
    return Takeoff(
        floor=floor,
        materials=specification,
        before=figures(tallies),
        rows=[row for tally in tallies for row in tally.rows()],
        surfaces=listed,
        pieces=laid,
        cuts=[cut for tally in tallies for cut in list_cuts(tally)],
        advice=advise(surfaces, tallies),
        warnings=[*floor.warnings, *_defects(floor, faces), *doubts(surfaces)],
        notes=[*assumptions(surfaces), *notes_of(floor)],
    )


def _defects(floor: Floor, faces: Faces) -> list[str]:
    defects, names = find_defects(floor, faces), [room.name for room in floor.rooms]
    return [
        *(f"The outline of {names[room]} is open, and is counted as closed. Close it." for room in defects.open),
        *(f"The outline of {names[room]} crosses itself or has no area. Redraw it." for room in defects.crossing),
        *(
            f"{names[a]} and {names[b]} overlap, so what they share is counted twice. Redraw one, or cut a hole for it."
            for a, b in defects.overlapping
        ),
    ]
