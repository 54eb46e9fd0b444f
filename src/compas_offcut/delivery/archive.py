"""Grasshopper's archives: a tree of chunks and typed items, stored deflated (.ghuser, .gh) or as XML (.ghx).

>>> root = Chunk("Root").put(Type.string, Name="Floor").put(Type.int32, Exposure=2)
>>> loads(dumps(root)) == loads(dumps_xml(root)) == root
True
"""

from __future__ import annotations

import base64
import codecs
import io
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from enum import IntEnum
from typing import Any, NamedTuple
from uuid import UUID
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from compas_offcut.errors import InputError

LARGEST_ARCHIVE = 256 * 2**20  # bytes, once inflated


class Type(IntEnum):
    """The type codes of items. XML spells each name with ``gh_`` in front."""

    bool = 1
    byte = 2
    int32 = 3
    int64 = 4
    single = 5
    double = 6
    decimal = 7
    date = 8
    guid = 9
    string = 10
    bytearray = 20
    doublearray = 21
    drawing_point = 30
    drawing_pointf = 31
    drawing_size = 32
    drawing_sizef = 33
    drawing_rectangle = 34
    drawing_rectanglef = 35
    drawing_color = 36
    drawing_bitmap = 37
    point2d = 50
    point3d = 51
    point4d = 52
    interval1d = 60
    interval2d = 61
    line = 70
    boundingbox = 71
    plane = 72
    version = 80


# The `struct` code of each plain number.
_NUMBERS = {Type.bool: "?", Type.byte: "B", Type.int32: "i", Type.int64: "q", Type.single: "f", Type.double: "d",
            Type.date: "q", Type.drawing_color: "I"}  # fmt: skip
# The `struct` code and the XML elements of each tuple of numbers.
_TUPLES = {
    Type.drawing_point: ("i", "X Y"),
    Type.drawing_pointf: ("f", "X Y"),
    Type.drawing_size: ("i", "W H"),
    Type.drawing_sizef: ("f", "W H"),
    Type.drawing_rectangle: ("i", "X Y W H"),
    Type.drawing_rectanglef: ("f", "X Y W H"),
    Type.point2d: ("d", "X Y"),
    Type.point3d: ("d", "X Y Z"),
    Type.point4d: ("d", "X Y Z W"),
    Type.interval1d: ("d", "A B"),
    Type.interval2d: ("d", "Au Bu Av Bv"),
    Type.line: ("d", "Ax Ay Az Bx By Bz"),
    Type.boundingbox: ("d", "Xmin Ymin Zmin Xmax Ymax Zmax"),
    Type.plane: ("d", "Ox Oy Oz Xx Xy Xz Yx Yy Yz"),
    Type.version: ("i", "Major Minor Revision"),
}


class Item(NamedTuple):
    """A named value. `place` tells apart the items that share a name, and is -1 otherwise."""

    name: str
    type: Type
    value: Any
    place: int = -1


@dataclass
class Chunk:
    """A node of an archive. ``chunk["Name"]`` is the value of an item, and ``chunk / "Name"`` a child."""

    name: str
    place: int = -1
    items: list[Item] = field(default_factory=list)
    chunks: list[Chunk] = field(default_factory=list)

    def put(self, kind: Type, place: int = -1, **values: Any) -> Chunk:
        """Add items of one type, in the order in which Grasshopper keeps them, and return this chunk."""
        self.items += [Item(name, kind, value, place) for name, value in values.items()]
        self.items.sort(key=lambda item: (item.name.lower(), item.place))
        return self

    def add(self, name: str, place: int = -1) -> Chunk:
        """Add a child, and return it."""
        self.chunks.append(Chunk(name, place))
        return self.chunks[-1]

    def values(self, name: str) -> list[Any]:
        """The values of all the items with this name."""
        return [item.value for item in self.items if item.name == name]

    def children(self, name: str) -> list[Chunk]:
        """All the children with this name."""
        return [chunk for chunk in self.chunks if chunk.name == name]

    def walk(self) -> Iterator[Chunk]:
        """This chunk and all below it."""
        yield self
        for chunk in self.chunks:
            yield from chunk.walk()

    def __getitem__(self, name: str) -> Any:
        return {item.name: item.value for item in self.items}[name]

    def __truediv__(self, name: str) -> Chunk:
        return {chunk.name: chunk for chunk in self.chunks}[name]


