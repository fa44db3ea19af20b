"""What the model tells a walker, against what the demo's own counters go on to show."""

import numpy as np
import pytest

from crowdmodel import Crowd, DoorId, Router, Tally, Trip
from crowdmodel.instants import DAY, HOUR, MINUTE, SECOND
from loaders.generated.demo import demo_events, demo_reports, demo_venue

NOON = 20_458 * DAY + 12 * HOUR
VENUE = demo_venue()
TIMES = range(NOON + 3 * MINUTE, NOON + HOUR, 14 * MINUTE)


@pytest.fixture(scope="module")
def crowds():
    """As on a first start, with half an hour of history."""
    events = demo_events(NOON - HOUR, NOON + 3 * HOUR)
    return [Crowd(Tally.empty(VENUE).advanced(*demo_reports(t)), events=events) for t in TIMES]


def counted_seconds(crowd, queue, way_out):
    """Until the way out has counted all who were in the queue, and so reaches one who joins."""
    now, ahead = crowd.data_time, crowd.tally.populations[VENUE.partition_index(queue)]
    flows, _ = demo_reports(now + 10 * MINUTE, after=now)
    own = flows[flows.place == way_out]
    return (
        np.interp(ahead + 1, np.r_[0, own.counts[:, 0].cumsum()], np.r_[now, own.time] - now)
        / SECOND
    )


@pytest.mark.parametrize("queue", ["security-a", "security-b", "security-c", "check-in-a"])
def test_a_route_through_a_queue_takes_as_long_as_its_counters_show(crowds, queue):
    router = Router(VENUE)
    way_in, way_out = VENUE.partition_doors[VENUE.partition_index(queue)]
    trip = Trip(DoorId(VENUE.door_ids[way_in]), DoorId(VENUE.door_ids[way_out]))
    told = [router.route(crowd, trip, crowd.data_time).duration for crowd in crowds]
    counted = [counted_seconds(crowd, queue, way_out) for crowd in crowds]
    assert told == pytest.approx(counted, rel=0.15)
