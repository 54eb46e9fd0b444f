import io
import xml.etree.ElementTree as ET

import plans
import pytest
import shapely
from PIL import Image

from compas_offcut import Floor, InputError, Opening, Room, check, optimise, report, takeoff
from compas_offcut.reports import setout
from compas_offcut.reports.frame import Frame


def drawn(path, findings):
    report(path, findings)
    return ET.parse(path).getroot()


def of_class(root, kind):
    return [element for element in root.iter() if kind in element.get("class", "").split()]


def titles(root):
    return [element.text for element in of_class(root, "title")]


@pytest.mark.parametrize(
    "name, expected",
    [
        ("plan.svg", ["Before", "After"]),
        ("before-after.svg", ["Before", "After"]),
        ("plan.before.svg", ["Before"]),
        ("After.SVG", ["After"]),
        ("plan.overlay.svg", ["Overlay"]),
        ("plan.set-out.svg", ["Modules along each face"]),
        ("plan.trade-off.svg", ["Change against waste"]),
    ],
)
def test_the_name_picks_the_drawing(tmp_path, result, name, expected):
    assert titles(drawn(tmp_path / name, result)) == ["Level 1", *expected]


def test_a_check_has_one_plan_and_no_overlay(tmp_path, make_flat):
    assert titles(drawn(tmp_path / "a.svg", check(make_flat()))) == ["Level 1", "As drawn"]
    with pytest.raises(InputError, match=r"a\.overlay\.svg: Only an optimised floor"):
        report(tmp_path / "a.overlay.svg", check(make_flat()))


def test_a_drawing_lies_on_its_own_paper_and_the_same_result_gives_the_same_file(tmp_path, result):
    root = drawn(tmp_path / "a.svg", result)
    assert float(of_class(root, "paper")[0].get("width")) == float(root.get("width")) - 1
    report(tmp_path / "b.svg", result)
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()


@pytest.mark.parametrize("name", ["a.svg", "a.overlay.svg", "a.set-out.svg"])
def test_names_stay_text(tmp_path, awkward, name):
    root = drawn(tmp_path / name, awkward)
    assert not {"b", "img", "script"} & {element.tag.rpartition("}")[2] for element in root.iter()}
    assert {"<b>=1+1", "<b>Hall</b>", "=1+1", "Bell␇"} <= set(root.itertext())


@pytest.mark.parametrize("degrees", [0.4, 27, -44])
def test_a_turned_floor_at_survey_coordinates_is_drawn_square_and_not_mirrored(make_flat, degrees):
    floors = make_flat(), plans.placed(make_flat(), degrees, offset=(2.6e9, 1.2e9))
    frames = [Frame([floor], 600, 600) for floor in floors]
    plain, turned = ([c for room in f.rooms for p in room.polygon for c in at(p)] for f, at in zip(floors, frames))
    assert turned == pytest.approx(plain, abs=0.05)
    assert frames[0]((0, 1000))[1] < frames[0]((0, 0))[1]


def test_the_set_out_shows_each_piece_where_the_take_off_lays_it(show):
    room = Room([(0, 0), (3130, 0), (3130, 1500), (1700, 1500), (1700, 2480), (0, 2480)], name=" ")
    found = takeoff(plans.placed(Floor([room]), 20), tile="400x300+30", reuse="room")
    page = show(found, "tiles.svg")
    page.locator(".plan .start").evaluate("(it) => it.remove()")  # it lies over the corners of four tiles
    image = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    a, b, c, d, e, f = page.locator("g:has(> .bed)").evaluate("(it) => [...'abcdef'].map((k) => it.getScreenCTM()[k])")
    _, *room_box = page.locator(".room").evaluate("(it) => [0, ...Object.values(it.getBoundingClientRect().toJSON())]")
    assert page.locator(".bed").bounding_box()["width"] == pytest.approx(room_box[2], abs=9)

    def colour(x, y):
        return "#{:02x}{:02x}{:02x}".format(*image.getpixel((int(a * x + c * y + e), int(b * x + d * y + f))))

    seen = set()
    for piece in found.pieces:
        inner = shapely.Polygon(piece.outlines[0]).buffer(-20)
        expected = "#8c1240" if piece.sliver else "#5fa8d8" if piece.reused else "#f3c15a" if piece.cut else "#f1f2f4"
        for point in shapely.get_coordinates(inner):
            assert colour(*point) == expected
            seen.add(expected)
        if not piece.cut:
            _, bottom, right, top = shapely.Polygon(piece.outlines[0]).bounds
            assert colour(right + 15, (bottom + top) / 2) == "#8d939b"  # its joint
    assert len(seen) >= 2


def test_each_wall_has_an_elevation(tmp_path, built):
    found = takeoff(built.floor, materials=built.materials, pieces=False)
    surfaces = takeoff(built.floor, materials=built.materials).surfaces
    assert len(of_class(drawn(tmp_path / "a.svg", found), "bed")) == len(surfaces) > 24


@pytest.mark.parametrize("mirror", [False, True])
@pytest.mark.parametrize("material", [{"masonry": "uk-block"}, {"tile": {"size": "300x300", "on": "walls"}}])
def test_a_wall_is_seen_from_its_room(show, mirror, material):
    door = Opening((200, 3000), (1100, 3000), height=2100)  # on the left, for someone who looks north
    floor = plans.placed(Floor([Room([(0, 0), (4000, 0), (4000, 3000), (0, 3000)])], [door]), mirror=mirror)
    sides = (
        show(takeoff(floor, **material), "walls.svg")
        .locator(".bed")
        .evaluate_all(
            """(beds) => beds.map((bed) => {
            const box = bed.getBoundingClientRect(), back = bed.getScreenCTM().inverse();
            const at = (share) => new DOMPoint(box.x + share * box.width, box.bottom - 20).matrixTransform(back);
            return [0.15, 0.85].map((share) => bed.isPointInFill(at(share)));
        })"""
        )
    )
    assert [walled for walled in sides if not all(walled)] == [[mirror, not mirror]]


def test_too_many_pieces_are_refused(tmp_path, built, monkeypatch):
    monkeypatch.setattr(setout, "MOST_PIECES", 100)
    with pytest.raises(InputError, match="a drawing holds 100"):
        report(tmp_path / "a.set-out.svg", built)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("seed", range(6))
def test_each_move_of_a_generated_plan_has_a_wall_and_an_arrow(tmp_path, seed):
    result = optimise(plans.placed(plans.plan(seed), 17 * seed, mirror=seed % 2), outer=("keep", "move")[seed % 2])
    root = drawn(tmp_path / "a.overlay.svg", result)
    for kind in ("moved", "arrow"):
        walls = [int(element.get("data-wall")) for element in of_class(root, kind) if element.get("data-wall")]
        assert walls == [move.wall for move in result.moves] != []
    assert "nan" not in "".join(element.get("d", "") + element.get("transform", "") for element in root.iter())
