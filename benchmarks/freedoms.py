"""What each freedom adds, on the floors that state their heights and the sizes of their openings.

    python benchmarks/freedoms.py FOLDER [--floors "bs_*" "kit_*"] [--release SRC]

The materials are `--masonry uk-block --board 1200x2400 --tile 300x300+3 --reuse room`. `--release` names the `src`
folder of another release, whose take-off then counts the same plans: a gain that is in the plan survives that.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
from fnmatch import fnmatch
from pathlib import Path
from statistics import median

from common import check_plan, find_checker, is_measured, load_floors, parser, table

from compas_offcut import Floor, Result, optimise, refuse, shortlist, write
from compas_offcut.model.rules import FREEDOMS

MATERIALS = {"masonry": "uk-block", "board": "1200x2400", "tile": "300x300+3", "reuse": "room"}


def fall(result: Result, column: str) -> float:
    before, after = (sum(own[column] for own in f.materials.values()) for f in (result.before, result.after))
    return 100 * (before - after) / before


def row(label: str, results: list[Result]) -> list[object]:
    falls = (median(fall(result, column) for result in results) for column in ("offcut_kg", "units", "bought_kg"))
    return [label, *(f"{one:.1f}%" for one in falls), median(len(result.moves) for result in results)]


def offcut_by(release: Path, floor: Floor) -> float:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "floor.json")
        write(path, floor)
        flags = [word for name, value in MATERIALS.items() for word in (f"--{name}", value)]
        command = [sys.executable, "-m", "compas_offcut", "takeoff", str(path), "--json", *flags]
        done = subprocess.run(command, env={**os.environ, "PYTHONPATH": str(release)}, capture_output=True, check=True)
    return sum(own["offcut_kg"] for own in json.loads(done.stdout)["floors"][0]["before"]["materials"].values())


def main() -> int:
    options = parser(__doc__)
    options.add_argument("--floors", nargs="+", default=["*"], metavar="PATTERN")
    options.add_argument("--release", type=Path, metavar="SRC")
    arguments = options.parse_args()
    floors = {
        name: floor
        for name, floor in load_floors(arguments.folder).items()
        if any(fnmatch(name, pattern) for pattern in arguments.floors) and is_measured(floor)
    }
    rows, by_count = [], {}
    for count, freedom in enumerate(FREEDOMS, 1):
        by_count[count] = [optimise(floor, adjust=FREEDOMS[:count], **MATERIALS) for floor in floors.values()]
        rows.append(row(freedom if count == 1 else f"and {freedom}", by_count[count]))
    walls, full = by_count[1], by_count[len(FREEDOMS)]
    unlike = [optimise(floor, adjust="all", alike=False, **MATERIALS) for floor in floors.values()]
    rows.append(row("all, and like openings may differ", unlike))
    print(f"The median of {len(floors)} floors:\n")
    table(["Free to change", "Less offcut", "Fewer units", "Less mass to buy", "Moves"], rows)

    script = find_checker(arguments)
    broken = [
        f"{name}: {fault}"
        for name, result in [*zip(floors, full), *zip(floors, unlike)]
        for fault in (check_plan(script, result.original, result.floor, "--adjust", "all")[0] if script else ())
    ]
    moved = {name: result for name, result in zip(floors, walls) if len(result.moves) > 2}
    best_two = {name: sorted(result.moves, key=lambda move: -move.saving)[:2] for name, result in moved.items()}
    kept = {name: refuse(r, [move.number for move in best_two[name]]).saving / r.saving for name, r in moved.items()}
    figures = [
        ["Broken promises", len(broken) if script else "not checked"],
        ["Floors that ran out of time", sum(result.timed_out for result in full)],
        ["Share of the best five moves, walls", f"{median(shortlist(r).details['share'] for r in walls):.0%}"],
        ["Share of the best five moves, all", f"{median(shortlist(r).details['share'] for r in full):.0%}"],
        ["Saving kept when the two best walls are refused", f"{median(kept.values()):.0%}"],
    ]
    if arguments.release:
        counts = [[offcut_by(arguments.release, floor) for floor in (r.original, r.floor)] for r in full]
        figures.append(["Less offcut by the other release", f"{median(1 - now / was for was, now in counts):.1%}"])
    table(["Figure", "Value"], figures)
    print(*(f"{name} keeps {share:.0%}" for name, share in kept.items()), *broken, sep="\n", file=sys.stderr)
    return int(bool(broken))


if __name__ == "__main__":
    sys.exit(main())
