"""The objects of a drawing as its file gives them, and where its blocks put them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

TEXT_KINDS = ("text", "dot", "attribute", "leader")
DASHED = "dashed"


class Geometry(NamedTuple):
    """An object's points in its own coordinates, as arrays of (points, 3).

    Attributes
    ----------
    form
        "curve": `parts` is one run of points, which ends where it starts if it is closed.
        "curves": `parts` are several such runs.
        "region": `parts` are the loops of a flat area, in any order. A loop inside another is a hole.
        "surface" or "solid": `parts` is an array of triangles, or a list of faces that each list their loops.
        "text" or "point": `parts` is one run of one point.
    """

    form: str
    parts: Any
    text: str = ""

    @property
    def size(self) -> int:
        """The number of points."""
        if isinstance(self.parts, np.ndarray):
            return self.parts.size // 3
        return sum(len(ring) for part in self.parts for ring in (part if isinstance(part, list) else [part]))


class Clip(NamedTuple):
    """A boundary in a block's own coordinates. An inverted one hides what is within it."""

    ring: np.ndarray
    is_inverted: bool


@dataclass(eq=False)
class Entity:
    """One object of a file, or of a block's definition.

    Attributes
    ----------
    kind
        What messages call it: "curve", "hatch", "text" ...
    load
        Gives its geometry in its own units, from the millimetres in one of them. None where there is none to read.
    inherits
        Whether, in a block, it takes the layer of the instance.
    block, matrix
        For an instance: what it places, and where.
    hidden
        Whether it does not show, and nor does anything that it places.
    clip
        For an instance: the boundary that hides part of it.
    width
        Of a polyline that is drawn as a band, in its own units.
    pen
        What tells it from others on its layer, such as its own colour and weight, or `DASHED`.
    """

    kind: str
    layer: str
    id: str
    name: str = ""
    user_text: Mapping[str, str] = field(default_factory=dict)
    load: Callable[[float], Geometry | None] | None = None
    inherits: bool = False
    block: Block | None = None
    matrix: np.ndarray | None = None
    hidden: bool = False
    clip: Clip | None = None
    width: float = 0.0
    pen: str = ""


@dataclass(eq=False)
class Block:
    """A block's definition. `members` is called once, and only if the block is used."""

    name: str
    members: Callable[[], Iterable[Entity]]


class Item(NamedTuple):
    """An object where it stands in the drawing, within `instances` from the outermost inwards."""

    order: int
    entity: Entity
    layer: str
    matrix: np.ndarray
    instances: tuple[Entity, ...]

    @property
    def id(self) -> str:
        return "/".join(entity.id for entity in (*self.instances, self.entity))

    @property
    def scale(self) -> float:
        """The most that its blocks enlarge it."""
        return float((self.matrix[:3, :3] ** 2).sum(axis=0).max() ** 0.5)
