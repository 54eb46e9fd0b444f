"""Make a DWG file of the 2007 format readable by ezdwg, which takes an empty entry of the section map for its end.

That entry may be anywhere in the map. The layout is from chapter 5 of the Open Design Alliance's "Open Design
Specification for .dwg files". The copies made here have no checksums or parity, which ezdwg does not read.
"""

from __future__ import annotations

import struct
from collections.abc import Iterator
from pathlib import Path

_HEADER, _PAGES = 0x80, 0x480  # where in the file each begins
_BLOCK = 239  # bytes of data in each 255 of the header or a map
_LARGEST = 2**20  # bytes in a map; that of a 50 MB drawing has about a fifth of this
_FIELDS = struct.Struct("<34Q")  # the header, of which these places are used:
_PAGE_MAP_OFFSET, _SECTION_MAP_PAGE = 7, 24
_PAGE_MAP, _SECTION_MAP = (10, 11, 3), (22, 25, 27)  # a map's stored size, its full size, and how often it is repeated
_SECTION = struct.Struct("<8Q")  # an entry of the section map, before its name and its pages
_SECTION_PAGE = struct.Struct("<7Q")


def readable(source: Path, folder: Path) -> Path:
    """A file that ezdwg can read: the source itself, or a copy in the folder whose section map has no empty entry."""
    data = source.read_bytes()
    if not data.startswith(b"AC1021"):
        return source
    try:
        page_map, section_map = _maps(data, folder)
        filled = b"".join(entry for entry in _entries(section_map) if len(entry) > _SECTION.size)
    except (ValueError, struct.error):
        return source  # it is for ezdwg to say whether the file is damaged
    if section_map.startswith(filled):
        return source
    copy = folder / "mended.dwg"
    copy.write_bytes(_file(data[:_HEADER], data[_PAGES:], page_map, filled))
    return copy


def _maps(data: bytes, folder: Path) -> tuple[bytes, bytes]:
    """The page map, which lists the size and number of each page, and the section map."""
    header = _gathered(data, _HEADER, 3)
    (size,) = struct.unpack_from("<i", header, 24)  # negative if the header is not compressed
    fields = _FIELDS.unpack(_expanded(header[32 : 32 + abs(size)], _FIELDS.size, folder))

    def read_map(offset: int, places: tuple[int, int, int]) -> bytes:
        stored, full, repeats = (fields[place] for place in places)
        blocks = -(-(stored + -stored % 8) * repeats // _BLOCK)
        if max(full, blocks * _BLOCK) > _LARGEST:
            raise ValueError("A map of the file is too large.")
        return _expanded(_gathered(data, _PAGES + offset, blocks)[:stored], full, folder)

    page_map, offset = read_map(fields[_PAGE_MAP_OFFSET], _PAGE_MAP), 0
    for size, number in struct.iter_unpack("<2Q", page_map):
        if number == fields[_SECTION_MAP_PAGE]:
            break
        offset += size
    return page_map, read_map(offset, _SECTION_MAP)


def _entries(section_map: bytes) -> Iterator[bytes]:
    start = 0
    while start + _SECTION.size <= len(section_map):
        _, _, _, _, name_size, _, _, pages = _SECTION.unpack_from(section_map, start)
        end = start + _SECTION.size + name_size + pages * _SECTION_PAGE.size
        yield section_map[start:end]
        start = end


def _expanded(stored: bytes, size: int, folder: Path) -> bytes:
    """Decompress some bytes. ezdwg does so only for a section, so it gets them as the one section of a file."""
    import ezdwg

    section = _SECTION.pack(size, size, 0, 0, 0, 0, 0, 1) + _SECTION_PAGE.pack(0, size, 1, size, len(stored), 0, 0)
    page = stored + bytes(512)  # ezdwg reads whole blocks
    path = folder / f"part{len(list(folder.iterdir()))}.dwg"  # ezdwg remembers a file by its path
    path.write_bytes(_file(b"AC1021", page, struct.pack("<2Q", len(page), 1), section))
    return bytes(ezdwg.raw.read_section_bytes(str(path), 0))


def _file(start: bytes, pages: bytes, page_map: bytes, sections: bytes) -> bytes:
    """A file with nothing compressed in its header and maps. The section map is its first page, and has number 0."""
    first = _spread(sections)
    page_map = struct.pack("<2Q", len(first), 0) + page_map
    fields = [0] * 34
    fields[_PAGE_MAP_OFFSET] = len(first) + len(pages)
    for (stored, full, repeats), content in ((_PAGE_MAP, page_map), (_SECTION_MAP, sections)):
        fields[stored], fields[full], fields[repeats] = len(content), len(content), 1
    header = _spread((struct.pack("<24xi4x", -_FIELDS.size) + _FIELDS.pack(*fields)).ljust(712, b"\0"))
    return (start.ljust(_HEADER, b"\0") + header).ljust(_PAGES, b"\0") + first + pages + _spread(page_map)


def _gathered(data: bytes, start: int, blocks: int) -> bytes:
    """The data of some blocks whose bytes are interleaved."""
    return b"".join(data[start + block : start + blocks * _BLOCK : blocks] for block in range(blocks))


def _spread(data: bytes) -> bytes:
    """The reverse of `_gathered`, with room for parity and padding."""
    blocks = -(-(len(data) + -len(data) % 8) // _BLOCK)
    data = data.ljust(blocks * _BLOCK, b"\0")
    return b"".join(data[at::_BLOCK] for at in range(_BLOCK)) + bytes(blocks * 16 + 32)
