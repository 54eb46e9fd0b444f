"""What is built behind the faces of rooms."""

import random

import numpy as np
import pytest
from plans import placed, plan, row

from compas_offcut import Floor, Opening, Room, Rules, Wall, optimise
from compas_offcut.model.walls import KINDS, ROLES
from compas_offcut.plan.built import OPEN, SOLID, built
from compas_offcut.plan.completing import complete
from compas_offcut.plan.following import with_walls_moved
from compas_offcut.plan.overrides import unmatched_overrides, with_overrides

box = Room.rectangle


def between(floor, one, other=None):
    """The kind, role and thickness of what parts two rooms, or a room from the outside, each with its length."""
    found = built(floor)
    s, names = found.stretches, [*(room.name for room in floor.rooms), None]
    lengths = {}
    for at in range(len(s.face)):
        if (names[found.faces.room[s.face[at]]], names[s.room_behind[at]]) == (one, other) and not s.junction[at]:
            key = KINDS[s.kind[at]], ROLES[s.role[at]], None if np.isnan(s.thickness[at]) else s.thickness[at]
            lengths[key] = lengths.get(key, 0) + round(s.high[at] - s.low[at])
    return lengths


def kinds(floor, one, other=None):
    return {kind for kind, _, _ in between(floor, one, other)}


def with_walls(floor, *walls):
    return floor.with_plan(floor.rooms, floor.openings, walls)


def corridor():
    """A hall of 6100 with two rooms behind its wall, which is 150 thick."""
    return Floor([box(0, 0, 6100, 1500, "Hall"), box(0, 1650, 3000, 3000, "A"), box(3100, 1650, 3000, 3000, "B")])


def test_a_wall_runs_on_through_a_junction_and_is_listed_once():
    walls = complete(corridor()).walls
    assert sorted((w.role, w.thickness or 0, w.length) for w in walls) == [
        *[("outer", 0, 4650)] * 2,
        *[("outer", 0, 6100)] * 2,
        ("partition", 100, 3000),
        ("partition", 150, 6100),
    ]
    [spine] = [wall for wall in walls if wall.thickness == 150]
    assert {spine.start, spine.end} == {(0, 1575), (6100, 1575)}
    above, below = (spine.left, spine.right) if spine.start[0] == 0 else (spine.right, spine.left)
    assert (above, below) == ([(1, 0, 0), (2, 0, 0)], [(0, 0, 2)])


def test_stretches_name_the_corners_that_fix_their_ends():
    found = built(corridor())
    s, rows = found.stretches, list(found.of_face(2))
    assert s.room_behind[rows].tolist() == [2, -1, 1]
    assert s.junction[rows].tolist() == [False, True, False]
    assert found.faces.start[s.high_corner[rows], 0].tolist() == [3100, 3000, 0]


@pytest.mark.parametrize("gap", [0, 8, 20])
def test_rooms_that_touch_are_open_to_each_other(gap):
    floor = row(3000, 3000, wall=gap, names=["Kitchen", "Living"])
    assert between(floor, "Kitchen", "Living") == {("open", "partition", 0): 3000}
    assert built(floor).face_open.sum() == 2
    assert "Kitchen and Living" in built(floor).notes[-1]


def test_a_door_a_drawn_wall_or_a_private_use_puts_a_wall_between_rooms_that_touch():
    floor = row(3000, 3000, wall=0)
    assert kinds(Floor(floor.rooms, [Opening((3000, 500), (3000, 1400))]), "B", "A") == {"solid"}
    assert kinds(Floor(floor.rooms, [Opening((3000, 500), (3000, 1400), "opening")]), "B", "A") == {"open"}
    half = with_walls(floor, Wall((3000, 0), (3000, 1200), 100))
    assert between(half, "A", "B") == {("solid", "partition", 100): 1200, ("open", "partition", 0): 1800}
    assert between(row(3000, 2000, wall=0, names=["Hall", "WC"]), "Hall", "WC") == {("solid", "partition", None): 3000}


def test_a_floor_drawn_to_wall_centres_has_partitions_and_a_large_open_plan_has_none():
    offices = row(*[3000] * 6, wall=0)
    assert kinds(offices, "C", "D") == {"solid"}
    assert "wall centres" in built(offices).notes[-1]
    assert kinds(with_overrides(offices, Rules(roles={"role": "open", "match": "touching"})), "C", "D") == {"open"}
    home = row(*[3000] * 6, wall=0, names=["Stair", "Hall", "Living", "Dining", "Kitchen", "Snug"])
    assert kinds(home, "Hall", "Living") == {"open"}


