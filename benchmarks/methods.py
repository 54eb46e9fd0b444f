"""The paper's method, the wall method, rounding to the grid and annealing, side by side.

    python benchmarks/methods.py FOLDER

All run with a module of 300 and the default limits, but with nothing protected and no least shift, since rounding
knows neither. Offcut, faces that fit and broken promises come from the checking script, so no method counts its own
result. A floor is left out if the paper's method finds no rectangle on it.
"""

from __future__ import annotations

import math
import random
import statistics
import sys
import time
from collections import Counter
from functools import partial
from typing import NamedTuple

import numpy as np
from common import check_plan, find_checker, load_floors, parser, table

from compas_offcut import Floor, optimise, topology
from compas_offcut.api import make_job
from compas_offcut.memory import forget
from compas_offcut.methods.walls.floor_problem import FloorProblem
from compas_offcut.methods.walls.stacked_floors import StackedFloors
from compas_offcut.moves.moving import moved_floor
from compas_offcut.moves.survey import survey
from compas_offcut.plan.faces import PARALLEL, dot, find_faces, floor_points
from compas_offcut.solvers.problem import SLACK, Problem

FREE = {"protect": False, "min_shift": 0}
MODULE, MAX_SHIFT = 300, 100
HOTTEST, COLDEST = MODULE / 2, 1.0  # in millimetres of offcut
MOSTLY = 0.75  # of the rooms
PROMISES = {
    "has a step": "step in a straight wall",
    "a wall ran into": "wall runs into an opening",
    "changed thickness": "wall thickness",
    "an outer side": "outer face moved",
    "ran into each other": "rooms meet",
    "too narrow": "clear width",
    "of its area": "area loss",
    "turned or vanished": "face turned or vanished",
}


class Run(NamedTuple):
    """One method on one floor."""

    figures: dict
    broken: list[str]
    shift: float
    seconds: float

    @property
    def saving(self) -> float:
        return 1 - self.figures["offcut_after"] / self.figures["offcut_before"] if self.figures["offcut_before"] else 0


def rounded(floor: Floor) -> Floor:
    """Put the nearer face of each inner wall on the grid, if that is within the limit on shifts.

    The grid of each direction starts at the outermost face that runs that way, so a turned wing has its own.
    """
    found = survey(floor)
    faces, walls = found.faces, found.walls
    shifts = np.zeros(walls.count)
    for wall in walls.free.nonzero()[0]:
        normal = walls.normal[wall]
        places = dot((faces.start + faces.end) / 2 - faces.start[0], normal)
        parallel = np.abs(dot(faces.outward, normal)) >= PARALLEL
        places = places[walls.members[wall]] - places[parallel].min()
        shift = min((places / MODULE).round() * MODULE - places, key=abs)
        shifts[wall] = shift if abs(shift) <= MAX_SHIFT else 0.0
    return moved_floor(floor, found, shifts)


def annealed(floor: Floor, trials: int) -> Floor:
    """Anneal the wall method's own problem: the same walls, the same limits and the same cost."""
    problem = FloorProblem(floor, make_job(MODULE, **FREE))
    stack = StackedFloors([problem])
    return problem.changed(stack.values(0, anneal(stack.problem(), trials, random.Random(0)))).floor


def anneal(problem: Problem, trials: int, rng: random.Random) -> list[int]:
    """Simulated annealing. A trial shifts one wall, or two neighbours alike, and counts only what that changes."""
    x = [0] * len(problem.low)
    free = [wall for wall in range(len(x)) if problem.low[wall] < problem.high[wall]]
    terms, rows = (
        [{place for place, each in enumerate(listed) if wall in each.variables} for wall in range(len(x))]
        for listed in (problem.terms, problem.rows)
    )
    beside = [sorted({other for t in terms[wall] for other in problem.terms[t].variables}) for wall in range(len(x))]

    def local_cost(walls: set[int]) -> float:
        charges = sum(problem.move_charge[w] + problem.shift_charge[w] * abs(x[w]) for w in walls if x[w])
        return charges + sum(problem.terms[term].at(x) for term in set().union(*(terms[w] for w in walls)))

    def allowed(wall: int) -> bool:
        inside = problem.low[wall] <= x[wall] <= problem.high[wall]
        return inside and all(problem.rows[row].spare(x) >= -SLACK for row in rows[wall])

    best, cost, least = list(x), 0.0, 0.0
    for trial in range(trials if free else 0):
        wall, kind = rng.choice(free), rng.random()
        far = rng.randint(problem.low[wall], problem.high[wall]) - x[wall]
        step = far if kind < 0.5 else round(rng.gauss(0, 4)) if kind < 0.95 else -x[wall]
        walls = {wall, rng.choice(beside[wall])} if beside[wall] and rng.random() < 0.3 else {wall}
        before = local_cost(walls)
        for each in walls:
            x[each] += step
        rise = local_cost(walls) - before if all(map(allowed, walls)) else math.inf
        if rise <= 0 or rng.random() < math.exp(-rise / (HOTTEST * (COLDEST / HOTTEST) ** (trial / trials))):
            cost += rise
            if cost < least:
                best, least = list(x), cost
        else:
            for each in walls:
                x[each] -= step
    return best


