"""One partition's population through time."""

from bisect import bisect_left
from datetime import datetime
from typing import Annotated

import strawberry

from crowdmodel.crowd import Basis
from crowdmodel.instants import MINUTE, to_datetime
from graphql_api import limits
from graphql_api.schema.arguments import AsOfNow, Info, PartitionId, VenueId
from graphql_api.schema.crowds.populations import COUNT, DENSITY, LOAD, PAST_HORIZON
from graphql_api.schema.describing import about, resolved, stored
from graphql_api.schema.scalars import times_between

_USUAL_REACH = 30 * MINUTE

_From = Annotated[
    datetime | None, about("The first time. Default: half an hour before `asOf`.", name="from")
]
_Until = Annotated[
    datetime | None, about("The last time at the latest. Default: half an hour after `asOf`.")
]


@strawberry.type(description="One point of a partition's series.")
class PopulationSample:
    time: datetime = stored("When.")
    count: float = stored(COUNT)
    density: float = stored(DENSITY)
    load: float = stored(LOAD)
    known: bool = stored("Whether anything had reported on it. If not, 0 is only a placeholder.")
    forecast: bool = stored("Whether the time is after the newest report used.")
    past_horizon: bool = stored(PAST_HORIZON)


@strawberry.type
class SeriesQueries:
    @resolved
    def population_series(
        self,
        info: Info,
        venue: VenueId,
        partition: PartitionId,
        from_: _From = None,
        until: _Until = None,
        step: Annotated[float, about("Seconds between the times.")] = 60,
        as_of: AsOfNow = None,
    ) -> list[PopulationSample]:
        """A partition's population at even times: as reported, and from then on as forecast.

        Times whose reports have been pruned are left out.
        """
        context = info.context
        known_at = context.instant(as_of)
        times = times_between(
            context.instant(from_, default=known_at - _USUAL_REACH),
            context.instant(until, default=known_at + _USUAL_REACH),
            step,
            ("from", "until"),
        )
        limits.SERIES.check(len(times))
        view = context.view(venue, known_at, as_of)
        crowd, stated = view.crowd, view.plan.venue
        index = view.plan.visible.partition_index(partition)
        times = times[bisect_left(times, context.snapshot(venue).state.pruned_until) :]
        past = [time for time in times if time < crowd.data_time]
        ahead = crowd.series(index, times[len(past) :]).tolist()
        counts = [
            *(context.past(venue).series(index, past) if past else ()),
            *([None] * len(ahead) if crowd.basis(index) is Basis.UNKNOWN else ahead),
        ]
        return [
            PopulationSample(
                time=to_datetime(time),
                count=count or 0,
                density=(count or 0) / stated.areas[index],
                load=(count or 0) / stated.capacities[index],
                known=count is not None,
                forecast=time > crowd.data_time,
                past_horizon=view.is_past_horizon(time),
            )
            for time, count in zip(times, counts, strict=True)
        ]
