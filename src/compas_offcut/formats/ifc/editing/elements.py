"""The products of an IFC model as bodies that can be stretched, moved or scaled."""

from __future__ import annotations

import re
from functools import cached_property
from itertools import filterfalse
from pathlib import Path
from typing import Any

import ifcopenshell
import numpy as np
from ifcopenshell.util.unit import calculate_unit_scale

from compas_offcut.formats.editing.faces import add_faces
from compas_offcut.formats.ifc.editing.changes import Changes, plain
from compas_offcut.formats.ifc.editing.curves import Frame, Rebuild, UnsupportedError
from compas_offcut.formats.ifc.editing.placing import Placements
from compas_offcut.formats.ifc.editing.solids import Solids
from compas_offcut.formats.ifc.entities import name_of
from compas_offcut.formats.ifc.phases import is_demolished
from compas_offcut.formats.ifc.shapes import Shapes
from compas_offcut.model import values
from compas_offcut.model.bodies import Body
from compas_offcut.model.stretch import STILL


class Model:
    """An open model and the changes made to it. `unit` is the one in which its floors were read."""

    def __init__(self, path: Path, unit: str) -> None:
        self.path, self.unit = path, unit
        self.file: Any = ifcopenshell.open(path)
        declared = calculate_unit_scale(self.file)
        size = values.MILLIMETRES[unit]
        # The reader calls a unit that it has no name for, such as the survey foot, metres.
        unnamed = unit == "m" and not np.isclose(list(values.MILLIMETRES.values()), declared * 1000, rtol=1e-9).any()
        self.shapes = Shapes(declared * 1000 if unnamed else size, declared)
        self.declared = declared
        self.changes = Changes(self.file)
        self.placements = Placements(self.changes, self.shapes)
        self.radians = calculate_unit_scale(self.file, "PLANEANGLEUNIT")
        self.outlines: dict[int, Any] = {}  # of what is never edited, since each floor asks for the same ones
        self._elements: dict[int, Element] = {}
        self._triangles: dict[int, np.ndarray | None] = {}

    def element(self, product: Any) -> Element:
        if product.id() not in self._elements:
            self._elements[product.id()] = Element(self, product)
        return self._elements[product.id()]

    def triangles(self, product: Any) -> np.ndarray | None:
        """A product's own body as it was when first asked for. Making these takes most of an edit's time."""
        if product.id() not in self._triangles:
            self._triangles[product.id()] = self.shapes.body(product)
        return self._triangles[product.id()]

    @cached_property
    def walls(self) -> list[Any]:
        """The walls that are not to be demolished."""
        return list(filterfalse(is_demolished, self.file.by_type("IfcWall")))

    def find(self, guid: str | None) -> Any:
        """The product with a GlobalId, or None."""
        return self._products.get(guid)

    def frame(self, product: Any) -> Frame:
        return Frame(self.shapes.placement(product) @ np.diag([self.shapes.unit] * 3 + [1.0]))

    @cached_property
    def _products(self) -> dict[str | None, Any]:
        return {product.GlobalId: product for product in self.file.by_type("IfcProduct")}


