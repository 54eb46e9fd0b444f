import zlib
from decimal import Decimal
from uuid import UUID

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from compas_offcut import InputError
from compas_offcut.delivery import archive
from compas_offcut.delivery.archive import Chunk, Item, Type

VALUES = {
    Type.bool: True,
    Type.byte: 255,
    Type.int32: -(2**31),
    Type.int64: 2**62,
    Type.single: 0.25,
    Type.double: 0.1,
    Type.decimal: Decimal("-12345678901234567890.125"),
    Type.date: 639028224000000000,
    Type.guid: UUID("c9b2d725-6f87-4b07-af90-bd9aefef68eb"),
    Type.string: " Küche <&> 居間\r\n" * 20,
    Type.bytearray: bytes(range(256)),
    Type.doublearray: (1.5, float("inf")),
    Type.drawing_point: (1, -2),
    Type.drawing_pointf: (1.5, -2.0),
    Type.drawing_size: (3, 4),
    Type.drawing_sizef: (3.5, 4.0),
    Type.drawing_rectangle: (1, 2, 3, 4),
    Type.drawing_rectanglef: (1.5, 2.0, 3.0, 4.0),
    Type.drawing_color: 0x80FF0001,
    Type.drawing_bitmap: b"\x89PNG",
    Type.point2d: (0.1, 0.2),
    Type.point3d: (0.1, 0.2, 0.3),
    Type.point4d: (0.1, 0.2, 0.3, 1e300),
    Type.interval1d: (0.0, 1.0),
    Type.interval2d: (0.0, 1.0, 2.0, 3.0),
    Type.line: tuple(map(float, range(6))),
    Type.boundingbox: tuple(map(float, range(6))),
    Type.plane: tuple(map(float, range(9))),
    Type.version: (1, 0, 8),
}


def inflated(data):
    return zlib.decompress(data, -15)


def deflated(data):
    return zlib.compress(data)[2:-4]


def every_type():
    root = Chunk("Root")
    root.add("Empty")
    root.add("Child", 3).items = [Item(kind.name, kind, VALUES[kind], kind % 3 - 1) for kind in Type]
    return root


def test_real_user_objects_come_back_byte_for_byte(real_user_objects):
    for data in real_user_objects:
        for part in (data, archive.loads(data)["Object"]):
            tree = archive.loads(part)
            assert inflated(archive.dumps(tree)) == inflated(part)
            assert archive.loads(archive.dumps_xml(tree)) == tree


@pytest.mark.parametrize("dump", [archive.dumps, archive.dumps_xml])
def test_every_type_comes_back(dump):
    assert archive.loads(dump(every_type())) == every_type()


def test_the_bytes_are_those_of_the_format():
    root = Chunk("R").put(Type.guid, 2, G=UUID("00112233-4455-6677-8899-aabbccddeeff")).put(Type.string, S="x" * 200)
    head = "01 52 ffffffff 02000000 00000000"
    guid, text = "01 47 02000000 09000000 33221100 5544 7766 8899aabbccddeeff", "01 53 ffffffff 0a000000 c801"
    assert inflated(archive.dumps(root)) == bytes.fromhex(head + guid + text) + b"x" * 200


def test_a_file_cut_short_or_too_long_is_refused():
    whole = inflated(archive.dumps(every_type()))
    for data in [*(whole[:end] for end in range(0, len(whole), 7)), whole + b"\0"]:
        with pytest.raises(InputError, match="not a whole Grasshopper archive"):
            archive.loads(deflated(data))


def test_a_file_that_inflates_too_far_is_refused(monkeypatch):
    monkeypatch.setattr(archive, "LARGEST_ARCHIVE", 2**20)
    with pytest.raises(InputError, match="more than 1 MB"):
        archive.loads(deflated(bytes(2**22)))


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.booleans(), st.integers(0, 10**6), st.integers(0, 255))
def test_a_damaged_file_is_read_or_refused_with_our_error(xml, place, byte):
    data = bytearray(archive.dumps_xml(every_type()) if xml else inflated(archive.dumps(every_type())))
    data[place % len(data)] = byte
    try:
        assert isinstance(archive.loads(bytes(data) if xml else deflated(data)), Chunk)
    except InputError as error:
        assert "Save or build it again" in str(error)
