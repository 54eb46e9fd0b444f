"""Leaders: a label that stands outside its room belongs where its arrow points."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import shapely

_REACH = 3.0  # heights of a text between it and the tail of a leader that does not say which text is its own


def targets(things: Iterable[Any]) -> dict[str, Any]:
    """For the handle of each text at the tail of a LEADER, the point of the arrow."""
    things = list(things)
    leaders = [thing for thing in things if thing.dxftype() == "LEADER" and len(thing.vertices) > 1]
    texts = [thing for thing in things if thing.dxftype() in ("TEXT", "MTEXT")] if leaders else []
    handles = {text.dxf.handle for text in texts}
    tree = shapely.STRtree([shapely.Point(text.dxf.insert.vec2) for text in texts])
    found = {}
    for leader in leaders:
        handle = leader.dxf.get("annotation_handle")
        tail = shapely.Point(leader.vertices[-1][0], leader.vertices[-1][1])
        if handle not in handles and (nearest := tree.nearest(tail)) is not None:
            text = texts[nearest]
            height = text.dxf.char_height if text.dxftype() == "MTEXT" else text.dxf.height
            handle = text.dxf.handle if tree.geometries[nearest].distance(tail) <= _REACH * height else None
        if handle in handles:
            found[handle] = leader.vertices[0]
    return found