class Element:
    """One product with all its representations as one body.

    Attributes
    ----------
    points
        Those of the body, as an array.
    can_stretch
        False where the product has a shape that can only move whole.
    """

    def __init__(self, model: Model, product: Any) -> None:
        self.model, self.product, self.frame = model, product, model.frame(product)
        self.body = Body(label(product))
        self._items: dict[int, Rebuild] = {}
        self.can_stretch, self.clipped = True, False
        try:
            self._read()
        except UnsupportedError as error:
            self._read_whole(str(error))
        self.points = np.array(self.body.points).reshape(-1, 3)
        self.is_placed = product.ObjectPlacement is not None and product.ObjectPlacement.is_a("IfcLocalPlacement")
        if product.ObjectPlacement is not None and not self.is_placed:
            self.body.keep_still("which is placed on a grid or an alignment")

    def stretch(self, vectors: np.ndarray, anchored: bool = False) -> np.ndarray:
        """Move the points by vectors, and return the vector by which the product's placement moves.

        An `anchored` placement goes with the nearest point, as a wall's must for its layers to stay on its axis.
        """
        carried = np.zeros(3)
        if self.is_placed and np.ptp(vectors, axis=0).max() < STILL:
            carried = vectors[0]
        elif self.is_placed and anchored:
            carried = vectors[np.linalg.norm(self.points - self.frame.matrix[:3, 3], axis=1).argmin()]
        self.model.placements.move(self.product, carried)
        relative = np.vstack([vectors - carried, -carried])
        if self.can_stretch:
            self._replace({key: rebuild(relative) for key, rebuild in self._items.items()})
        return carried

    def scale(self, matrix: np.ndarray) -> None:
        """Transform the product in the world by mapping its shapes, which stay as they are for their type."""
        local = np.linalg.inv(self.frame.matrix) @ matrix @ self.frame.matrix
        changes = self.model.changes
        x, y, z = plain(np.diag(local)[:3])
        shapes = []
        for shape in _shapes(self.product):
            if all(item.is_a("IfcBoundingBox") for item in shape.Items):
                shapes.append(changes.copy(shape, Items=[self._scaled_box(box, local) for box in shape.Items]))
                continue
            target = changes.new(
                "IfcCartesianTransformationOperator3DnonUniform",
                LocalOrigin=changes.point(local[:3, 3]),
                Scale=x,
                Scale2=y,
                Scale3=z,
            )
            origin = changes.new("IfcAxis2Placement3D", changes.point((0, 0, 0)))
            item = changes.new(
                "IfcMappedItem", changes.new("IfcRepresentationMap", origin, changes.twin(shape)), target
            )
            shapes.append(changes.copy(shape, RepresentationType="MappedRepresentation", Items=[item]))
        self._set_shapes(dict(zip((shape.id() for shape in _shapes(self.product)), shapes)))

    def _scaled_box(self, box: Any, local: np.ndarray) -> Any:
        changes = self.model.changes
        width, depth, height = plain(np.diag(local)[:3] * (box.XDim, box.YDim, box.ZDim))
        corner = changes.point((local @ (*box.Corner.Coordinates, 1.0))[:3])
        return changes.copy(box, Corner=corner, XDim=width, YDim=depth, ZDim=height)

    def _read(self) -> None:
        reader = Solids(self.model.changes, self.body, self.model.radians)
        for shape in (*_shapes(self.product), *self._aspects()):
            for item in shape.Items:
                if item.id() not in self._items:
                    self._items[item.id()] = reader.item(item, self.frame)
        if self._items and not self.body.points:
            raise UnsupportedError("IfcBoundingBox")
        self.clipped = reader.clipped
        voided = bool(getattr(self.product, "HasOpenings", None))
        self.body.jambs = not (self.product.is_a("IfcSpace") or (reader.upright and voided))

    def _read_whole(self, kind: str) -> None:
        self.body, self.can_stretch = Body(self.body.label, jambs=not self.product.is_a("IfcSpace")), False
        triangles = self.model.shapes.body(self.product)
        if triangles is None:
            triangles = self.model.shapes.box(self.product)
        if triangles is not None:
            corners, places = np.unique(triangles.reshape(-1, 3).round(2), axis=0, return_inverse=True)
            self.body.add(corners.tolist(), joined=False)
            add_faces(self.body, places.reshape(-1, 1, 3).tolist())
            self.body.keep_shape(range(len(corners)), f"whose {kind} can be moved but not stretched")
        if self.product.ObjectPlacement is None:
            self.body.keep_still("which has no placement")

    def _aspects(self) -> list[Any]:
        """The representations that name parts of the shape, such as a wall's layers, if the shape is its own."""
        definition = self.product.Representation
        if definition is None or len(getattr(definition, "ShapeOfProduct", ())) != 1:
            return []
        return [shape for aspect in definition.HasShapeAspects for shape in aspect.ShapeRepresentations]

    def _replace(self, items: dict[int, Any]) -> None:
        changes = self.model.changes
        for shape in self._aspects():
            changes.set(shape, Items=[items[item.id()] for item in shape.Items])
        shapes = _shapes(self.product)
        self._set_shapes({s.id(): changes.copy(s, Items=[items[item.id()] for item in s.Items]) for s in shapes})

    def _set_shapes(self, shapes: dict[int, Any]) -> None:
        definition, changes = self.product.Representation, self.model.changes
        if definition is None:
            return
        listed = [shapes.get(shape.id(), shape) for shape in definition.Representations]
        if sum(user.is_a("IfcProduct") for user in changes.users(definition)) == 1:
            changes.set(definition, Representations=listed)
        else:
            changes.set(self.product, Representation=changes.copy(definition, Representations=listed))


def kind_of(product: Any) -> str:
    """What messages call a product's class: "wall", "furnishing element", "flow terminal"."""
    name = re.sub(r"^Ifc|StandardCase$|ElementedCase$", "", product.is_a())
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()


def label(product: Any, with_id: bool = True) -> str:
    """What messages call a product."""
    name = name_of(product)
    parts = [kind_of(product), name and f"{name[:60]!r}", with_id and f"({product.GlobalId})"]
    return " ".join(part for part in parts if part)


def _shapes(product: Any) -> list[Any]:
    shapes = product.Representation.Representations if product.Representation else None
    return [shape for shape in shapes or () if shape.is_a("IfcShapeRepresentation") and shape.Items]
