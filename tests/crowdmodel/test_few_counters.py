"""The demo's passengers, of whom counters on a fifth of the doors see only a part."""

from dataclasses import replace

import numpy as np

from crowdmodel.instants import HOUR, MINUTE, to_millis
from crowdmodel.populations.tally import Tally
from crowdmodel.reports import FlowReports, PopulationReports
from loaders.generated.demo import bare_terminal, demo_reports
from tests.building import START

STEP = 30 * MINUTE


def passengers(hours):
    """Every door's flows, and every partition's true head counts."""
    first = to_millis(START)
    ends = range(first, first + hours * HOUR + 1, STEP)
    flows, head_counts = zip(*(demo_reports(end, after=end - STEP) for end in ends), strict=True)
    return FlowReports.joined(flows), PopulationReports.joined(head_counts)


def population_error(venue, flows, truth):
    """The mean absolute error of a partition, given true head counts only at the start."""
    start, *times = np.unique(truth.time).tolist()
    trace = Tally.empty(venue).trace(flows.between(start), truth.between(until=start), times)
    return np.abs(np.concatenate(list(trace)) - truth.between(start).merged().counts).mean()


def test_zones_clearly_lower_the_population_error():
    venue, (flows, truth) = bare_terminal(), passengers(hours=2)
    assert population_error(venue, flows, truth) < 1
    with_zones, without = [], []
    for seed in range(20):
        counted = np.random.default_rng(seed).permutation(len(venue.doors)) < len(venue.doors) / 5
        doors = tuple(
            door if has_counter else replace(door, report_interval=None)
            for door, has_counter in zip(venue.doors, counted, strict=True)
        )
        seen = flows[counted[flows.place]]
        with_zones.append(population_error(replace(venue, doors=doors), seen, truth))
        # Where each door states a counter there are no zones, as in the paper.
        without.append(population_error(venue, seen, truth))
    errors = f"{np.mean(with_zones):.0f} with zones, {np.mean(without):.0f} without"
    print(f"\nof {truth.counts.mean():.0f} people a partition, the error is {errors}")
    assert np.mean(with_zones) < 0.7 * np.mean(without)
