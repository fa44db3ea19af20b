import pytest

from crowdmodel.instants import MINUTE
from graphstore.history import reading, sampling
from tests.fixtures.stores import open_from
from tests.graphstore.museum import museum


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    """A checkpoint every 24 reports of the museum, so that short histories have many."""
    monkeypatch.setattr(reading, "_LEAST_CHUNK", 0)


@pytest.fixture
def venue(store, venue_id):
    """The museum, stored."""
    plan = museum(venue_id)
    store.save_venue(plan)
    return plan


@pytest.fixture
def other_store(store_env):
    """The same store, as another process sees it."""
    with open_from(store_env) as store:
        yield store


@pytest.fixture
def restart(store_env):
    """A venue's state, as a process that has just started finds it."""

    def follow(venue_id):
        with open_from(store_env) as store:
            return store.follow(venue_id)

    return follow


@pytest.fixture(autouse=True)
def short_silences(monkeypatch):
    """Or each of the reports that lie days apart would bring a day of samples."""
    monkeypatch.setattr(sampling, "LONGEST_SILENCE", 30 * MINUTE)
