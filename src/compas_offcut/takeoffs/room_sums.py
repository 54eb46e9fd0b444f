"""What the pieces of each room come to. A room is laid once, and then remembered by all that decides its pieces."""

from __future__ import annotations

from collections.abc import Hashable
from functools import lru_cache
from hashlib import blake2b
from struct import pack

import numpy as np

from compas_offcut.memory import Memory
from compas_offcut.model import Specification
from compas_offcut.takeoffs.laying import Laid, Sums, stock_of
from compas_offcut.takeoffs.outlines import Outlines
from compas_offcut.takeoffs.surfaces import Covering

_NOTHING = np.zeros(len(Sums._fields)).tobytes()

# The memory holds a few calls' worth of rooms, so it is full after a few calls, and stays level from then on.
_FEWEST_KEPT, _KEPT_FOR_A_ROOM, _MOST_KEPT = 2000, 50, 30_000  # the most take under 10 MB

_rooms: Memory[bytes] = Memory(_FEWEST_KEPT)  # a row of `Sums` for each digest


def room_sums(specification: Specification, outlines: Outlines, covering: Covering) -> Sums:
    """The sums of one material. Only the rooms that have not been counted before are laid, and like ones once."""
    keys = _keys(specification, outlines, covering) if covering.panels or covering.fields else {}
    _rooms.widen(min(_KEPT_FOR_A_ROOM * len(outlines), _MOST_KEPT))
    rows = _rooms.get_all(keys.values())
    if specification.reuse == "floor" and len(rows) < len(keys):
        rows = {}
    new = {key: room for room, key in keys.items() if key not in rows}
    if new:
        chosen = np.zeros(len(outlines), bool)
        chosen[list(new.values())] = True
        table = np.stack(Laid(specification, outlines, covering.only(chosen)).sums(len(outlines)), axis=1)
        found = {key: table[room].tobytes() for key, room in new.items()}
        _rooms.put_all(found)
        rows.update(found)
    listed = b"".join([rows[keys[room]] if room in keys else _NOTHING for room in range(len(outlines))])
    return Sums(*np.frombuffer(listed).reshape(len(outlines), -1).T)


def _keys(specification: Specification, outlines: Outlines, covering: Covering) -> dict[int, bytes]:
    """For each room that has the material, a digest of all that decides its pieces and their cutting."""
    panels = covering.panels
    table, holes = panels.table, panels.holes
    holed = np.bincount(holes.panel, minlength=len(panels))
    walls = np.column_stack([table.length, table.height, table.lying, table.reach.reshape(-1, 4), holed])
    rectangles = np.column_stack([holes.left, holes.right, holes.bottom, holes.top])
    first = table.room.searchsorted(np.arange(len(outlines) + 1))
    wall_at, hole_at = (first * 8 * walls.shape[1]).tolist(), (holes.panel.searchsorted(first) * 8 * 4).tolist()
    wall_bytes, hole_bytes = walls.tobytes(), rectangles.tobytes()
    parts = {
        room: [wall_bytes[wall_at[room] : wall_at[room + 1]], hole_bytes[hole_at[room] : hole_at[room + 1]]]
        for room in np.diff(first).nonzero()[0].tolist()
    }
    for panel, top in panels.slopes.items():
        parts[int(table.room[panel])].append(repr((panel - first[table.room[panel]], top)).encode())
    for field in covering.fields:
        described = field.kind.encode() + pack("2d", *field.origin) if field.plain else repr(field).encode()
        rings = [outlines.keys[room] for room in (field.room, *field.rooms)]
        parts.setdefault(field.room, []).extend([described, *rings])

    patterns = *panels.patterns, *{field.kind: field.pattern for field in covering.fields}.values()
    rules = patterns, stock_of(covering, specification), specification.reuse, getattr(covering.material, "angle", None)
    common = _digest(rules)
    if specification.reuse == "floor":  # each room's figures rest on all the others
        common = blake2b(
            b"|".join([common, *(part for room in sorted(parts) for part in [b"%d" % room, *parts[room]])])
        ).digest()
        parts = {room: [b"%d" % room] for room in parts}
    return {room: blake2b(b"|".join([common, *own]), digest_size=20).digest() for room, own in parts.items()}


@lru_cache(maxsize=256)
def _digest(rules: Hashable) -> bytes:
    return blake2b(repr(rules).encode(), digest_size=20).digest()
