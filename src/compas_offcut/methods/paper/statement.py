"""One floor and one job, stated as the paper's problem."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from compas_offcut.methods.job import Job
from compas_offcut.methods.paper import limits
from compas_offcut.methods.paper.extraction import Layout, extract
from compas_offcut.methods.paper.graphs import build_topology
from compas_offcut.methods.paper.limits import Limit, Size
from compas_offcut.methods.paper.locks import lock
from compas_offcut.methods.paper.shared_walls import SharedWalls, find_shared_walls
from compas_offcut.methods.paper.units import units
from compas_offcut.model import Floor, Topology

FAR, NEAR = 1, 0  # the side that takes trailing space: right or top, and left or bottom


@dataclass
class Statement:
    """All that the model is built from."""

    layout: Layout
    topology: Topology
    around: SharedWalls
    sizes: list[Size]  # the width and the height of each node in turn
    limits: list[Limit]
    held: dict[int, Limit]  # for each face of a wall that cannot move, the first limit that holds it
    warnings: list[str]
    unmatched: list[str]  # warnings about rules that match nothing on this floor
    notes: list[str]
    least_shift: float  # a face shifts by at least this much, or not at all
    offset: int  # added to the numbers of this floor's moves

    def ends_run(self, size: Size, side: int) -> bool:
        """Whether no room beyond this one, on that side, could take its trailing space."""
        return size.faces[side] in self.held or size.faces[side] in self.around.outer

    def trailing(self, shifts: np.ndarray) -> list[Size]:
        """The sizes that are not whole units after these shifts."""
        return [size for size in self.sizes if size.unit and not size.unit.fits(size.after(shifts))]

    def stranded(self, shifts: np.ndarray, sides: tuple[int, int]) -> list[Size]:
        """The trailing sizes that are not at these sides of the plan."""
        return [size for size in self.trailing(shifts) if not self.ends_run(size, sides[size.axis])]

    def lost_area(self, shifts: np.ndarray) -> float:
        """Eq. 8 in square millimetres. A gain counts as no loss."""
        rooms = zip(self.sizes[::2], self.sizes[1::2])
        return max(sum(w.drawn * h.drawn - w.whole(shifts) * h.whole(shifts) for w, h in rooms), 0.0)

    def allows(self, shifts: np.ndarray) -> bool:
        """Whether these shifts keep every limit."""
        rows = (row for limit in self.limits for row in limit.rows)
        return all(low - 1e-4 <= sum(f * shifts[face] for face, f in terms) <= high + 1e-4 for terms, low, high in rows)


def state(floor: Floor, job: Job, offset: int = 0) -> Statement:
    """Extract the rectangles, build H and V, and list the limits."""
    rules = job.rules
    layout = extract(floor, rules)
    topology = build_topology(layout)
    around = find_shared_walls(layout, rules.max_shift + (rules.spacing or 0.0))
    locking = lock(layout, around, rules, [number - offset for number in rules.refuse])
    found = [
        *limits.outer_faces(layout, around, rules),
        *locking.limits,
        *limits.obstacles(layout, around, rules.spacing),
        *limits.order(layout, topology, around, rules.spacing),
        *limits.bounding_box(layout, topology),
    ]
    sizes = [
        Size(place // 2, place % 2, unit.nearest(drawn) if unit and unit.fits(drawn) else drawn, unit)
        for place, (drawn, unit) in enumerate(zip(layout.sizes.ravel().tolist(), units(layout, around, job)))
    ]
    for width, height in zip(sizes[::2], sizes[1::2]):
        found += limits.room_bounds(layout, width, height, rules)

    wall_of = {face: wall for wall in around.walls for face in wall}
    held: dict[int, Limit] = {}
    for limit in found:
        for row in limit.rows if limit.cause else ():
            if row.entries[0][0] not in held:
                held.update(dict.fromkeys(wall_of[row.entries[0][0]], limit))
    return Statement(
        layout=layout,
        topology=topology,
        around=around,
        sizes=sizes,
        limits=found,
        held=held,
        warnings=locking.warnings,
        unmatched=locking.unmatched,
        notes=locking.notes,
        least_shift=rules.min_shift if rules.spacing is None else 0.0,  # a spacing may ask for less
        offset=offset,
    )
