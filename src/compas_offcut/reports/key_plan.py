"""A small plan of a room, which shows where each of its elevations lies."""

from __future__ import annotations

from collections.abc import Sequence

from markupsafe import Markup

from compas_offcut.model import Room, Surface
from compas_offcut.model.values import Point
from compas_offcut.reports.frame import Frame
from compas_offcut.reports.labels import Label, place
from compas_offcut.reports.laid_pieces import surface_bounds
from compas_offcut.reports.markup import join, tag
from compas_offcut.reports.picture import Picture
from compas_offcut.reports.plan_shapes import axes, middle

KEY_PLAN = 120.0  # px


def wall_letter(place: int) -> str:
    """A to Z, then AA and on. Numbers would be taken for those of the walls that moved."""
    return (wall_letter(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def key_plan(room: Room, surfaces: Sequence[Surface], frame: Frame) -> Picture:
    """The room as it lies on the plan, with the letter of each wall."""
    xs, ys = zip(*map(frame, room.polygon))
    margin, across, down = 17.0, max(xs) - min(xs), max(ys) - min(ys)
    scale = (KEY_PLAN - 2 * margin) / max(across, down, 1e-6)

    def put(point: Sequence[float]) -> Point:
        x, y = frame(point)
        return round((KEY_PLAN - across * scale) / 2 + (x - min(xs)) * scale, 1), round(
            margin + (y - min(ys)) * scale, 1
        )

    def path(points: Sequence[Sequence[float]]) -> str:
        return "M" + " ".join("{:g} {:g}".format(*put(point)) for point in points)

    lines, labels = [], []
    for number, surface in enumerate(surfaces):
        letter = wall_letter(number)
        left, _, right, _ = surface_bounds(surface)
        ends = surface.to_world([(left, 0), (right, 0)])
        start, end = map(put, ends)
        (x, y), spot = axes(start, end)[1], middle(start, end)
        if x * (spot[0] - KEY_PLAN / 2) + y * (spot[1] - margin - down * scale / 2) < 0:  # away from the middle
            x, y = -x, -y

        def draw(offset: Point, spot: Point = spot, letter: str = letter) -> Markup:
            return tag("text", "size", letter, x=spot[0] + offset[0], y=spot[1] + offset[1] + 3)

        lines.append(path(ends))
        labels.append(Label(spot, (6.5 * len(letter), 9), [(x * k, y * k) for k in (9, -8)], draw))
    numbers = place(labels)
    outline = tag("path", "outline", d="".join(path(ring) + "z" for ring in room.rings))
    return Picture(
        KEY_PLAN, down * scale + 2 * margin, join([outline, tag("path", "drawn", d="".join(lines)), *numbers])
    )
