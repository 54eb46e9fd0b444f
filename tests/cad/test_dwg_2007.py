"""The container of a DWG file of 2007, which is built here byte by byte."""

import random
import struct

import pytest

from compas_offcut import InputError, read
from compas_offcut.formats.dxf import dwg_2007

raw = pytest.importorskip("ezdwg").raw

SECTIONS = {"AcDb:Header": b"header", "AcDb:Handles": b"handles", "AcDb:AcDbObjects": b"objects"}


def compressed(data):
    """One literal run, which holds each 32 bytes as four groups in reverse, and then copies of the closing zeros."""
    size = len(data.rstrip(b"\0")) // 32 * 32 + 32
    run = b"".join(data[at + n : at + n + 8] for at in range(0, size, 32) for n in (24, 16, 8, 0))
    length = bytes([size - 23]) if size < 278 else b"\xff" + struct.pack("<H", size - 278)
    return b"\x0f" + length + run + b"\x80\0" * ((len(data) - size) // 8)


def interleaved(data, blocks):
    page = bytearray(1024 * -(-blocks // 4))
    for at, byte in enumerate(data):
        page[at % 239 * blocks + at // 239] = byte
    return bytes(page)


def container(empty_at, compress=True, changes=()):
    """A file with a gap among its pages. `changes` replaces fields of its header, by their places."""
    pack = compressed if compress else bytes
    pages, entries = [(-9, bytes(64))], []
    for number, (name, data) in enumerate(SECTIONS.items(), 1):
        pages.append((number, data.ljust(256, b"\0")))
        name, size = name.encode("utf-16-le").ljust(40, b"\0"), len(data)
        entry = struct.pack("<8Q", size, 256, 0, 0, len(name), 0, 1, 1)
        entries.append(entry + name + struct.pack("<7Q", 0, 256, number, size, size, 0, 0))
    entries.insert(empty_at, struct.pack("<8Q", 0, 0xF800, 0, 0, 0, 0, 4, 0))
    fields = dict.fromkeys(range(34), 0)

    def map_page(data, stored, full, repeats):
        data += bytes(96)
        packed = pack(data)
        fields.update({stored: len(packed), full: len(data), repeats: 2})
        packed = (packed + bytes(-len(packed) % 8)) * 2
        return interleaved(packed, -(-len(packed) // 239))

    pages.insert(2, (7, map_page(b"".join(entries), 22, 25, 27)))
    page_map = map_page(b"".join(struct.pack("<2q", len(data), number) for number, data in pages), 10, 11, 3)
    body = b"".join(data for _, data in pages)
    fields.update({7: len(body), 20: len(entries), 24: 7, **dict(changes)})
    header = pack(struct.pack("<34Q", *fields.values()))
    header = struct.pack("<24xi4x", len(header) if compress else -len(header)) + header
    return b"AC1021".ljust(128, b"\0") + interleaved(header, 3) + body + page_map


def readable(tmp_path, data):
    (tmp_path / "scratch").mkdir(parents=True)
    (tmp_path / "plan.dwg").write_bytes(data)
    found = dwg_2007.readable(tmp_path / "plan.dwg", tmp_path / "scratch")
    assert (tmp_path / "plan.dwg").read_bytes() == data
    return found


@pytest.mark.parametrize("compress", [True, False])
@pytest.mark.parametrize("empty_at", range(4))
def test_every_section_is_found_wherever_the_empty_entry_is(tmp_path, empty_at, compress):
    path = readable(tmp_path, container(empty_at, compress))
    names = [name for name, _, _ in raw.list_section_locators(str(path))]
    assert {name: bytes(raw.read_section_bytes(str(path), n)) for n, name in enumerate(names)} == SECTIONS
    assert (path == tmp_path / "plan.dwg") == (empty_at == 3)


@pytest.mark.parametrize("place", [3, 7, 10, 11, 22, 24, 25, 27])
@pytest.mark.parametrize("value", [2**31, 2**64 - 1])
def test_a_header_with_a_huge_number_is_not_mended(tmp_path, place, value):
    assert readable(tmp_path, container(0, changes={place: value})) == tmp_path / "plan.dwg"


def test_damage_raises_nothing_and_makes_no_large_copy(tmp_path):
    chance = random.Random(0)
    for trial in range(200):
        data = bytearray(container(0, compress=trial % 2))
        for at in chance.sample(range(6, len(data)), 10):
            data[at] = chance.randrange(256)
        assert readable(tmp_path / str(trial), data).stat().st_size < 3_000_000


@pytest.mark.parametrize("length", [100, 1500, None])
def test_a_file_that_is_cut_short_or_holds_no_drawing_is_refused(tmp_path, length):
    (tmp_path / "plan.dwg").write_bytes(container(0)[:length])
    with pytest.raises(InputError, match=r"plan\.dwg: .*damaged.*export it as DXF"):
        read(tmp_path / "plan.dwg")
    assert [path.name for path in tmp_path.iterdir()] == ["plan.dwg"]
