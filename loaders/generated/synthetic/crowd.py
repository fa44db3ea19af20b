"""The paper's synthetic populations and flows."""

from collections.abc import Iterator
from datetime import UTC, datetime

import numpy as np

from crowdmodel.instants import MINUTE, SECOND, Millis, to_millis
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.venue import Venue
from loaders.generated.synthetic.simulation import Counters, Moment, simulate

START: Millis = to_millis(datetime(2026, 1, 5, 10, tzinfo=UTC))

_HIGHEST_RATE = 3.0


def synthetic_reports(
    venue: Venue, *, most_people: int = 600, duration: Millis = 10 * MINUTE, seed: int = 0
) -> tuple[FlowReports, PopulationReports]:
    """Head counts at `START`, and the flows of the time after it."""
    head_counts, moments = synthetic_crowd(venue, most_people, duration, seed)
    return FlowReports.joined(moment.flows for moment in moments), head_counts


def synthetic_crowd(
    venue: Venue, most_people: int, duration: Millis, seed: int
) -> tuple[PopulationReports, Iterator[Moment]]:
    """A partition starts with 0 to `most_people`, the paper's |o|, but never over its capacity.

    Every door must state its report interval. A longer duration continues a shorter one.
    """
    # Streams of their own, so that a change of one parameter leaves the other draws alone.
    of_people, of_rates, of_flows = np.random.default_rng(seed).spawn(3)
    partitions, doors = len(venue.partitions), len(venue.doors)
    most = np.minimum(most_people, np.floor(venue.capacities))
    populations = np.floor(of_people.random(partitions) * (most + 1))
    head_counts = PopulationReports(
        venue.partition_ids,
        np.arange(partitions, dtype=np.int32),
        np.full(partitions, START),
        populations[:, None],
    )
    intervals = (venue.report_intervals * SECOND).astype(np.int64)
    rates = of_rates.uniform(0, _HIGHEST_RATE, (doors, 2))
    counters = Counters(np.arange(doors, dtype=np.int32), rates, START + intervals, intervals)
    return head_counts, simulate(venue, populations, counters, START + duration, of_flows)
