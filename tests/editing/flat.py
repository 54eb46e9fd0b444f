"""A flat of three rooms, and results for it that are made by hand so that every new place is known."""

from compas_offcut import Floor, Opening, Result, Room
from compas_offcut.model.records import Figures

# Each as (left, bottom, right, top).
ROOMS = {"Kitchen": (0, 0, 3040, 3000), "Study": (3140, 0, 6100, 1450), "Bedroom": (3140, 1550, 6100, 3000)}
OUTER = {
    "South": (-300, -300, 6400, 0),
    "North": (-300, 3000, 6400, 3300),
    "West": (-300, 0, 0, 3000),
    "East": (6100, 0, 6400, 3000),
}
PARTITION, CROSS = (3040, 0, 3140, 3000), (3140, 1450, 6100, 1550)
DOOR, WINDOW = (3040, 300, 3140, 1200), (4000, -300, 5200, 0)
DESK = (2440, 2000, 3040, 2900)

# Where they are once the partition has moved by -40 and the cross wall by 50.
PARTITION_AFTER, CROSS_AFTER = (3000, 0, 3100, 3000), (3100, 1500, 6100, 1600)


def corners(box):
    left, bottom, right, top = box
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def floor():
    openings = [Opening((3090, 300), (3090, 1200)), Opening((4000, -150), (5200, -150), "window")]
    return Floor([Room(corners(box), name=name) for name, box in ROOMS.items()], openings, "Flat")


def changed(before, partition=-40, cross=50, door=(0, 0), window=(0, 0), levels=(0, 0), height=0):
    """A result. `door` and `window` say how far each jamb moves, and `levels` how far the window's sill and head."""

    def point(x, y):
        return x + partition * (3000 < x < 3200), y + cross * (1400 < y < 1600)

    rooms = [room.with_rings([[point(*one) for one in ring] for ring in room.rings]) for room in before.rooms]
    rooms = [room.with_height((room.height or before.height) + height) if height else room for room in rooms]
    openings = []
    for one in before.openings:
        if one.kind == "door":
            start, end = ((x + partition, y + door[y > 750]) for x, y in (one.start, one.end))
            openings.append(one.changed(start=start, end=end))
        else:
            start, end = ((x + window[x > 4600], y) for x, y in (one.start, one.end))
            sizes = {"sill": one.sill + levels[0], "height": one.height + levels[1] - levels[0]} if any(levels) else {}
            openings.append(one.changed(start=start, end=end, **sizes))
    after = before.with_plan(rooms, openings)
    return Result(floor=after, original=before, before=Figures({}), after=Figures({}), waste_before=0, waste_after=0)
