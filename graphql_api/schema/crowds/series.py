"""One partition's population through time."""

from bisect import bisect_left
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Self

import strawberry

from crowdmodel.crowd import Basis
from crowdmodel.instants import MINUTE, Millis, to_datetime
from graphql_api import limits
from graphql_api.context import Context
from graphql_api.live.past import Trace
from graphql_api.live.view import View
from graphql_api.schema.arguments import AsOfNow, Info, PartitionId, VenueId
from graphql_api.schema.crowds.intervals import USUAL_COVERAGE, Coverage, Interval, check_coverage
from graphql_api.schema.crowds.populations import COUNT, DENSITY, LOAD, PAST_HORIZON
from graphql_api.schema.describing import about, resolved, stored
from graphql_api.schema.scalars import times_between

KNOWN = "Whether anything had reported on it. If not, its figures are only placeholders."
FORECAST = "Whether the time is after the newest report used."

_USUAL_REACH = 30 * MINUTE

From = Annotated[
    datetime | None, about("The first time. Default: half an hour before `asOf`.", name="from")
]
Until = Annotated[
    datetime | None, about("The last time at the latest. Default: half an hour after `asOf`.")
]
Step = Annotated[float, about("Seconds between the times.")]


@dataclass(frozen=True)
class Series:
    """The times asked about: those before the data time are traced, and the rest forecast."""

    view: View
    partition: int
    past: range
    ahead: range

    @classmethod
    def of(
        cls,
        context: Context,
        venue_id: str,
        partition_id: str,
        first: datetime | None,
        last: datetime | None,
        step: float,
        as_of: datetime | None,
    ) -> Self:
        known_at = context.instant(as_of)
        times = times_between(
            context.instant(first, default=known_at - _USUAL_REACH),
            context.instant(last, default=known_at + _USUAL_REACH),
            step,
            ("from", "until"),
        )
        limits.SERIES.check(len(times))
        view = context.view(venue_id, known_at, as_of)
        times = times[bisect_left(times, context.snapshot(venue_id).state.pruned_until) :]
        now = bisect_left(times, view.crowd.data_time)
        return cls(view, view.plan.visible.partition_index(partition_id), times[:now], times[now:])

    @property
    def times(self) -> list[Millis]:
        return [*self.past, *self.ahead]

    def known(self, traced: Trace) -> list[bool]:
        is_known = self.view.crowd.basis(self.partition) is not Basis.UNKNOWN
        return [*traced.known, *[is_known] * len(self.ahead)]


@strawberry.type(description="One point of a partition's series.")
class PopulationSample:
    series: strawberry.Private[Series]
    at: strawberry.Private[Millis]

    time: datetime = stored("When.")
    count: float = stored(COUNT)
    density: float = stored(DENSITY)
    load: float = stored(LOAD)
    known: bool = stored(KNOWN)
    forecast: bool = stored(FORECAST)
    past_horizon: bool = stored(PAST_HORIZON)

    @resolved
    def count_interval(self, coverage: Coverage = USUAL_COVERAGE) -> Interval | None:
        """The range in which the true count is expected. Null before the newest report used."""
        check_coverage(coverage)
        crowd = self.series.view.crowd
        if self.at < crowd.data_time:
            return None
        [low], [high] = crowd.count_interval(self.at, [self.series.partition], coverage)
        return Interval(low=low, high=high)


@strawberry.type
class SeriesQueries:
    @resolved
    def population_series(
        self,
        info: Info,
        venue: VenueId,
        partition: PartitionId,
        from_: From = None,
        until: Until = None,
        step: Step = 60,
        as_of: AsOfNow = None,
    ) -> list[PopulationSample]:
        """A partition's population at even times: as reported, and from then on as forecast.

        Times whose reports have been pruned are left out. For days, use `populationHistory`.
        """
        series = Series.of(info.context, venue, partition, from_, until, step, as_of)
        crowd, index = series.view.crowd, series.partition
        traced = info.context.past(venue).series(index, series.past)
        counts = [*traced.people, *crowd.series(index, series.ahead).tolist()]
        return [
            PopulationSample(
                series=series,
                at=at,
                time=to_datetime(at),
                count=count,
                density=count / crowd.venue.areas[index],
                load=count / crowd.venue.capacities[index],
                known=known,
                forecast=at > crowd.data_time,
                past_horizon=series.view.is_past_horizon(at),
            )
            for at, figure, known in zip(series.times, counts, series.known(traced), strict=True)
            for count in [figure if known else 0.0]
        ]
