"""Check spaces against walls in plan, and take the walls out of spaces that reach into them."""

from __future__ import annotations

import shapely

from compas_offcut.formats.ifc.elements import area_of, outlines_of
from compas_offcut.formats.ifc.entities import listed, name_of
from compas_offcut.formats.ifc.levels import WallIndex
from compas_offcut.formats.ifc.spaces import Space
from compas_offcut.formats.ifc.storeys import HEADROOM, Storey

PLASTER = 20.0  # mm that a space may reach into a wall, when it is measured to the bare face
BURIED = 0.12  # of a space's outline: about its shortest side
THINNEST = 300.0  # mm; a narrower piece of a space is left over from trimming
PIECE = 1e6  # mm2; a wall that cuts off less than this does not part a space in two


def trimmed(storey: Storey, walls: WallIndex) -> Storey:
    """The storey with each space outlined along the faces of its walls."""
    spaces = list(storey.spaces)
    buried, overrun = [], []
    for at, space in enumerate(spaces):
        if space.entity is None:
            continue
        standing = [wall for wall in walls.near(space.plan, space.bottom, 0) if not wall.glazed]
        tall = space.bottom + min(HEADROOM, (space.height or HEADROOM) / 2)
        solid = shapely.union_all([wall.plan for wall in standing if wall.top >= tall])
        cores = solid.buffer(-PLASTER, join_style="mitre")
        if not cores.intersects(space.plan):
            continue
        pieces = _pieces(space.plan.difference(solid))
        own = [piece for piece in pieces if not _in_another(piece, at, storey)]
        if own and len(own) < len(pieces):
            overrun.append(space.entity)
        elif own and space.plan.boundary.intersection(cores).length >= BURIED * space.plan.length:
            buried.append(space.entity)
        else:
            _warn_if_parted(space, pieces, storey.told.warnings)
            continue
        spaces[at] = _redrawn(space, shapely.union_all(own))
    if buried:
        storey.told.notes.append(
            f"{len(buried)} space(s) are drawn into their walls, as to the centre lines, and are read to the walls' "
            f"faces: {listed(buried)}."
        )
    if overrun:
        storey.told.warnings.append(
            f"{len(overrun)} space(s) run through a wall into another, and are read as far as that wall: "
            f"{listed(overrun)}. Update the spaces in the model if that is wrong."
        )
    return Storey(storey.name, storey.level, spaces, storey.told) if buried or overrun else storey


def _pieces(area: shapely.Geometry) -> list[shapely.Polygon]:
    return [piece for piece in shapely.get_parts(area) if not piece.buffer(-THINNEST / 2).is_empty]


def _in_another(piece: shapely.Polygon, own: int, storey: Storey) -> bool:
    """Whether a piece of a space is more truly a part of another: the other covers it, and it is more of the other."""
    space = storey.spaces[own]
    others = (storey.spaces[at] for at in storey.plan.query(piece, "intersects") if at != own)
    return any(
        other.plan.intersection(piece).area > piece.area / 2
        and (piece.area < space.plan.area / 2 or other.plan.area < 0.8 * space.plan.area)
        for other in others
    )


def _warn_if_parted(space: Space, pieces: list[shapely.Polygon], warnings: list[str]) -> None:
    large = sorted((piece for piece in pieces if piece.area >= PIECE), key=lambda piece: -piece.area)
    if len(large) > len(space.parts):
        x, y = shapely.shortest_line(large[0], large[1]).centroid.coords[0]
        warnings.append(
            f"A wall runs right through space {name_of(space.entity)!r} near ({x:.0f}, {y:.0f}) mm, and is not "
            "counted. Give each side a space of its own."
        )


def _redrawn(space: Space, area: shapely.Geometry) -> Space:
    outlines = outlines_of(area)
    return space._replace(parts=outlines, plan=area_of(outlines))
