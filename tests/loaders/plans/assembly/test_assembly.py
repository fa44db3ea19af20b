"""What the assembly makes of a sketch, whichever format drew it."""

import pytest
import shapely

from crowdmodel.venue.plan import Coordinates, Point, PointOfInterest
from loaders.plans.assembly.assemble import assemble
from loaders.plans.assembly.sketch import Barrier, LevelOutline, Opening, Sketch, Space
from loaders.plans.reading import Reading
from tests.loaders.plans.drawing import box, line


def room(id, *bounds, level=0, **more):
    return Space(id=id, level=level, outline=box(*bounds), **more)


def corridor(id, *bounds):
    return room(id, *bounds, category="corridor", walled=False)


def door(id, x, y, level=0, **more):
    return Opening(id=id, shape=shapely.Point(x, y), level=level, **more)


def assembled(*spaces, reading=None, **parts):
    sketch = Sketch(id="v", coordinates=Coordinates.LOCAL, spaces=list(spaces), **parts)
    return assemble(sketch, "v", reading or Reading())


def joins(venue):
    return sorted(f"{door.from_side or ''}-{door.to_side or ''}" for door in venue.doors)


ROOMS = room("a", 0, 0, 10, 5), room("b", 10.3, 0, 20, 5)
OUTLINE = [LevelOutline(box(-0.3, -0.3, 20.3, 8), 0)]
DOORS = [door("1", 5, 5), door("2", 15, 5)]


def test_floor_in_no_room_is_a_corridor_without_the_walls_and_voids():
    void = Barrier(box(9, 6, 11, 7), 0)
    venue = assembled(*ROOMS, level_outlines=OUTLINE, openings=DOORS, barriers=[void])
    assert joins(venue) == ["a-floor@0", "b-floor@0"]
    assert venue.areas[-1] == pytest.approx(20.6 * 3 - 2, abs=0.5)


@pytest.mark.parametrize(
    ("more", "reading", "is_filled"),
    [
        ([corridor("c", 0, 7, 5, 8)], {}, False),
        ([corridor("c", 0, 7, 5, 8)], {"fill_floors": True}, True),
        ([], {"fill_floors": False}, False),
    ],
)
def test_floor_is_filled_only_where_no_corridor_is_drawn(more, reading, is_filled):
    reading = Reading(**reading)
    venue = assembled(*ROOMS, *more, level_outlines=OUTLINE, openings=DOORS, reading=reading)
    assert ("floor@0" in venue.partition_ids) == is_filled


def test_the_walls_between_rooms_drawn_on_a_corridor_are_no_floor():
    venue = assembled(corridor("floor", -0.3, -0.3, 20.3, 8), *ROOMS, openings=DOORS)
    assert venue.partitions[2].outline.bounds == pytest.approx((-0.3, 5, 20.3, 8), abs=0.01)


def test_stated_sides_need_not_be_near_nor_on_one_level():
    spaces = room("a", 0, 0, 5, 5), room("b", 7, 0, 12, 5), room("up", 0, 0, 5, 5, level=1)
    openings = [
        door("1", 6, 2, sides=("b", "a"), oneway=True, width=0.9),
        door("2", 2, 2, level=1, sides=("a", "up")),
        door("3", 0, 2, sides=("a", "gone")),
    ]
    venue = assembled(*spaces, openings=openings)
    assert joins(venue) == ["a-up", "b-a"]
    assert (venue.doors[0].oneway, venue.doors[0].width) == (True, 0.9)


def test_a_line_gives_a_width_and_a_long_one_a_span():
    openings = [
        Opening(id="narrow", shape=line((10, 0), (10, 1.2)), level=0),
        Opening(id="wide", shape=line((10, 1.5), (10, 5)), level=0),
    ]
    narrow, wide = assembled(*ROOMS, openings=openings).doors
    assert (narrow.width, narrow.span, wide.width, wide.span.length) == (1.2, None, 3.5, 3.5)


def test_an_exit_beside_a_neighbour_is_no_door_through_a_thick_wall():
    venue = assembled(room("a", 0, 0, 10, 5), room("b", 10, 0, 20, 5), openings=[door("1", 9.5, 0)])
    assert joins(venue) == ["-a"]


def test_a_suite_gets_one_door_and_homes_with_their_own_exits_get_none():
    spaces = corridor("hall", 0, 0, 20, 3), room("a", 0, 3, 12, 8), room("b", 12, 3, 20, 8)
    openings = [door("main", 0, 1), door("inner", 12, 5)]
    guessing = Reading(infer_doors=True)
    assert joins(assembled(*spaces, openings=openings, reading=guessing)) == [
        "-hall",
        "a-b",
        "a-hall",
    ]
    openings.append(door("own", 20, 5))
    assert joins(assembled(*spaces, openings=openings, reading=guessing)) == ["-b", "-hall", "a-b"]


def test_rooms_are_not_passed_through_but_halls_are():
    shops = [room(f"shop{n}", 5 * n, 5, 5 * n + 5, 9) for n in range(4)]
    doors = [door(f"{n}", 5 * n + 2, 5) for n in range(4)]
    venue = assembled(room("hall", 0, 0, 20, 5), *shops, corridor("c", 0, -3, 9, 0), openings=doors)
    barred = [each.id for each in venue.partitions if each.pass_through is False]
    assert barred == [shop.id for shop in shops]


@pytest.mark.parametrize(("desk", "area"), [(box(4, 1, 6, 3), 46), (box(4, 0, 6, 5), 50)])
def test_furniture_is_walked_around_but_blocks_nothing(desk, area):
    venue = assembled(ROOMS[0], barriers=[Barrier(desk, 0, is_furniture=True)])
    assert venue.areas.tolist() == pytest.approx([area], abs=0.1)


def test_a_point_of_interest_needs_a_floor_nearby():
    points = [PointOfInterest(id=f"{y}", position=Point(5, y, 0)) for y in (2, 7, 9)]
    assert [each.id for each in assembled(*ROOMS, points=points).points_of_interest] == ["2", "7"]
