"""Messages that take the store long, such as very late ones. A thread of their own writes them.

They are on the disk meanwhile, so a broker's message can be acknowledged at once.
"""

import shlex
from collections import Counter
from collections.abc import Iterable, Sequence
from concurrent.futures import Future
from datetime import UTC, datetime
from pathlib import Path
from threading import Event, Lock, Thread
from typing import NamedTuple
from urllib.parse import quote

import orjson

from crowdmodel.instants import Millis
from crowdpath.commands.ingest.logbook import Logbook, log
from crowdpath.commands.ingest.outcomes import MessageOutcome, Status
from crowdpath.commands.ingest.recording.rows import BAD_REPORTS, ReportRow, batches, write
from crowdpath.commands.ingest.recording.state_file import StateFile
from crowdpath.commands.ingest.recording.store_check import StoreCheck
from graphstore import Store, StoreRefusedError, StoreUnavailableError
from loaders.messages.sensors import CountedPlace

# No id is used twice, as processes on two brokers may have one client id, and so one file.
_SCHEMA = """CREATE TABLE IF NOT EXISTS messages (
  id INTEGER PRIMARY KEY AUTOINCREMENT, address TEXT, rows BLOB);"""
_MOST_AT_ONCE = 1000
_MOST_REPORTS = 1_000_000
_RETRY_SECONDS = 1.0


class _Waiting(NamedTuple):
    id: int
    address: str
    rows: Sequence[ReportRow]
    outcome: Future[MessageOutcome]


class LateReports:
    def __init__(
        self, store: Store, check: StoreCheck, folder: Path, name: str, logbook: Logbook
    ) -> None:
        self._store, self._check, self._folder, self._logbook = store, check, folder, logbook
        self._file = StateFile(folder / f"backlog-{quote(name, safe='')}.db", _SCHEMA)
        self._waiting: dict[int, _Waiting] = {}
        self._keys: Counter[tuple[CountedPlace, Millis]] = Counter()
        self._lock, self._has_work, self._closing = Lock(), Event(), Event()
        with self._file.transaction():
            for id_, address, rows in self._file.execute("SELECT * FROM messages ORDER BY id"):
                decoded = [
                    ReportRow(CountedPlace(*at), time, (*own,))
                    for at, time, own in orjson.loads(rows)
                ]
                self._queue(id_, address, decoded)
        self._thread = Thread(target=self._work, name="backlog", daemon=True)

    def __len__(self) -> int:
        return len(self._waiting)

    def start(self) -> None:
        """Once the store has proved to be the right one."""
        if self._thread.ident is None:
            self._thread.start()

    def close(self) -> None:
        """A long write is not waited for. It is made again at the next start."""
        self._closing.set()
        self._has_work.set()
        with self._lock:
            self._file.close()

    def holds_any(self, rows: Iterable[ReportRow]) -> bool:
        """Whether one of them corrects a report that waits here, and so must wait behind it."""
        return bool(self._keys) and any(row.key in self._keys for row in rows)

    def add(
        self, messages: Sequence[tuple[str, Sequence[ReportRow]]]
    ) -> list[Future[MessageOutcome]]:
        """Pairs of address and rows. They are on the disk when this returns."""
        if not messages:
            return []
        if len(self._keys) > _MOST_REPORTS:
            raise StoreUnavailableError(f"over {_MOST_REPORTS:,} late reports wait to be stored")
        insert = "INSERT INTO messages (address, rows) VALUES (?, ?) RETURNING id"
        with self._lock:
            with self._file.transaction():
                encoded = ((at, orjson.dumps(rows, default=list)) for at, rows in messages)
                ids = [self._file.execute(insert, each).fetchall()[0][0] for each in encoded]
            return [self._queue(id_, *each) for id_, each in zip(ids, messages, strict=True)]

    def _queue(self, id_: int, address: str, rows: Sequence[ReportRow]) -> Future[MessageOutcome]:
        waiting = self._waiting[id_] = _Waiting(id_, address, rows, Future())
        self._keys.update(row.key for row in rows)
        self._has_work.set()
        return waiting.outcome

    def _work(self) -> None:
        while self._has_work.wait() and not self._closing.is_set():
            with self._lock:
                messages = list(self._waiting.values())[:_MOST_AT_ONCE]
                if not messages:
                    self._has_work.clear()
                    continue
            try:
                self._write(messages)
            except Exception as error:
                log.warning("%s; %d late messages wait for it", error, len(self))
                self._closing.wait(_RETRY_SECONDS)

    def _write(self, messages: Sequence[_Waiting]) -> None:
        """If they fail together, halving finds the ones at fault, and keeps the order."""
        outcome = MessageOutcome(Status.STORED)
        rows = (row for each in messages for row in each.rows)
        try:
            write(self._store, rows, quick=False, closing=self._closing)
        except Exception as error:
            if self._closing.is_set():
                return
            if isinstance(error, StoreUnavailableError) and not isinstance(
                error, StoreRefusedError
            ):
                raise
            if emptied := self._check.emptied():
                raise emptied from None
            if (half := len(messages) // 2) > 0:
                self._write(messages[:half])
                self._write(messages[half:])
                return
            is_bad = isinstance(error, BAD_REPORTS)
            outcome = MessageOutcome(Status.REJECTED if is_bad else Status.SET_ASIDE, error)
            if not is_bad:
                self._set_aside(messages[0], outcome)
        self._finish(messages, outcome)

    def _set_aside(self, message: _Waiting, outcome: MessageOutcome) -> None:
        # The table library is slow to import, and nothing else here needs it.
        from loaders.counts import write_flows, write_populations

        name = f"{datetime.now(UTC):%Y%m%dT%H%M%S.%f}Z.csv"
        commands = []
        for venue_id, flows, head_counts in batches(message.rows):
            folder = self._folder / "set-aside" / quote(venue_id, safe="").replace(".", "%2E")
            for kind, reports in (("flows", flows), ("populations", head_counts)):
                if len(reports):
                    (folder / kind).mkdir(parents=True, exist_ok=True)
                    words = ["load", kind, str(folder / kind / name), f"--venue={venue_id}"]
                    commands.append(shlex.join(["crowdpath", *words]))
            if len(flows):
                write_flows(flows.merged(), folder / "flows" / name)
            if len(head_counts):
                write_populations(head_counts.merged(), folder / "populations" / name)
        told = "set aside a message on %.200r: %s; to try again: %s"
        log.error(told, message.address, outcome.cause, " && ".join(commands))

    def _finish(self, messages: Sequence[_Waiting], outcome: MessageOutcome) -> None:
        with self._lock:
            if self._closing.is_set():
                return
            with self._file.transaction():
                for each in messages:
                    self._file.execute("DELETE FROM messages WHERE id = ?", (each.id,))
            for each in messages:
                del self._waiting[each.id]
                for row in each.rows:
                    self._keys[row.key] -= 1
                    if not self._keys[row.key]:
                        del self._keys[row.key]
        for each in messages:
            self._logbook.count(each.address, outcome)
            each.outcome.set_result(outcome)
