"""Draw docs/images/editing.png: the example model and its edited copy, each cut through the walls.

python benchmarks/editing_picture.py
"""

from __future__ import annotations

import tempfile
from pathlib import Path

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import shapely
from PIL import Image, ImageDraw, ImageFont

from compas_offcut import api

ROOT = Path(__file__).resolve().parents[1]
CUT = 1200.0  # mm above the floor
SCALE = 0.16  # pixels in a millimetre, before the picture is halved
MARGIN = 90
COLOURS = {"IfcFurnishingElement": "#e4e0d8", "IfcWall": "#303030", "IfcDoor": "#b06e20", "IfcWindow": "#3c86c8"}
RED = "#d73c28"


def section(path: Path) -> dict[str, list]:
    """What the cut passes through, by class. Furniture is seen from above."""
    settings, model = ifcopenshell.geom.settings(), ifcopenshell.open(path)
    settings.set("use-world-coords", True)
    found: dict[str, list] = {kind: [] for kind in COLOURS}
    for kind, element in ((name, one) for name in COLOURS for one in model.by_type(name)):
        shape = ifcopenshell.geom.create_shape(settings, element)
        triangles = np.reshape(shape.geometry.verts, (-1, 3))[np.reshape(shape.geometry.faces, (-1, 3))] * 1000
        if kind == "IfcFurnishingElement":
            found[kind].append(shapely.multipoints(triangles[..., :2].reshape(-1, 2)).convex_hull)
            continue
        lines = []
        for triangle in triangles:
            edges = [(a, b) for a, b in zip(triangle, np.roll(triangle, 1, axis=0)) if (a[2] < CUT) != (b[2] < CUT)]
            lines += [[(a + (b - a) * (CUT - a[2]) / (b[2] - a[2]))[:2].round() for a, b in edges]] if edges else []
        found[kind] += shapely.get_parts(shapely.build_area(shapely.MultiLineString(lines))).tolist()
    return found


def panel(cut: dict[str, list], bounds: np.ndarray, title: str, old: object = None, moves: tuple = ()) -> Image.Image:
    size = ((bounds[2:] - bounds[:2]) * SCALE + (2 * MARGIN, 2 * MARGIN)).astype(int)
    image = Image.new("RGB", tuple(size), "white")
    draw, font = ImageDraw.Draw(image), ImageFont.load_default(44)

    def pixels(shape: object) -> list[tuple[float, float]]:
        points = shapely.get_coordinates(shape)
        return [((x - bounds[0]) * SCALE + MARGIN, (bounds[3] - y) * SCALE + MARGIN) for x, y in points]

    for kind, shapes in cut.items():
        for shape in shapes:
            draw.polygon(pixels(shape.exterior), fill=COLOURS[kind])
    if old is not None:
        for gone in shapely.get_parts(old.difference(shapely.union_all(cut["IfcWall"]).buffer(1))):
            draw.polygon(pixels(gone.exterior), fill=RED)
    for move in moves:
        middle = np.average([move.start, move.end], 0, (2, 1)) + np.array(move.vector) / move.distance * 380
        draw.text(pixels(shapely.Point(middle))[0], f"{move.distance:.0f}", RED, font, anchor="mm")
    draw.text((MARGIN, 20), title, "black", font)
    return image


if __name__ == "__main__":
    source = ROOT / "examples" / "apartment.ifc"
    result = api.optimise(api.editable(api.read(source)[0]), 300)
    with tempfile.TemporaryDirectory() as folder:
        api.write(Path(folder, "out.ifc"), result)
        before, after = section(source), section(Path(folder, "out.ifc"))
    walls = shapely.union_all(before["IfcWall"])
    box = np.array(walls.bounds)
    left = panel(before, box, "Source")
    right = panel(after, box, "Output: red is where walls stood, with each move in mm", walls, tuple(result.moves))
    both = Image.new("RGB", (2 * left.width, left.height))
    both.paste(left), both.paste(right, (left.width, 0))
    both.reduce(2).quantize(48).save(ROOT / "docs" / "images" / "editing.png", optimize=True)
