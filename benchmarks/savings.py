"""What the wall method saves of a 300 mm module, and whether it keeps its promises.

    python benchmarks/savings.py FOLDER [--free] [--quick]

Each floor is also solved turned, mirrored, reordered and at survey coordinates, and with at most five moves.
"""

from __future__ import annotations

import math
import random
import statistics
import sys
from collections import Counter
from collections.abc import Callable

from common import check_plan, find_checker, load_floors, parser, table

from compas_offcut import Floor, Opening, Result, optimise, shortlist


def mapped(floor: Floor, move: Callable[[float, float], tuple[float, float]]) -> Floor:
    rooms = [room.with_rings([[move(*point) for point in ring] for ring in room.rings]) for room in floor.rooms]
    return floor.with_plan(rooms, [Opening(move(*o.start), move(*o.end), o.kind) for o in floor.openings])


def reordered(floor: Floor) -> Floor:
    rng = random.Random(1)
    rooms = [room.with_rings([ring[1:] + ring[:1] for ring in room.rings]) for room in floor.rooms]
    return floor.with_plan(rng.sample(rooms, len(rooms)), rng.sample(floor.openings, len(floor.openings)))


COS, SIN = math.cos(math.radians(37)), math.sin(math.radians(37))
VARIANTS: dict[str, Callable[[Floor], Floor]] = {
    "Turned by 37 degrees": lambda floor: mapped(floor, lambda x, y: (x * COS - y * SIN, x * SIN + y * COS)),
    "Mirrored": lambda floor: mapped(floor, lambda x, y: (-x, y)),
    "Reordered": reordered,
    "At 2.6e9 mm": lambda floor: mapped(floor, lambda x, y: (x + 2.6e9, y + 2.6e9)),
}


def percent(result: Result) -> float:
    return 100 * result.saving / result.waste_before if result.waste_before else 0.0


def agrees(result: Result, figures: dict) -> bool:
    return all(
        (own.faces, own.fitting) == (figures["faces"], figures[f"fitting_{when}"])
        and abs(own.offcut - figures[f"offcut_{when}"]) <= 0.11
        for when, own in (("before", result.before), ("after", result.after))
    )


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--quick", action="store_true", help="leave out the variants")
    options.add_argument("--free", action="store_true", help="as with --no-protect --min-shift 0")
    arguments = options.parse_args()
    rules = {"protect": False, "min_shift": 0} if arguments.free else {}
    checker, floors = find_checker(arguments), load_floors(arguments.folder)
    results, five, broken, agreeing = [], [], 0, 0
    changes: dict[str, list[tuple[float, str]]] = {} if arguments.quick else {name: [] for name in VARIANTS}
    for name, floor in floors.items():
        results.append(result := optimise(floor, **rules))
        faults, figures = check_plan(checker, floor, result.floor) if checker else ([], {})
        broken, agreeing = broken + len(faults), agreeing + bool(figures and agrees(result, figures))
        if result.saving > 0:
            five.append(100 * shortlist(result).details["share"])
        for variant, found in changes.items():
            other = optimise(VARIANTS[variant](floor), **rules)
            faults += check_plan(checker, other.original, other.floor)[0] if checker else []
            found.append((abs(percent(other) - percent(result)), name))
        print(f"{name}: {percent(result):.1f}%, {result.status}, gap {result.gap:.1%}", *faults, file=sys.stderr)

    savings, faces = list(map(percent, results)), sum(result.before.faces for result in results)
    fitting = (100 * sum(getattr(result, when).fitting for result in results) / faces for when in ("before", "after"))
    statuses = Counter(result.status for result in results)
    rows = [
        ["Floors", len(results)],
        ["Offcut saved, median floor", f"{statistics.median(savings):.1f}%"],
        ["Offcut saved, least and most", f"{min(savings):.1f}% and {max(savings):.1f}%"],
        ["Faces that fit, before and after", "{:.1f}% and {:.1f}%".format(*fitting)],
        ["Broken promises", broken if checker else "not checked"],
        ["Floors whose figures agree with the check", agreeing if checker else "not checked"],
        ["Status", ", ".join(f"{count} {status}" for status, count in statuses.most_common())],
        ["Largest gap", f"{max(result.gap for result in results):.1%}"],
        ["Share of the saving from the best five moves, median floor", f"{statistics.median(five or [0]):.0f}%"],
        ["The same, least and most", f"{min(five, default=0):.0f}% and {max(five, default=0):.0f}%"],
    ]
    table(["Figure", "Value"], rows)
    if changes:
        table(
            ["Variant", "Largest change in saving, points", "On"],
            [[v, f"{max(c)[0]:.2f}", max(c)[1]] for v, c in changes.items()],
        )


if __name__ == "__main__":
    main()
