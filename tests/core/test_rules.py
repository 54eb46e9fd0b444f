import random
from itertools import combinations

import compas
import numpy as np
import pytest
from plans import placed, plan, row
from promises import assert_kept, shape

from compas_offcut import Floor, GroupRule, InputError, Room, RoomRule, Rules, Tie, WallRule, accept, optimise


def widths(result):
    return [room.polygon[1][0] - room.polygon[0][0] for room in result.floor.rooms]


def box(room):
    return sorted(np.ptp(room.polygon, axis=0))


THREE = row(3040, 2660, 2000)  # free, the first wall moves by -40


@pytest.mark.parametrize(
    "settings",
    [
        {"lock": "a"},
        {"walls": WallRule([(3090, 1500)])},
        {"walls": WallRule([(3090, 200), (3090, 2800)], label="Shear wall")},
        {"walls": {"min_thickness": "10cm"}},
    ],
)
def test_locks_hold_and_are_named(settings):
    assert widths(optimise(THREE))[0] == 3000
    result = optimise(THREE, **settings)
    assert widths(result)[0] == 3040
    assert any(stay.cause == "lock" for stay in result.stays)
    assert "the lock on" in result.faces_after[0].obstacle


def test_a_room_is_locked_by_its_type():
    floor = row(3040, 2660)
    floor.rooms[1].type = "Stair"
    assert optimise(floor, lock="stair*").status == "unchanged"


def test_a_curve_that_only_crosses_a_wall_does_not_lock_it():
    result = optimise(THREE, walls=WallRule([(2000, 1500), (4000, 1500)]))
    assert widths(result)[0] == 3000
    assert "matches no wall" in result.warnings[0]


def test_locks_from_the_file():
    floor = Floor(row(3040, 2660).rooms, locks=[WallRule([(3090, 0), (3090, 3000)], layer="Structure")])
    assert optimise(floor).status == "unchanged"
    assert optimise(floor, file_locks=False).status == "optimal"
    assert optimise(floor, file_locks=False, lock_layers="struct*").status == "unchanged"
    assert "'Other' matches no curve" in optimise(floor, lock_layers="Other").warnings[0]


def test_a_wall_has_its_own_range():
    assert widths(optimise(row(3040, 2660), walls=WallRule([(3090, 1500)], low=-40))) == [3000, 2700]
    result = optimise(row(3040, 2660), walls=WallRule([(3090, 1500)], low=-39, high=50, label="Nib"))
    assert result.status == "unchanged"
    assert "the range for Nib" in result.faces_after[0].obstacle


@pytest.mark.parametrize(
    "settings",
    [{"lock": "Nothing"}, {"rooms": RoomRule("Nothing", 5)}, {"groups": GroupRule("Nothing", 5)}],
)
def test_a_rule_that_matches_nothing_gets_a_warning(settings):
    (warning,) = optimise(THREE, **settings).warnings
    assert "'Nothing' matches no room" in warning


def test_rules_that_conflict_are_named():
    ranged = WallRule([(3090, 1500)], low=-150, label="Free wall")
    first, second = optimise(THREE, lock="A", walls=ranged).warnings
    assert "Free wall conflicts with the lock on A" in first
    assert "conflicts with max_shift 100" in second
    with pytest.raises(InputError, match=r"'A' \(min_aspect 2\) and for '\*' \(max_aspect 1.5\) contradict"):
        optimise(THREE, rooms=[RoomRule("A", min_aspect=2), RoomRule(max_aspect=1.5)])
    with pytest.raises(InputError, match="not parallel") as caught:
        optimise(THREE, ties=Tie([(3090, 1500), (1500, 0)]))
    assert len(caught.value.geometry) == 2


def test_tied_walls_move_together():
    floor = row(3040, 2700, 2660)
    result = optimise(floor, ties=Tie([(3090, 1500), (5890, 1500)]))
    assert widths(result) == [3000, 2700, 2700]
    assert [len(group.walls) for group in result.groups] == [2]
    held = optimise(floor, ties=Tie([(3090, 1500), (5890, 1500)], "the pair"), lock="C")
    assert held.status == "unchanged"
    assert "the pair conflicts with the lock on C" in held.warnings[0]
    assert "tie" in [stay.cause for stay in held.stays]


def test_a_weight_decides_which_room_fits():
    floor = row(3040, 2760)
    assert widths(optimise(floor, rooms=RoomRule("A", weight=5)))[0] == 3000
    assert widths(optimise(floor, rooms=RoomRule("B", weight=5)))[1] == 2700


def test_a_room_under_its_minimum_is_reported_and_gets_no_worse():
    floor = row(2140, 2660, names=["Bedroom 1", "Hall"])
    assert widths(optimise(floor))[0] == 2100
    result = optimise(floor, rules="ndss-bedrooms")
    assert widths(result)[0] >= 2140
    assert [text.split(",")[0] for text in result.warnings] == ["Bedroom 1 has 6.42 m2", "Bedroom 1 is 2140 wide"]


