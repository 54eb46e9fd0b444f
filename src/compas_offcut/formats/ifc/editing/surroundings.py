"""The products that are never edited: structure, furniture and services."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import ifcopenshell.geom
import numpy as np
import shapely
from ifcopenshell.util.placement import get_mappeditem_transformation

from compas_offcut.errors import InputError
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
    others = []
    for product in products:
        if not product.Representation or product.id() in model.outlines:
            continue
        model.outlines[product.id()] = None
        try:
            points = None if is_any(product, SLABS) else _corners(model, product)
        except (AttributeError, InputError, TypeError, ValueError):  # the kernel makes what it can of a damaged shape
            points = None
        if points is None or not np.isfinite(points).all():
            others.append(product)
        else:
            model.outlines[product.id()] = _outline(product, points)
    model.outlines.update((outline.product.id(), outline) for outline in _from_kernel(model, others))
    return list(filter(None, map(model.outlines.get, sorted({product.id() for product in products}))))


def _outline(product: Any, points: np.ndarray, plan: Any = None) -> Outline:
    plan = shapely.multipoints(points[:, :2]).convex_hull if plan is None else plan
    return Outline(product, plan, points[:, 2].min(), points[:, 2].max())


def _from_kernel(model: Model, products: list[Any]) -> Iterator[Outline]:
    if not products:
        return
    settings: Any = ifcopenshell.geom.settings()
    for name in ("disable-opening-subtractions", "no-normals", "disable-boolean-result"):
        settings.set(name, True)
    shapes: Any = ifcopenshell.geom.iterator(settings, model.file, 1, include=products)
    more = shapes.initialize()
    while more:
        shape = shapes.get()
        product, matrix = model.file.by_id(shape.id), np.reshape(shape.transformation.matrix, (4, 4))
        points = np.reshape(shape.geometry.verts, (-1, 3)) @ matrix[:3, :3] + matrix[3, :3]
        points *= model.shapes.unit / model.declared
        if len(points) and np.isfinite(points).all():
            faces = np.reshape(shape.geometry.faces, (-1, 3)).astype(int)
            yield _outline(product, points, plan_of(points[faces]) if is_any(product, SLABS) else None)
        more = shapes.next()


def _corners(model: Model, product: Any) -> np.ndarray | None:
    """The corners of a body that has only flat faces, as most stairs and railings do, and else None.

    The file lists them, and reading them is several times as fast as having the kernel join the faces.
    """
    shapes = [shape for shape in product.Representation.Representations if shape.RepresentationIdentifier == "Body"]
    if len(shapes) != 1 or not (product.ObjectPlacement and product.ObjectPlacement.is_a("IfcLocalPlacement")):
        return None
    placed, frame = [], model.frame(product).matrix
    for item in shapes[0].Items:
        mapped = item.is_a("IfcMappedItem")
        parts = item.MappingSource.MappedRepresentation.Items if mapped else [item]
        matrix = get_mappeditem_transformation(item) if mapped else np.eye(4)
        if matrix is None or not all(part.is_a("IfcFacetedBrep") for part in parts):
            return None
        placed += [(part, frame @ matrix) for part in parts]
    found = []
    for part, matrix in placed:
        own = [one[0] for one in model.file.traverse(part) if one.is_a("IfcCartesianPoint")]
        found.append(np.array(own) @ matrix[:3, :3].T + matrix[:3, 3])
    return np.concatenate(found) if found else None


def plan_of(triangles: np.ndarray) -> Any:
    """The area that some triangles cover, seen from above."""
    flat = shapely.polygons(triangles[:, :, :2])
    return shapely.union_all(flat[shapely.area(flat) > 1], grid_size=0.01)
