"""What rooms are used for, and what follows from a use."""

from __future__ import annotations

USES = (
    "living",
    "bedroom",
    "kitchen",
    "bathroom",
    "corridor",
    "office",
    "store",
    "garage",
    "stair",
    "lift",
    "shaft",
    "void",
    "balcony",  # and any other room out of doors: a terrace, a loggia, a garden
    "other",
)
PROTECTED = ("lift", "stair", "shaft", "void", "balcony")  # their walls stay unless the user frees them
UNFINISHED = ("lift", "shaft", "void", "balcony")  # no boards or tiles
OUTDOORS = ("balcony",)  # their free edges are open, and a wall between one and a room is an outer wall
ENCLOSED = ("bathroom", "lift", "shaft", "garage")  # never open to a room of another use, even where the two touch