def test_a_preset_that_matches_nothing_warns_once():
    assert len(optimise(THREE, rules="ndss-bedrooms").warnings) == 1


@pytest.mark.parametrize("seed", range(6))
def test_outer_walls_move_within_the_footprint(seed):
    floor = plan(seed, 6)
    result = optimise(floor, outer="move", max_footprint_change=0.5)
    assert_kept(floor, result.floor, outer="move")
    before, after = (sum(room.area for room in each.rooms) for each in (floor, result.floor))
    assert abs(after / before - 1) <= 0.005 + 1e-6
    assert result.objective < optimise(floor).objective


@pytest.mark.parametrize("seed", range(25))
def test_no_lock_or_limit_is_broken_for_any_subset_of_groups(seed):
    rng = random.Random(seed)
    floor = plan(seed, rng.randint(6, 14))
    locked, small, narrow, square, *flat = rng.sample(range(len(floor.rooms)), 6)
    rooms = floor.rooms
    area, width = rooms[small].area * 0.995, box(rooms[narrow])[0] - 10
    aspect = box(rooms[square])[1] / box(rooms[square])[0]
    total = sum(rooms[place].area for place in flat)
    rules = Rules(
        lock=rooms[locked].name,
        rooms=[
            RoomRule(rooms[small].name, min_area=area / 1e6),
            RoomRule(rooms[narrow].name, min_width=width),
            RoomRule(rooms[square].name, min_aspect=max(aspect - 0.01, 1), max_aspect=aspect + 0.01),
        ],
        groups=GroupRule([rooms[place].name for place in flat], total / 1e6),
        max_moves=rng.choice([None, 4]),
    )
    result = optimise(floor, rules=rules)
    numbers = [group.number for group in result.groups]
    subsets = [subset for size in range(len(numbers) + 1) for subset in combinations(numbers, size)]
    for subset in [numbers, *rng.sample(subsets, min(len(subsets), 6))]:
        part = accept(result, subset)
        after = part.floor.rooms
        assert_kept(floor, part.floor)
        assert after[locked].polygon == rooms[locked].polygon
        assert shape(after[small]).area >= area - 20
        assert box(after[narrow])[0] >= width - 0.5
        assert box(after[square])[1] / box(after[square])[0] == pytest.approx(aspect, abs=0.0105)
        assert sum(after[place].area for place in flat) >= total - 20
        assert len(part.moves) <= (rules.max_moves or 99)
        assert [group.number for group in part.groups] == list(subset)
        assert part.saving == pytest.approx(sum(g.saving for g in result.groups if g.number in subset), abs=1)


@pytest.mark.parametrize("seed", range(10))
def test_a_wider_limit_never_gives_a_worse_optimum(seed):
    floor = placed(plan(seed, 7), 10 * seed)
    for name, widening in (
        ("max_shift", [0, 25, 60, 100, 120]),
        ("max_area_loss", [0, 1, 5, 20]),
        ("min_clear_width", [3000, 2000, 0]),
        ("max_moves", [0, 1, 2, 4, 50]),
    ):
        objectives = [optimise(floor, **{name: value}).objective for value in widening]
        assert all(wide <= narrow + 1e-4 for narrow, wide in zip(objectives, objectives[1:])), name


def test_accepting_explains_what_was_discarded_and_refuses_unknown_groups():
    rooms = [*row(3040, 2660).rooms, Room.rectangle(0, 9000, 3050, 3000), Room.rectangle(3150, 9000, 2700, 3000)]
    result = optimise(Floor(rooms))
    assert [group.number for group in result.groups] == [1]  # the second pair gains nothing
    nothing = accept(result, [])
    assert (nothing.status, nothing.after, nothing.floor.__data__) == (
        "unchanged",
        result.before,
        result.original.__data__,
    )
    assert "discarded" in [stay.cause for stay in nothing.stays]
    assert "matches no room" in accept(optimise(Floor(rooms), lock="Nothing"), []).warnings[0]
    with pytest.raises(InputError, match="not a number"):
        accept(result, None)
    with pytest.raises(InputError, match=r"has no group 7\. Choose from: 1"):
        accept(result, [7])


def test_a_later_value_wins_though_it_is_the_default(tmp_path):
    office, job = tmp_path / "office.toml", tmp_path / "job.toml"
    office.write_text('outer = "move"\nmax_shift = 20\nmax_area_loss = 3')
    job.write_text('outer = "keep"\nmax_shift = 100')
    sent = compas.json_loads(compas.json_dumps(Rules(outer="keep", max_shift=100)))
    for later in (job, {"outer": "keep", "max_shift": 100}, sent):
        rules = optimise(row(3040, 2660), rules=[office, later]).rules
        assert (rules.outer, rules.max_shift, rules.max_area_loss) == ("keep", 100, 3)
