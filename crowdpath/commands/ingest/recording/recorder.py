"""Messages into the store: many in one transaction, yet each whole or not at all."""

from collections import defaultdict
from collections.abc import Sequence
from enum import Enum, auto
from pathlib import Path
from typing import Self

from prometheus_client import Gauge

from crowdmodel.errors import NotFoundError
from crowdmodel.instants import MINUTE, NEVER, Millis, now
from crowdpath.commands.ingest.logbook import Logbook, log
from crowdpath.commands.ingest.outcomes import MessageOutcome, Result, Status
from crowdpath.commands.ingest.recording.backlog import LateReports
from crowdpath.commands.ingest.recording.clocks import Clocks
from crowdpath.commands.ingest.recording.decoded import Decoded
from crowdpath.commands.ingest.recording.journal import Journal
from crowdpath.commands.ingest.recording.rows import BAD_REPORTS, ReportRow, write
from crowdpath.commands.ingest.recording.store_check import StoreCheck
from crowdpath.commands.ingest.recording.sums import Sums
from graphstore import LongWriteError, Store, StoreRefusedError, StoreUnavailableError


class _Defer(Enum):
    """Which messages go to the backlog. Each failure of a quick write takes the next step."""

    NONE = auto()
    LATE = auto()
    ALL = auto()


class Recorder:
    def __init__(
        self, store: Store, check: StoreCheck, folder: Path, name: str, logbook: Logbook
    ) -> None:
        self._store, self._check, self._logbook = store, check, logbook
        self._journal = Journal(folder)
        self._clocks = Clocks(self._journal, check.zones, logbook.once)
        self._sums = Sums(self._journal, check.devices.sensors, logbook.once)
        self._backlog = LateReports(store, check, folder, name, logbook)
        self._tidied = NEVER
        about = "Late messages that wait to be stored."
        backlog = Gauge("crowdpath_ingest_backlog", about, registry=logbook.metrics)
        backlog.set_function(lambda: len(self._backlog))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._backlog.close()
        self._journal.close()

    def record(self, messages: Sequence[Decoded]) -> list[Result]:
        """What became of each. It raises only if the store proves to be the wrong one."""
        results: dict[int, Result] = {}
        if error := self._check.unavailable():
            results = dict.fromkeys(range(len(messages)), MessageOutcome(Status.UNAVAILABLE, error))
        else:
            self._backlog.start()
            by_venues: dict[frozenset[str], list[int]] = defaultdict(list)
            for index, message in enumerate(messages):
                by_venues[message.venues].append(index)
            for own in by_venues.values():
                results.update(zip(own, self._record([messages[at] for at in own]), strict=True))
        for index, result in results.items():
            if isinstance(result, MessageOutcome):
                self._logbook.count(messages[index].address, result)
        return [results[index] for index in range(len(messages))]

    def _record(self, messages: Sequence[Decoded], defer: _Defer = _Defer.NONE) -> list[Result]:
        try:
            return self._together(messages, defer)
        except LongWriteError:
            return self._record(messages, _Defer.LATE if defer is _Defer.NONE else _Defer.ALL)
        except StoreRefusedError:
            return self._record(messages, _Defer.ALL)
        except StoreUnavailableError as error:
            return [MessageOutcome(Status.UNAVAILABLE, error)] * len(messages)
        except BAD_REPORTS as error:
            if isinstance(error, NotFoundError) and (emptied := self._check.emptied()):
                return [MessageOutcome(Status.UNAVAILABLE, emptied)] * len(messages)
            failure: Exception = error
        except Exception as error:
            # The backlog finds the message at fault, and sets it aside.
            if defer is not _Defer.ALL:
                return self._record(messages, _Defer.ALL)
            log.exception("could not record a message")
            failure = error
        if len(messages) == 1:
            return [MessageOutcome(Status.REJECTED, failure)]
        return self._by_halves(messages, defer)

    def _by_halves(self, messages: Sequence[Decoded], defer: _Defer) -> list[Result]:
        """Halving finds the bad ones, and keeps the order."""
        half = len(messages) // 2
        results = self._record(messages[:half], defer)
        if isinstance(last := results[-1], MessageOutcome) and last.status is Status.UNAVAILABLE:
            return results + [last] * (len(messages) - half)
        return results + self._record(messages[half:], defer)

    def _together(self, messages: Sequence[Decoded], defer: _Defer) -> list[Result]:
        late = self._late(messages[0], defer)
        prompt: list[ReportRow] = []
        deferred: dict[int, tuple[str, list[ReportRow]]] = {}
        deferred_keys: set[object] = set()
        with self._clocks.transaction(), self._journal.transaction():
            self._tidy()
            for index, message in enumerate(messages):
                rows = self._sums.rows(self._clocks.timed(message))
                is_late = any(row.time < late or row.key in deferred_keys for row in rows)
                if is_late or self._backlog.holds_any(rows):
                    deferred[index] = message.address, rows
                    deferred_keys.update(row.key for row in rows)
                else:
                    prompt += rows
            write(self._store, prompt, quick=True)
            outcomes = self._backlog.add(list(deferred.values()))
        results: list[Result] = [MessageOutcome(Status.STORED)] * len(messages)
        for index, outcome in zip(deferred, outcomes, strict=True):
            results[index] = outcome
        return results

    def _late(self, message: Decoded, defer: _Defer) -> Millis:
        """A message with a report from before this time is deferred."""
        if defer is _Defer.LATE:
            return max(self._store.follow(id_).newest for id_ in message.venues) - MINUTE
        return NEVER if defer is _Defer.NONE else -NEVER

    def _tidy(self) -> None:
        if now() - self._tidied > MINUTE:
            self._tidied = now()
            self._journal.forget_expired(self._tidied)
