"""Arriving by a time where doors open and close, and being told which one is in the way."""

import random
from dataclasses import replace
from itertools import count
from unittest.mock import patch

import pytest

from crowdmodel.routing import NoRoute, PartitionId, Route, Router, Stop, Walker
from crowdmodel.routing.queries.trip_query import TripQuery
from crowdmodel.venue.opening_hours import OpeningHours
from crowdmodel.venue.plan import Closure
from tests.building import at
from tests.crowdmodel.crowds import crowd_of, ms
from tests.crowdmodel.routing.asking import ask, trip
from tests.crowdmodel.routing.venues import corridor, three_ways

WALKER = Walker(speed=1)
DAY = 86_400


def open_only(door, *windows):
    edges = [None, *(at(edge) for window in sorted(windows) for edge in window), None]
    return [
        Closure(id=f"{door}{n}", door=door, start=edges[n], end=edges[n + 1], reason=door)
        for n in range(0, len(edges), 2)
    ]


@pytest.mark.parametrize("lasts", [0.2, 1, 5, 40])
@pytest.mark.parametrize("closes", [-30.5, -3000, -80_000])
def test_arriving_by_finds_an_opening_however_short_and_far(lasts, closes):
    plan = corridor({"length": 500})
    crowd = crowd_of(plan, closures=open_only("d2", (closes - lasts, closes)))
    route = Router(plan).latest_departure(lambda _: crowd, trip("r0", "r2", walker=WALKER), ms(0))
    assert ms(closes - min(lasts, 1)) <= route.legs[2].enter_at < ms(closes)


@pytest.mark.parametrize("seed", range(12))
def test_arriving_by_equals_trying_every_second(seed):
    draw, plan = random.Random(seed), three_ways(long={"length": 200})
    closures = []
    for id in draw.sample(plan.door_ids, 5):
        starts = draw.sample(range(-400, 0, 20), draw.randint(1, 6))
        closures += open_only(id, *((start, start + draw.randint(1, 19)) for start in starts))
    crowd, router = crowd_of(plan, closures=closures), Router(plan)
    asked = trip("west", "east", walker=WALKER)
    tries = (router.route(crowd, asked, ms(second)) for second in range(0, -620, -1))
    last = next((r for r in tries if isinstance(r, Route) and r.arrive_at <= ms(0)), None)
    found = router.latest_departure(lambda _: crowd, asked, ms(0))
    if last:
        assert found.depart_at >= last.depart_at
    if isinstance(found, Route):
        assert router.route(crowd, asked, found.depart_at).arrive_at <= ms(0)


def shut(start, end, **place):
    return Closure(id=str(place), start=at(start), end=end and at(end), **place)


def leaves(plan, closures, asked, deadline):
    """The second of the last departure, which must take few searches to find."""
    crowd = crowd_of(plan, closures=closures)
    searches, search = count(), TripQuery.route

    def counted(*arguments):
        assert next(searches) < 100
        return search(*arguments)

    with patch.object(TripQuery, "route", counted):
        route = Router(plan).latest_departure(lambda _: crowd, asked, ms(deadline))
    return (route.depart_at - ms(0)) / 1000


def test_arriving_by_beats_a_door_where_waiting_for_it_would_miss_the_next():
    # Whoever waits at d1 gets to d2 at 310 s, however early they came.
    closures = [shut(100, 300, door="d1"), shut(305, None, door="d2")]
    asked = trip("r0", "r2", walker=WALKER, max_wait=300)
    assert leaves(corridor({}), closures, asked, 600) == 94


def test_arriving_by_may_beat_a_door_on_the_way_there_and_wait_for_it_on_the_way_back():
    asked = trip("r0", "r0", via=[Stop(PartitionId("r1"), 50)], walker=WALKER, max_wait=60)
    assert leaves(corridor(), [shut(100, 200, door="d1")], asked, 230) == 94


def test_arriving_by_puts_first_a_stop_that_closes_long_before():
    stops = [Stop(PartitionId("r1"), 600), Stop(PartitionId("r2"), 10)]
    asked = replace(trip("r0", "r0", via=stops, walker=WALKER), reorder_via=True)
    assert leaves(corridor({}), [shut(1000, None, partition="r2")], asked, 3000) == 984


def test_no_route_names_the_door_that_opens_soonest_and_not_the_nearest():
    plan = three_ways()
    closures = [
        *open_only("short-in", (900, DAY)),
        *open_only("middle-in", (100, DAY)),
        Closure(id="for good", door="middle-out"),
        *open_only("long-out", (600, DAY)),
    ]
    closed = ask(plan, "west", "east", crowd=crowd_of(plan, closures=closures)).closed
    assert (closed.closure.reason, closed.until) == ("long-out", ms(600))


def test_no_route_looks_past_the_weekend_in_the_venues_own_time():
    shop = {"name": "Shop", "opening_hours": OpeningHours("Mo-Fr 08:00-18:00")}
    plan = replace(corridor(shop), timezone="Europe/Copenhagen")
    answer = ask(plan, "r0", "r1", depart=4 * DAY + 10 * 3600)
    assert isinstance(answer, NoRoute)
    assert answer.message.endswith(
        "Shop is closed until 08:00 on 2026-03-09 (outside its opening hours)."
    )
    assert (answer.closed.partition, answer.closed.closure) == (1, None)