def loads(data: bytes) -> Chunk:
    """The tree of an archive, binary or XML."""
    try:
        if data.removeprefix(codecs.BOM_UTF8).lstrip().startswith((b"<?xml", b"<Archive")):
            return _chunk_from_xml(ElementTree.fromstring(data))
        inflater = zlib.decompressobj(-15)
        stream = io.BytesIO(inflater.decompress(data, LARGEST_ARCHIVE))
        if inflater.unconsumed_tail:
            raise ValueError(f"it inflates to more than {LARGEST_ARCHIVE // 2**20} MB")
        root = _read_chunk(stream)
        if stream.read(1):
            raise ValueError("there are bytes after its end")
        return root
    except (ValueError, ArithmeticError, KeyError, RecursionError, SyntaxError, struct.error, zlib.error) as error:
        raise InputError(f"This is not a whole Grasshopper archive ({error}). Save or build it again.") from None


def dumps(root: Chunk) -> bytes:
    """The binary form of a tree, as in .ghuser and .gh files."""
    deflater = zlib.compressobj(9, zlib.DEFLATED, -15)
    return deflater.compress(_chunk_bytes(root)) + deflater.flush()


def dumps_xml(root: Chunk) -> bytes:
    """The XML form of a tree, as in .ghx files."""
    archive = _chunk_to_xml(Element("Archive"), root)
    ElementTree.indent(archive)
    # A parser reads a bare carriage return as a line feed.
    text = ElementTree.tostring(archive, encoding="unicode").replace("\r", "&#13;")
    return f'<?xml version="1.0" encoding="utf-8" standalone="yes"?>\n{text}\n'.encode("utf-8-sig")


def _take(stream: io.BytesIO, size: int) -> bytes:
    data = stream.read(max(size, 0))
    if len(data) != size:
        raise ValueError("it ends too soon")
    return data


def _unpack(stream: io.BytesIO, code: str) -> tuple[Any, ...]:
    return struct.unpack(f"<{code}", _take(stream, struct.calcsize(f"<{code}")))


def _read_text(stream: io.BytesIO) -> str:
    size = 0
    for shift in range(0, 35, 7):  # seven bits a byte, low bits first
        (byte,) = _take(stream, 1)
        size |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return _take(stream, size).decode("utf-8")


def _text_bytes(text: str) -> bytes:
    data = text.encode("utf-8")
    size, head = len(data), bytearray()
    while size >= 0x80:
        head.append(size & 0x7F | 0x80)
        size >>= 7
    return bytes([*head, size]) + data


def _read_chunk(stream: io.BytesIO) -> Chunk:
    name = _read_text(stream)
    place, items, chunks = _unpack(stream, "3i")
    return Chunk(name, place, [_read_item(stream) for _ in range(items)], [_read_chunk(stream) for _ in range(chunks)])


def _chunk_bytes(chunk: Chunk) -> bytes:
    parts = [_text_bytes(chunk.name), struct.pack("<3i", chunk.place, len(chunk.items), len(chunk.chunks))]
    for item in chunk.items:
        parts += [_text_bytes(item.name), struct.pack("<2i", item.place, item.type), _value_bytes(item)]
    return b"".join([*parts, *map(_chunk_bytes, chunk.chunks)])


def _read_item(stream: io.BytesIO) -> Item:
    name = _read_text(stream)
    place, code = _unpack(stream, "2i")
    return Item(name, Type(code), _read_value(stream, Type(code)), place)


def _read_value(stream: io.BytesIO, kind: Type) -> Any:
    if kind in _NUMBERS:
        return _unpack(stream, _NUMBERS[kind])[0]
    if kind in _TUPLES:
        code, names = _TUPLES[kind]
        return _unpack(stream, code * len(names.split()))
    if kind is Type.string:
        return _read_text(stream)
    if kind is Type.guid:
        return UUID(bytes_le=_take(stream, 16))
    if kind is Type.decimal:
        digits = int.from_bytes(_take(stream, 12), "little")
        scale, sign = _unpack(stream, "2x2B")
        return Decimal(f"{'-' if sign else ''}{digits}e-{scale}")
    (count,) = _unpack(stream, "i")
    return _unpack(stream, f"{count}d") if kind is Type.doublearray else _take(stream, count)


