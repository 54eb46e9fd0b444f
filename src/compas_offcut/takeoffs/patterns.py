"""How the units of a material repeat on a surface, and the table in which a set-out lists its pieces."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from compas_offcut.model import Board, Masonry, Material, Tile
from compas_offcut.plan.faces import EXACT, NOISE

THIN = 3.0 + NOISE  # mm: a strip no wider than this is filled, not cut
WIDEST_CENTRES = 600.0  # of studs and joists, where a board states none

# A lot is a block of equal pieces, and one row of a table with these columns.
X, Y, LENGTH, WIDTH = 0, 1, 2, 3  # the rectangle round its first piece
AREA = 4  # of one piece
ALONG, PITCH, ROWS, ROW_PITCH = 5, 6, 7, 8  # how many there are in each direction, and how far apart
BLANK = 9  # the length of the unit, or of the part unit, that a piece is cut from
END, TOP = 10, 11  # the areas that the end of its row and the top of its wall take from that blank
CUT, SLIVER = 12, 13
COLUMNS = 14


class Layout(NamedTuple):
    """The pieces of one surface, as lots, and the set-out that gave them."""

    lots: np.ndarray
    set_out: str


class Pattern(NamedTuple):
    """Units in rows. Lengths run along a row, and widths across it."""

    length: float
    width: float
    joint: float
    row_joint: float
    pitch: float  # less than a unit and its joint where a board is cut back to a stud
    row_pitch: float
    short: float  # a shorter piece is a sliver
    low: float  # and so is a narrower one
    offset: float = 0.0  # how far alternate rows start ahead of the others
    set_out: str = "corner"
    support: float = 0.0  # boards: the centres of the studs
    parts: int = 1  # masonry: the part units in a whole one
    tolerance: float = 0.0
    gap: float = 0.0
    turned: bool = False  # whether rows run along the second side of `Material.face`


def pattern_of(material: Material, kind: str, set_out: str) -> Pattern:
    """The pattern of a material on a "wall", a "floor" or a "ceiling", under the specification's set-out."""
    (length, width), joint = material.face, material.joint
    if isinstance(material, Masonry):
        return _grid(length, width, joint, length / 4)._replace(
            row_joint=material.course - width,
            row_pitch=material.course,
            low=0.0,
            offset=0.0 if material.bond == "stack" else material.step,
            parts=material.parts,
            tolerance=material.tolerance,
        )
    if isinstance(material, Board):
        if kind != "wall":
            length, width = material.length, material.width
        support = material.studs or (length + joint) / max(math.ceil(length / WIDEST_CENTRES - 0.1), 1)
        bays = math.floor((length + joint + EXACT) / support)
        return _grid(length, width, joint, material.narrowest)._replace(
            pitch=min(bays * support, length + joint),
            offset=bays // 2 * support if material.stagger else 0.0,
            set_out=material.set_out or set_out,
            support=support,
            turned=length != material.face[0],
        )
    assert isinstance(material, Tile)
    narrowest = min(length, width) / 5 if material.narrowest is None else material.narrowest
    return _grid(length, width, joint, narrowest)._replace(
        offset=material.offset * (length + joint),
        set_out=material.set_out or set_out,
        gap=joint if material.gap is None else material.gap,
    )


def _grid(length: float, width: float, joint: float, narrowest: float) -> Pattern:
    short, low = (min(narrowest, side - EXACT) - NOISE for side in (length, width))
    return Pattern(length, width, joint, joint, length + joint, width + joint, short, low)


def centred_start(extent: float, pitch: float, joint: float) -> float:
    """Where the first unit starts when both ends of a row are cut alike, and neither to under half a unit.

    >>> centred_start(1240, 300, 0) + 300
    170.0
    """
    units = max(math.ceil((extent - THIN) / pitch), 1)
    return min(extent + joint - units * pitch, THIN) / 2


def setback(last: float, size: float, narrowest: float, support: float) -> float:
    """How far the joint before a last strip moves back, by whole supports, so that neither strip is too narrow."""
    if not support or not THIN < last < narrowest:
        return 0.0
    back = math.ceil((narrowest - last) / support) * support
    return back if size - back >= narrowest and last + back <= size else 0.0
