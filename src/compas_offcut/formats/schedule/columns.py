"""The columns of a room schedule, and the rectangle that four of them give."""

from __future__ import annotations

from collections.abc import Sequence

from compas_offcut.formats.floor_json.keys import OPENING_KEYS, ROOM_KEYS, VERSION

# The columns in the order in which they are written, each with the other headings that it may have.
COLUMNS: dict[str, tuple[str, ...]] = {
    "name": ("room_name", "room", "space_name", "space", "label", "raumname", "raum", "nom", "nombre"),
    "x": ("x_position", "position_x", "x_coordinate", "x_coord", "pos_x", "x_pos", "origin_x", "x0", "left"),
    "y": ("y_position", "position_y", "y_coordinate", "y_coord", "pos_y", "y_pos", "origin_y", "y0", "bottom"),
    "width": ("w", "room_width", "breite", "largeur", "ancho"),
    "height": ("h", "room_height", "höhe", "hoehe", "hauteur", "alto"),
    "depth": ("length", "d", "room_depth", "room_length", "tiefe", "länge", "longueur", "profondeur", "largo"),
    "units": ("unit_of_length", "length_unit", "unit"),
    "floor": (),  # a storey, or else a floor finish: see storeys.py
    "level": ("storey", "story", "floor_name", "geschoss", "étage", "planta"),
    "type": ("room_type",),
    "id": ("global_id", "globalid", "guid"),
    "row_type": (),
    "clear_height": ("ceiling_height",),
    "sill": (),
    "polygon": (),
    "holes": (),
    "floor_height": (),
    "floor_elevation": (),
    "floor_number": (),
    "json": (),
    "floor_json": (),
    VERSION: (),
}
BOX = ("x", "y", "width", "height")
OUR_KEYS = {*ROOM_KEYS, *OPENING_KEYS}


def _sum(a: float, b: float) -> float:
    return float(f"{a + b:.15g}")


def rectangle(x: float, y: float, width: float, depth: float) -> list[list[float]]:
    right, top = _sum(x, width), _sum(y, depth)
    return [[x, y], [right, y], [right, top], [x, top]]


def bounds(points: Sequence[Sequence[float]]) -> list[float]:
    xs, ys = zip(*points)
    return [min(xs), min(ys), round(max(xs) - min(xs), 9), round(max(ys) - min(ys), 9)]