def _value_bytes(item: Item) -> bytes:
    kind, value = item.type, item.value
    if kind in _NUMBERS:
        return struct.pack(f"<{_NUMBERS[kind]}", value)
    if kind in _TUPLES:
        code, names = _TUPLES[kind]
        return struct.pack(f"<{len(names.split())}{code}", *value)
    if kind is Type.string:
        return _text_bytes(value)
    if kind is Type.guid:
        return value.bytes_le
    if kind is Type.decimal:
        whole, _, fraction = f"{value:f}".lstrip("-").partition(".")
        return int(whole + fraction).to_bytes(12, "little") + bytes([0, 0, len(fraction), 0x80 * value.is_signed()])
    return struct.pack("<i", len(value)) + _array_bytes(item)


def _array_bytes(item: Item) -> bytes:
    return struct.pack(f"<{len(item.value)}d", *item.value) if item.type is Type.doublearray else item.value


def _chunk_from_xml(node: Element) -> Chunk:
    items = []
    for child in node.iterfind("items/item"):
        kind = Type(int(child.attrib["type_code"]))
        items.append(Item(child.attrib["name"], kind, _value_from_xml(child, kind), int(child.get("index", -1))))
    chunks = [_chunk_from_xml(child) for child in node.iterfind("chunks/chunk")]
    return Chunk(node.attrib["name"], int(node.get("index", -1)), items, chunks)


def _chunk_to_xml(node: Element, chunk: Chunk) -> Element:
    node.attrib.update(_label(chunk))
    if chunk.items:
        items = SubElement(node, "items", count=str(len(chunk.items)))
        for item in chunk.items:
            kind = {"type_name": f"gh_{item.type.name}", "type_code": str(item.type.value)}
            _value_to_xml(SubElement(items, "item", {**_label(item), **kind}), item)
    if chunk.chunks:
        chunks = SubElement(node, "chunks", count=str(len(chunk.chunks)))
        for child in chunk.chunks:
            _chunk_to_xml(SubElement(chunks, "chunk"), child)
    return node


def _label(part: Item | Chunk) -> dict[str, str]:
    return {"name": part.name, **({"index": str(part.place)} if part.place >= 0 else {})}


def _value_from_xml(node: Element, kind: Type) -> Any:
    text = node.text or ""
    if kind is Type.drawing_color:
        return int.from_bytes(bytes(map(int, node.findtext("ARGB", "").split(";"))), "big")
    if kind in _NUMBERS:
        return _number(text, _NUMBERS[kind])
    if kind in _TUPLES:
        code, names = _TUPLES[kind]
        return tuple(_number(node.findtext(name, ""), code) for name in names.split())
    if kind is Type.string:
        return text
    if kind in (Type.guid, Type.decimal):
        return UUID(text) if kind is Type.guid else Decimal(text)
    data = base64.b64decode(node.findtext("bitmap" if kind is Type.drawing_bitmap else "stream", ""))
    return struct.unpack(f"<{len(data) // 8}d", data) if kind is Type.doublearray else data


def _value_to_xml(node: Element, item: Item) -> None:
    kind, value = item.type, item.value
    if kind is Type.drawing_color:
        SubElement(node, "ARGB").text = ";".join(map(str, value.to_bytes(4, "big")))
    elif kind in _NUMBERS:
        node.text = _number_text(value, _NUMBERS[kind])
    elif kind in _TUPLES:
        code, names = _TUPLES[kind]
        for name, number in zip(names.split(), value):
            SubElement(node, name).text = _number_text(number, code)
    elif kind in (Type.string, Type.guid, Type.decimal):
        node.text = f"{value:f}" if kind is Type.decimal else str(value)
    else:
        data = _array_bytes(item)
        tag = "bitmap" if kind is Type.drawing_bitmap else "stream"
        SubElement(node, tag, length=str(len(data))).text = base64.b64encode(data).decode("ascii")


def _number(text: str, code: str) -> Any:
    if code == "?":
        return {"true": True, "false": False}[text.strip().lower()]
    # Packing rounds a single to what the binary form holds, and refuses an integer that is out of range.
    return struct.unpack(f"<{code}", struct.pack(f"<{code}", float(text) if code in "fd" else int(text)))[0]


def _number_text(value: Any, code: str) -> str:
    if code == "?":
        return "true" if value else "false"
    if code not in "fd":
        return str(value)
    text = f"{value:.9g}" if code == "f" else repr(float(value)).removesuffix(".0")
    return text.replace("inf", "Infinity").replace("nan", "NaN")
