"""Doors and windows: how far each may slide, and the clearance between its jambs and the corners beside it."""

from __future__ import annotations

import numpy as np

from compas_offcut.model import Floor
from compas_offcut.moves.forms import corner_move, face_shift
from compas_offcut.moves.wall_lines import WallLines
from compas_offcut.plan.faces import PARALLEL, dot


class Jambs:
    """The openings of a floor in their walls. "Low" and "high" run the same way for all faces of a wall.

    Attributes
    ----------
    opening, face
        One row for each face that an opening is cut through.
    low_gap, high_gap, low_move, high_move
        For each row: the clearance to the corner on that side, and how that corner moves relative to the opening.
    lead
        For each row: the face that its opening follows.
    slide_low, slide_high
        For each opening: how far it may slide, whatever the limit on shifts.
    """

    def __init__(self, floor: Floor, walls: WallLines) -> None:
        faces, hosts = walls.faces, walls.faces.hosts
        self.count, self.opening, self.face = len(floor.openings), hosts.opening, hosts.face
        lead = np.zeros(self.count, int)
        for rows in (slice(None), hosts.whole):
            lead[hosts.opening[rows]] = hosts.face[rows]
        self.lead = lead[hosts.opening]

        self.direction = (faces.outward[hosts.face] * walls.sign[hosts.face, None])[:, ::-1] * (-1.0, 1.0)
        forward = dot(self.direction, faces.along[hosts.face]) > 0
        length, after = faces.length[hosts.face], faces.after[hosts.face]
        low = np.where(forward, hosts.low, length - hosts.high)
        high = np.where(forward, hosts.high, length - hosts.low)
        self.low_gap, self.high_gap = low.clip(0), (length - high).clip(0)
        drift = face_shift(self.lead, -dot(faces.outward[self.lead], self.direction))
        self.low_move = corner_move(walls, np.where(forward, hosts.face, after), self.direction).plus(drift)
        self.high_move = corner_move(walls, np.where(forward, after, hosts.face), self.direction).plus(drift)

        def count(rows: np.ndarray) -> np.ndarray:
            return np.bincount(hosts.opening[rows], minlength=self.count)

        skew = np.abs(dot(faces.outward[hosts.face], faces.outward[self.lead])) < PARALLEL
        doors = np.array(["door" in opening.kind.lower() for opening in floor.openings], bool)
        # A window onto a balcony has a room on each side, but belongs to the facade.
        in_facade = ~doors & (count(walls.outer[hosts.face]) > 0)
        slides = (count(hosts.whole) >= 2) & (count(skew) == 0) & ~in_facade
        self.slide_high = np.where(slides, np.inf, 0.0)
        self.slide_low = -self.slide_high
        self._keep_apart(low, high, slides)

    def _keep_apart(self, low: np.ndarray, high: np.ndarray, slides: np.ndarray) -> None:
        """Neighbours in one face share out the pier between them."""
        order = np.lexsort((low, self.face))
        beside = self.face[order[1:]] == self.face[order[:-1]]
        one, other = order[:-1][beside], order[1:][beside]
        pier = low[other] - high[one]
        one, other = self.opening[one], self.opening[other]
        share = pier.clip(0) / np.where(slides[one] & slides[other], 2, 1)
        np.minimum.at(self.slide_high, one, share)
        np.maximum.at(self.slide_low, other, -share)
        # One above the other, as a door and its fanlight: neither leaves the other.
        self.slide_low[one[pier < -1]] = self.slide_high[other[pier < -1]] = 0.0

    def sides(self) -> tuple[np.ndarray, np.ndarray]:
        """Every pair of rows of one opening that slides, each row with itself too."""
        rows = (self.slide_high > self.slide_low)[self.opening].nonzero()[0]
        first = self.opening.searchsorted(self.opening[rows])
        size = self.opening.searchsorted(self.opening[rows], side="right") - first
        place = np.arange(size.sum()) - (size.cumsum() - size).repeat(size)
        return rows.repeat(size), first.repeat(size) + place

    def slide_range(self, face_shifts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each opening, the least and the most that it must slide to stay clear of the corners."""
        least, most = np.full(self.count, -np.inf), np.full(self.count, np.inf)
        np.maximum.at(least, self.opening, self.low_move.at(face_shifts) - self.low_gap)
        np.minimum.at(most, self.opening, self.high_move.at(face_shifts) + self.high_gap)
        return least, most

    def moves(self, walls: WallLines, face_shifts: np.ndarray) -> np.ndarray:
        """How each opening moves: with its wall, and along it no further than it must."""
        least, most = self.slide_range(face_shifts)
        slide = np.maximum(least, 0) + np.minimum(most, 0)
        slide = np.where(np.abs(slide) < 1e-6, 0.0, slide).clip(self.slide_low, self.slide_high)
        rows = self.face == self.lead
        opening, face = self.opening[rows], self.face[rows]
        moves = np.zeros((self.count, 2))
        moves[opening] = (
            walls.faces.outward[face] * face_shifts[face, None] + self.direction[rows] * slide[opening, None]
        )
        return moves


def opening_name(floor: Floor, place: int) -> str:
    """What messages call an opening."""
    opening = floor.openings[place]
    return f"{opening.kind} {opening._name or place + 1}"