def test_a_balcony_has_open_edges_and_an_outer_wall_to_its_room():
    rooms = [box(0, 0, 5000, 4000, "Living"), box(0, -1800, 5000, 1500, "Balcony").with_height(3500)]
    floor = Floor(rooms, [Opening((500, -150), (1400, -150))], height=2400)
    assert between(floor, "Balcony") == {("open", "outer", 0): 8000}
    assert between(floor, "Living", "Balcony") == {("solid", "outer", 300): 5000}
    assert {wall.height for wall in complete(floor).walls if wall.kind == "solid"} == {2400}
    glazed_in = Floor(rooms, [Opening((500, -1900), (4400, -1900), "window")])
    assert between(glazed_in, "Balcony") == {("open", "outer", 0): 3000, ("solid", "outer", None): 5000}


@pytest.mark.parametrize("order", [1, -1])
def test_a_wall_is_as_high_as_the_taller_room(order):
    rooms = [box(0, 0, 3000, 3000).with_height(4200), box(3100, 0, 3000, 3000)][::order]
    walls = complete(Floor(rooms, height=2600)).walls
    assert [wall.height for wall in walls if wall.role == "partition"] == [4200]
    [south] = [wall for wall in walls if wall.start[1] == wall.end[1] == 0]
    assert south.top == [(0, 4200), (3100, 4200), (3100, 2600), (6100, 2600)]


def test_a_thick_drawn_wall_is_an_inner_wall_that_the_promises_still_call_outer():
    floor = with_walls(row(3040, 2660, wall=600), Wall((3340, 0), (3340, 3000), 600))
    assert between(floor, "A", "B") == {("solid", "partition", 600): 3000}
    assert built(floor).outer.all()
    assert not optimise(floor).moves
    assert complete(floor).adjacency().edge_attribute((0, 1), "thickness") == 600


def test_given_walls_win_and_a_side_without_one_gets_one_with_a_note():
    glass = Wall((0, -50), (6100, -50), 50, kind="glazed")
    leaves = [Wall((x, 0), (x, 3000), 100, load_bearing=x < 3100) for x in (3050, 3250)]
    floor = with_walls(row(3000, 2800, wall=300), glass, *leaves)
    assert between(floor, "A", "B") == {("solid", "load-bearing", 100): 3000}
    assert between(floor, "B", "A") == {("solid", "partition", 100): 3000}
    assert between(floor, "A") == {("glazed", "outer", 50): 3000, ("solid", "outer", None): 6000}
    assert built(floor).face_bearing.nonzero()[0].tolist() == [1]
    assert "draws no wall along 11.8 m of the sides of A, B" in built(floor).notes[0]


def test_dwellings_are_parted_by_party_walls():
    rooms = row(3000, 3000, 3000, 1000, names=["A", "B", "C", "Shaft"]).rooms
    flats = [{"Dwelling": 1}, {"dwelling": "1"}, {"dwelling": 2}, {}]
    floor = Floor(Room(room.polygon, name=room.name, attributes=flat) for room, flat in zip(rooms, flats))
    roles = [role for pair in ("AB", "BC", ("C", "Shaft")) for _, role, _ in between(floor, *pair)]
    assert roles == ["partition", "party", "partition"]


def test_a_column_is_one_piece_of_wall():
    floor = Floor([Room(box(0, 0, 5000, 5000).polygon, [box(2000, 2000, 300, 400).polygon])])
    assert [(w.length, w.thickness) for w in complete(floor).walls if w.role != "outer"] == [(400, 300)]


def attic():
    """Under a roof that rises from 1000 at the eaves to 3000 at the ridge, y = 2000."""

    def room(name, left, right):
        facets = [[(left, y, 1000), (right, y, 1000), (right, 2000, 3000), (left, 2000, 3000)] for y in (0, 4000)]
        return Room(box(left, 0, right - left, 4000).polygon, name=name, ceiling=facets)

    return Floor([room("A", 0, 3040), room("B", 3140, 5800)])


def test_walls_under_a_slope_follow_it_also_after_a_move():
    moved = optimise(attic()).floor
    assert moved.rooms[0].polygon[1] == (3000, 0)
    assert moved.rooms[1].height_at(3100, 1000) == pytest.approx(2000)
    for floor in (attic(), moved):
        walls = complete(floor).walls
        assert [w.top for w in walls if w.thickness] == [[(0, 1000), (2000, 3000), (4000, 1000)]]
        assert [round(w.height) for w in walls if w.start[1] == w.end[1]] == [1000, 1000]


def test_a_wall_between_a_slope_and_a_flat_ceiling_follows_the_higher():
    floor = Floor([attic().rooms[0], box(3140, 0, 2660, 4000).with_height(2000)])
    [top] = [wall.top for wall in complete(floor).walls if wall.thickness]
    assert top == [(0, 2000), (1000, 2000), (2000, 3000), (3000, 2000), (4000, 2000)]


def totals(floor):
    s = built(floor).stretches
    masks = (s.kind == OPEN, s.junction, s.outside, (s.kind == SOLID) & (s.thickness > 110))
    return [float((s.high - s.low)[mask].sum()) for mask in masks]


