"""The line that is drawn: clear of walls, and straight across open edges."""

import math
import random
from dataclasses import replace

import pytest
import shapely
from pytest import approx

from crowdmodel.routing import Route, Router
from crowdmodel.venue.plan import Point
from tests.building import door, room, venue
from tests.crowdmodel.crowds import crowd_of, ms
from tests.crowdmodel.random_venues import random_point, random_venue
from tests.crowdmodel.routing.asking import ask, trip


def drawn(points):
    return shapely.LineString([(point.x, point.y) for point in points])


@pytest.mark.parametrize("seed", range(6))
def test_a_line_keeps_clear_of_walls_but_for_its_doors_and_ends(seed):
    draw, plan = random.Random(seed), random_venue(seed, levels=1)
    router, crowd = Router(plan), crowd_of(plan)
    trips = (trip(random_point(plan, draw), random_point(plan, draw)) for _ in range(20))
    routes = [each for t in trips if isinstance(each := router.route(crowd, t, ms(0)), Route)]
    assert routes
    for route in routes:
        for leg, path in zip(route.legs, route.paths, strict=True):
            line, outline = drawn(path.points), plan.partitions[leg.partition].outline
            assert outline.buffer(1e-3).covers(line)
            middle = line.difference(line.boundary.buffer(0.6))
            assert middle.is_empty or middle.distance(outline.boundary) > 0.39


def test_a_narrow_neck_does_not_spoil_the_clearance_elsewhere():
    wide, neck = shapely.box(0, 0, 30, 4), shapely.box(30, 0, 35, 0.6)
    outline = shapely.union_all([shapely.box(0, 4, 4, 30), wide, neck, shapely.box(35, 0, 45, 4)])
    route = ask(venue(replace(room("a"), outline=outline)), Point(2, 28, 0), Point(44, 3, 0))
    (line,) = route.lines()
    assert drawn(line.points).distance(shapely.Point(4, 4)) > 0.39
    assert drawn(line.points).distance(outline.boundary) > 0.09


def strips(*spans):
    """Rooms of 10 by 100 m in a row, each open to the next along a span of y."""
    rooms = [room(f"r{n}", 10 * n, 0, 10, 100) for n in range(len(spans) + 1)]
    doors = [
        door(f"d{n}", f"r{n - 1}", f"r{n}", 10 * n, (low + high) / 2, span=edge)
        for n, (low, high) in enumerate(spans, start=1)
        if (edge := shapely.LineString([(10 * n, low), (10 * n, high)]))
    ]
    return venue(*rooms, *doors)


def test_several_open_edges_are_crossed_in_one_straight_line():
    route = ask(strips(*[(0, 100)] * 5), Point(1, 3, 0), Point(59, 20, 0))
    assert route.distance == approx(math.hypot(58, 17))
    assert route.duration == approx(route.distance / 1.34)
    assert drawn(route.lines()[0].points).length == approx(route.distance)
    assert len(route.steps()) == 2


def test_the_line_bends_at_the_end_of_an_open_edge_and_is_drawn_clear_of_it():
    route = ask(strips((0, 100), (30, 100), (0, 100)), Point(5, 10, 0), Point(35, 10, 0))
    assert route.distance == approx(2 * math.hypot(15, 20))
    assert drawn(route.lines()[0].points).distance(shapely.Point(20, 30)) > 0.2
