"""The products that are never edited: structure, furniture and services."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import ifcopenshell.geom
import numpy as np
import shapely

from compas_offcut.formats.ifc.editing.elements import Model

SLABS = ("IfcSlab", "IfcRoof", "IfcCovering")


class Outline(NamedTuple):
    """A product in plan, with the heights between which it stands."""

    product: Any
    plan: Any
    bottom: float
    top: float


def is_any(product: Any, kinds: Sequence[str]) -> bool:
    return any(product.is_a(kind) for kind in kinds)


def outlines(model: Model, products: Sequence[Any]) -> list[Outline]:
    """Those of some products that have a shape. A slab has its true outline, and anything else its convex hull."""
    products = [product for product in products if product.Representation]
    if not products:
        return []
    settings: Any = ifcopenshell.geom.settings()
    for name in ("disable-opening-subtractions", "no-normals", "disable-boolean-result"):
        settings.set(name, True)
    shapes: Any = ifcopenshell.geom.iterator(settings, model.file, 1, include=products)
    found = []
    more = shapes.initialize()
    while more:
        shape = shapes.get()
        product, matrix = model.file.by_id(shape.id), np.reshape(shape.transformation.matrix, (4, 4))
        points = np.reshape(shape.geometry.verts, (-1, 3)) @ matrix[:3, :3] + matrix[3, :3]
        points *= model.shapes.unit / model.declared
        if len(points) and np.isfinite(points).all():
            if is_any(product, SLABS):
                plan = plan_of(points[np.reshape(shape.geometry.faces, (-1, 3)).astype(int)])
            else:
                plan = shapely.multipoints(points[:, :2]).convex_hull
            found.append(Outline(product, plan, points[:, 2].min(), points[:, 2].max()))
        more = shapes.next()
    return sorted(found, key=lambda outline: outline.product.id())


def plan_of(triangles: np.ndarray) -> Any:
    """The area that some triangles cover, seen from above."""
    flat = shapely.polygons(triangles[:, :, :2])
    return shapely.union_all(flat[shapely.area(flat) > 1], grid_size=0.01)
