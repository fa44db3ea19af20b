"""One version of one venue, ready to answer from memory."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

from crowdmodel.crowd import Crowd
from crowdmodel.instants import HOUR, MINUTE, Millis
from crowdmodel.populations.tally import Tally
from graphql_api.live.alerts import LiveAlerts
from graphql_api.live.plan import Plan
from graphql_api.lru_cache import LruCache
from graphql_api.options import Options
from graphstore import VenueState

_PREPARED: Millis = HOUR
_LONG_WALK: Millis = 30 * MINUTE


@dataclass(frozen=True, eq=False, kw_only=True)
class Snapshot:
    state: VenueState
    plan: Plan
    crowd: Crowd
    """From all the venue's reports."""
    crowd_of: Callable[..., Crowd]
    """From another tally, with the same closures, events and settings."""
    prepared_until: Millis
    alerts: LiveAlerts
    replays: LruCache[Millis, Tally] = field(default_factory=lambda: LruCache(8))
    """By the last time known to hold. A late report may change the past, so none is inherited."""
    crowds: LruCache[tuple[Millis, ...], Crowd] = field(default_factory=lambda: LruCache(4))
    """Of the past, with the forecasts that they have made."""

    @classmethod
    def of(
        cls, state: VenueState, previous: Snapshot | None, options: Options, now: Millis
    ) -> Snapshot:
        """Slow, since it does in advance what the first route would otherwise wait for."""
        same_plan = previous if previous and previous.plan.venue is state.venue else None
        crowd_of = partial(
            Crowd,
            forecaster=options.forecaster,
            closures=state.closures,
            events=state.events,
            horizon=options.horizon,
        )
        crowd = crowd_of(state.tally)
        prepared_until = min(max(now, crowd.data_time) + _PREPARED, crowd.horizon_end)
        crowd.prepare(prepared_until)
        return cls(
            state=state,
            plan=same_plan.plan if same_plan else Plan(state.venue, str(state.plan_version)),
            crowd=crowd,
            crowd_of=crowd_of,
            prepared_until=prepared_until,
            alerts=same_plan.alerts if same_plan else LiveAlerts(),
        )

    def is_prepared_for(self, at: Millis, as_of: Millis) -> bool:
        """Whether a walk from `at` needs neither the past nor more forecasting."""
        crowd = self.crowd
        needed_until = min(at + _LONG_WALK, crowd.horizon_end)
        return crowd.data_time <= min(at, as_of) and needed_until <= self.prepared_until
