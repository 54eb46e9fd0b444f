"""How the units of a material repeat on a surface, and the table in which a set-out lists its pieces."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from compas_offcut.model import Board, Masonry, Material, Tile
from compas_offcut.plan.faces import EXACT, NOISE

THIN = 3.0 + NOISE  # mm: a strip no wider than this is filled, not cut
WIDEST_CENTRES = 600.0  # of studs and joists, where a board states none
CORNER_GAP = 10.0  # the edge of the next board covers so much at the end of a row
STEPS = {"half": 2, "third": 3}  # the rows after which a pattern of tiles repeats

# A lot is a block of equal pieces, and one row of a table with these columns.
X, Y, LENGTH, WIDTH = 0, 1, 2, 3  # the rectangle round its first piece
AREA = 4  # of one piece
ALONG, PITCH, ROWS, ROW_PITCH = 5, 6, 7, 8  # how many there are in each direction, and how far apart
BLANK = 9  # the length of the unit, or of the part unit, that a piece is cut from
END, TOP = 10, 11  # the areas that the end of its row and the top of its wall take from that blank
CUT, SLIVER = 12, 13
TURNED = 14  # whether its length runs along the second side of `Material.face`
COLUMNS = 15


class Layout(NamedTuple):
    """The pieces of some surfaces, as lots, and the set-outs that gave them."""

    lots: np.ndarray
    surface: np.ndarray  # of each lot, in order
    set_outs: list[str]  # of each surface
    starts: np.ndarray  # of each surface: a corner of one of its units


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
    offset: float = 0.0  # how far each row starts ahead of the one below
    set_out: str = "corner"
    support: float = 0.0  # boards: the centres of the studs
    parts: int = 1  # masonry: the part units in a whole one
    tolerance: float = 0.0
    gap: float = 0.0
    turned: bool = False  # whether rows run along the second side of `Material.face`
    cycle: int = 2  # the rows after which the offset starts again
    bottom: float = 0.0  # from the floor to the first row on a wall: a bed, a clearance or a gap
    spare: float = 0.0  # so much height over the last whole row takes no further row
    give: float = 0.0  # masonry: how much each bed opens or closes
    thinnest: float = 0.0  # a thinner slice of masonry or strip of board is not cut
    layer: int = 0  # boards in several layers: which of them, from 1
    shape: str = "rows"  # or "diagonal" or "herringbone"

    @property
    def filled(self) -> float:
        """A strip no wider than this is filled, packed or covered, and not cut."""
        return max(self.thinnest - NOISE, THIN)

    @property
    def setback_step(self) -> float:
        """By how much a joint may move back to avoid a narrow strip. In layers, it would meet the other's joint."""
        return 0.0 if self.layer else self.support

    @property
    def layer_shift(self) -> float:
        """How far the joints of every second layer of boards lie from those under them."""
        if not self.layer or self.layer % 2:
            return 0.0
        return max(round((self.offset or self.pitch) / self.support) // 2, 1) * self.support


def pattern_of(material: Material, kind: str, set_out: str, lying: bool = False, layer: int = 0) -> Pattern:
    """The pattern of a material on a "wall", a "floor" or a "ceiling", under the specification's set-out."""
    if isinstance(material, Masonry):
        return _of_masonry(material)
    if isinstance(material, Board):
        along = kind != "wall" or lying or material.laid == "lying"
        return _of_board(material, along, material.set_out or set_out, layer)
    assert isinstance(material, Tile)
    return _of_tile(material, material.set_out or set_out)


def lies(material: Material, height: Any) -> np.ndarray:
    """Whether boards that may go either way lie: where they are too long to stand, and lying wastes less height."""
    if not isinstance(material, Board) or material.laid != "best":
        return np.zeros(np.shape(height), bool)
    covered = height - material.clearance
    rows = np.maximum(np.ceil((height - max(material.largest_gap, material.clearance) - NOISE) / material.width), 1)
    used_standing, used_lying = covered / material.length, np.minimum(covered / (rows * material.width), 1)
    return used_lying > used_standing + 0.01


def _of_masonry(unit: Masonry) -> Pattern:
    bed = unit.course - unit.height
    usual = min(max(unit.height / 4, 25.0), 50.0, unit.height / 2)
    thinnest = usual if unit.thinnest is None else unit.thinnest
    return _grid(unit.length, unit.height, unit.joint, unit.length / 4)._replace(
        row_joint=bed,
        row_pitch=unit.course,
        low=0.0,
        offset=0.0 if unit.bond == "stack" else unit.step,
        parts=unit.parts,
        tolerance=unit.tolerance,
        bottom=bed,
        spare=bed + max(thinnest - 2 * NOISE, THIN),
        give=unit.bed_tolerance,
        thinnest=thinnest,
    )


def _of_board(board: Board, along: bool, set_out: str, layer: int) -> Pattern:
    length, width = (board.length, board.width) if along else (board.width, board.length)
    joint = board.joint
    support = board.studs or (length + joint) / max(math.ceil(length / WIDEST_CENTRES - 0.1), 1)
    bays = math.floor((length + joint + EXACT) / support)
    staggered = board.stagger and (not layer or bays >= 4)  # layers need studs of their own to stagger on
    return _grid(length, width, joint, board.narrowest)._replace(
        pitch=min(bays * support, length + joint),
        offset=bays // 2 * support if staggered else 0.0,
        set_out="corner" if layer else set_out,
        support=support,
        turned=length != board.face[0],
        bottom=board.clearance,
        spare=max(board.largest_gap - board.clearance + NOISE, joint + THIN),
        thinnest=min(CORNER_GAP, board.thickness, board.narrowest) + 2 * NOISE,
        layer=layer,
    )


def _of_tile(tile: Tile, set_out: str) -> Pattern:
    narrowest = min(tile.face) / 5 if tile.narrowest is None else tile.narrowest
    share = 1 / STEPS[tile.pattern] if tile.pattern in STEPS else tile.offset
    gap = tile.joint if tile.gap is None else tile.gap
    return _grid(tile.length, tile.width, tile.joint, narrowest)._replace(
        offset=share * (tile.length + tile.joint),
        cycle=STEPS.get(tile.pattern, 2),
        set_out=set_out,
        gap=gap,
        bottom=gap,
        spare=tile.joint + THIN,
        shape=tile.pattern if tile.pattern in ("diagonal", "herringbone") else "rows",
    )


def _grid(length: float, width: float, joint: float, narrowest: float) -> Pattern:
    short, low = (min(narrowest, side - EXACT) - NOISE for side in (length, width))
    return Pattern(length, width, joint, joint, length + joint, width + joint, short, low)


def centred_start(extent: Any, pitch: float, joint: float) -> np.ndarray:
    """Where the first unit starts when both ends of a row are cut alike, and neither to under half a unit.

    >>> float(centred_start(1240, 300, 0)) + 300
    170.0
    """
    units = np.maximum(np.ceil((extent - THIN) / pitch), 1)
    return np.minimum(extent + joint - units * pitch, THIN) / 2


def setback(last: np.ndarray, size: Any, narrowest: float, support: float, filled: float) -> np.ndarray:
    """How far the joint before a last strip moves back, by whole supports, so that neither strip is too narrow."""
    if not support:
        return np.zeros(len(last))
    back = np.ceil((narrowest - last) / support) * support
    helps = (last > filled) & (last < narrowest) & (size - back >= narrowest) & (last + back <= size)
    return np.where(helps, back, 0.0)
