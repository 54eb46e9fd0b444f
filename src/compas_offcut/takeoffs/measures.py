"""Figures that come from the sizes of panels, and not from their pieces."""

from __future__ import annotations

import numpy as np

from compas_offcut.plan.faces import EXACT
from compas_offcut.takeoffs.panels import Panels, apart
from compas_offcut.takeoffs.surfaces import Surfaces


def wall_areas(panels: Panels) -> np.ndarray:
    """The square metres of wall that each panel of masonry stands for, less its openings."""
    table, holes = panels.table, apart(panels.holes)
    heights = table.height.copy()
    for place, top in panels.slopes.items():
        x, y = np.array(top).T
        heights[place] = np.diff(x) @ (y[1:] + y[:-1]) / 2 / max(x[-1] - x[0], EXACT)
    openings = np.bincount(holes.panel, (holes.right - holes.left) * (holes.top - holes.bottom), len(panels))
    return (table.wall_length * heights - openings).clip(0) / 1e6


def stud_metres(surfaces: Surfaces, panels: Panels) -> np.ndarray:
    """The studs and tracks behind each panel of boards. The two faces of a partition have half each."""
    table, standing, lying = panels.table, *panels.patterns
    centres = np.where(table.lying, lying.support, standing.support)
    jambs = 2 * np.bincount(panels.holes.panel, minlength=len(panels))
    studs = np.ceil((table.length - EXACT) / centres) + 1 + jambs
    framed = (surfaces.applied["masonry"][table.face] < 0) & (table.layer == 1)
    share = np.where(surfaces.outer[table.face], 1.0, 0.5) * framed
    return (studs * (table.bottom + table.height) + 2 * table.length) * share / 1000
