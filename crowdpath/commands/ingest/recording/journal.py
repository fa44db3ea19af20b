"""Each sensor's recent figures. The store has only their sums, so they are kept here.

A transaction spans the write to the store, and commits after it. So a message that failed
leaves no trace, and processes that share the journal write their sums in turn.
"""

from pathlib import Path
from typing import Any, NamedTuple

from crowdmodel.instants import Millis
from crowdpath.commands.ingest.recording.state_file import StateFile
from loaders.messages.measurements import Values

_SCHEMA = """
CREATE TABLE IF NOT EXISTS figures (
  series TEXT, time INTEGER, id TEXT, until INTEGER, first REAL, second REAL,
  place TEXT, first_share REAL, second_share REAL, expires INTEGER,
  PRIMARY KEY (series, time, id)) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS figures_by_place ON figures (place, time) WHERE place IS NOT NULL;
CREATE INDEX IF NOT EXISTS figures_by_expiry ON figures (expires);
CREATE TABLE IF NOT EXISTS facts (
  key TEXT PRIMARY KEY, value, time INTEGER, expires INTEGER) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS facts_by_expiry ON facts (expires);
"""
_ENTRIES = "SELECT time, until, first, second, first_share, second_share FROM figures"


class Entry(NamedTuple):
    time: Millis
    until: Millis
    """The time of the last figure that thinning has put in its place."""
    values: Values
    share: Values = (None, None)
    """What it adds to its place's report."""


class Journal(StateFile):
    """A series is one sensor's figures of one kind."""

    def __init__(self, folder: Path) -> None:
        super().__init__(folder / "journal.db", _SCHEMA)

    def put(self, series: str, id_: str, entry: Entry, place: str | None, expires: Millis) -> None:
        """Replace the entry of this series, time and id. One with a `place` is part of its sums."""
        self.execute(
            "INSERT OR REPLACE INTO figures VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            (series, entry.time, id_, entry.until, *entry.values, place, *entry.share, expires),
        )

    def up_to(self, series: str, time: Millis, most: int) -> list[Entry]:
        """The last entries up to and with a time, the latest first."""
        query = f"{_ENTRIES} WHERE series = ? AND time <= ? ORDER BY time DESC LIMIT ?"
        return [_entry(*row) for row in self.execute(query, (series, time, most))]

    def after(self, series: str, time: Millis, most: int) -> list[Entry]:
        query = f"{_ENTRIES} WHERE series = ? AND time > ? ORDER BY time LIMIT ?"
        return [_entry(*row) for row in self.execute(query, (series, time, most))]

    def sum_at(self, place: str, time: Millis) -> Values:
        query = "SELECT sum(first_share), sum(second_share) FROM figures WHERE place=? AND time=?"
        sums: Values = self.execute(query, (place, time)).fetchone()
        return sums

    def times_at(self, place: str, start: Millis, end: Millis) -> list[Millis]:
        """Of the place's entries, from `start` to before `end`."""
        query = "SELECT DISTINCT time FROM figures WHERE place = ? AND time >= ? AND time < ?"
        return [time for (time,) in self.execute(query, (place, start, end))]

    def fact(self, key: str) -> tuple[Any, Millis] | None:
        query = "SELECT value, time FROM facts WHERE key = ?"
        found: tuple[Any, Millis] | None = self.execute(query, (key,)).fetchone()
        return found

    def remember(self, key: str, value: str | None, time: Millis, expires: Millis) -> None:
        self.execute(
            "INSERT OR REPLACE INTO facts VALUES (?, ?, ?, ?)", (key, value, time, expires)
        )

    def forget_expired(self, now: Millis) -> None:
        for table in ("figures", "facts"):
            self.execute(f"DELETE FROM {table} WHERE expires < ?", (now,))


def _entry(time: Millis, until: Millis, *figures: float | None) -> Entry:
    return Entry(time, until, (figures[0], figures[1]), (figures[2], figures[3]))
