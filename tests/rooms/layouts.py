"""One flat, drawn in many styles."""

import numpy as np
import shapely
from shapely import affinity

ROOMS = [
    shapely.box(0, 0, 3410, 2870),
    shapely.box(3510, 0, 7570, 2870),
    shapely.box(0, 2970, 2000, 6000),
    shapely.box(2100, 2970, 7570, 6000),
]
DOORS = [((1000, -150), (1900, -150)), ((3460, 1000), (3460, 1900)), ((500, 2920), (1300, 2920))]
DOORS += [((4500, 2920), (5400, 2920))]
WINDOWS = [((4000, 6150), (5800, 6150)), ((7720, 800), (7720, 2000))]
OUTLINE = shapely.box(-300, -300, 7870, 6300)


def void(line):
    return shapely.LineString(line).buffer(151, cap_style="flat")


def solid(cut=True):
    whole = OUTLINE.difference(shapely.union_all(ROOMS))
    return whole.difference(shapely.union_all([void(line) for line in DOORS + WINDOWS])) if cut else whole


def segments(geometry):
    lines = shapely.get_parts(geometry.boundary if geometry.area else geometry)
    return [list(side) for line in lines for side in zip(line.coords, line.coords[1:])]


def double_lines():
    return segments(solid())


def uncapped():
    """Double lines with no jambs."""
    return segments(solid(cut=False).boundary.difference(shapely.union_all([void(line) for line in DOORS + WINDOWS])))


def cavity():
    """The outer wall has two leaves and a cavity."""
    leaves = [OUTLINE.buffer(-depth, join_style="mitre").boundary.intersection(solid()) for depth in (100, 200)]
    return double_lines() + [side for leaf in leaves for side in segments(leaf)]


def drawn_through():
    """Each piece of wall is its own rectangle, and runs into the walls that it meets."""
    walls = [(-300, -300, 7870, 0), (-300, 6000, 7870, 6300), (-300, -300, 0, 6300), (7570, -300, 7870, 6300)]
    walls += [(-150, 2870, 7720, 2970), (3410, -150, 3510, 2970), (2000, 2870, 2100, 6150)]
    parts = [part for wall in walls for part in shapely.get_parts(shapely.box(*wall).intersection(solid()))]
    return [list(part.exterior.coords) for part in parts if part.area]


def hatched():
    """Double lines with their hatching exploded into lines."""
    strokes = shapely.MultiLineString([[(x, -500), (x + 7000, 6500)] for x in range(-7500, 8000, 70)])
    return double_lines() + segments(strokes.intersection(solid()))


def sloppy():
    """Each line is up to 8 mm too short or too long at each end."""
    random = np.random.default_rng(1)
    lines = np.array(double_lines())
    along = (lines[:, 1] - lines[:, 0]) / np.hypot(*(lines[:, 1] - lines[:, 0]).T)[:, None]
    return (lines + along[:, None] * random.uniform(-8, 8, (len(lines), 2, 1))).tolist()


STYLES = [double_lines, uncapped, cavity, drawn_through, hatched, sloppy]


def placed(geometry, angle=0, shift=(0, 0)):
    return affinity.translate(affinity.rotate(geometry, angle, origin=(0, 0)), *shift)


def placed_lines(lines, angle=0, shift=(0, 0)):
    return [list(placed(shapely.LineString(line), angle, shift).coords) for line in lines]


def misfit(floor, rooms):
    """The furthest that any room lies from the one expected, or infinity if their numbers differ."""
    found = [shapely.Polygon(room.polygon, room.holes) for room in floor.rooms]
    if len(found) != len(rooms):
        return np.inf
    return max(shapely.hausdorff_distance(found, room).min() for room in rooms)
