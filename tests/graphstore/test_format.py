"""Stores written by earlier releases. Both databases hold the same documents and checkpoints."""

import sqlite3
from contextlib import closing
from pathlib import Path

from crowdmodel.venue.plan import Closure
from graphstore import open_sqlite
from tests.building import at, flows
from tests.graphstore.museum import museum, populations

DAY = 86_400


def test_format_1_opens_and_carries_on(tmp_path):
    with closing(sqlite3.connect(tmp_path / "old.db")) as connection:
        connection.executescript(Path(__file__).with_name("format_1.sql").read_text())
    with open_sqlite(tmp_path / "old.db") as store:
        state = store.follow("m")
        assert state.venue == museum("m", timezone="Europe/Berlin")
        assert state.closures == (Closure(id="paint", door="arch", end=at(60)),)
        assert populations(state) == {"lobby": 50 - 3 + 25 - 4, "hall": 3 + 4 - 3, "shop": 3}
        assert len(state.tally.history.days) == 2
        assert state.window.checksum() == state.head.checksum

        store.add_flows("m", flows(("front", 3 * DAY, 140, 45), cumulative=True))
        assert populations(store.follow("m"))["lobby"] == 78
