"""The counters on the doors, and whether they can be trusted."""

from datetime import datetime
from enum import Enum
from typing import Annotated

import strawberry

from crowdmodel.counters import counter_health
from graphql_api.schema.arguments import AsOfNow, Info, VenueId
from graphql_api.schema.describing import about, meaning, resolved, stored
from graphql_api.schema.scalars import figure_if_any, time_if_any
from graphql_api.schema.venues.places import Door

_Silent = Annotated[bool | None, about("Only the silent ones, or only the others. Default: all.")]
_Healthy = Annotated[
    bool | None, about("Only those whose status is `OK`, or only the others. Default: all.")
]


@strawberry.enum(description="Whether a counter can be trusted.")
class CounterStatus(Enum):
    OK = meaning(1, "Nothing looks wrong.")
    SILENT = meaning(2, "It has missed several reports.")
    STUCK = meaning(3, "It reports nobody, while its neighbours are busy.")
    OUT_OF_BALANCE = meaning(4, "The people counted into a place do not match those counted out.")
    IMPLAUSIBLE = meaning(5, "It reports more people than its door can pass.")


@strawberry.type(description="The counter on a door.")
class Counter:
    door: Door = stored("The door.")
    last_report_at: datetime | None = stored("Its newest report's time. Null if it never reported.")
    interval: float | None = stored("Seconds between its reports, stated or observed.")
    silent: bool = stored("Whether it has missed several reports. The door may still be in use.")
    status: CounterStatus = stored("Whether it can be trusted.")
    reason: str | None = stored("Why it has that status, for people to read.")
    bias: float | None = stored(
        "If it is out of balance: the share by which the people counted out differ from those "
        "counted in. -0.07 is 7% too few."
    )


@strawberry.type
class CounterQueries:
    @resolved
    def counters(
        self,
        info: Info,
        venue: VenueId,
        silent: _Silent = None,
        healthy: _Healthy = None,
        as_of: AsOfNow = None,
    ) -> list[Counter]:
        """The doors that have reported, or that state a report interval."""
        view = info.context.view(venue, info.context.instant(as_of), as_of)
        crowd = view.crowd
        is_silent = crowd.silent_doors(view.as_of).tolist()
        counters = (
            Counter(
                door=Door(plan=view.plan, index=door),
                last_report_at=time_if_any(crowd.tally.history.last_times[door]),
                interval=figure_if_any(crowd.report_intervals[door]),
                silent=is_silent[door],
                status=CounterStatus[health.status.name],
                reason=health.reason,
                bias=health.bias,
            )
            for door, health in counter_health(crowd.tally, view.as_of).items()
            if view.plan.visible.doors[door]
        )
        return [
            counter
            for counter in counters
            if silent in (None, counter.silent)
            and healthy in (None, counter.status is CounterStatus.OK)
        ]
