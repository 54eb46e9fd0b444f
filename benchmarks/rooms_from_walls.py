"""How many rooms come back from the walls alone, and how reading grows with the size of a drawing.

    python benchmarks/rooms_from_walls.py FOLDER [--scale DRAWING.dxf]

Each DXF, .3dm and IFC file in FOLDER that has both rooms and walls is copied without its rooms and read again. A room
comes back if one that is found overlaps it by more than 0.9, as intersection over union.
"""

from __future__ import annotations

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely
from common import table

from compas_offcut import Floor, InputError, read
from compas_offcut.formats.cad import words

SAME_ROOM = 0.9
SAME_LEVEL = 1000.0  # mm

MEASURE = """
import json, sys, threading, time
import compas_offcut.formats.dxf, psutil
from compas_offcut import InputError, read
sizes, start = [psutil.Process().memory_info().rss], time.process_time()
def watch():  # the system's own peak would start from that of the parent process
    while not time.sleep(0.05):
        sizes.append(psutil.Process().memory_info().rss)
threading.Thread(target=watch, daemon=True).start()
try:
    rooms = sum(len(floor.rooms) for floor in read(sys.argv[1]))
except InputError as error:
    rooms = "refused: " + str(error).partition(": ")[2][:70]
print(json.dumps([rooms, time.process_time() - start, max(sizes) - sizes[0]]))
"""


def areas(floors: Sequence[Floor]) -> np.ndarray:
    shapes = [shapely.Polygon(room.polygon, room.holes) for floor in floors for room in floor.rooms]
    return shapely.make_valid(np.array(shapes, object))


def come_back(floor: Floor, found: Sequence[Floor]) -> int:
    """How many rooms of a floor are among those found on its level."""
    own = areas([floor])
    others = areas([one for one in found if abs((one.elevation or 0) - (floor.elevation or 0)) <= SAME_LEVEL])
    a, b = shapely.STRtree(others).query(own, "intersects")
    overlap = shapely.area(shapely.intersection(own[a], others[b])) / shapely.area(shapely.union(own[a], others[b]))
    return len(set(a[overlap > SAME_ROOM].tolist()))


def without_rooms(path: Path, floors: Sequence[Floor], folder: Path) -> Path:
    """A copy of a file less its rooms, and less whatever else is on their layers or on layers named for rooms."""
    ids = {room.id.split("/")[0] for floor in floors for room in floor.rooms if room.id}
    copy = folder / path.with_suffix(path.suffix.replace("zip", "")).name
    if path.suffix == ".dxf":
        from ezdxf import recover

        document, _ = recover.readfile(path)
        space = document.modelspace()
        layers = {entity.dxf.layer for entity in space if entity.dxf.handle in ids}
        for entity in list(space):
            is_room = entity.dxf.layer in layers or words.role(entity.dxf.layer) in ("rooms", "holes")
            if is_room and entity.dxftype() not in ("TEXT", "MTEXT"):
                space.delete_entity(entity)
        document.saveas(copy)
    elif path.suffix == ".3dm":
        import rhino3dm

        model = rhino3dm.File3dm.Read(str(path))
        for key in [thing.Attributes.Id for thing in model.Objects if str(thing.Attributes.Id) in ids]:
            model.Objects.Delete(key)
        model.Write(str(copy), 7)
    else:
        import ifcopenshell

        from compas_offcut.formats.ifc.source import prepare

        prepare(path, copy)  # unzips it, and mends an old header
        model = ifcopenshell.open(str(copy))
        for kind in ("IfcRelSpaceBoundary", "IfcSpace"):
            for entity in model.by_type(kind):
                model.remove(entity)
        model.write(str(copy))
    return copy


def recovery(paths: Sequence[Path], folder: Path) -> None:
    rows, shares = [], []
    for path in paths:
        floors = read(path)
        if not any(wall.ids for floor in floors for wall in floor.walls):
            print(f"{path.name} has no walls.", file=sys.stderr)
            continue
        try:
            found = read(without_rooms(path, floors, folder))
        except InputError as error:
            print(error, file=sys.stderr)
            found = []
        rooms, back = sum(len(floor.rooms) for floor in floors), sum(come_back(floor, found) for floor in floors)
        shares.append(back / rooms)
        rows.append([path.name, rooms, sum(len(floor.rooms) for floor in found), back, f"{back / rooms:.0%}"])
        print(*rows[-1], file=sys.stderr, flush=True)
    table(["File", "Rooms", "Found from walls", "Come back", "Share"], rows)
    print(f"Mean {statistics.mean(shares):.0%}, least {min(shares):.0%}.\n")


def repeated(path: Path, copies: int, folder: Path, as_blocks: bool) -> Path:
    """A drawing with its model space laid out many times side by side."""
    from ezdxf import bbox, recover

    document, _ = recover.readfile(path)
    space = document.modelspace()
    originals, size = list(space), bbox.extents(space, fast=True).size * 1.5
    block = document.blocks.new("Repeated") if as_blocks else None
    for entity in originals if block is not None else ():
        block.add_entity(entity.copy())
    for number in range(1, copies):
        x, y = size.x * (number % 5), size.y * (number // 5)
        if block is not None:
            space.add_blockref(block.name, (x, y))
        for entity in () if as_blocks else originals:
            space.add_entity(entity.copy().translate(x, y, 0))
    copy = folder / f"{copies} times.dxf"
    document.saveas(copy)
    return copy


def scaling(path: Path, folder: Path) -> None:
    floors = read(path)
    walls_only = without_rooms(path, floors, folder) if floors[0].rooms[0].id else path
    rows = []
    for copies in (1, 10, 1000):
        drawing = repeated(walls_only, copies, folder, as_blocks=copies > 10)
        done = subprocess.run([sys.executable, "-c", MEASURE, drawing], capture_output=True, text=True, check=True)
        rooms, seconds, more = json.loads(done.stdout)
        rows.append([copies, rooms, f"{seconds:.1f}", f"{more / 1e6:.0f}"])
    table([f"Copies of {path.name}", "Rooms", "CPU seconds", "More memory (MB)"], rows)


def main() -> None:
    options = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    options.add_argument("folder", type=Path, nargs="?", help="a folder of DXF, .3dm and IFC files")
    options.add_argument("--only", default="*", metavar="PATTERN", help="the files of the folder to try")
    options.add_argument("--scale", type=Path, metavar="DRAWING", help="a DXF file to repeat 10 and 1,000 times")
    arguments = options.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if arguments.folder:
            paths = sorted(arguments.folder.glob(arguments.only))
            recovery([path for path in paths if path.suffix in (".dxf", ".3dm", ".ifc", ".ifczip")], Path(folder))
        if arguments.scale:
            scaling(arguments.scale, Path(folder))


if __name__ == "__main__":
    main()
