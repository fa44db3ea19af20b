"""Loads that the database cannot hold in one transaction."""

import pytest

from crowdmodel.errors import NotFoundError
from graphstore import StoreUnavailableError
from tests.building import flows
from tests.graphstore.museum import assert_same_tally, millis, random_reports, rows, tally_of


@pytest.fixture(autouse=True)
def little_memory(store, monkeypatch):
    monkeypatch.setattr("graphstore.store.ALWAYS_WHOLE", 0)
    monkeypatch.setattr(store._database, "most_reports", lambda: 60)


def test_bad_input_at_the_very_end_still_stores_nothing(store, venue):
    with pytest.raises(NotFoundError, match="hatch"):
        store.add_flows(venue.id, [random_reports(venue, seed=1)[0], flows(("hatch", 9000, 1, 0))])
    assert rows(store.flows(venue.id)) == []


def test_an_outage_leaves_a_beginning_that_the_same_load_completes(store, venue, restart, caplog):
    crossings, counted = random_reports(venue, seed=2)

    def fail_late(written, total):
        if written > total / 2:
            raise StoreUnavailableError("it went away")

    with pytest.raises(
        StoreUnavailableError, match=r"away\. The reports up to .*10:03:10.* stored"
    ):
        store.add_flows(venue.id, crossings[::-1], progress=fail_late)
    assert rows(store.flows(venue.id)) == rows(crossings.between(until=millis(190)))
    assert "these 180 are stored in parts" in caplog.text

    assert store.add_reports(venue.id, crossings, counted) == (189, 129)
    assert_same_tally(restart(venue.id).tally, tally_of(venue, crossings, counted))
