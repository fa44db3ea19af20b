from dataclasses import replace
from zoneinfo import ZoneInfo

import pytest

from crowdmodel.errors import NotFoundError
from crowdmodel.instants import DAY, HOUR, MINUTE
from crowdmodel.reports import FlowReports
from crowdmodel.reports.samples import Period
from graphstore.history.reading import chunk_size
from graphstore.sqlite.transaction import SqliteTransaction
from tests.building import flows, head_counts
from tests.graphstore.museum import millis, museum, random_reports, samples_of, stored_samples


def history(store, venue, period, partition="lobby"):
    """Minutes from the start, mean and peak."""
    found = store.population_history(venue.id, partition, millis(0), millis(86_400), period)
    return [((each.start - millis(0)) / MINUTE, each.mean, each.peak) for each in found]


def test_a_quarter_hour_is_sampled_once_it_is_over_and_a_late_report_corrects_it(store, venue):
    store.add_flows(venue.id, flows(("front", 0, 3, 0), ("front", 600, 6, 0)))
    assert history(store, venue, Period.QUARTER_HOUR) == []
    store.add_flows(venue.id, flows(("front", 900, 0, 8)))
    store.add_flows(venue.id, flows(("front", 1800, 0, 0)))
    assert history(store, venue, Period.QUARTER_HOUR) == [(0, 5, 9), (15, 1, 1)]

    store.add_flows(venue.id, flows(("front", 290, 3, 0)))
    assert history(store, venue, Period.QUARTER_HOUR) == [(0, 7, 12), (15, 4, 4)]
    assert history(store, venue, Period.HOUR) == [(0, 5.5, 12)]


def test_an_unknown_partition_and_a_long_silence_have_no_samples(store, venue):
    store.add_populations(
        venue.id, head_counts(("lobby", 0, 4), ("lobby", 7200, 6), ("lobby", 8100, 6))
    )
    assert [row[0] for row in history(store, venue, Period.QUARTER_HOUR)] == [0, 15, 30, 120]
    assert history(store, venue, Period.DAY, "shop") == []
    with pytest.raises(NotFoundError, match="no partition 'attic'"):
        history(store, venue, Period.DAY, "attic")


def test_samples_outlast_pruning_and_a_new_plan(store, venue):
    crossings, counted = random_reports(venue, seed=1, steps=20, step=200)
    store.add_reports(venue.id, crossings, counted)
    store.prune(venue.id, millis(2000))
    store.save_venue(replace(venue, doors=venue.doors[::-1]))
    store.add_flows(venue.id, late := flows(("front", 2750, 30, 0)))
    expected = samples_of(venue, FlowReports.joined([crossings, late]), counted)
    assert stored_samples(store, venue.id) == expected

    store.save_venue(museum(venue.id, without=["shop", "turnstile"]))
    store.save_venue(venue)
    assert history(store, venue, Period.DAY, "shop") == []


def test_samples_go_with_the_newest_reports(store, venue):
    kept = flows(("front", 0, 3, 0), ("front", 1000, 1, 0))
    store.add_flows(venue.id, [kept, flows(("arch", 1900, 2, 0), ("arch", 2800, 2, 0))])
    store.save_venue(plan := museum(venue.id, without=["arch"]))
    assert stored_samples(store, venue.id) == samples_of(plan, kept)

    store.add_flows(venue.id, later := flows(("front", 2700, 1, 0)))
    assert stored_samples(store, venue.id) == samples_of(plan, FlowReports.joined([kept, later]))


@pytest.mark.parametrize("last_door", ["arch", "front"])
@pytest.mark.parametrize("store_env", ["sqlite"], indirect=True)
def test_samples_that_lost_their_reports_are_deleted_in_turns(store, venue, monkeypatch, last_door):
    hourly = (("arch", 3600 * hour, 1, 0) for hour in range(24))
    store.add_flows(venue.id, flows(*hourly, (last_door, 86_400, 1, 0)))
    deleted, delete = [], SqliteTransaction.delete_between

    def counting(transaction, kind, after, until):
        deleted.append(len(transaction.records(kind, after, until, 1000, None)))
        delete(transaction, kind, after, until)

    monkeypatch.setattr(SqliteTransaction, "delete_between", counting)
    store.save_venue(museum(venue.id, without=["arch"]))
    assert list(store.samples(venue.id)) == []
    assert max(deleted) <= chunk_size(venue) < sum(deleted)


def test_hours_and_days_are_those_of_the_venues_clock():
    start, end = Period.HOUR.around(millis(0), ZoneInfo("Asia/Kathmandu"))
    assert (start, end) == (millis(0) - 45 * MINUTE, millis(0) + 15 * MINUTE)
    clocks_go_forward = millis(0) + 27 * DAY
    start, end = Period.DAY.around(clocks_go_forward, ZoneInfo("Europe/Berlin"))
    assert (start, end) == (clocks_go_forward - 11 * HOUR, clocks_go_forward + 12 * HOUR)
