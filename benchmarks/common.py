"""What the benchmarks share: a folder of floors, the independent check, and tables."""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path

from compas_offcut import Floor, read, write
from compas_offcut.model.room import DEFAULT_HEIGHT


def parser(description: str | None) -> argparse.ArgumentParser:
    """The arguments of every benchmark: a folder of floors and, optionally, a checking script."""
    options = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    options.add_argument("folder", type=Path, help="a folder of floor JSON files")
    options.add_argument("--check", type=Path, metavar="SCRIPT", help="check_plan.py; by default beside the folder")
    return options


def load_floors(folder: Path) -> dict[str, Floor]:
    """The first floor of each JSON file in a folder, by the file's name."""
    floors = {path.stem: read(path)[0] for path in sorted(folder.glob("*.json"))}
    if not floors:
        sys.exit(f"There are no .json floors in {folder}.")
    return floors


def is_measured(floor: Floor) -> bool:
    """Whether the floor has the heights of its openings, and a height that is not the usual stand-in."""
    return floor.height not in (None, DEFAULT_HEIGHT) and any(opening.height is not None for opening in floor.openings)


def find_checker(arguments: argparse.Namespace) -> Path | None:
    """The checking script, or None after saying that there is none."""
    script = arguments.check or arguments.folder.resolve().parent / "check_plan.py"
    if script.is_file():
        return script
    print(f"No {script.name}, so promises are not checked independently.", file=sys.stderr)
    return None


def check_plan(script: Path, before: Floor, after: Floor, *flags: str) -> tuple[list[str], dict]:
    """Run the checking script on two floors, and return its broken promises and its figures."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, name) for name in ("before.json", "after.json")]
        for path, floor in zip(paths, (before, after)):
            write(path, floor)
        done = subprocess.run([sys.executable, script, *paths, *flags], capture_output=True, text=True, check=False)
    if not done.stdout:
        raise RuntimeError(f"{script.name} failed on {before.name}: {done.stderr}")
    *broken, figures = done.stdout.splitlines()
    return broken, json.loads(figures)


def table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table."""
    for row in (heading, ["---"] * len(heading), *rows):
        print("|", " | ".join(map(str, row)), "|")
    print()