METHODS = {
    "Paper's method": lambda floor: optimise(floor, MODULE, method="paper", **FREE).floor,
    "Wall method": lambda floor: optimise(floor, MODULE, **FREE).floor,
    "Rounding to the grid": rounded,
    "Annealing, 5,000 trials": partial(annealed, trials=5_000),
    "Annealing, 50,000 trials": partial(annealed, trials=50_000),
}


def measure(method, floor: Floor, script) -> Run:
    forget()  # or all but the first method would find the walls for nothing
    started = time.process_time()
    moved = method(floor)
    seconds = time.process_time() - started
    broken, figures = check_plan(script, floor, moved)
    return Run(figures, broken, float(np.abs(find_faces(floor).shifts(floor_points(moved))).max()), seconds)


def summarise(title: str, floors: list[dict[str, Run]]) -> None:
    if not floors:
        return
    print(f"{title}: {len(floors)}\n")

    def total(runs: list[Run], key: str) -> float:
        return sum(run.figures[key] for run in runs)

    runs = [floor["Wall method"] for floor in floors]
    faces = total(runs, "faces")
    rows = [
        ["As drawn", f"{total(runs, 'offcut_before') / 1e3:,.1f}", "", f"{total(runs, 'fitting_before') / faces:.1%}"]
    ]
    rows[0] += [""] * 3
    for name in METHODS:
        runs = [floor[name] for floor in floors]
        broken, seconds = [len(run.broken) for run in runs], [run.seconds * 1e3 for run in runs]
        rows.append(
            [
                name,
                f"{total(runs, 'offcut_after') / 1e3:,.1f}",
                f"{statistics.median(run.saving for run in runs):.1%}",
                f"{total(runs, 'fitting_after') / faces:.1%}",
                f"{max(run.shift for run in runs):.0f}",
                f"{sum(broken)} ({sum(map(bool, broken))})",
                f"{statistics.median(seconds):,.0f} / {max(seconds):,.0f}",
            ]
        )
    heading = ["Method", "Offcut (m)", "Median saving", "Faces that fit", "Largest shift (mm)"]
    table([*heading, "Broken promises (floors)", "Processor time, median / most (ms)"], rows)


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--each", action="store_true", help="also list the offcut of every floor")
    arguments = options.parse_args()
    script = find_checker(arguments) or sys.exit("Give the checking script with --check.")
    floors = load_floors(arguments.folder)
    share = {name: len(topology(floor).rectangles) / len(floor.rooms) for name, floor in floors.items()}
    taken = {name: floor for name, floor in floors.items() if share[name]}
    for floor in list(taken.values())[:1]:
        for method in METHODS.values():
            method(floor)  # loads the libraries, so that no floor is charged for that
    found = {}
    for number, (name, floor) in enumerate(taken.items(), 1):
        print(f"{number} of {len(taken)}: {name}", file=sys.stderr)
        found[name] = {label: measure(method, floor, script) for label, method in METHODS.items()}

    print(f"Left out, with no rectangle: {', '.join(name for name in floors if name not in taken) or 'none'}.\n")
    summarise("Floors with a rectangle", list(found.values()))
    summarise(f"Floors with {MOSTLY:.0%} rectangles or more", [found[n] for n in found if share[n] >= MOSTLY])
    for method in METHODS:
        lines = [line for runs in found.values() for line in runs[method].broken]
        kinds = Counter(next((kind for words, kind in PROMISES.items() if words in line), "other") for line in lines)
        worse = sum(runs[method].saving < 0 for runs in found.values())
        broken = ", ".join(f"{kind} {count}" for kind, count in kinds.most_common()) or "none"
        print(f"{method}: floors made worse {worse}; broken promises: {broken}.")
    if arguments.each:
        print()
        rows = [
            [name, f"{share[name]:.0%}", runs["Wall method"].figures["offcut_before"]]
            + [run.figures["offcut_after"] for run in runs.values()]
            for name, runs in found.items()
        ]
        table(["Floor", "Rectangles", "As drawn", *METHODS], rows)


if __name__ == "__main__":
    main()
