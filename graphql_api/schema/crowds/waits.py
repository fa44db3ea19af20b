"""How long someone waits who joins a queue, or the crowd before a jammed door."""

import math
from collections.abc import Iterator
from datetime import datetime
from typing import Self

import strawberry

from crowdmodel.crowd import Basis
from crowdmodel.instants import Millis, to_datetime
from crowdmodel.venue.plan import CrowdType
from crowdmodel.waits import Wait
from graphql_api.context import Context
from graphql_api.live.past import Trace
from graphql_api.live.view import View
from graphql_api.schema.arguments import AsOf, AsOfNow, At, Info, OnLevel, PartitionId, VenueId
from graphql_api.schema.crowds.intervals import USUAL_COVERAGE, Coverage, Interval, check_coverage
from graphql_api.schema.crowds.populations import PAST_HORIZON, STALE
from graphql_api.schema.crowds.series import FORECAST, From, Series, Step, Until
from graphql_api.schema.describing import resolved, stored
from graphql_api.schema.venues.places import Door, Partition

_WAIT = "Seconds, for someone who joins then. Null if the queue is not moving, or unless `known`."
_KNOWN = "Whether the reports or the plan tell anything about the wait."
_MOVING = "False if people are waiting and nobody is being served."

# A subscription speaks when a wait has changed by more than both of these.
_CLEAR_SHARE, _CLEAR_SECONDS = 0.05, 5.0


@strawberry.type(description="The wait in one queue, or before one jammed door, at one time.")
class WaitTime:
    view: strawberry.Private[View]

    partition: Partition = stored("The queue, or the partition in which people wait for the door.")
    door: Door | None = stored("The jammed door. Null for a queue.")
    time: datetime = stored("When.")
    wait: float | None = stored(_WAIT)
    moving: bool = stored(_MOVING)
    people_ahead: float = stored("Those who will be served first.")
    service_rate: float | None = stored("People served in a second, if the counters show that.")
    known: bool = stored(_KNOWN)
    stale: bool = stored(STALE)
    past_horizon: bool = stored(PAST_HORIZON)

    @classmethod
    def of(cls, view: View, wait: Wait) -> Self:
        known = view.crowd_then.basis(wait.partition) is not Basis.UNKNOWN and _is_known(wait)
        return cls(
            view=view,
            partition=Partition(plan=view.plan, index=wait.partition),
            door=None if wait.door is None else Door(plan=view.plan, index=wait.door),
            time=to_datetime(view.at),
            wait=wait.seconds if known else None,
            moving=wait.seconds is not None,
            people_ahead=wait.people_ahead,
            service_rate=wait.service_rate,
            known=known,
            stale=bool(view.stale[wait.partition]),
            past_horizon=view.past_horizon,
        )

    @resolved
    def wait_interval(self, coverage: Coverage = USUAL_COVERAGE) -> Interval | None:
        """The range in which the true wait is expected. Null if `wait` is."""
        check_coverage(coverage)
        return None if self.wait is None else _interval_of(self.view.waits(coverage)[self._place])

    def says_the_same(self, other: Self) -> bool:
        return (
            self.view.plan is other.view.plan
            and self._place == other._place
            and self._flags == other._flags
            and math.isclose(
                self.wait or 0, other.wait or 0, rel_tol=_CLEAR_SHARE, abs_tol=_CLEAR_SECONDS
            )
            and math.isclose(self.people_ahead, other.people_ahead, rel_tol=_CLEAR_SHARE, abs_tol=2)
        )

    @property
    def _place(self) -> tuple[int, int | None]:
        return self.partition.index, None if self.door is None else self.door.index

    @property
    def _flags(self) -> tuple[bool, ...]:
        return self.moving, self.known, self.stale, self.past_horizon


