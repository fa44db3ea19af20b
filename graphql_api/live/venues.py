"""The newest snapshot of every venue."""

import logging
import threading
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from weakref import WeakValueDictionary

from crowdmodel.errors import NotFoundError
from crowdmodel.instants import now
from crowdmodel.routing import warm_up
from graphql_api.live.changes import Changes, Turns
from graphql_api.live.outlooks import Outlooks
from graphql_api.live.snapshot import Snapshot
from graphql_api.live.store_access import StoreAccess
from graphql_api.options import Options
from graphstore import StoreUnavailableError

_log = logging.getLogger("crowdpath")

_POLL_SECONDS = 0.2


class Venues:
    """A snapshot is replaced only by one that is ready, so readers never wait for a write."""

    def __init__(self, access: StoreAccess, options: Options) -> None:
        self.access = access
        self.ready = threading.Event()
        """Set once the kernels are compiled, and the venues stored by then have been read."""
        self.changes = Changes()
        self.turns = Turns()
        """For the subscriptions whose looks are costly."""
        self._options = options
        self._snapshots: dict[str, Snapshot] = {}
        self._locks: WeakValueDictionary[str, threading.Lock] = WeakValueDictionary()
        self._locking = threading.Lock()
        self._unreadable: dict[str, int | None] = {}

    def current(self, venue_id: str) -> Snapshot | None:
        return self._snapshots.get(venue_id)

    def all_current(self) -> list[Snapshot]:
        return [snapshot for _, snapshot in sorted(self._snapshots.copy().items())]

    def refresh(self, venue_id: str) -> Snapshot | None:
        """Catch up with the store. None if it has no such venue."""
        with self._locking:
            lock = self._locks.setdefault(venue_id, threading.Lock())
        with lock:
            try:
                with self.access.store() as store:
                    state = store.follow(venue_id)
            except NotFoundError:
                if self._snapshots.pop(venue_id, None):
                    self.changes.announce(venue_id)
                return None
            snapshot = self.current(venue_id)
            if snapshot is None or snapshot.state.version != state.version:
                snapshot = Snapshot.of(state, snapshot, self._options, now())
                self._snapshots[venue_id] = snapshot
                self.changes.announce(venue_id)
            return snapshot

    def refresh_all(self) -> None:
        with self.access.store() as store:
            versions = {venue.id: venue.version for venue in store.venues()}
        for venue_id in self._behind(versions):
            self._refresh_quietly(venue_id, versions.get(venue_id))

    @contextmanager
    def polling(self) -> Iterator[None]:
        """Follow what other processes write."""
        stop = threading.Event()
        poller = threading.Thread(target=self._poll, args=[stop], name="poll", daemon=True)
        poller.start()
        try:
            yield
        finally:
            stop.set()
            if self.ready.is_set():  # Compiling cannot be interrupted, and need not be awaited.
                poller.join()

    def _poll(self, stop: threading.Event) -> None:
        warm_up()
        refreshing: dict[str, Future[None]] = {}
        outlooks = Outlooks(self.access)
        # In threads of their own, so that a large venue's load does not hold up the others.
        with ThreadPoolExecutor(4, thread_name_prefix="refresh") as threads:
            while not stop.is_set():
                if (venues := self.access.poll()) is not None:
                    versions = {venue.id: venue.version for venue in venues}
                    refreshing = {id_: job for id_, job in refreshing.items() if not job.done()}
                    for id_ in self._behind(versions) - refreshing.keys():
                        refreshing[id_] = threads.submit(
                            self._refresh_quietly, id_, versions.get(id_)
                        )
                    for snapshot in outlooks.take_due(self.all_current()):
                        threads.submit(outlooks.show, snapshot)
                    if not self.ready.is_set():
                        wait(refreshing.values())
                        if self._has_met(versions):
                            self.ready.set()
                stop.wait(_POLL_SECONDS)

    def _has_met(self, versions: dict[str, int]) -> bool:
        return all(id_ in self._snapshots or id_ in self._unreadable for id_ in versions)

    def _behind(self, versions: dict[str, int]) -> set[str]:
        held = {id_: each.state.version for id_, each in self._snapshots.copy().items()}
        return {id_ for id_, _ in held.items() ^ versions.items()}

    def _refresh_quietly(self, venue_id: str, version: int | None) -> None:
        if venue_id in self._unreadable and self._unreadable[venue_id] == version:
            return
        try:
            self.refresh(venue_id)
        except StoreUnavailableError:
            pass  # The poll reports an outage, and tries again.
        except Exception as error:
            self._unreadable[venue_id] = version
            _log.error("cannot read venue %r", venue_id, exc_info=error)
