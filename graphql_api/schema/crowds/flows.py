"""People through doors: reported and forecast."""

from datetime import datetime
from typing import Annotated

import numpy as np
import strawberry

from crowdmodel.forecasters import prediction_interval
from crowdmodel.instants import DAY, HOUR, to_datetime
from graphql_api import limits
from graphql_api.schema.arguments import AsOfNow, DoorId, Info, VenueId
from graphql_api.schema.crowds.intervals import USUAL_COVERAGE, Coverage, Interval, check_coverage
from graphql_api.schema.describing import about, resolved, stored
from graphql_api.schema.scalars import check_order, figure_if_any

_FORWARD = "People from the door's `from` side to its `to` side, since the report before."
_BACKWARD = "People the other way."
_TOTAL = "The cumulative counter's reading from which `{}` was derived, if it was."

_ForecastEnd = Annotated[datetime | None, about("The last time. Default: the end of the horizon.")]
_From = Annotated[
    datetime | None, about("The first time. Default: an hour before `until`.", name="from")
]
_Until = Annotated[datetime | None, about("The last time. Default: now.")]


@strawberry.type(description="The people expected in one of a door's reports, after rectifying.")
class Flow:
    time: datetime = stored("When the report is due.")
    forward: float = stored(_FORWARD)
    backward: float = stored(_BACKWARD)
    forward_interval: Interval = stored("The prediction interval of `forward`.")
    backward_interval: Interval = stored("The prediction interval of `backward`.")


@strawberry.type(description="What a door's counter reported. Null is not reported, and is not 0.")
class FlowReport:
    time: datetime = stored("The report's stamp.")
    forward: float | None = stored(_FORWARD)
    backward: float | None = stored(_BACKWARD)
    forward_total: float | None = stored(_TOTAL.format("forward"))
    backward_total: float | None = stored(_TOTAL.format("backward"))


@strawberry.type
class FlowQueries:
    @resolved
    def flow_forecast(
        self,
        info: Info,
        venue: VenueId,
        door: DoorId,
        until: _ForecastEnd = None,
        as_of: AsOfNow = None,
        coverage: Coverage = USUAL_COVERAGE,
    ) -> list[Flow]:
        """One entry for each of the door's report times after the data time, up to `until`.

        Past the venue's `horizonEnd`, they rest on populations that are held.
        """
        check_coverage(coverage)
        view = info.context.view(venue, info.context.instant(as_of), as_of)
        crowd, stated = view.crowd, view.plan.venue
        index = view.plan.visible.door_index(door)
        end = info.context.instant(until, default=crowd.horizon_end)
        if until is not None:
            limits.FORECAST_DAYS.check((end - view.at) / DAY)
        flows = crowd.flows(index, end)
        expected = np.array([(flow.forward, flow.backward) for flow in flows]).reshape(-1, 2)
        lows, highs = prediction_interval(
            crowd.forecaster, crowd.tally.history, stated.zone_info, index, expected, coverage
        )
        return [
            Flow(
                time=to_datetime(flow.time),
                forward=flow.forward,
                backward=flow.backward,
                forward_interval=Interval(low=low[0], high=high[0]),
                backward_interval=Interval(low=low[1], high=high[1]),
            )
            for flow, low, high in zip(flows, lows.tolist(), highs.tolist(), strict=True)
        ]

    @resolved
    def flow_history(
        self, info: Info, venue: VenueId, door: DoorId, from_: _From = None, until: _Until = None
    ) -> list[FlowReport]:
        """A door's stored reports between two times, both included, the oldest first.

        Those that have been pruned are left out.
        """
        end = info.context.instant(until)
        start = info.context.instant(from_, default=end - HOUR)
        check_order(start, end, ("from", "until"))
        reports = info.context.past(venue).flows(door, start, end)
        return [
            FlowReport(
                time=to_datetime(time),
                forward=figure_if_any(forward),
                backward=figure_if_any(backward),
                forward_total=figure_if_any(forward_total),
                backward_total=figure_if_any(backward_total),
            )
            for time, (forward, backward, forward_total, backward_total) in zip(
                reports.time.tolist(), reports.figures.tolist(), strict=True
            )
        ]
