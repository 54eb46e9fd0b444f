"""How many unseen drawings are read rightly with no flags, and whether the wrong ones say that they are in doubt.

    python benchmarks/sheets.py FOLDER [--labels benchmarks/sheets.json]

The labels give, for each file name, the repository and the path that it came from, its unit, and its plans. A plan has
`rooms`, spaces that `may` count (porches, stairs, cupboards), and the offsets of its `copies`; a turned copy is
another plan of the same name. Each room is a name and one box or polygon for each of its zones, in the file's own
coordinates. Files that FOLDER lacks are passed over.
"""

from __future__ import annotations

import argparse
import json
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
import shapely.affinity
from common import table

from compas_offcut import Floor, InputError, read
from compas_offcut.model.values import MILLIMETRES

SAME_ROOM = 0.6  # intersection over union; the labels are boxes, read off a picture
WITHIN = 0.1  # of the labelled rooms, that may be wrong


class Score(NamedTuple):
    """One reading against its labels. `missed` and `extra` are the shapes of the rooms that have no match."""

    labelled: int
    optional: int
    found: int
    missed: list[Any]
    extra: list[Any]
    has_unit: bool

    @property
    def is_right(self) -> bool:
        return self.has_unit and max(len(self.missed), len(self.extra)) <= WITHIN * self.labelled

    @property
    def has_number(self) -> bool:
        """Whether it is right by the unit and the number of rooms alone."""
        slack = WITHIN * self.labelled
        return self.has_unit and self.labelled - slack <= self.found <= self.labelled + self.optional + slack


def _shape(zones: Sequence[Any], offset: Sequence[float]) -> Any:
    parts = [shapely.Polygon(zone).buffer(0) if isinstance(zone[0], list) else shapely.box(*zone) for zone in zones]
    return shapely.affinity.translate(shapely.union_all(parts), *offset)


def _unmatched(plan: dict[str, Any], offset: Sequence[float], found: np.ndarray) -> tuple[list[Any], set[int]]:
    """The rooms of a plan that were missed, and the places of the found ones that its labels account for."""
    optional = shapely.union_all([_shape(zones, offset) for _, *zones in plan.get("may", [])] or [shapely.Polygon()])
    rest = shapely.difference(found, optional)
    known = set((shapely.area(rest) < shapely.area(found) / 2).nonzero()[0].tolist())
    missed = []
    for _, *zones in plan["rooms"]:
        room = _shape(zones, offset)
        shared = shapely.area(shapely.intersection(found, room))
        # An open plan may be read as one room, or as one for each zone.
        own = [at for at in np.argsort(-shared)[: len(zones)].tolist() if shared[at] > rest[at].area / 2]
        whole = shapely.union_all([*rest[own], *shapely.intersection(found[own], room)])
        if own and shared[own].sum() >= SAME_ROOM * whole.union(room).area:
            known.update(own)
        else:
            missed.append(room)
    return missed, known


def score(floors: Sequence[Floor], labels: dict[str, Any]) -> Score:
    """Match the rooms that were read with those that were labelled. Any one copy of a plan may be the one read."""
    scale = MILLIMETRES[floors[0].units]
    rooms = [shapely.Polygon(room.polygon, room.holes).buffer(0) for floor in floors for room in floor.rooms]
    found = shapely.transform(np.array(rooms, object), lambda points: points / scale)
    missed, known = [], set()
    storeys = {plan["name"]: plan for plan in reversed(labels["plans"])}
    for name in storeys:
        drawings = [plan for plan in labels["plans"] if plan["name"] == name]
        tries = [_unmatched(plan, offset, found) for plan in drawings for offset in [(0, 0), *plan.get("copies", [])]]
        own_missed, own_known = min(tries, key=lambda one: len(one[0]))
        missed += own_missed
        known |= own_known
    return Score(
        labelled=sum(len(plan["rooms"]) for plan in storeys.values()),
        optional=sum(len(plan.get("may", [])) for plan in storeys.values()),
        found=len(found),
        missed=missed,
        extra=[room for at, room in enumerate(found) if at not in known],
        has_unit=floors[0].units == labels["unit"],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--labels", type=Path, default=Path(__file__).with_suffix(".json"))
    given = parser.parse_args()
    rows, verdicts = [], []
    for name, labels in json.loads(given.labels.read_text(encoding="utf-8")).items():
        if not (given.folder / name).exists():
            continue
        start = time.perf_counter()
        try:
            floors = read(given.folder / name)
        except InputError:
            rows.append([name, "refused", "", "", "", "", "", f"{time.perf_counter() - start:.1f}"])
            verdicts.append((False, False, False))
            continue
        seconds, one = time.perf_counter() - start, score(floors, labels)
        doubts = ", ".join(sorted({doubt.code or "" for floor in floors for doubt in floor.doubts}))
        verdict = "right" if one.is_right else "wrong" if one.has_unit else "wrong unit"
        rows.append([name, verdict, one.labelled, one.found, len(one.missed), len(one.extra), doubts, f"{seconds:.1f}"])
        verdicts.append((one.is_right, one.has_number, not doubts))
    table(["File", "Reading", "Labelled", "Found", "Missed", "Extra", "Doubts", "Seconds"], rows)
    by_place, by_number, is_sure = np.array(verdicts, bool).reshape(-1, 3).T
    totals = [
        [measure, len(is_right), is_right.sum(), (is_right & ~is_sure).sum(), (~is_right & is_sure).sum()]
        for measure, is_right in (("Room by room", by_place), ("Number of rooms", by_number))
    ]
    table(["Measure", "Plans", "Right", "Right and doubted", "Wrong and sure"], totals)


if __name__ == "__main__":
    main()
