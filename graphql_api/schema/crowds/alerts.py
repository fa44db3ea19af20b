"""Warnings for operators: places that are too full or too slow, or soon will be."""

import math
from datetime import datetime
from enum import Enum
from typing import Annotated, Self
from urllib.parse import quote

import strawberry

from crowdmodel import alerts as model
from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import DAY, MINUTE, SECOND, Millis, to_datetime
from graphql_api.context import Context
from graphql_api.live.view import View
from graphql_api.schema.arguments import AsOfNow, Info, OnLevel, VenueId
from graphql_api.schema.crowds.populations import STALE
from graphql_api.schema.describing import about, meaning, resolved, stored
from graphql_api.schema.venues.places import Door, Partition

USUAL_WITHIN = 900.0
USUAL_CONFIDENCE = 0.5
_USUAL_LOAD, _USUAL_WAIT = 1.0, 600.0

# A subscription speaks when an alert's figures or its start have moved by more than these.
_SHARE_OF_LIMIT = 0.1
_START_MOVED: Millis = MINUTE

Within = Annotated[float, about("How many seconds to look ahead, up to a day.")]
LoadLimit = Annotated[
    float | None, about("The limit of people as a share of capacity. With no limit given: 1.")
]
DensityLimit = Annotated[float | None, about("The limit of people per square metre.")]
WaitLimit = Annotated[
    float | None, about("The limit of a wait, in seconds. With no limit given: 600.")
]
Confidence = Annotated[
    float, about("The probability of passing a limit above which a forecast raises an alert.")
]


@strawberry.enum(description="What an alert's limit and figures measure.")
class AlertMeasure(Enum):
    LOAD = meaning(1, "People as a share of capacity.")
    DENSITY = meaning(2, "People per square metre.")
    WAIT = meaning(3, "Seconds in a queue, or before a jammed door.")


@strawberry.enum(description="Where an alert stands.")
class AlertStatus(Enum):
    OVER = meaning(1, "The place has passed the limit, and has not fallen to 90% of it since.")
    EXPECTED = meaning(2, "It is forecast to pass the limit, or was and still comes close.")
    EASING = meaning(3, "It is clearly under the limit. The alert ends if that lasts a minute.")


@strawberry.type(description="A place that is over a limit, or is forecast to pass it.")
class CrowdAlert:
    alert: strawberry.Private[model.Alert]

    key: strawberry.ID = stored("The same in every answer, for one measure of one place.")
    partition: Partition = stored("Where the people are.")
    door: Door | None = stored("The jammed door, if the alert is about the wait before one.")
    measure: AlertMeasure = stored("What is too high. It is the unit of the figures.")
    status: AlertStatus = stored("Whether it has happened yet.")
    limit: float = stored("The limit that was asked for.")
    value: float | None = stored("The figure now. Null for a queue that is not moving.")
    peak: float | None = stored("The highest figure within the look ahead. Null likewise.")
    peak_at: datetime = stored("When the peak is.")
    starts_at: datetime = stored("When it was first seen over the limit, or is expected to be.")
    probability: float = stored("That the true figure is over the limit, when that is likeliest.")
    stale: bool = stored(STALE)

    @classmethod
    def of(cls, view: View, alert: model.Alert) -> Self:
        plan, (measure, partition, door) = view.plan, alert.subject
        door_ids = [] if door is None else [plan.venue.door_ids[door]]
        ids = [plan.venue.id, measure.name, plan.venue.partition_ids[partition], *door_ids]
        return cls(
            alert=alert,
            key=strawberry.ID("/".join(quote(id_, safe="") for id_ in ids)),
            partition=Partition(plan=plan, index=partition),
            door=None if door is None else Door(plan=plan, index=door),
            measure=AlertMeasure[measure.name],
            status=AlertStatus[alert.status.name],
            limit=alert.limit,
            value=alert.value if math.isfinite(alert.value) else None,
            peak=alert.peak if math.isfinite(alert.peak) else None,
            peak_at=to_datetime(alert.peak_at),
            starts_at=to_datetime(alert.starts_at),
            probability=alert.probability,
            stale=bool(view.stale[partition]),
        )

    def says_the_same(self, other: Self) -> bool:
        new, old, margin = self.alert, other.alert, _SHARE_OF_LIMIT * self.limit
        return (
            (self.key, self.status, self.stale) == (other.key, other.status, other.stale)
            and math.isclose(new.value, old.value, abs_tol=margin)
            and math.isclose(new.peak, old.peak, abs_tol=margin)
            and abs(new.starts_at - old.starts_at) <= _START_MOVED
        )


def alert_rule(
    within: float, load: float | None, density: float | None, wait: float | None, confidence: float
) -> model.AlertRule:
    if not 0 <= within * SECOND <= DAY:
        raise InvalidInputError(f"within must be from 0 to a day, not {within:g} s")
    if load is None and density is None and wait is None:
        load, wait = _USUAL_LOAD, _USUAL_WAIT
    return model.AlertRule(
        load=load, density=density, wait=wait, within=round(within * SECOND), confidence=confidence
    )


def alerts_of(
    context: Context,
    venue_id: str,
    rule: model.AlertRule,
    level: float | None,
    as_of: datetime | None = None,
) -> list[CrowdAlert]:
    context.leave_loop()
    view = context.view(venue_id, context.instant(as_of), as_of)
    if as_of is None:
        snapshot = context.snapshot(venue_id)
        alerts = snapshot.alerts.of(rule, view.crowd, snapshot.state.version, view.at)
    else:
        alerts = model.AlertWatch(rule).review(view.crowd, view.at)
    shows = view.filter_on(level)
    return [
        CrowdAlert.of(view, alert)
        for alert in alerts
        if shows(alert.subject.partition, alert.subject.door)
    ]


@strawberry.type
class AlertQueries:
    @resolved
    def crowd_alerts(
        self,
        info: Info,
        venue: VenueId,
        within: Within = USUAL_WITHIN,
        load: LoadLimit = None,
        density: DensityLimit = None,
        wait: WaitLimit = None,
        confidence: Confidence = USUAL_CONFIDENCE,
        level: OnLevel = None,
        as_of: AsOfNow = None,
    ) -> list[CrowdAlert]:
        """The places that are over a limit, and then those that are forecast to pass one.

        With `asOf`, it gives the alerts that the reports up to then would have raised.
        """
        rule = alert_rule(within, load, density, wait, confidence)
        return alerts_of(info.context, venue, rule, level, as_of)
