"""The stretches of faces that walls are measured along: masonry on one side only, and all across small jogs."""

from __future__ import annotations

import numpy as np

from compas_offcut.moves.wall_lines import IN_LINE
from compas_offcut.plan.faces import EXACT, LEAST_OVERLAP, NOISE, OPPOSITE, SHORTEST_COUNTED, THICKEST_WALL, Faces, dot

# A face, from and to along it, and the corners that fix those two ends, each as the face that starts there.
Stretch = tuple[int, float, float, int, int]


def leaves(faces: Faces, materials: np.ndarray) -> dict[int, list[Stretch]]:
    """The stretches of each material, given the material of each face or -1.

    Walls are bonded where they meet, so each is measured from junction to junction, as the side of a room is. Whole
    faces come first: those of the earlier material, then those with the fewest rooms behind them, then the longer.
    A face with one of these behind it keeps only what is left over, unless that is no more than a junction.
    """
    chosen = (materials >= 0).nonzero()[0]
    if not len(chosen):
        return {}
    order = chosen[np.lexsort((-faces.length[chosen].round(2), _bays(faces)[chosen], materials[chosen]))].tolist()
    lengths, before, after = faces.length.tolist(), faces.before.tolist(), faces.after.tolist()
    behind = _behind(faces)
    built: dict[int, list[Stretch]] = {}
    waiting = []
    for face in order:
        one, other = before[face], after[face]
        if other in behind[one] and (one in built or other in built):
            continue  # the end of a wall that is already built
        if any(far in built for far in behind[face]):
            waiting.append(face)
        else:
            built[face] = [(face, 0.0, lengths[face], face, other)]
    for face in waiting:
        if lengths[face] > THICKEST_WALL:
            covered = [_seen(face, s, *behind[face][far]) for far in behind[face] for s in built.get(far, ())]
            built[face] = _left_over((face, 0.0, lengths[face], face, after[face]), covered)
    found: dict[int, list[Stretch]] = {}
    for face, material in zip(chosen.tolist(), materials[chosen].tolist()):
        found.setdefault(material, []).extend(built.get(face, ()))
    return found


def _bays(faces: Faces) -> np.ndarray:
    """How many faces lie behind each. A short face is a detail of the wall and no bay of it, so it ranks last."""
    facing = faces.facing
    behind = np.bincount(facing.a[facing.high - facing.low >= SHORTEST_COUNTED - NOISE], minlength=len(faces))
    return np.where(faces.length < SHORTEST_COUNTED - NOISE, len(faces), behind.clip(1))


def _behind(faces: Faces) -> list[dict[int, tuple[float, float]]]:
    """For each face, those across its wall: where each starts along it, and whether it runs the same way (1) or not."""
    facing = faces.facing
    facing = facing.where(facing.high - facing.low > LEAST_OVERLAP)
    a, b = np.concatenate([facing.a, facing.b]), np.concatenate([facing.b, facing.a])
    at, way = dot(faces.start[b] - faces.start[a], faces.along[a]), dot(faces.along[a], faces.along[b])
    found: list[dict[int, tuple[float, float]]] = [{} for _ in range(len(faces))]
    for face, far, start, direction in zip(a.tolist(), b.tolist(), at.tolist(), way.tolist()):
        found[face][far] = (start, direction)
    return found


def _seen(face: int, stretch: Stretch, at: float, way: float) -> Stretch:
    """A stretch on the far side of the wall, measured along this face."""
    _, low, high, first, last = stretch
    low, high = at + way * low, at + way * high
    return (face, low, high, first, last) if way > 0 else (face, high, low, last, first)


def _left_over(whole: Stretch, covered: list[Stretch]) -> list[Stretch]:
    face, reached, length, corner, last = whole
    found = []
    for _, low, high, low_corner, high_corner in [*sorted(covered), (face, length, length, last, last)]:
        if min(low, length) - reached > THICKEST_WALL:
            found.append((face, reached, min(low, length), corner, low_corner if low < length else last))
        if high > reached:
            reached, corner = high, high_corner
    return found


def continuations(faces: Faces) -> dict[int, int]:
    """The face that goes on in the plane of each, past a kink or a jog too small for a builder to see."""
    jog = faces.length[faces.after] <= IN_LINE + EXACT
    ahead = np.where(jog, faces.after[faces.after], faces.after)
    off = np.maximum(*(np.abs(dot(ends[ahead] - faces.start, faces.outward)) for ends in (faces.start, faces.end)))
    straight = ((off <= IN_LINE) & (dot(faces.along, faces.along[ahead]) > OPPOSITE)).nonzero()[0]
    return dict(zip(straight.tolist(), ahead[straight].tolist()))


def chains(faces: Faces, stretches: list[Stretch], ahead: dict[int, int]) -> list[list[Stretch]]:
    """Stretches that continue one another, each measured from the start of the first one's face."""
    if not ahead:
        return [[stretch] for stretch in stretches]
    starting = {stretch[0]: stretch for stretch in stretches if stretch[3] == stretch[0]}
    following = {
        stretch: starting[ahead[stretch[0]]]
        for stretch in stretches
        if ahead.get(stretch[0]) in starting and stretch[4] == faces.after[stretch[0]]
    }
    followers, taken, found = set(following.values()), set(), []
    for stretch in sorted(stretches, key=followers.__contains__):  # those that start a chain come first
        links = []
        while stretch not in taken:
            taken.add(stretch)
            links.append(stretch)
            stretch = following.get(stretch, stretch)
        found += _in_one_plane(faces, links)
    return found


def _in_one_plane(faces: Faces, links: list[Stretch]) -> list[list[Stretch]]:
    """A curve leaves its plane little by little. It is split wherever it has."""
    found = [links[:1]] if links else []
    for face, low, high, first, last in links[1:]:
        head = found[-1][0][0]
        reach = faces.end[face] - faces.start[head]
        if abs(reach @ faces.outward[head]) > IN_LINE:
            found.append([(face, low, high, first, last)])
        else:
            at = float(reach @ faces.along[head] - faces.length[face])
            found[-1].append((face, at + low, at + high, first, last))
    return found
