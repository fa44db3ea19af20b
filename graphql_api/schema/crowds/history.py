"""One partition's past by the quarter of an hour, the hour or the day."""

from datetime import datetime
from enum import Enum
from typing import Annotated

import strawberry

from crowdmodel.instants import DAY, to_datetime
from crowdmodel.reports.samples import Period
from graphql_api.schema.arguments import Info, PartitionId, VenueId
from graphql_api.schema.describing import about, meaning, resolved, stored
from graphql_api.schema.scalars import check_order

_From = Annotated[datetime | None, about("The start. Default: a week before `until`.", name="from")]
_Until = Annotated[datetime | None, about("The end, which is not included. Default: now.")]


@strawberry.enum(description="The length of a history's periods, by the venue's own clock.")
class HistoryPeriod(Enum):
    QUARTER_HOUR = meaning(1, "15 minutes, as they are stored.")
    HOUR = meaning(2, "An hour.")
    DAY = meaning(3, "A day, from midnight to midnight.")


@strawberry.type(description="A partition's people and waits over one period.")
class PopulationSummary:
    from_: datetime = stored("The period's start.", name="from")
    until: datetime = stored("Its end.")
    mean: float = stored("People, on average.")
    peak: float = stored("The most people at one time.")
    mean_wait: float | None = stored("Seconds, on average. Null unless it is a queue.")
    peak_wait: float | None = stored("The longest wait. Null likewise.")
    quarter_hours: int = stored("How many of the period's quarters of an hour it rests on.")


@strawberry.type
class HistoryQueries:
    @resolved
    def population_history(
        self,
        info: Info,
        venue: VenueId,
        partition: PartitionId,
        from_: _From = None,
        until: _Until = None,
        by: Annotated[HistoryPeriod, about("The length of each period.")] = HistoryPeriod.HOUR,
    ) -> list[PopulationSummary]:
        """Each period that overlaps the span, the oldest first. Pruning leaves this history whole.

        A period of which nothing is known is left out.
        """
        end = info.context.instant(until)
        start = info.context.instant(from_, default=end - 7 * DAY)
        check_order(start, end, ("from", "until"))
        info.context.snapshot(venue).plan.visible.partition_index(partition)
        return [
            PopulationSummary(
                from_=to_datetime(period.start),
                until=to_datetime(period.end),
                mean=period.mean,
                peak=period.peak,
                mean_wait=period.wait,
                peak_wait=period.peak_wait,
                quarter_hours=period.quarters,
            )
            for period in info.context.past(venue).summaries(partition, start, end, Period[by.name])
        ]
