"""The lengths that a board is sold in, as steps from the one that was asked for."""

from __future__ import annotations

from collections.abc import Sequence

from compas_offcut.model import Board, Material, Specification


def stock_steps(material: Material) -> dict[int, float]:
    """Each length of a board by its step: 0 for its own, 1 for the next longer one, -1 for the next shorter."""
    if not isinstance(material, Board):
        return {}
    shortest = max(material.width, material.studs or 0.0)
    lengths = sorted({material.length, *(length for length in material.stock if length >= shortest)})
    return {place - lengths.index(material.length): length for place, length in enumerate(lengths)}


def with_stock(specification: Specification, steps: Sequence[float]) -> Specification:
    """The specification with each material's length so many steps along its stock."""
    if not any(steps):
        return specification
    materials = [
        Board.parse(material, length=stock_steps(material)[round(step)]) if step else material
        for material, step in zip(specification.materials, steps)
    ]
    return specification.updated(materials=materials)
