"""How time and memory grow with the number of rooms.

    python benchmarks/scaling.py FLOOR.json [--only copies|connected]

copies     The floor, and the floor beside nine copies of itself. Each copy is stretched a little, so that no piece
           repeats another. Times are the median of five runs to the end, taken in turns. Memory is the peak
           that Python and NumPy allocate during a call of its own.
connected  A generated floor of 201 rooms and one of 2,001, each all of one piece, with the usual time limit.
"""

from __future__ import annotations

import argparse
import gc
import random
import tracemalloc
from statistics import median
from time import perf_counter
from typing import Any, NamedTuple

from common import table

from compas_offcut import Floor, Opening, Result, Room, optimise, read
from compas_offcut.memory import forget

FITS = {"Module": {"module": 300}, "Materials": {"masonry": "uk-block", "board": "1200x2400", "tile": "300x300+3"}}
HEADING = ["Fit", "Rooms", "Saved", "Status", "Gap", "Seconds"]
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
    gc.collect()  # of the run before
    started = perf_counter()
    result = optimise(floor, **options)
    return Run(perf_counter() - started, result)


def peak_megabytes(floor: Floor, **options: Any) -> float:
    floor = floor.copy()
    forget()
    tracemalloc.start()
    optimise(floor, time_limit=TO_THE_END, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def described(fit: str, seconds: float, result: Result) -> list[object]:
    saved, status = result.saving / result.waste_before, "out of time" if result.timed_out else result.status
    return [fit, len(result.floor.rooms), f"{saved:.1%}", status, f"{result.gap:.1%}", f"{seconds:.2f}"]


def ten_copies(floor: Floor) -> None:
    rows, floors = [], (copies(floor, 1), copies(floor, 10))
    for fit, options in FITS.items():
        timed(floors[0], **options)  # loads the code
        turns = [[timed(each, time_limit=TO_THE_END, **options) for each in floors] for _ in range(5)]
        seconds = [median(run.seconds for run in runs) for runs in zip(*turns)]
        megabytes = [peak_megabytes(each, **options) for each in floors]
        for run, time, memory in zip(turns[-1], seconds, megabytes):
            rows.append([*described(fit, time, run.result), f"{memory:.1f}"])
        rows.append([fit, "10 times", "", "", "", *(f"{ten / one:.1f} times" for one, ten in (seconds, megabytes))])
    table([*HEADING, "Peak MB"], rows)
    print("Target: ten times the rooms take at most 12 times the time and memory.\n")


def one_piece() -> None:
    rows = []
    for fit, options in FITS.items():
        timed(connected(wings=1, length=4), **options)  # loads the code
        rows += [described(fit, *timed(connected(wings), **options)) for wings in (2, 20)]
    table(HEADING, rows)
    print("Target: 2,001 rooms end with a gap under 10%.\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("floor")
    parser.add_argument("--only", choices=["copies", "connected"])
    arguments = parser.parse_args()
    if arguments.only != "connected":
        print("## copies\n")
        ten_copies(read(arguments.floor)[0])
    if arguments.only != "copies":
        print("## connected\n")
        one_piece()
