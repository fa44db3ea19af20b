"""Places that are over a limit of load, density or wait, or are forecast to pass it soon."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from crowdmodel.arrays import Floats
from crowdmodel.crowd import Basis, Crowd
from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import MINUTE, SECOND, Millis

_COVERAGE = 0.9
_MOST_STEPS = 15
_SHORTEST_STEP: Millis = 10 * SECOND

_CLEARLY_UNDER = 0.9
"""The share of its limit that a figure must fall to before its alert may end."""

_HOLD: Millis = MINUTE
"""How long it must then stay there."""


class Measure(Enum):
    LOAD = auto()
    """People as a share of capacity."""
    DENSITY = auto()
    """People per m²."""
    WAIT = auto()
    """Seconds. It is infinite in a queue that is not moving."""


class AlertStatus(Enum):
    OVER = auto()
    EXPECTED = auto()
    EASING = auto()
    """Clearly under the limit, now and ahead. The alert ends if that lasts."""


@dataclass(frozen=True, slots=True, kw_only=True)
class AlertRule:
    """A limit of `None` is not watched."""

    load: float | None = None
    density: float | None = None
    wait: float | None = None
    within: Millis = 15 * MINUTE
    """How far to look ahead."""
    confidence: float = 0.5
    """The least probability of passing a limit that raises an alert."""

    def __post_init__(self) -> None:
        for name, limit in (("load", self.load), ("density", self.density), ("wait", self.wait)):
            if limit is not None and not 0 < limit < math.inf:
                raise InvalidInputError(f"the limit of {name} must be above 0, not {limit:g}")
        if self.within < 0:
            raise InvalidInputError(f"within must be zero or more, not {self.within / SECOND:g}")
        if not 0 < self.confidence < 1:
            raise InvalidInputError(f"confidence must be between 0 and 1, not {self.confidence:g}")


class Subject(NamedTuple):
    """What an alert is about."""

    measure: Measure
    partition: int
    door: int | None = None
    """The jammed door before which people wait in the partition."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Alert:
    subject: Subject
    status: AlertStatus
    limit: float
    value: float
    """The figure now."""
    peak: float
    """The highest figure from now to the end of the look ahead."""
    peak_at: Millis
    starts_at: Millis
    """When it was first seen over the limit, or else when it is expected to pass it."""
    probability: float
    """That the true figure is over the limit, at the time when that is likeliest."""


class _Outlook(NamedTuple):
    """One measure of some places, from now to the end of the look ahead."""

    subjects: list[Subject]
    limit: float
    figures: Floats
    """(3, times, subjects): the expected figures, and the low and high ends of their intervals."""

    def probabilities(self) -> Floats:
        """(times, subjects): P(true figure > limit) = Φ((expected - limit) / σ).

        Each side of an interval is taken as half a normal curve: σ is its length over Φ⁻¹(0.95).
        """
        expected, low, high = self.figures
        with np.errstate(divide="ignore", invalid="ignore"):
            side = np.where(expected > self.limit, expected - low, high - expected)
            sigma = np.maximum(side, 0) / ndtri((1 + _COVERAGE) / 2)
            chances = ndtr((expected - self.limit) / sigma)
        # With no doubt, or an endless wait, there is only yes or no.
        settled: Floats = np.where(np.isnan(chances), expected > self.limit, chances)
        return settled


