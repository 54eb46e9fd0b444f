"""Time the three solvers on the same problems, in one run and with nothing remembered.

    python benchmarks/speed.py FOLDER [--only module|materials]

All solvers get the same presolve and the same pieces. Their start-up is outside the times.
"""

from __future__ import annotations

import statistics
import sys
from typing import NamedTuple

import numpy as np
from common import load_floors, parser, table

from compas_offcut import Floor, Result, SolverError, optimise
from compas_offcut.memory import forget
from compas_offcut.methods.walls.floor_problem import STAGES

JOBS = {"module": {"module": 300}, "materials": {"masonry": "uk-block", "board": "1200x2400", "tile": "300x300+3"}}
PEERS = ("gurobi", "highs")
SLIDER_ROOMS = 30


class Run(NamedTuple):
    """One floor's results by solver. A solver whose licence refused the floor is left out."""

    name: str
    results: dict[str, Result]

    def seconds(self, solver: str, stage: str = "solve") -> float:
        return self.results[solver].seconds[stage]


def timed(floor: Floor, **options: object) -> Result:
    """The quickest of a few calls, or of one where a call takes long."""
    results: list[Result] = []
    while len(results) < 5 and sum(result.seconds["total"] for result in results) < 0.5:
        forget()
        results.append(optimise(floor, **options))
    return min(results, key=lambda result: result.seconds["total"])


def measure(floors: dict[str, Floor], options: dict, peers: list[str]) -> list[Run]:
    runs = []
    for name, floor in floors.items():
        runs.append(run := Run(name, {"auto": timed(floor, **options)}))
        for peer in peers:
            try:
                run.results[peer] = timed(floor, solver=peer, **options)
            except SolverError as error:
                print(f"{name}: {error}", file=sys.stderr)
        times = (f"{s} {1000 * run.seconds(s):.0f} ms {r.objective:.1f} {r.gap:.1%}" for s, r in run.results.items())
        print(name, *times, sep=" | ", file=sys.stderr)
    return runs


def against(runs: list[Run], peer: str) -> list[object]:
    runs = [run for run in runs if peer in run.results]
    ratios = [run.seconds("auto") / run.seconds(peer) for run in runs]
    whole = [run.seconds("auto", "total") / run.seconds(peer) for run in runs]
    worse = [
        run.results["auto"].objective / run.results[peer].objective - 1 for run in runs if run.results[peer].objective
    ]
    return [
        peer,
        len(runs),
        f"{statistics.geometric_mean(ratios):.3f}",
        f"{max(ratios):.2f}",
        f"{statistics.median(whole):.2f}",
        f"{max(worse):+.3%}",
        f"{min(worse):+.3%}",
    ]


def report(runs: list[Run]) -> None:
    solvers = list(dict.fromkeys(solver for run in runs for solver in run.results))
    heading = ["Against", "Floors", "Solve time, geometric mean", "Worst floor", "Whole call, median"]
    table([*heading, "Objective, worst", "Objective, best"], [against(runs, peer) for peer in solvers[1:]])
    rows = []
    for solver in solvers:
        own = [run.results[solver] for run in runs if solver in run.results]
        median = statistics.median(result.seconds["solve"] for result in own)
        cut_short = sum(any("time limit" in text for text in result.warnings) for result in own)
        rows.append([solver, len(own), f"{1000 * median:.0f}", cut_short])
    table(["Solver", "Floors", "Median solve, ms", "Stopped by the time limit"], rows)
    medians = [f"{1000 * statistics.median(run.seconds('auto', s) for run in runs):.1f}" for s in (*STAGES, "total")]
    table(["Median, ms", *STAGES, "total"], [["auto", *medians]])
    small = [1000 * r.seconds("auto", "total") for r in runs if len(r.results["auto"].floor.rooms) <= SLIDER_ROOMS]
    if small:
        median, high = np.percentile(small, [50, 95])
        print(
            f"{len(small)} floors of up to {SLIDER_ROOMS} rooms, whole call: median {median:.0f} ms, "
            f"95th percentile {high:.0f} ms, {sum(ms <= 100 for ms in small)} within 100 ms.\n"
        )


if __name__ == "__main__":
    options = parser(__doc__)
    options.add_argument("--only", choices=list(JOBS))
    options.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    arguments = options.parse_args()
    for job in [arguments.only] if arguments.only else JOBS:
        print(f"## {job}\n")
        report(measure(load_floors(arguments.folder), JOBS[job], arguments.peers))