@pytest.mark.parametrize("seed", range(12))
def test_any_plan_is_covered_and_completed_alike_however_it_is_drawn(seed):
    floor = plan(seed, rooms=12)
    found, once = built(floor), complete(floor)
    s = found.stretches
    assert np.bincount(s.face, s.high - s.low) == pytest.approx(found.faces.length)
    assert complete(once).__data__ == once.__data__
    assert sorted(place for wall in once.walls for place in wall.openings) == list(range(len(floor.openings)))
    rooms = [room.with_rings([ring[::-1] for ring in room.rings]) for room in floor.rooms]
    random.Random(seed).shuffle(rooms)
    redrawn = placed(floor.with_plan(rooms, floor.openings), 31 * seed, seed % 2, (4e8, -7e8))
    assert totals(redrawn) == pytest.approx(totals(floor), abs=1)
    assert set(floor.adjacency().edges()) == set(once.adjacency().edges())


@pytest.mark.parametrize("seed", range(8))
def test_moves_change_nothing_of_what_parts_two_rooms(seed):
    floor = plan(seed, rooms=10, odd=False)
    drawn = with_walls(floor, *(wall.changed(assumed=()) for wall in complete(floor).walls))
    for before in (floor, drawn):
        after = optimise(before, max_area_loss=15).floor
        for a, b, data in ((*edge, data) for edge, data in before.adjacency().edges(data=True)):
            names = before.rooms[a].name, before.rooms[b].name
            assert data["length"] < 700 or between(after, *names).keys() == between(before, *names).keys()
    assert not [note for note in built(after).notes if "draws no wall" in note]


def test_drawn_walls_shift_stretch_and_rise_with_their_rooms():
    walls = Wall((0, 1575), (6100, 1575), 150, 2800), Wall((3050, 1650), (3050, 4650), 100, 1000, ids="P")
    before = with_walls(corridor(), *walls)
    rooms = [box(0, 0, 6100, 1440, "Hall"), box(0, 1590, 3030, 3060, "A"), box(3130, 1590, 2970, 3060, "B")]
    after = with_walls_moved(before, before.with_plan([room.with_height(2650) for room in rooms], []))
    assert [(wall.start, wall.end, wall.height) for wall in after.walls] == [
        ((0, 1515), (6100, 1515), 2850),
        ((3080, 1590), (3080, 4650), 1000),
    ]


def test_what_the_user_sets_on_a_worked_out_wall_holds_through_a_move():
    floor = complete(row(3040, 2660))
    [at] = [place for place, wall in enumerate(floor.walls) if wall.role == "partition"]
    floor.walls[at] = floor.walls[at].changed(role="party", name="W1", assumed=["line", "thickness", "height", "kind"])
    [wall] = [wall for wall in optimise(floor).floor.walls if wall.thickness]
    assert (wall.role, wall.name, wall.start[0], wall.drawn) == ("party", "W1", 3050, False)


@pytest.mark.parametrize("drawn", [[], [Wall((0, 1575), (6100, 1575), 150, ids="S")]])
@pytest.mark.parametrize("pick", [{"between": ["a", "Hall"]}, {"points": [(100, 1560), (2900, 1560)]}])
def test_a_role_rule_changes_only_what_it_picks(drawn, pick):
    floor = with_overrides(with_walls(corridor(), *drawn), Rules(roles={"role": "glazed", **pick}))
    for each in (floor, complete(floor)):
        assert (kinds(each, "A", "Hall"), kinds(each, "Hall", "A"), kinds(each, "Hall", "B")) == (
            {"glazed"},
            {"glazed"},
            {"solid"},
        )


def test_role_rules_pick_by_point_id_and_outside_and_add_up():
    floor = with_walls(corridor(), Wall((3050, 1650), (3050, 4650), 100, load_bearing=True, ids="P"))
    roles = [
        {"role": "partition", "match": "p"},
        {"role": "load-bearing", "points": [(500, 1575)]},
        {"role": "glazed", "between": ["Hall", "B"]},
        {"role": "open", "between": ["Hall", "outside"]},
    ]
    floor = with_overrides(floor, Rules(roles=roles, uses={"*": "office", "Hall": "corridor"}))
    assert between(floor, "A", "B") == {("solid", "partition", 100): 3000}
    assert between(floor, "A", "Hall") == {("solid", "load-bearing", 150): 3000}
    assert between(floor, "B", "Hall") == {("glazed", "load-bearing", 150): 3000}
    assert (kinds(floor, "Hall"), built(floor).uses) == ({"open"}, ["corridor", "office", "office"])


def test_overrides_are_reported_only_where_no_floor_matches():
    rules = Rules(uses={"Hall": "stair", "Core": "lift"}, roles={"role": "party", "between": ["A", "C"]})
    assert len(unmatched_overrides([corridor()], rules)) == 2
    [warning] = unmatched_overrides([corridor(), row(3000, 3000, names="AC")], rules)
    assert "'Core' matches no room" in warning
