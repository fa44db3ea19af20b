from random import Random

import pytest

from crowdmodel.crowd import Crowd
from crowdmodel.instants import DAY, HOUR, MINUTE, SECOND
from crowdmodel.populations.tally import Tally
from crowdmodel.routing import (
    Nearest,
    NoRoute,
    Objective,
    PartitionId,
    Preferences,
    Route,
    Router,
    Trip,
    Walker,
)
from loaders.generated.demo import TELLING_TRIP, demo_reports, demo_venue

MONDAY = 20_458 * DAY  # 2026-01-05
NOON = MONDAY + 12 * HOUR
VENUE = demo_venue()


@pytest.fixture(scope="module")
def router():
    return Router(VENUE)


def walk(router, origin, destination, time=NOON, **walker):
    goal = destination if isinstance(destination, Nearest) else PartitionId(destination)
    trip = Trip(PartitionId(origin), goal, preferences=Preferences(walker=Walker(**walker)))
    return router.route(Crowd(Tally.empty(VENUE)), trip, time)


def passed(route):
    return [VENUE.partition_ids[leg.partition] for leg in route.legs]


@pytest.mark.parametrize("start", [MONDAY + 3 * HOUR, NOON + 901 * DAY + 8 * HOUR])
def test_the_three_routes_of_the_telling_trip_differ_through_a_whole_wave(router, start):
    random, now = Random(start), start
    tally = Tally.empty(VENUE).advanced(*demo_reports(now))
    while now < start + 2 * HOUR:
        before, now = now, now + random.randrange(10 * SECOND, 4 * MINUTE)
        tally = tally.advanced(*demo_reports(now, after=before))
        ends, crowd = [PartitionId(id) for id in TELLING_TRIP], Crowd(tally)
        fastest, quietest, shortest = (
            router.route(crowd, Trip(*ends, preferences=Preferences(objective=objective)), now)
            for objective in (Objective.FASTEST, Objective.LEAST_CROWDED, Objective.SHORTEST)
        )
        assert "east-arcade" in passed(fastest)
        assert "winter-garden" in passed(quietest)
        assert "duty-free" in passed(shortest)
        assert fastest.duration < shortest.duration - 60
        assert quietest.contact < 0.7 * fastest.contact


def test_every_public_place_is_reached_without_steps(router):
    lifts_only = {"escalator", "stairs"}
    wanted = [p.id for p in VENUE.partitions if not p.staff_only and p.category not in lifts_only]
    routes = {id: walk(router, "entrance-hall", id, step_free=True) for id in wanted}
    assert [id for id, route in routes.items() if not isinstance(route, Route)] == []
    assert "lift-front" in passed(routes["gate-a1"])


def test_only_staff_get_airside_without_security(router):
    assert "crew-centre" in passed(walk(router, "entrance-hall", "gate-a1", staff=True))
    for origin in ("entrance-hall", "baggage-reclaim"):
        assert any("security" in id for id in passed(walk(router, origin, "gate-a1")))


def test_the_terrace_shuts_at_night(router):
    assert isinstance(walk(router, "gallery", "viewing-terrace"), Route)
    assert isinstance(walk(router, "gallery", "viewing-terrace", MONDAY + 23 * HOUR), NoRoute)


@pytest.mark.parametrize(
    ("category", "nearest"),
    [("toilet", "toilets-pier-a"), ("cafe", "cafe-creme"), ("exit", "arrivals-hall")],
)
def test_a_gate_has_a_nearest(router, category, nearest):
    assert passed(walk(router, "gate-a5", Nearest(category=category)))[-1] == nearest