@strawberry.type(description="One point of a partition's series of waits.")
class WaitSample:
    series: strawberry.Private[Series]
    at: strawberry.Private[Millis]

    time: datetime = stored("When.")
    wait: float | None = stored(_WAIT)
    moving: bool = stored(_MOVING)
    known: bool = stored(_KNOWN)
    forecast: bool = stored(FORECAST)
    past_horizon: bool = stored(PAST_HORIZON)

    @resolved
    def wait_interval(self, coverage: Coverage = USUAL_COVERAGE) -> Interval | None:
        """As on `WaitTime`. It is also null before the newest report used."""
        check_coverage(coverage)
        if self.wait is None or self.at < self.series.view.crowd.data_time:
            return None
        return _interval_of(_longest_wait(self.series, self.at, coverage))


def wait_times_of(
    context: Context, venue_id: str, at: Millis, as_of: datetime | None, level: float | None
) -> list[WaitTime]:
    context.leave_loop()
    view = context.view(venue_id, at, as_of)
    shows = view.filter_on(level)
    waits = view.waits(USUAL_COVERAGE)
    return [WaitTime.of(view, wait) for place, wait in waits.items() if shows(*place)]


@strawberry.type
class WaitQueries:
    @resolved
    def wait_times(
        self, info: Info, venue: VenueId, at: At = None, as_of: AsOf = None, level: OnLevel = None
    ) -> list[WaitTime]:
        """Every queue, and each door that is jammed at that time."""
        return wait_times_of(info.context, venue, info.context.instant(at), as_of, level)

    @resolved
    def wait_series(
        self,
        info: Info,
        venue: VenueId,
        partition: PartitionId,
        from_: From = None,
        until: Until = None,
        step: Step = 60,
        as_of: AsOfNow = None,
    ) -> list[WaitSample]:
        """A queue's wait at even times, past and forecast, like `populationSeries`.

        For any other partition it is the wait before its most jammed door, or 0 with no jam.
        Past jams are not known.
        """
        series = Series.of(info.context, venue, partition, from_, until, step, as_of)
        traced = info.context.past(venue).series(series.partition, series.past)
        ahead = (_longest_wait(series, at, USUAL_COVERAGE) for at in series.ahead)
        waits = [
            *_past_waits(series, traced),
            *((wait.seconds, _is_known(wait)) for wait in ahead),
        ]
        return [
            WaitSample(
                series=series,
                at=at,
                time=to_datetime(at),
                wait=seconds if is_known and is_reported else None,
                moving=seconds is not None or not is_known,
                known=is_known and is_reported,
                forecast=at > series.view.crowd.data_time,
                past_horizon=series.view.is_past_horizon(at),
            )
            for at, (seconds, is_known), is_reported in zip(
                series.times, waits, series.known(traced), strict=True
            )
        ]


def _past_waits(series: Series, traced: Trace) -> Iterator[tuple[float | None, bool]]:
    """The seconds at each time, or None if it was not moving, and whether that is known."""
    crowd = series.view.crowd
    is_queue = crowd.venue.partitions[series.partition].crowd is CrowdType.QUEUE
    present = _longest_wait(series, crowd.data_time, USUAL_COVERAGE)
    for people, seconds in zip(traced.people, traced.waits, strict=True):
        if not math.isnan(seconds):
            yield seconds, True
        elif not is_queue:
            yield None, False
        elif present.service_rate is None:
            yield present.seconds, _is_known(present._replace(people_ahead=people))
        else:
            yield (None if people >= 1 else 0.0), True


def _longest_wait(series: Series, at: Millis, coverage: float) -> Wait:
    waits = (w for w in series.view.crowd.waits(at, coverage) if w.partition == series.partition)
    no_wait = Wait(series.partition, None, 0.0, None, 0.0, 0.0, 0.0)
    return max(waits, key=lambda w: math.inf if w.seconds is None else w.seconds, default=no_wait)


def _is_known(wait: Wait) -> bool:
    """Where nothing shows the rate of service, the model has only the wait that the plan states."""
    return wait.service_rate is not None or wait.people_ahead < 1 or wait.seconds != 0


def _interval_of(wait: Wait) -> Interval | None:
    if wait.low is None or wait.high is None:
        return None
    return Interval(low=wait.low, high=wait.high)
