"""The take-off's `wall_m2` beside the net wall areas that IFC models carry themselves.

    python benchmarks/wall_areas.py FOLDER

The take-off reads none of those quantities. It counts the walls of rooms, so the table also gives the model's area
of the walls that bound no room, such as parapets and foundations. docs/materials.md explains each miss.
"""

from __future__ import annotations

import argparse
import sys
import tempfile
from pathlib import Path
from statistics import mean

import ifcopenshell
import ifcopenshell.util.element
import ifcopenshell.util.unit
from common import table

from compas_offcut import complete, read, takeoff
from compas_offcut.formats.ifc.source import prepare

TOLERANCE = 12.0  # percent

# What exporters call the net area of a wall's side. Where there are two, their mean is taken.
NET_AREAS = (
    ("NetSideArea",),
    ("Seitenfläche links - Netto", "Seitenfläche rechts - Netto"),
    ("left face area", "right face area"),
    ("Area",),
    ("Fläche",),
)


def own_areas(path: Path) -> dict[str, float]:
    """The square metres of each wall that states them, by its GlobalId."""
    with tempfile.TemporaryDirectory() as folder:
        prepare(path, Path(folder, "model.ifc"))  # it mends the headers of old exporters
        model = ifcopenshell.open(Path(folder, "model.ifc"))
    scale, found = ifcopenshell.util.unit.calculate_unit_scale(model, "AREAUNIT"), {}
    for wall in model.by_type("IfcWall"):
        stated = {
            key: value for one in ifcopenshell.util.element.get_psets(wall).values() for key, value in one.items()
        }
        names = next((names for names in NET_AREAS if all(name in stated for name in names)), None)
        if names:
            found[wall.GlobalId] = mean(stated[name] for name in names) * scale
    return found


def main() -> int:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    options.add_argument("folder", type=Path, help="a folder of .ifc and .ifczip files")
    rows, misses = [], []
    for path in sorted(options.parse_args().folder.glob("*.ifc*")):
        if not (own := own_areas(path)):
            continue
        floors = read(path)
        figures = [takeoff(floor, masonry="uk-block", pieces=False).before for floor in floors]
        counted, whole = sum(one.materials["masonry"]["wall_m2"] for one in figures), sum(own.values())
        walls = [wall for floor in floors for wall in complete(floor).walls if wall.left or wall.right]
        of_rooms = sum(own.get(name, 0.0) for name in {name for wall in walls for name in wall.ids})
        off, off_rooms = (100 * (counted / area - 1) for area in (whole, of_rooms))
        rows.append(
            [
                path.stem,
                f"{whole:,.0f}",
                f"{counted:,.0f}",
                f"{off:+.1f}%",
                f"{whole - of_rooms:,.0f}",
                f"{off_rooms:+.1f}%",
            ]
        )
        misses += [path.name] * (abs(off) > TOLERANCE)
    table(["Model", "Its own (m2)", "`wall_m2`", "Difference", "Bounding no room (m2)", "Without those"], rows)
    print(*(f"Over {TOLERANCE:g}% out: {name}" for name in misses), sep="\n")
    return int(not rows)


if __name__ == "__main__":
    sys.exit(main())
