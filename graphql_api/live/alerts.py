"""The alerts in force, shared by all who ask a server process by the same rule."""

import threading

from crowdmodel.alerts import Alert, AlertRule, AlertWatch
from crowdmodel.crowd import Crowd
from crowdmodel.instants import NEVER, SECOND, Millis
from graphql_api import limits
from graphql_api.lru_cache import LruCache

_FRESH: Millis = SECOND
"""So long an answer holds, unless the venue changes."""


class LiveAlerts:
    """For one floor plan. Sharing gives a client that polls the memory that stops flicker."""

    def __init__(self) -> None:
        self._watches = LruCache[AlertRule, _SharedWatch](limits.SUBSCRIPTIONS.most)

    def of(self, rule: AlertRule, crowd: Crowd, version: int, now: Millis) -> list[Alert]:
        """`crowd` is that of the venue's `version`."""
        watch = self._watches.get_or_make(rule, lambda: _SharedWatch(rule))
        return watch.alerts(crowd, version, now)


class _SharedWatch:
    def __init__(self, rule: AlertRule) -> None:
        self._watch = AlertWatch(rule)
        self._lock = threading.Lock()
        self._alerts: list[Alert] = []
        self._holds_until = (-1, NEVER)
        """A version, and a time."""

    def alerts(self, crowd: Crowd, version: int, now: Millis) -> list[Alert]:
        with self._lock:
            if (version, now) > self._holds_until:
                self._alerts = self._watch.review(crowd, now)
                self._holds_until = (version, now + _FRESH)
            return self._alerts
