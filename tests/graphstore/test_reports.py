from datetime import UTC, datetime, timedelta

import pytest

from crowdmodel.errors import InvalidInputError, NotFoundError
from crowdmodel.reports import FlowReports, PopulationReports
from tests.building import at, flows, head_counts
from tests.graphstore.museum import millis, populations, random_reports, rows


def test_another_process_sees_reports_at_once(store, other_store, venue):
    before = other_store.follow(venue.id)
    assert store.add_populations(venue.id, head_counts(("hall", 0, 20))) == (1, 1)
    assert store.add_flows(venue.id, flows(("front", 10, 5.5, 1), ("arch", 10, 2, 0))) == (2, 2)
    after = other_store.follow(venue.id)
    assert populations(after) == {"lobby": 2.5, "hall": 22, "shop": 0}
    assert after.venue is before.venue
    assert other_store.follow(venue.id) is after


def test_a_retransmission_changes_nothing(store, venue):
    reports = random_reports(venue, seed=1)
    store.add_reports(venue.id, *reports)
    before = store.follow(venue.id)
    assert store.add_reports(venue.id, *reports) == (189, 0)
    assert store.follow(venue.id) is before


def test_a_correction_replaces_only_the_figures_it_gives(store, other_store, venue):
    store.add_reports(venue.id, flows(("front", 10, 5, 1)), head_counts(("hall", 0, 20)))
    other_store.follow(venue.id)
    store.add_reports(venue.id, flows(("front", 10, 9, None)), head_counts(("hall", 0, 0)))
    assert rows(store.flows(venue.id)) == [("front", 10, 9, 1)]
    assert populations(other_store.follow(venue.id)) == {"lobby": 8, "hall": 0, "shop": 0}


def test_a_wait_and_a_head_count_of_one_time_keep_each_other(store, venue):
    for counted, wait in ((20, None), (None, 90), (25, None)):
        store.add_populations(venue.id, PopulationReports.of([("hall", at(0), counted, wait)]))
    assert rows(store.head_counts(venue.id)) == [("hall", 0, 25, 90)]


def test_a_missing_figure_is_not_zero(store, venue):
    receipt = store.add_flows(venue.id, flows(("front", 0, None, 0), ("front", 10, None, None)))
    assert receipt == (2, 1)
    assert rows(store.flows(venue.id)) == [("front", 0, None, 0)]


def test_batches_of_one_load_may_come_in_any_order_and_overlap(store, venue):
    batches = [flows(("front", 20, 1, 1)), flows(("arch", 5, 2, None)), flows(("arch", 5, None, 3))]
    store.add_flows(venue.id, iter(batches))
    assert rows(store.flows(venue.id)) == [("arch", 5, 2, 3), ("front", 20, 1, 1)]


def test_times_keep_their_milliseconds(store, venue):
    store.add_flows(venue.id, flows(("front", 0.001, 1, 0), ("front", 0.002, 2, 0)))
    assert rows(store.flows(venue.id, after=millis(0.001))) == [("front", 0.002, 2, 0)]


def at_time(time):
    return FlowReports.of([("front", time, 1, 0)])


@pytest.mark.parametrize(
    ("bad", "error", "message"),
    [
        (lambda: flows(("hatch", 0, 1, 1)), NotFoundError, "no door 'hatch'"),
        (
            lambda: at_time(datetime.now(UTC) + timedelta(hours=1)),
            InvalidInputError,
            "5 minutes in the future.*\n  door 'front' at 20",
        ),
        (lambda: at_time(datetime(8000, 1, 1, tzinfo=UTC)), InvalidInputError, "at 8000-01-01"),
        (lambda: at_time(datetime(1969, 12, 31, tzinfo=UTC)), InvalidInputError, "before 1970"),
    ],
)
def test_one_bad_report_stops_the_whole_call(store, venue, restart, bad, error, message):
    crossings, counted = random_reports(venue, seed=2)
    before = store.follow(venue.id)
    with pytest.raises(error, match=message):
        store.add_reports(venue.id, FlowReports.joined([crossings, bad()]), counted)
    assert restart(venue.id).version == before.version
    assert rows(store.flows(venue.id)) == rows(store.head_counts(venue.id)) == []


def test_a_clock_that_is_a_little_ahead_is_accepted(store, venue):
    assert store.add_flows(venue.id, at_time(datetime.now(UTC) + timedelta(minutes=1))).changed == 1


def test_a_load_interrupted_while_it_writes_leaves_nothing(store, venue, restart):
    def interrupt(written, total):
        assert (written, total) == (189, 189)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        store.add_reports(venue.id, *random_reports(venue, seed=3), progress=interrupt)
    assert rows(store.flows(venue.id)) == []
    store.add_flows(venue.id, flows(("front", 900, 4, 0)))
    assert populations(restart(venue.id)) == {"lobby": 4, "hall": 0, "shop": 0}


def test_history_comes_in_order_between_two_times(store, venue):
    crossings, counted = random_reports(venue, seed=4)
    store.add_reports(venue.id, crossings, counted)
    span = millis(70), millis(490)
    chunks = list(store.flows(venue.id, *span))
    assert len(chunks) > 1
    assert rows(chunks) == rows(crossings.between(*span))
    of_door = [row for row in rows(chunks) if row[0] == "arch"]
    assert rows(store.flows(venue.id, *span, door="arch")) == of_door
    of_partition = [row for row in rows(counted.between(*span)) if row[0] == "hall"]
    assert rows(store.head_counts(venue.id, *span, partition="hall")) == of_partition != []


def test_the_history_of_an_unknown_place_is_not_found(store, venue):
    with pytest.raises(NotFoundError, match="no door 'hall'"):
        store.flows(venue.id, door="hall")
    with pytest.raises(NotFoundError, match="no partition 'arch'"):
        store.head_counts(venue.id, partition="arch")