class AlertWatch:
    """Remembers its alerts, so that a figure that hovers around a limit makes one alert."""

    def __init__(self, rule: AlertRule) -> None:
        self._rule = rule
        self._alerts: dict[Subject, Alert] = {}
        self._held_until: dict[Subject, Millis] = {}

    def review(self, crowd: Crowd, now: Millis) -> list[Alert]:
        """The alerts in force, by status and then by start. Later calls need the same plan."""
        rule = self._rule
        steps = min(math.ceil(rule.within / _SHORTEST_STEP), _MOST_STEPS)
        times = np.linspace(now, now + rule.within, steps + 1).astype(np.int64).tolist()
        outlooks = list(_crowding(crowd, times, rule))
        if rule.wait is not None:
            waiting = [subject for subject in self._alerts if subject.measure is Measure.WAIT]
            outlooks.append(_waits(crowd, times, rule.wait, waiting))
        alerts = [alert for outlook in outlooks for alert in self._alerts_of(outlook, times)]
        self._alerts = {alert.subject: alert for alert in alerts}
        self._held_until = {
            subject: self._held_until[subject]
            if alert.status is AlertStatus.EASING
            else now + _HOLD
            for subject, alert in self._alerts.items()
        }
        return sorted(alerts, key=lambda alert: (alert.status.value, alert.starts_at))

    def _alerts_of(self, outlook: _Outlook, times: list[Millis]) -> Iterator[Alert]:
        expected, chances, limit = outlook.figures[0], outlook.probabilities(), outlook.limit
        is_likely = chances > self._rule.confidence
        is_raised = (is_likely.any(axis=0) | (expected[0] > limit)).tolist()
        for column, subject in enumerate(outlook.subjects):
            before = self._alerts.get(subject)
            if not (is_raised[column] or before):
                continue
            figures = expected[:, column]
            status = _status(figures / limit, before, is_raised=is_raised[column])
            if status is AlertStatus.EASING and times[0] >= self._held_until[subject]:
                continue
            if status is AlertStatus.EXPECTED and is_raised[column]:
                starts_at = times[is_likely[:, column].argmax()]
            elif before and (status is before.status or status is not AlertStatus.OVER):
                starts_at = before.starts_at
            else:
                starts_at = times[0]
            yield Alert(
                subject=subject,
                status=status,
                limit=limit,
                value=float(figures[0]),
                peak=float(figures.max()),
                peak_at=times[figures.argmax()],
                starts_at=starts_at,
                probability=float(chances[:, column].max()),
            )


def _status(shares: Floats, before: Alert | None, *, is_raised: bool) -> AlertStatus:
    """From the figures ahead, as shares of the limit."""
    was_over = before is not None and before.status is AlertStatus.OVER
    if shares[0] > (_CLEARLY_UNDER if was_over else 1):
        return AlertStatus.OVER
    if is_raised or shares.max() > _CLEARLY_UNDER:
        return AlertStatus.EXPECTED
    return AlertStatus.EASING


def _crowding(crowd: Crowd, times: list[Millis], rule: AlertRule) -> Iterator[_Outlook]:
    if rule.load is None and rule.density is None:
        return
    known = np.flatnonzero(crowd.bases != Basis.UNKNOWN)
    people = np.stack(
        [
            (crowd.populations(at, known), *crowd.count_interval(at, known, _COVERAGE))
            for at in times
        ],
        axis=1,
    )
    for measure, limit, per in (
        (Measure.LOAD, rule.load, crowd.venue.capacities),
        (Measure.DENSITY, rule.density, crowd.venue.areas),
    ):
        if limit is not None:
            subjects = [Subject(measure, partition) for partition in known.tolist()]
            yield _Outlook(subjects, limit, people / per[known])


def _waits(crowd: Crowd, times: list[Millis], limit: float, also: list[Subject]) -> _Outlook:
    """Of the queues, the doors that jam, and `also` of those whose jam may be over."""
    found = defaultdict[Subject, Floats](lambda: np.zeros((3, len(times))))
    for step, at in enumerate(times):
        for wait in crowd.waits(at, _COVERAGE):
            figures = found[Subject(Measure.WAIT, wait.partition, wait.door)]
            if wait.seconds is not None:
                figures[:, step] = wait.seconds, wait.low, wait.high
            elif wait.people_ahead >= 1:
                figures[:, step] = math.inf
    subjects = list(dict.fromkeys([*found, *also]))
    stacked = np.array([found[subject] for subject in subjects]).reshape(-1, 3, len(times))
    return _Outlook(subjects, limit, stacked.transpose(1, 2, 0))
