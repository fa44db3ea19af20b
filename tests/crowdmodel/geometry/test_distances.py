import math
import random
from dataclasses import replace

import pytest
import shapely
from pyproj import Geod
from pytest import approx

from crowdmodel.routing import Router
from crowdmodel.venue.plan import Coordinates, Partition, Point
from reference.geometry import shortest_line_inside
from tests.building import door, room, venue
from tests.crowdmodel.random_venues import random_point
from tests.crowdmodel.routing.asking import ask

ELL = shapely.Polygon([(0, 0), (20, 0), (20, 2), (2, 2), (2, 20), (0, 20)])


def between_doors(partition, *positions):
    doors = (door(f"d{n}", None, partition.id, *xyl) for n, xyl in enumerate(positions))
    return Router(venue(partition, *doors)).distances_within(0)[0, 1]


def shaped(outline):
    return Partition(id="room", level=0, outline=outline)


def test_in_a_convex_room_it_is_the_straight_line_even_to_a_door_off_the_outline():
    assert between_doors(room("a"), (-1, 1), (11, 6)) == 13


@pytest.mark.parametrize("outline", [ELL, ELL.reverse(), shapely.segmentize(ELL, 1)])
def test_a_line_bends_at_an_inner_corner(outline):
    assert between_doors(shaped(outline), (20, 1), (1, 20)) == approx(2 * math.hypot(18, 1))


def test_a_door_just_off_a_bent_room_is_still_reached():
    assert between_doors(shaped(ELL), (20.3, 2), (2, 20.2)) == approx(18.3 + 18.2)


def test_a_line_goes_around_a_pillar():
    plan = venue(shaped(shapely.box(0, 0, 10, 10).difference(shapely.box(4, 3, 6, 6))))
    route = ask(plan, Point(1, 5, 0), Point(9, 5, 0))
    assert [(each.x, each.y) for each in route.legs[0].points()] == [
        (1, 5),
        (4, 6),
        (6, 6),
        (9, 5),
    ]
    assert route.distance == approx(2 + 2 * math.hypot(3, 1))


def test_a_stated_length_holds_between_doors_only():
    queue = room("a", length=80)
    assert between_doors(queue, (0, 5), (10, 5)) == 80
    router = Router(venue(queue, door("d", None, "a", 0, 5)))
    assert router.distances_to_doors(0, Point(3, 5, 0)).tolist() == [3]


@pytest.mark.parametrize(
    ("stated", "metres"),
    [({"length_per_level": 8, "length": 3}, 20), ({"length": 3}, 3), ({}, 25)],
)
def test_the_distance_between_levels(stated, metres):
    assert between_doors(room("stairs", **stated), (0, 0, -1), (9, 9, 1.5)) == metres


@pytest.mark.parametrize(("longitude", "latitude"), [(12.65, 55.63), (-70.7, -33.4), (179.99, 0)])
def test_wgs84_distances_and_areas_are_in_metres(longitude, latitude):
    hall = room("hall", longitude, latitude, 0.002, 0.001)
    plan = venue(hall, coordinates=Coordinates.WGS84)
    ends = (longitude, latitude, longitude + 0.002, latitude + 0.001)
    route = ask(plan, Point(*ends[:2], 0), Point(*ends[2:], 0))
    geod = Geod(ellps="WGS84")
    assert route.distance == approx(geod.inv(*ends)[2], rel=1e-6)
    assert plan.areas[0] == approx(geod.geometry_area_perimeter(hall.outline)[0], rel=1e-5)


def test_a_point_belongs_to_the_smallest_partition_on_its_level():
    hall, kiosk = shaped(ELL), room("kiosk", 5, 0, 1, 1)
    lift = room("lift", 30, 0, 2, 2)
    router = Router(
        venue(
            hall,
            kiosk,
            replace(kiosk, id="above", level=1),
            lift,
            door("d", None, "lift", 30, 1, 1),
        )
    )
    points = [
        (5.5, 0.5, 0),
        (5.5, 0.5, 1),
        (20, 2, 0),
        (10, 10, 0),
        (1, 1, 2),
        (31, 1, 1),
        (math.nan, 0, 0),
    ]
    assert [router.locate(Point(*point)) for point in points] == [1, 2, 0, None, None, 3, None]
    assert router.locate(router.anchor(0)) == 0


def random_outline(draw):
    """Overlapping boxes on a grid give collinear walls, corners that touch, and holes."""
    boxes = [
        shapely.box(x, y, x + draw.randint(1, 6), y + draw.randint(1, 3))
        for x, y in ((draw.randrange(12), draw.randrange(12)) for _ in range(28))
    ]
    largest = max(shapely.get_parts(shapely.union_all(boxes)), key=lambda part: part.area)
    return shapely.affinity.rotate(largest, draw.choice([0, draw.uniform(0, 90)]))


@pytest.mark.parametrize("seed", range(15))
def test_distances_in_any_polygon_equal_the_plain_ones(seed):
    draw = random.Random(seed)
    outline = random_outline(draw)
    spots = [outline.exterior.interpolate(draw.random(), normalized=True).coords[0] for _ in "ab"]
    spots += draw.sample(outline.exterior.coords[1:], 2)
    plan = venue(shaped(outline), *(door(f"d{n}", None, "room", *xy) for n, xy in enumerate(spots)))
    router, start, end = Router(plan), random_point(plan, draw), random_point(plan, draw)

    def plain(origin, targets):
        return approx([shortest_line_inside(outline, origin, each) for each in targets], abs=1e-5)

    assert router.distances_within(0)[0] == plain(spots[0], spots)
    assert router.distances_within(0)[3] == plain(spots[3], spots)
    assert router.distances_to_doors(0, start) == plain((start.x, start.y), spots)
    assert [ask(plan, start, end).distance] == plain((start.x, start.y), [(end.x, end.y)])
