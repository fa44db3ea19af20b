"""Invented pasts. Times are milliseconds, and counts are functions of the local time."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np

from crowdmodel.instants import DAY, MINUTE, to_datetime, to_millis
from crowdmodel.reports import FlowReports
from crowdmodel.reports.history import FlowHistory

MONDAY = to_millis(datetime(2026, 1, 5, tzinfo=UTC))
GREENWICH = ZoneInfo("UTC")


def reports(*doors, span, step=30 * MINUTE, start=MONDAY, zone=GREENWICH):
    """Each door is a function of the local time, giving a count for both ways, or a pair."""
    times = np.arange(start, start + span, step)
    figures = np.full((len(times), len(doors), 4), np.nan)
    for row, time in enumerate(times):
        for door, count_at in enumerate(doors):
            figures[row, door, :2] = count_at(to_datetime(time).astimezone(zone))
    ids = tuple(f"d{door}" for door in range(len(doors)))
    places = np.tile(np.arange(len(doors), dtype=np.int32), len(times))
    return FlowReports(ids, places, np.repeat(times, len(doors)), figures.reshape(-1, 4))


def history_of(*doors, **options):
    return FlowHistory.empty(len(doors)).extended(reports(*doors, **options))


def counts_in_turn(*counts):
    """The history of one door that reported these, a minute apart."""
    remaining = iter(counts)
    return history_of(lambda _: next(remaining), span=len(counts) * MINUTE, step=MINUTE)


def office(local):
    """A rush at 8 on working days."""
    return 100 if local.weekday() < 5 and local.hour == 8 else 10


def shop(local):
    """Busiest at noon, and empty at night."""
    return max(120 - 20 * abs(local.hour - 12), 0)


def changing(count_at, days, change):
    """Like `count_at`, but with `change` applied on these days, counted from `MONDAY`."""

    def changed(local):
        count = count_at(local)
        return change(count) if (to_millis(local) - MONDAY) // DAY in days else count

    return changed
