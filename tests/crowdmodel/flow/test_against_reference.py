import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from crowdmodel import Crowd, CrowdType, DoorId, Estimator, Model, NoRoute, Router, Tally
from crowdmodel.forecast.flow.candidates import Baselines, Curves, Skill, blend
from crowdmodel.forecast.flow.simulation.network import FlowNetwork, Passages
from crowdmodel.forecast.flow.simulation.people import People, simulate
from crowdmodel.forecast.flow.simulation.turns import Turns
from crowdmodel.kernels import kernel
from crowdmodel.populations.flow import drift
from reference import flow as plain
from reference.geometry import locate
from reference.search import Plan
from tests.crowdmodel.crowds import ms
from tests.crowdmodel.random_venues import random_batches, random_point, random_venue
from tests.crowdmodel.routing.asking import trip

DEPART = 125


def jamming_venue(seed):
    draw, plan = random.Random(seed), random_venue(seed, 3, 2, levels=1)
    partitions = [
        replace(each, category=draw.choice(["corridor", "room"])) for each in plan.partitions
    ]
    doors = [replace(each, width=draw.choice([0.3, 0.6, 2.0, None])) for each in plan.doors]
    return replace(plan, partitions=tuple(partitions), doors=tuple(doors), model=Model.FLOW)


def crowded(plan, seed):
    return Crowd(Tally.empty(plan).advanced(*random_batches(plan, seed)))


def test_the_fastest_route_is_the_best_of_every_path_in_2000_cases():
    cases = delayed = 0
    for seed in range(1000):
        draw, plan = random.Random(seed), jamming_venue(seed)
        crowd, router, places = crowded(plan, seed), Router(plan), Plan(plan)
        timeline = crowd.forecasts.of(Estimator.GLOBAL).through(np.inf)
        for _ in range(60):
            ends, depart = (
                (random_point(plan, draw), random_point(plan, draw)),
                DEPART + draw.uniform(0, 99),
            )
            # The plain search does not share out a queue for a point inside it.
            if any(locate(plan, end).crowd is CrowdType.QUEUE for end in ends):
                continue
            question = plain.FlowQuestion(places, timeline, *ends, ms(depart) / 1000, 1.34)
            best = min((path.duration for path in question.every_path()), default=None)
            route = router.route(crowd, trip(*ends), ms(depart))
            assert isinstance(route, NoRoute) == (best is None)
            if best is not None:
                assert route.duration == approx(best, rel=1e-5), seed
                cases, delayed = cases + 1, delayed + route.stages[0].legs["delay"].any()
        if cases >= 2000:
            break
    assert cases >= 2000
    assert delayed >= 100


@pytest.mark.parametrize("seed", range(10))
def test_who_leaves_later_never_arrives_earlier(seed):
    draw, plan = random.Random(seed), jamming_venue(seed)
    crowd, router = crowded(plan, seed), Router(plan)
    for _ in range(5):
        asked = trip(*(DoorId(id) for id in draw.sample(plan.door_ids, 2)))
        routes = [router.route(crowd, asked, ms(DEPART + later)) for later in range(0, 400, 7)]
        arrivals = [route.arrive_at for route in routes if not isinstance(route, NoRoute)]
        assert (np.diff(arrivals) >= -1).all()


@pytest.mark.parametrize("seed", range(10))
def test_the_compiled_simulation_equals_the_plain_one(seed):
    draw, plan = np.random.default_rng(seed), jamming_venue(seed)
    layout = Tally.empty(plan).ledger.layout
    arcs, size = layout.arcs, len(layout.zones)
    turns = Turns.of(layout, draw.uniform(1, 100, len(arcs)))
    capacities = draw.choice([0.2, 1.0, np.inf], len(arcs))
    ways = len(arcs) + size
    passages = Passages(draw.uniform(10, 140, ways), draw.choice([0.0, 40.0], ways))
    never = np.zeros(len(arcs))
    network = FlowNetwork.of(layout, turns, passages, capacities, never, never > 0)
    arrivals = draw.uniform(0, 3, (60, len(network.sources)))
    found, no_backlogs = np.empty((60, size), np.float32), np.empty((60, 0), np.float32)
    none, people = np.empty(0, np.int64), People.none(network)
    simulate(network, people, 0, arrivals, np.empty((60, 0)), none, none, found, no_backlogs)

    zones = [[zone if zone < size else None for zone in arcs[side]] for side in ("tail", "head")]
    exits = list(map(plain.Exit, np.arange(ways) // 2, *zones, turns.pulls, *passages, capacities))
    entrances = [exits[arc] for arc in network.sources]
    arriving = [dict(zip(entrances, row * plain.TICK, strict=True)) for row in arrivals]
    expected = plain.simulate(size, [each for each in exits if each.pull], arriving)
    assert found.max() > 10
    assert found == approx(np.array(expected), rel=1e-3, abs=1e-3)


@kernel
def filtered(zones, rows):
    zone = zones[0]
    for row in range(len(rows)):
        drift.predict(zone, rows[row, 0], rows[row, 1])
        drift.observe(zone, rows[row, 2] - zone.people, rows[row, 3])


def test_the_drift_filter_equals_the_textbook_one():
    rows = np.random.default_rng(0).uniform((20, 19, 0, 5), (30, 29, 40, 200), (50, 4))
    zones, expected = np.zeros(1, [(name, "f8") for name in drift.FIELDS]), plain.DriftFilter()
    zones["bb"], zones["noise"] = drift.BIAS_VARIANCE, 1.0
    filtered(zones, rows)
    for entered, left, people, variance in rows:
        expected.count(entered, left)
        expected.observe(people, variance)
    assert zones[["people", "bias"]].item() == approx(expected.mean)
    assert zones[["nn", "nb", "bb"]].item() == approx(expected.covariance.flat[[0, 1, 3]])


def test_the_compiled_blend_equals_the_plain_one():
    draw, size = np.random.default_rng(0), 40
    simulated, present, recent, typical, usual = draw.uniform(0, 90, (5, 1, size)).astype(
        np.float32
    )
    usual[0, ::3], none = np.nan, np.zeros((1, size), np.float32)
    errors = draw.uniform(0, 9, (2, 5, size)).astype(np.float32)
    baselines, found = Baselines(present, recent, typical, none + 1, none), none.copy()
    curves = Curves(simulated, usual, none, np.zeros(size, np.bool_))
    blend(baselines, 0, np.array([30.0]), curves, Skill(np.array([0.0, 60.0]), errors), found)
    candidates = np.concatenate([simulated, present, recent, typical, usual])
    assert found[0] == approx(list(map(plain.blend, candidates.T, errors.mean(axis=0).T)), rel=1e-4)
