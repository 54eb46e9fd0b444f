"""How time and memory grow with the number of rooms.

    python benchmarks/scaling.py FLOOR.json [--only copies|connected]

copies     The floor, and the floor beside nine copies of itself. Each copy is stretched a little, so that no piece
           repeats another. Times are the median of five runs to the end, taken in turns.
connected  A generated floor of 201 rooms and one of 2,001, each all of one piece, with the usual time limit.

Memory is the peak that Python and NumPy allocate during a call of its own, which runs to the end.
"""

from __future__ import annotations

import argparse
import random
import tracemalloc
from statistics import median
from time import perf_counter
from typing import Any, NamedTuple

from common import table

from compas_offcut import Floor, Opening, Result, Room, optimise, read
from compas_offcut.memory import forget

FITS = {"Module": {"module": 300}, "Materials": {"masonry": "uk-block", "board": "1200x2400", "tile": "300x300+3"}}
TO_THE_END = 3600  # seconds


class Run(NamedTuple):
    seconds: float
    result: Result


def copies(floor: Floor, count: int) -> Floor:
    """So many copies side by side, each a ten-thousandth larger than the last."""
    xs = [x for room in floor.rooms for x, _ in room.polygon]
    step, rooms, openings = 1.2 * (max(xs) - min(xs)) + 10000, [], []

    def moved(points: Any, number: int) -> list[tuple[float, float]]:
        scale = 1 + number / 10000
        return [(x * scale + number * step, y * scale) for x, y in points]

    for number in range(count):
        rooms += [room.with_rings([moved(ring, number) for ring in room.rings]) for room in floor.rooms]
        openings += [Opening(*moved((o.start, o.end), number), o.kind, o.sill, o.height) for o in floor.openings]
    return Floor(rooms, openings, height=floor.height)


def connected(wings: int = 20, length: int = 50) -> Floor:
    """Wings back to back, each a corridor between two rows of rooms of random widths, all off one spine."""
    rng, rooms, openings, y = random.Random(1), [], [], 0
    total = 3500 * length
    for _ in range(wings):
        for side, count in ((1, length), (0, 1), (-1, length - 1)):
            depth = rng.randrange(3500, 5500, 5) if side else rng.randrange(1500, 2000, 5)
            cuts = [0, *(round(total * (n + rng.uniform(-0.15, 0.15)) / count) for n in range(1, count)), total]
            for left, right in zip(cuts, cuts[1:]):
                rooms.append(Room.rectangle(left, y, right - left - 100, depth))
                door = y + depth + 50 if side > 0 else y - 50
                openings += [Opening((left + 150, door), (left + 1050, door))] if side else []
            y += depth + 100
    return Floor([*rooms, Room.rectangle(-2500, 0, 2400, y - 100)], openings)


def timed(floor: Floor, **options: Any) -> Run:
    floor = floor.copy()
    forget()
    started = perf_counter()
    result = optimise(floor, **options)
    return Run(perf_counter() - started, result)


def peak_megabytes(floor: Floor, **options: Any) -> float:
    floor = floor.copy()
    forget()
    tracemalloc.start()
    optimise(floor, **{**options, "time_limit": TO_THE_END})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def compare(small: Floor, large: Floor, repeats: int, **limit: float) -> None:
    """Print the figures of two floors, and their ratios, for each fit."""
    rows = []
    for fit, options in FITS.items():
        timed(small, **options, **limit)  # loads the code
        turns = [[timed(floor, **options, **limit) for floor in (small, large)] for _ in range(repeats)]
        seconds = [median(run.seconds for run in runs) for runs in zip(*turns)]
        megabytes = [peak_megabytes(floor, **options) for floor in (small, large)]
        for (_, result), time, memory in zip(turns[-1], seconds, megabytes):
            saved = f"{result.saving / result.waste_before:.1%}"
            ended = "out of time" if result.timed_out else result.status
            rows.append(
                [fit, len(result.floor.rooms), f"{time:.2f}", f"{memory:.1f}", saved, ended, f"{result.gap:.1%}"]
            )
        times = (f"{second / first:.1f} times" for first, second in (seconds, megabytes))
        rows.append([fit, f"{len(large.rooms) / len(small.rooms):.1f} times", *times, "", "", ""])
    table(["Fit", "Rooms", "Seconds", "Peak MB", "Saved", "Status", "Gap"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("floor")
    parser.add_argument("--only", choices=["copies", "connected"])
    arguments = parser.parse_args()
    if arguments.only != "connected":
        print("## copies\n")
        one = read(arguments.floor)[0]
        compare(copies(one, 1), copies(one, 10), repeats=5, time_limit=TO_THE_END)
    if arguments.only != "copies":
        print("## connected\n")
        compare(connected(wings=2), connected(wings=20), repeats=1)
    print("Targets: ten times the rooms take at most 12 times the time and memory; 2,001 rooms have a gap under 10%.")
