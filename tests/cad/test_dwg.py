"""DWG files, which ezdwg both writes and reads here."""

import ezdxf
import pytest
from rooms import layouts

from compas_offcut import InputError, read
from compas_offcut.formats.dxf import dwg, dwg_worker


@pytest.fixture
def drawing(tmp_path):
    """The walls of a flat in a block, with a label and a frame in paper space."""
    drawing = pytest.importorskip("ezdwg").new()
    block = drawing.blocks.new("Flat", base_point=(-4000, 0, 0))
    for start, end in layouts.double_lines():
        block.add_line(start, end)
    for x in (5000, 5100):
        block.add_line((x, 0), (x, 2870), invisible=True)
    drawing.modelspace().add_blockref("Flat", insert=(6000, 0))
    drawing.modelspace().add_text("Kitchen", insert=(11000, 1000), height=150)
    drawing.paperspace().add_lwpolyline([(11000, -500), (11100, -500), (11100, 9000), (11000, 9000)], closed=True)
    drawing.save(str(tmp_path / "plan.dwg"))
    return tmp_path / "plan.dwg"


def test_model_space_is_read_with_its_blocks(drawing):
    (floor,) = read(drawing)
    assert layouts.misfit(floor, [layouts.placed(room, 0, (10000, 0)) for room in layouts.ROOMS]) < 0.01
    assert floor.rooms[0].name == "Kitchen"


def test_a_damaged_file_is_refused(drawing):
    drawing.write_bytes(drawing.read_bytes()[:200])
    with pytest.raises(InputError, match=r"plan\.dwg: .*damaged.*export it as DXF"):
        read(drawing)


@pytest.mark.parametrize(("data", "message"), [(b"hello", "not a DWG file"), (b"AC1009" + bytes(99), "release 13")])
def test_other_files_are_refused(tmp_path, data, message):
    (tmp_path / "plan.dwg").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read(tmp_path / "plan.dwg")


def test_without_the_extra_the_message_says_how_to_get_it(tmp_path, monkeypatch):
    monkeypatch.setattr(dwg, "find_spec", lambda name: None)
    (tmp_path / "plan.dwg").write_bytes(b"AC1032" + bytes(99))
    with pytest.raises(InputError, match=r"compas_offcut\[dwg\]"):
        read(tmp_path / "plan.dwg")


def test_a_viewport_in_model_space_is_passed_over():
    assert dwg_worker._add(ezdxf.new().modelspace(), "VIEWPORT", {}, {}) is None


def test_an_instance_whose_block_cannot_be_read_is_counted_and_not_given_another(drawing, monkeypatch):
    raw = pytest.importorskip("ezdwg").raw
    rows = raw.decode_insert_write_properties(str(drawing))
    lost = [(handle, way, 0xFFFF, rest) for handle, way, _, rest in rows]
    monkeypatch.setattr(raw, "decode_insert_write_properties", lambda source: lost)
    copy = dwg_worker.Copy(str(drawing))
    assert (copy.unread["INSERT"], "\nINSERT\n" in copy.text()) == (len(rows) or None, False)
