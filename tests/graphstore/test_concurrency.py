from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from graphstore import StoreUnavailableError
from graphstore.history.reading import Reader
from tests.building import flows
from tests.fixtures.stores import open_from
from tests.graphstore.museum import populations, rows


def test_writers_lose_nothing_and_a_reader_sees_no_half_batch(store, other_store, venue, restart):
    def write(writer, offset):
        for second in range(offset, 60, 4):
            # The lobby gains one and passes it on, so it is empty unless a batch is seen in part.
            writer.add_flows(venue.id, flows(("front", second, 1, 0), ("arch", second, 1, 0)))

    with ThreadPoolExecutor() as threads:
        writers = [store, store, other_store, other_store]
        writes = [threads.submit(write, writer, offset) for offset, writer in enumerate(writers)]
        while not all(each.done() for each in writes):
            assert populations(restart(venue.id))["lobby"] == 0
        for each in writes:
            each.result()
    assert len(rows(store.flows(venue.id))) == 120
    for state in (store.follow(venue.id), other_store.follow(venue.id), restart(venue.id)):
        assert populations(state) == {"lobby": 0, "hall": 60, "shop": 0}


@pytest.mark.parametrize("store_env", ["neo4j"], indirect=True)
def test_a_read_that_misses_part_of_a_commit_is_made_again(store, other_store, venue, monkeypatch):
    other_store.follow(venue.id)
    store.add_flows(venue.id, flows(("front", 0, 5, 0), ("front", 10, 1, 0)))
    batch, torn_reads = Reader.batch, [True, True]

    def sometimes_torn(reader, after, until):
        whole, until = batch(reader, after, until)
        return (whole.between(whole.first) if torn_reads and torn_reads.pop() else whole), until

    monkeypatch.setattr(Reader, "batch", sometimes_torn)
    assert populations(other_store.follow(venue.id))["lobby"] == 6
    assert not torn_reads


def test_a_stalled_write_holds_up_writers_but_not_readers(
    store, store_env, venue, restart, monkeypatch
):
    monkeypatch.setattr("graphstore.neo4j.connection._LOCK_SECONDS", 600)  # Or Neo4j ends it.
    writing, may_finish = Event(), Event()

    def stall(*_):
        writing.set()
        may_finish.wait()

    impatient = open_from(store_env | {"CROWDPATH_STORE_TIMEOUT": "0.3"})
    with ThreadPoolExecutor() as threads, impatient:
        load = threads.submit(store.add_flows, venue.id, flows(("front", 0, 5, 0)), progress=stall)
        try:
            assert writing.wait(60)
            assert populations(restart(venue.id))["lobby"] == 0
            with pytest.raises(StoreUnavailableError, match="busy with a"):
                impatient.add_flows(venue.id, flows(("front", 10, 100, 0)))
        finally:
            may_finish.set()
        load.result()
    store.add_flows(venue.id, flows(("front", 20, 1, 0)))
    assert populations(restart(venue.id))["lobby"] == 6
