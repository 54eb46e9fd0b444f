"""What to buy, from the figures of a floor or a building."""

import plans
import pytest

from compas_offcut import Floor, InputError, Room, optimise, takeoff
from compas_offcut.formats.materials import read_materials
from compas_offcut.model import Board, Masonry, Tile
from compas_offcut.model.order import order_of

ROOM = Floor([Room.rectangle(0, 0, 3150, 3000)], height=2400)


def test_an_order_adds_the_allowance_and_rounds_up_to_packs():
    tile = Tile(300, 300, 10, density=2000, cost=2, carbon=0.5, allowance=10, pack=12)
    found = takeoff(ROOM, tile=tile, reuse="none")
    (line,), figures = found.order.lines, found.before.materials["tile"]
    assert (line.units, line.packs, line.order) == (110, 11, 132)
    assert (line.bought_kg, line.order_kg, line.waste_percent) == (198, 237.6, 4.55)
    assert (line.cost, line.carbon) == (264, 118.8)
    assert line.published_low < line.waste_percent < line.published_high
    assert [figures[key] for key in ("order", "packs", "bought_kg", "waste_percent")] == [132, 11, 198, 4.55]


def test_an_allowance_that_comes_out_whole_is_not_rounded_up_again():
    floor = Floor([Room.rectangle(0, 0, 3000, 3000)])
    assert takeoff(floor, tile=Tile(300, 300, allowance=10)).order.lines[0].order == 110


def test_a_building_rounds_its_packs_once():
    found = takeoff(ROOM, tile=Tile(300, 300, allowance=0, pack=100), reuse="none")
    (line,) = order_of([(found.before, found.materials)] * 3).lines
    assert (found.order.lines[0].packs, line.units, line.packs) == (2, 330, 4)


def test_floors_with_different_lengths_of_a_board_get_a_line_each():
    floors = [takeoff(ROOM, board=size) for size in ("1200x2400", "1200x2700", "1200x2400")]
    lines = order_of([(found.before, found.materials) for found in floors]).lines
    assert [line.size for line in lines] == ["1200x2400x12.5", "1200x2700x12.5"]


def test_a_result_has_an_order_before_and_after_and_unused_materials_have_no_line():
    result = optimise(plans.row(3190, 2680), materials="uk-house")
    for figures in (result.before, result.after):
        lines = order_of([(figures, result.materials)]).lines
        assert {line.material: line.order for line in lines} == {
            name: figures.materials[name]["order"] for name in ("masonry", "board")
        }


def test_estimates_follow_their_rules():
    floor = plans.row(3033, 3033, depth=3033)
    floor.height = 2250
    masonry, tile = Masonry.parse("uk-block", on="outer walls"), Tile(300, 300, 9, 3)
    found = takeoff(floor, masonry=masonry, board="uk-board", tile=tile)
    amounts = {estimate.item: estimate.amount for estimate in found.order.estimates}
    joints = 1 - 440 * 215 / (450 * 225)
    assert amounts["mortar"] == pytest.approx(found.before.materials["masonry"]["wall_m2"] * joints * 0.12, rel=0.01)
    tiled = 2 * 3.03**2
    assert amounts["adhesive"] == pytest.approx(3.5 * tiled, abs=0.05)
    assert amounts["grout"] == pytest.approx(tiled * 600 / 300**2 * 9 * 3 * 1.6, rel=0.02)  # the makers' formula
    assert amounts["studs"] == pytest.approx(7 * 2.25 + 2 * 3.033, abs=0.05)  # the one partition
    assert all(estimate.rule for estimate in found.order.estimates)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ({"pack": 0}, "pack of the board 'Lining' is 0. Give 1 or more"),
        ({"pack": 2.5}, "pack of the board 'Lining' is 2.5. Give a whole number"),
        ({"allowance": -5}, r"allowance \(percent\) of the board 'Lining' is -5. Give 0 or more"),
        ({"allowance": 0.05}, "allowance of the board 'Lining' is 0.05. Give a percentage"),
        ({"uses": "sauna"}, "use of the board 'Lining' is 'sauna'"),
    ],
)
def test_a_bad_setting_names_its_entry(setting, words):
    with pytest.raises(InputError, match=words):
        Board(1200, 2400, name="Lining", **setting)


@pytest.mark.parametrize(
    "units", [",,,kg/m3,GBP,%,", "-,-,mm,kg/m³,£ each,percent,no.", "text,text,(mm),[kg/m3],EUR/unit,%,pcs"]
)
def test_a_row_of_units_under_the_header_is_no_material(tmp_path, units):
    path = tmp_path / "m.csv"
    path.write_text(
        f"name,kind,size,density,cost,allowance,pack size\n{units}\nHall,tile,300x300,2000,2.5,10%,11\n", "utf-8"
    )
    assert read_materials(path).materials == [
        Tile(300, 300, name="Hall", density=2000, cost=2.5, allowance=10, pack=11)
    ]
