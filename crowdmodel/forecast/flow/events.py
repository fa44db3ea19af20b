"""What happens around the events of each kind: learnt from earlier ones, or else assumed.

A figure is a base for its hour of the day, plus for each event its size times a response to the
time since the event. The response is a step function, fitted by non-negative least squares.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from crowdmodel.arrays import Floats, Ints, number_runs
from crowdmodel.instants import SECOND, to_millis
from crowdmodel.reports.events import Event
from crowdmodel.venue import Venue

REACH = 3 * 3600.0
"""Seconds before and after an event in which it can have an effect."""

_DEPARTURES = frozenset({"departure", "boarding", "departs"})
_MOST_KINDS, _MOST_LEARNT_FROM = 3, 60
_SHRINKING = 0.02
"""How many events' worth the assumed response counts for, near the event."""

_HOURS, _HOURLY_DOUBT = 24, 300.0
"""Seconds' worth of counts for which each hour is taken to be like all the others."""


class Timetable(NamedTuple):
    """The events of one kind in one partition, in order of time."""

    is_departure: bool
    times: Floats
    """Seconds since the epoch."""
    sizes: Floats
    """Against the mean of those that state their people."""
    people: float
    """That mean, or 0."""


class Observations(NamedTuple):
    """The mean of each of some figures over spans of time that do not overlap."""

    starts: Floats
    ends: Floats
    means: Floats
    """(spans, figures)."""


def timetables_of(
    events: Iterable[Event], venue: Venue, first: float, last: float
) -> dict[int, list[Timetable]]:
    """By partition, of the events that bear on a span of seconds since the epoch."""
    by_partition = defaultdict[int, list[Event]](list)
    for event in events:
        is_near = first - REACH <= to_millis(event.time) / SECOND <= last + REACH
        if is_near and event.partition in venue.partition_indices:
            by_partition[venue.partition_indices[event.partition]].append(event)
    return {partition: _by_kind(own) for partition, own in sorted(by_partition.items())}


def _by_kind(events: Sequence[Event]) -> list[Timetable]:
    """The rarer kinds are learnt together, as each has too few events to learn from."""
    kinds = [event.kind.strip().casefold() for event in events]
    common = dict(Counter(sorted(kinds)).most_common(_MOST_KINDS))
    groups = defaultdict[tuple[bool, str], list[tuple[float, float | None]]](list)
    for event, kind in zip(events, kinds, strict=True):
        key = kind in _DEPARTURES, kind if kind in common else ""
        groups[key].append((to_millis(event.time) / SECOND, event.people))
    timetables = []
    for (is_departure, _), rows in sorted(groups.items()):
        times, people = np.array(sorted(rows, key=lambda row: row[0]), dtype=np.float64).T
        mean = float(np.nanmean(people)) if (people > 0).any() else 0.0
        sizes = np.nan_to_num(people / (mean or 1.0), nan=1.0)
        timetables.append(Timetable(is_departure, times, sizes, mean))
    return timetables


@dataclass(frozen=True, eq=False)
class Responses:
    """Of some figures to the timetables of one partition."""

    timetables: Sequence[Timetable]
    lags: Floats
    """The edges of the responses' steps, in seconds after an event."""
    heights: Floats
    """(timetables × steps, figures)."""
    bases: Floats
    """(hours of the UTC day, figures)."""

    @classmethod
    def fitted(
        cls, timetables: Sequence[Timetable], lags: Floats, seen: Observations, assumed: Floats
    ) -> Responses:
        """`assumed` is the heights to fall back on."""
        recent = [each.times[each.times <= seen.ends.max(initial=0)] for each in timetables]
        since = min(times[-_MOST_LEARNT_FROM:].min(initial=np.inf) for times in recent)
        rows = np.flatnonzero(seen.ends >= min(since, seen.ends.max(initial=0)) - REACH)
        starts, ends = seen.starts[rows], seen.ends[rows]
        hours = np.eye(_HOURS)[_hour_of((starts + ends) / 2)]
        design = np.hstack(
            [_overlaps(timetables, lags, starts, ends), hours, np.ones((len(rows), 1))]
        )
        weighted = design.T * np.minimum(ends - starts, 300.0)
        # Where events follow each other closely, the nearer one is the likelier cause.
        middles, widths = (lags[1:] + lags[:-1]) / 2, np.diff(lags)
        doubt = _SHRINKING * widths * (1 + (middles / _nearness(timetables)) ** 2)
        doubt = np.concatenate(
            [np.tile(doubt, len(timetables)), np.full(_HOURS, _HOURLY_DOUBT), [1e-3]]
        )
        factor = np.linalg.cholesky(weighted @ design + np.diag(doubt))
        targets = weighted @ seen.means[rows] + doubt[:, None] * np.pad(
            assumed, ((0, _HOURS + 1), (0, 0))
        )
        solved = np.array(
            [nnls(factor.T, each)[0] for each in np.linalg.solve(factor, targets).T]
        ).T
        return cls(timetables, lags, solved[: len(assumed)], solved[len(assumed) : -1] + solved[-1])

    def base(self, times: Floats) -> Floats:
        """(times, figures)."""
        return self.bases[_hour_of(times)]

    def between(self, starts: Floats, ends: Floats) -> Floats:
        """(spans, figures): the events' part of the mean over each of the ascending spans."""
        return _overlaps(self.timetables, self.lags, starts, ends) @ self.heights


def lags_for(step: float, before: float, after: float) -> Floats:
    """Edges a step apart near the event, and further apart away from it."""
    edges = [0.0]
    while edges[-1] < max(before, after):
        edges.append(edges[-1] + step * (1 + int(edges[-1] / step / 8)))
    later = np.array(edges)
    return np.concatenate([-later[later <= before][:0:-1], later[later <= after]])


def _hour_of(times: Floats) -> Ints:
    return (times // 3600 % _HOURS).astype(np.int64)


def _nearness(timetables: Sequence[Timetable]) -> float:
    """Seconds: about a quarter of the time between two events."""
    gaps = np.concatenate([np.diff(each.times) for each in timetables])
    return float(np.clip(np.median(gaps) / 4, 30.0, REACH)) if len(gaps) else REACH


def _overlaps(
    timetables: Sequence[Timetable], lags: Floats, starts: Floats, ends: Floats
) -> Floats:
    """(spans, timetables × steps): the part of each span in each step, times the event's size."""
    columns = []
    for each in timetables:
        near = each.times.searchsorted(
            [starts[0] - lags[-1], ends[-1] - lags[0]] if len(ends) else [0, 0]
        )
        times, sizes = each.times[slice(*near)], each.sizes[slice(*near)]
        lows, highs = (times[:, None] + lags[:-1]).ravel(), (times[:, None] + lags[1:]).ravel()
        firsts = ends.searchsorted(lows, side="right")
        cell, offset = number_runs(np.maximum(starts.searchsorted(highs) - firsts, 0))
        span, (event, step) = firsts[cell] + offset, np.divmod(cell, len(lags) - 1)
        shared = np.minimum(highs[cell], ends[span]) - np.maximum(lows[cell], starts[span])
        parts = sizes[event] * shared / (ends - starts)[span]
        size = len(starts) * (len(lags) - 1)
        columns.append(np.bincount(span * (len(lags) - 1) + step, parts, size))
    return np.hstack([each.reshape(len(starts), len(lags) - 1) for each in columns])
