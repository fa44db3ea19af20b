from itertools import pairwise

import numpy as np
import pytest

from crowdmodel.instants import DAY, HOUR, MINUTE, SECOND, to_millis
from crowdmodel.populations.tally import Tally
from crowdmodel.reports import FlowReports, PopulationReports
from loaders.generated.demo import demo_events, demo_reports, demo_venue

MONDAY = 20_458 * DAY  # 2026-01-05
NOON = MONDAY + 12 * HOUR


def rows(reports):
    return reports.place.tolist(), reports.time.tolist(), reports.counts.tolist()


def populations(time):
    tally = Tally.empty(demo_venue()).advanced(*demo_reports(time))
    return dict(zip(demo_venue().partition_ids, tally.populations, strict=True))


def test_a_first_start_has_half_an_hour_of_history_from_a_head_count_on():
    now = NOON + 7 * MINUTE + 3 * SECOND
    flows, head_counts = demo_reports(now)
    assert flows.time.min() == head_counts.time.min() == NOON - 30 * MINUTE
    assert flows.time.max() == now - 3 * SECOND
    assert set(flows.place) == set(range(len(demo_venue().doors)))


def test_reports_do_not_depend_on_how_they_are_asked_for():
    times = [NOON, NOON + 1, NOON + 10 * SECOND, NOON + 95 * SECOND, NOON + 20 * MINUTE]
    pieces = [demo_reports(until, after=after) for after, until in pairwise(times)]
    flows, head_counts = demo_reports(times[-1], after=times[0])
    assert rows(FlowReports.joined(piece[0] for piece in pieces)) == rows(flows)
    assert rows(PopulationReports.joined(piece[1] for piece in pieces)) == rows(head_counts)


def test_a_long_pause_costs_no_more_than_a_first_start():
    assert rows(demo_reports(NOON, after=NOON - 9 * DAY)[0]) == rows(demo_reports(NOON)[0])


@pytest.mark.parametrize("after", [NOON, NOON + HOUR])
def test_nothing_is_due_while_the_clock_is_not_past_the_last_report(after):
    assert [len(reports) for reports in demo_reports(NOON, after=after)] == [0, 0]


def test_nobody_goes_against_a_one_way_door_or_into_a_staff_room():
    venue = demo_venue()
    flows, _ = demo_reports(NOON)
    oneway = np.array([door.oneway for door in venue.doors])[flows.place]
    assert flows.counts[oneway, 0].sum() > 1000
    assert flows.counts[oneway, 1].sum() == 0
    assert populations(NOON)["crew-centre"] == 0


def test_head_counts_are_what_the_flows_add_up_to():
    venue = demo_venue()
    flows, head_counts = demo_reports(NOON)
    first, last = head_counts.time.min(), head_counts.time.max()
    later = flows.between(after=first)
    net = later.counts[:, 0] - later.counts[:, 1]
    derived = np.append(head_counts.between(until=first).counts, 0)
    np.add.at(derived, venue.door_sides[later.place, 1], net)
    np.subtract.at(derived, venue.door_sides[later.place, 0], net)
    assert derived[:-1].tolist() == head_counts.between(after=last - 1).counts.tolist()


@pytest.mark.parametrize("days", [0, 4000])
def test_the_crowd_is_as_sane_years_later(days):
    crowd = np.array(list(populations(NOON + days * DAY).values()))
    assert 4000 < crowd.sum() < 6500
    assert (crowd / demo_venue().areas).max() < 1.5


def test_a_place_is_empty_from_when_it_closes():
    assert populations(NOON)["toy-shop"] > 5
    assert populations(MONDAY + 21 * HOUR)["toy-shop"] == 0


def test_a_long_queue_is_served_at_the_rate_of_its_way_out():
    venue, (flows, _) = demo_venue(), demo_reports(NOON + 15 * MINUTE)
    way_out = venue.door_index("security-b.airside-lobby")
    served = flows.counts[flows.place == way_out, 0]
    assert served.mean() / 10 == pytest.approx(venue.doors[way_out].service_rate, rel=0.02)
    assert served.std() < 1


def test_passengers_come_off_the_bridges_as_the_timetable_says():
    venue, (flows, _) = demo_venue(), demo_reports(NOON)
    arrivals = demo_events(NOON - 30 * MINUTE, NOON - 10 * MINUTE)[::2]
    assert len(arrivals) == 6
    for event in arrivals:
        time = to_millis(event.time)
        during = flows.between(time - 1, time + 6 * MINUTE)
        bridge = venue.door_index(f"{event.partition}.bridge")
        assert during.counts[during.place == bridge, 1].sum() == event.people
