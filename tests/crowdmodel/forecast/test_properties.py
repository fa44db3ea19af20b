import random
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from crowdmodel.crowd import Crowd, Estimator
from crowdmodel.populations.tally import Tally
from reference.crowd import Future, Known
from tests.building import START, door, room, venue
from tests.crowdmodel.crowds import crowd_of, ms, people
from tests.crowdmodel.random_venues import random_batches, random_reports, random_venue

SEEDS = range(8)
TIMES = [119, 120, 127.5, 151, 152, 400, 1799, 1800, 1900]


@pytest.mark.parametrize("estimator", Estimator)
@pytest.mark.parametrize("seed", SEEDS)
def test_the_compiled_forecast_equals_the_plain_one(seed, estimator):
    plan = random_venue(seed)
    reports = random_batches(plan, seed, most_flow=7)
    crowd = Crowd(Tally.empty(plan).advanced(*reports))
    future = Future(Known(plan, *reports), estimator.name)
    for second in random.Random(seed).sample(TIMES, len(TIMES)):
        plain = {id: future.population(id, START.timestamp() + second) for id in plan.partition_ids}
        assert people(crowd, second, estimator=estimator) == approx(plain, abs=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_rectified_flows_equal_the_plain_ones(seed):
    plan = random_venue(seed)
    reports = random_batches(plan, seed)
    crowd, future = Crowd(Tally.empty(plan).advanced(*reports)), Future(Known(plan, *reports))
    future.population("stairs", START.timestamp() + 1900)
    for index, id in enumerate(plan.door_ids):
        times = [time for time in future.report_times[id] if time * 1000 <= ms(1900)]
        plain = [(time * 1000, *future.flows[id, time]) for time in times]
        np.testing.assert_allclose(crowd.flows(index, ms(1900)), plain, rtol=1e-13, atol=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_people_are_conserved_in_a_closed_venue(seed):
    plan = random_venue(seed, entrances=0)
    crowd = crowd_of(plan, *random_reports(plan, seed))
    totals = [crowd.populations(ms(second)).sum() for second in (*TIMES, 7000)]
    assert totals == approx([crowd.tally.populations.sum()] * len(totals))


@pytest.mark.parametrize("seed", SEEDS)
def test_no_population_is_negative(seed):
    plan = random_venue(seed)
    crowd = crowd_of(plan, *random_reports(plan, seed, most_flow=50, most_people=10))
    lowest = min(
        crowd.populations(ms(t), None, e).min() for e in Estimator for t in range(120, 300)
    )
    assert lowest == 0


@pytest.mark.parametrize("seed", SEEDS)
def test_local_equals_global(seed):
    plan = random_venue(seed, columns=3, rows=2)
    rows, times = random_reports(plan, seed), [ms(second) for second in TIMES]
    everywhere, reused = crowd_of(plan, *rows), crowd_of(plan, *rows)
    for partition in range(len(plan.partitions)):
        expected = everywhere.series(partition, times).tolist()
        for crowd in (crowd_of(plan, *rows), reused):
            assert crowd.series(partition, times, Estimator.LOCAL).tolist() == expected


def test_local_follows_a_long_chain_but_nothing_downstream():
    ids = [f"r{n}" for n in range(3000)]
    doors = [door(a, a, b, oneway=True, report_interval=10) for a, b in pairwise(ids)]
    plan = venue(*map(room, ids), *doors)
    crowd = crowd_of(plan, [(id, 0, 1, 0) for id in ids[:-1]], [(id, 0, 5) for id in ids])
    rows = [
        len(crowd.forecasts.of(Estimator.LOCAL, [p]).through(ms(600) / 1000).log) for p in (2, 2999)
    ]
    assert rows[0] < rows[1] / 10
    assert crowd.populations(ms(600), [2999], Estimator.LOCAL).tolist() == [65]


def test_threads_that_extend_one_forecast_agree_with_a_single_pass():
    plan = random_venue(0)
    rows, times = random_reports(plan, 0), range(120, 7300, 37)
    shared, alone = crowd_of(plan, *rows), crowd_of(plan, *rows)
    alone.prepare(ms(7300))
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda second: people(shared, second), times))
    assert answers == [people(alone, second) for second in times]
