"""Copies the server's forecasts into the analysts' graph, since the server has them ready."""

import logging
import math
import time
from collections.abc import Iterable

from crowdmodel.errors import NotFoundError
from crowdmodel.instants import NEVER
from graphql_api.live.snapshot import Snapshot
from graphql_api.live.store_access import StoreAccess
from graphstore import StoreUnavailableError

_log = logging.getLogger("crowdpath")

_SHORTEST_GAP = 60.0
"""Seconds between two copies for one venue."""


class Outlooks:
    def __init__(self, access: StoreAccess) -> None:
        self._access = access
        self._shown: dict[str, tuple[int, float]] = {}
        """For each venue, the version that was last copied, and when."""

    def take_due(self, snapshots: Iterable[Snapshot]) -> list[Snapshot]:
        """Those that have reports, have changed, and were not copied lately."""
        due, now = [], time.monotonic()
        for snapshot in snapshots:
            state = snapshot.state
            version, shown_at = self._shown.get(state.venue.id, (None, -math.inf))
            has_news = state.version != version and state.tally.time != NEVER
            if has_news and now - shown_at >= _SHORTEST_GAP:
                self._shown[state.venue.id] = state.version, now
                due.append(snapshot)
        return due

    def show(self, snapshot: Snapshot) -> None:
        try:
            with self._access.store() as store:
                store.show_outlook(snapshot.crowd)
        except (StoreUnavailableError, NotFoundError):
            pass  # The poll reports an outage, and the venue's next change tries again.
        except Exception as error:
            _log.error("cannot store the forecast of %r", snapshot.state.venue.id, exc_info=error)
