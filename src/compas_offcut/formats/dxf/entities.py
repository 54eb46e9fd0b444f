"""The entities, layers and blocks of a DXF file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
from ezdxf.math import Vec3
from ezdxf.xclip import XClip

from compas_offcut.formats.cad.drawing import Drawing
from compas_offcut.formats.cad.items import DASHED, Block, Clip, Entity
from compas_offcut.formats.cad.links import Contents, Links
from compas_offcut.formats.cad.notes import Notes
from compas_offcut.formats.dxf import geometry, leaders, source
from compas_offcut.model.notes import Note, reworded

_BY_LAYER = 256  # the colour
_FEET_AND_INCHES = (3, 4)  # values of $LUNITS


def read_drawing(path: Path) -> Drawing:
    """Everything in model space, with external references read from their files."""
    links = Links((".dxf", ".dwg"), _contents, Notes())
    with source.as_damage():
        file = _File(path, links, linked=False)
        imperial = file.document.header.get("$LUNITS") in _FEET_AND_INCHES
        likely = ("in", "ft", "mm") if imperial else ("mm", "m", "cm")
        return Drawing(file.top, file.unit, links.notes, source.record_of(file.document), likely, file.off)


def _contents(path: Path, links: Links) -> Contents:
    with source.as_damage():
        file = _File(path, links, linked=True)
        base = Vec3(file.document.header.get("$INSBASE", (0, 0, 0)))
        return ([_copy(Block(path.name, lambda: file.top), -base, "base")] if base else file.top), file.unit


def _copy(block: Block, offset: Any, place: str) -> Entity:
    matrix = np.eye(4)
    matrix[:3, 3] = offset.xyz
    return Entity("block", "0", place, inherits=True, block=block, matrix=matrix)


class _File:
    def __init__(self, path: Path, links: Links, linked: bool) -> None:
        self.document, remarks = source.open_document(path)
        for remark in remarks:
            links.notes.warn(reworded(remark, f"{path.name}: {remark}") if linked else remark)
        self.unit = source.unit_of(self.document)
        self._path, self._links, self._linked = path, links, linked
        self._blocks: dict[str, Block] = {}
        self._model = self.document.modelspace().layout_key
        # Layer names have no letter case.
        self._layers = {layer.dxf.name.lower(): geometry.plain(layer.dxf.name) for layer in self.document.layers}
        self.off = {geometry.plain(layer.dxf.name) for layer in self.document.layers if layer.is_off()}
        self._frozen = {geometry.plain(layer.dxf.name) for layer in self.document.layers if layer.is_frozen()}
        self._dashed = {one.dxf.name.lower() for one in self.document.linetypes if one.simplified_line_pattern()}
        self.top = list(self._entities(self.document.modelspace()))

    def _entities(self, space: Iterable[Any]) -> Iterator[Entity]:
        things = [thing for thing in space if not _is_invisible(thing)]
        arrows = leaders.targets(things)
        for thing in things:
            entity = self._entity(thing)
            if thing.dxf.handle in arrows:
                entity.load = partial(geometry.load_at, thing, arrows[thing.dxf.handle])
            if thing.dxftype() != "INSERT":
                yield entity
                continue
            yield self._instance(thing, entity)
            for attribute in thing.attribs:
                if not attribute.is_invisible:
                    label = self._entity(attribute)
                    label.name = attribute.dxf.get("tag", "")
                    if label.inherits:
                        label.layer, label.inherits = entity.layer, entity.inherits
                    label.hidden = label.hidden or entity.hidden
                    yield label

    def _entity(self, thing: Any) -> Entity:
        name = thing.dxf.get("layer", "0") if thing.dxf.is_supported("layer") else "0"
        layer = self._layers.setdefault(name.lower(), geometry.plain(name))
        user_text = _user_text(thing)
        load = partial(geometry.load, thing)
        handle = str(thing.dxf.handle)
        entity = Entity(geometry.kind_of(thing), layer, handle, user_text.pop("name", ""), user_text, load)
        entity.inherits, entity.width, entity.pen = layer == "0", geometry.width_of(thing), self._pen(thing)
        # On layer 0 of a block, an object shows as its instance does.
        in_model = thing.dxf.get("owner") in (None, self._model)
        is_off = self._linked and layer in self.off and thing.dxftype() != "INSERT"
        entity.hidden = (layer in self._frozen or is_off) and (in_model or not entity.inherits)
        return entity

    def _pen(self, thing: Any) -> str:
        own = vars(thing.dxf)  # holds only what the object sets for itself
        if str(own.get("linetype")).lower() in self._dashed:
            return DASHED
        return f"{own.get('true_color') or own.get('color', _BY_LAYER)} {own.get('lineweight', -1)}"

    def _instance(self, insert: Any, entity: Entity) -> Entity:
        name = insert.dxf.get("name", "")
        definition = self.document.blocks.get(name)
        if definition is None:
            self._links.notes.warn(
                Note(f"Skipped the block {name!r}, whose definition is missing from the file.", "block-missing")
            )
            return entity
        if name.lower() not in self._blocks:
            self._blocks[name.lower()] = Block(self._true_name(definition), partial(self._members, definition))
        entity.block, entity.matrix = self._blocks[name.lower()], np.array(list(insert.matrix44().rows())).T
        entity.user_text = {**{a.dxf.get("tag", ""): a.dxf.get("text", "") for a in insert.attribs}, **entity.user_text}
        entity.clip = _clip(insert)
        return _array(insert, entity) if insert.mcount > 1 else entity

    def _true_name(self, definition: Any) -> str:
        """A dynamic block is stored under a name such as *U12, with a pointer to the block that it came from."""
        record = definition.block_record
        if record.has_xdata("AcDbBlockRepBTag"):
            for code, handle in record.get_xdata("AcDbBlockRepBTag"):
                original = self.document.entitydb.get(handle) if code == 1005 else None
                if original is not None and original.dxftype() == "BLOCK_RECORD":
                    record = original
        return geometry.plain(record.dxf.name)

    def _members(self, definition: Any) -> Iterable[Entity]:
        block = definition.block
        if len(definition) or not (block.is_xref or block.is_xref_overlay):
            return self._entities(thing for thing in definition if thing.dxftype() != "ATTDEF")
        if block.is_xref_overlay and self._linked:  # an overlay shows only in the drawing that holds it
            return []
        linked, _ = self._links.follow(definition.name, geometry.plain(block.dxf.get("xref_path", "")), self._path)
        return linked  # the scale of the instance already converts between the two units


def _clip(insert: Any) -> Clip | None:
    """The boundary that XCLIP gave an instance."""
    clip = XClip(insert)
    if not clip.is_clipping_enabled:
        return None
    path = clip.get_block_clipping_path()
    ring = path.inner_polygon() if path.is_inverted_clip else path.vertices
    return Clip(np.array([(point.x, point.y) for point in ring]), path.is_inverted_clip) if len(ring) > 2 else None


def _is_invisible(thing: Any) -> bool:
    """Whether no layer could show an entity, as with the other states of a dynamic block."""
    return bool(thing.dxf.is_supported("invisible") and thing.dxf.get("invisible"))


def _array(insert: Any, one: Entity) -> Entity:
    """Rows and columns of a block, as a block of rows, so that a huge array is counted before it is made."""
    own = insert.dxf

    def line(block: Block, number: int, step: Any) -> Block:
        step = insert.ocs().to_wcs(step.rotate_deg(own.rotation))
        places = range(min(number, 32767) if step else 1)
        return Block("", lambda: (_copy(block, step * place, str(place)) for place in places))

    row = line(Block("", lambda: [one]), own.column_count, Vec3(own.column_spacing, 0))
    grid = line(row, own.row_count, Vec3(0, own.row_spacing))
    return Entity("block", one.layer, one.id, inherits=one.inherits, block=grid, matrix=np.eye(4))


def _user_text(thing: Any) -> dict[str, str]:
    """Extended data written as ``key=value``."""
    if not thing.xdata or not thing.has_xdata(source.APPLICATION):
        return {}
    found: dict[str, str] = {}
    for code, text in thing.get_xdata(source.APPLICATION):
        key, sign, value = geometry.plain(text).partition("=") if code == 1000 else ("", "", "")
        if sign:
            found[key] = found.get(key, "") + unquote(value)  # a long value comes in parts
    return found
