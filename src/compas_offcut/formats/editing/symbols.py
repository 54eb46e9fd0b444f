"""Move and resize the symbols of doors and windows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np
import shapely

from compas_offcut.model.bands import SLACK
from compas_offcut.model.stretch import OpeningChange, Stretch

if TYPE_CHECKING:
    from compas_offcut.formats.editing.pieces import Piece

_LARGEST = 2600.0  # mm across a door with its swings; anything larger is a stair or a fitting
_NARROWEST = 400.0  # mm of wall that a door or a window takes
_CURVED = ("arc", "circle", "ellipse")


def translation(vector: Sequence[float]) -> np.ndarray:
    matrix = np.eye(4)
    matrix[: len(vector), 3] = vector
    return matrix


def scaling(change: OpeningChange) -> np.ndarray:
    """The matrix that takes the rectangle of an opening to its new place and size."""
    along = np.array([*change.along, 0.0])
    low, high = change.span or (change.level, change.level + 1)
    matrix = np.eye(4)
    matrix[:3, :3] += np.outer(along, along) * change.widening / change.width
    matrix[2, 2] += (change.head - change.sill) / (high - low)
    corner = np.array([*change.before.start, low])
    matrix[:3, 3] = corner + change.vector - matrix[:3, :3] @ corner
    return matrix


def change_symbol(stretch: Stretch, place: int, piece: Piece) -> np.ndarray:
    """Make a piece follow its opening, and return where its points should now be."""
    change, points = stretch.openings[place], piece.points
    flat = np.ptp(points[:, 2]) < 1 and points[0, 2] < change.level + 1
    if not change.resized:
        vector = change.vector[:2] if flat else change.vector
        piece.transform(translation(vector))
        return points + translation(vector)[:3, 3]
    # An open leaf is as long as it is wide when shut, so what stands clear of the wall grows across it too.
    across = np.array([-change.along[1], change.along[0], 0.0])
    offsets = np.array([change.local(point)[1] for point in points])
    clear = offsets - offsets.clip(*stretch.wall_at(place))
    growth = change.widening / change.width if np.abs(clear).max() > change.width / 4 else 0.0
    wanted = np.array(change.points(piece.body.points)) + np.outer(clear * growth, across)
    if piece.stretch and np.ptp(points[:, 2]) < 1:
        piece.stretch(wanted - points)
        return wanted
    if piece.kind in _CURVED:
        matrix = _similarity(points, wanted)
    else:
        matrix, furthest = scaling(change), np.abs(clear).argmax()
        pivot = points[furthest] @ across - clear[furthest]
        matrix[:3, :3] += np.outer(across, across) * growth
        matrix[:3, 3] -= across * pivot * growth
        matrix[2] = (0, 0, 1, 0) if flat else matrix[2]
    piece.transform(matrix)
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def _similarity(points: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The matrix that keeps a curve's shape and takes its two ends where they should go."""
    last = -1 if np.hypot(*(points[-1] - points[0])[:2]) > 1 else len(points) // 2
    old, new = (complex(*(own[last] - own[0])[:2]) for own in (points, wanted))
    ratio = new / old if abs(old) > 1 else complex(1)
    matrix = np.eye(4)
    matrix[:2, :2] = [[ratio.real, -ratio.imag], [ratio.imag, ratio.real]]
    matrix[2, 2] = abs(ratio)
    matrix[:3, 3] = wanted[0] - matrix[:3, :3] @ points[0]
    return matrix


def hosts_of_strays(stretch: Stretch, strays: Sequence[Piece]) -> Iterator[tuple[list[Piece], int | None]]:
    """Pieces that touch one another, each group with the face that it hangs in, or None if it hangs in none."""
    import networkx as nx  # slow to load, and editing an IFC model has no use for it

    plans = [piece.plan for piece in strays]
    graph = nx.empty_graph(len(strays))
    if strays:
        graph.add_edges_from(shapely.STRtree(plans).query(plans, "dwithin", SLACK).T.tolist())
    for members in nx.connected_components(graph):
        group = [strays[member] for member in sorted(members)]
        points = np.concatenate([piece.points for piece in group])
        yield group, _host(stretch, points) if np.ptp(points[:, :2], axis=0).max() < _LARGEST else None


def _host(stretch: Stretch, points: np.ndarray) -> int | None:
    """The face on or behind which a symbol reaches furthest along."""
    reach: dict[int, list[tuple[float, float]]] = {}
    for point in np.unique(points[:, :2].round(), axis=0).tolist():
        for place in stretch.bands.sides_at(point, jambs=False):
            side = stretch.bands.sides[place]
            along, behind = side.local(point)
            if 0 <= along <= side.length:
                reach.setdefault(place, []).append((along, behind))
    spans = {place: np.ptp([along for along, _ in own]) for place, own in reach.items()}
    wide = [place for place, span in spans.items() if span > _NARROWEST]
    return max(
        wide, key=lambda place: (round(max(behind for _, behind in reach[place]) / 10), spans[place]), default=None
    )
