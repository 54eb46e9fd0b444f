from typing import NamedTuple


class Color(NamedTuple):
    R: int
    G: int
    B: int

    @staticmethod
    def FromArgb(red, green, blue):
        return Color(red, green, blue)


class PointF(NamedTuple):
    X: float
    Y: float
