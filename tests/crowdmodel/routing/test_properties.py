import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from pytest import approx

from crowdmodel.crowd import Crowd, Estimator
from crowdmodel.errors import LimitExceededError
from crowdmodel.populations.tally import Tally
from crowdmodel.routing import DoorId, NoRoute, Objective, Route, Router, network
from crowdmodel.venue.plan import Closure
from reference.crowd import Future, Known
from reference.geometry import locate
from reference.search import COSTS, Plan, Question
from tests.building import START, at, door, flows, head_counts, room, venue
from tests.crowdmodel.crowds import crowd_of, ms
from tests.crowdmodel.random_venues import (
    random_batches,
    random_point,
    random_reports,
    random_venue,
)
from tests.crowdmodel.routing.asking import assert_walkable, trip

DEPART = 125
RIVALS = {
    "SHORTEST": ["SHORTEST"],
    "FASTEST": ["SHORTEST", "FASTEST"],
    "LEAST_CROWDED": ["SHORTEST", "FASTEST", "LEAST_CROWDED"],
}


def cost(route, objective):
    return getattr(route, COSTS[objective.name])


def plain_ends(plan, draw):
    """Two points, in no queue of a stated length: the plain search does not share that out."""
    while True:
        ends = random_point(plan, draw), random_point(plan, draw)
        if all(locate(plan, end).length is None for end in ends):
            return ends


def plain_question(plan, reports, ends, estimator=Estimator.GLOBAL):
    future = Future(Known(plan.venue, *reports), estimator.name)
    return Question(plan, future, *ends, START.timestamp() + DEPART, 1.34)


@pytest.mark.parametrize("seed", range(12))
def test_the_compiled_search_equals_the_plain_one(seed):
    draw, plan, estimator = random.Random(seed), random_venue(seed), list(Estimator)[seed % 4]
    reports = random_batches(plan, seed)
    router, crowd, plain = Router(plan), Crowd(Tally.empty(plan).advanced(*reports)), Plan(plan)
    for _ in range(8):
        ends = plain_ends(plan, draw)
        question = plain_question(plain, reports, ends, estimator)
        paths = {name: question.search(name) for name in RIVALS}
        for objective in Objective:
            route = router.route(
                crowd, trip(*ends, objective=objective, estimator=estimator), ms(DEPART)
            )
            if paths["SHORTEST"] is None:
                assert route.reason.name == "UNREACHABLE"
                continue
            assert_walkable(plan, route)
            best = min(cost(paths[name], objective) for name in RIVALS[objective.name])
            assert cost(route, objective) == approx(best)


@pytest.mark.parametrize("seed", range(25))
def test_a_bounded_detour_equals_brute_force_in_a_steady_crowd(seed):
    draw, plan = random.Random(seed), random_venue(seed, 3, 3, levels=1, entrances=0)
    counts = head_counts(*((id, 0, draw.uniform(0, 400)) for id in plan.partition_ids))
    router, crowd, plain = Router(plan), Crowd(Tally.empty(plan).advanced(None, counts)), Plan(plan)
    for _ in range(3):
        ends = plain_ends(plan, draw)
        paths = list(plain_question(plain, (flows(), counts), ends).every_path())
        for detour in (1, 1.1, 1.25, 2) if paths else ():
            longest = detour * min(path.distance for path in paths) + 1e-9
            for objective in (Objective.LEAST_CROWDED, Objective.FASTEST):
                route = router.route(
                    crowd, trip(*ends, objective=objective, max_detour=detour), ms(0)
                )
                assert_walkable(plan, route)
                assert route.distance <= longest
                best = min(cost(path, objective) for path in paths if path.distance <= longest)
                assert cost(route, objective) == approx(best)


@pytest.mark.parametrize("seed", range(20))
def test_no_objective_is_beaten_at_its_own_cost(seed):
    draw, plan = random.Random(seed), random_venue(seed, 5, 5)
    closures = [
        Closure(id=id, door=id, start=at(start := draw.uniform(100, 300)), end=at(start + 60))
        for id in draw.sample(plan.door_ids, 25 * (seed % 2))
    ]
    crowd = crowd_of(plan, *random_reports(plan, seed, most_flow=60), closures=closures)
    router = Router(plan)
    for _ in range(30):
        ends = random_point(plan, draw), random_point(plan, draw)
        via = [DoorId(draw.choice(plan.door_ids))] * (draw.random() < 0.3)
        options = {"via": via, "max_detour": draw.choice([None, None, 1.2])}
        fastest, calmest, shortest = (
            router.route(crowd, trip(*ends, objective=objective, **options), ms(DEPART))
            for objective in Objective
        )
        if isinstance(shortest, NoRoute):
            assert isinstance(fastest, NoRoute)
            continue
        assert_walkable(plan, calmest)
        assert fastest.duration <= shortest.duration
        assert calmest.contact <= min(fastest.contact, shortest.contact)
        assert calmest.distance <= shortest.distance * (options["max_detour"] or 1e9) + 1e-6
        for leg in calmest.legs[1:]:
            shut = [
                c for c in closures if c.start.timestamp() < leg.enter_at / 1000 < c.end.timestamp()
            ]
            assert leg.entry not in [plan.door_index(closure.door) for closure in shut]


def test_threads_share_a_router_and_a_crowd():
    draw, plan = random.Random(0), random_venue(0, 6, 6)
    rows, router = random_reports(plan, 0), Router(plan)
    trips = [
        trip(random_point(plan, draw), random_point(plan, draw), objective=Objective(n % 3))
        for n in range(300)
    ]

    def doors(crowd, asked):
        route = router.route(crowd, asked, ms(DEPART))
        return isinstance(route, Route) and route.doors

    shared, alone = crowd_of(plan, *rows), crowd_of(plan, *rows)
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(doors, [shared] * 300, trips)) == [
            doors(alone, each) for each in trips
        ]


def test_a_bounded_search_grows_its_memory_up_to_a_limit(monkeypatch):
    """Each of 14 choices doubles the routes that no other beats in both contact and length."""
    parts, counts = [room(f"j{n}", length=0) for n in range(15)], []
    for n in range(14):
        parts += [room(f"busy{n}", length=1, area=1), room(f"far{n}", length=1 + 2**n)]
        counts += [(f"busy{n}", 0, 2**n)]
        for id in (f"busy{n}", f"far{n}"):
            parts += [
                door(f"to-{id}", f"j{n}", id, oneway=True),
                door(id, id, f"j{n + 1}", oneway=True),
            ]
    plan = venue(*parts)
    crowd = crowd_of(plan, (), counts)
    asked = trip("j0", "j14", objective=Objective.LEAST_CROWDED, max_detour=200)
    route = Router(plan).route(crowd, asked, ms(0))
    assert route.contact == 2**14 - 1 - int(199 * (14 + 2 * 50**0.5))

    monkeypatch.setattr(network, "MOST_LABELS", 2000)
    with pytest.raises(LimitExceededError, match="lower maxDetour"):
        Router(plan).route(crowd, asked, ms(0))
