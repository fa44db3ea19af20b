"""Local times to instants, across the hour that clocks skip and the hour that they repeat."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from crowdmodel.arrays import Flags, Indices, Ints
from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import DAY, MINUTE, to_datetime
from loaders.tables.cells import rows_by_key
from loaders.tables.times.clocks import offset_of

_MILLISECOND = timedelta(milliseconds=1)
_NAMED_ZONE = re.compile(
    r"\b(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|US)/[\w/-]+"
)
_STEP = 15 * MINUTE
"""Clocks change on a quarter of an hour."""


class Offsets(NamedTuple):
    """From UTC, before and after a change of the clocks. Away from a change they are equal."""

    before: Ints
    after: Ints


def zone_named(name: str) -> tzinfo:
    if (offset := offset_of(name.lower())) is not None:
        return timezone(offset * _MILLISECOND)
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InvalidInputError(
            f"{name!r} is no time zone; give one like Europe/Dublin, UTC or UTC+01:00"
        ) from None


def zone_in_heading(heading: str) -> tzinfo | None:
    """As in `Time (UTC)` or `timestamp_gmt+1` or `Time (America/New_York)`."""
    if named := _NAMED_ZONE.search(heading):
        return zone_named(named[0])
    match = re.search(r"(?:utc|gmt)(?: ?[-+][\d:]+)?(?![a-z])", heading.lower())
    return zone_named(match[0]) if match else None


def abbreviations(zone: tzinfo) -> dict[str, int]:
    """The offsets of the zone's own names, such as CET and CEST."""
    seasons = [datetime(2025, month, 1, tzinfo=zone) for month in (1, 7)]
    return {str(season.tzname()).lower(): _offset(season) for season in seasons}


def offsets_at(wall: Ints, zone: tzinfo) -> Offsets:
    steps, step_of = np.unique(wall // _STEP, return_inverse=True)
    local = [to_datetime(step * _STEP).replace(tzinfo=zone) for step in steps]
    before = np.array([_offset(time) for time in local], dtype=np.int64)
    after = np.array([_offset(time.replace(fold=1)) for time in local], dtype=np.int64)
    return Offsets(before[step_of], after[step_of])


def second_passes(
    wall: Ints, repeated: Flags, series: Indices | Ints, stated: str | None
) -> tuple[Flags, Flags]:
    """Which rows fall in the second pass of a repeated hour, and for which that cannot be told.

    Rows in order of time show it where the clock steps back: all of a day's, or one series'.
    """
    second, unclear = np.zeros_like(repeated), np.zeros_like(repeated)
    days = wall // DAY
    for day in np.unique(days[repeated]):
        rows = np.flatnonzero(days == day)
        if (told := _told_by_order(wall[rows], repeated[rows], ties=True)) is not None:
            second[rows] = told
            continue
        for own in (rows[group] for group in rows_by_key(series[rows])):
            doubtful = own[repeated[own]]
            if (told := _told_by_order(wall[own], repeated[own], ties=False)) is not None:
                second[own] = told
            elif stated is None:
                unclear[doubtful] = True
            else:
                second[doubtful] = stated != "second"
                firsts = np.unique(wall[doubtful], return_index=True)[1]
                second[doubtful[firsts]] = stated == "second"
    return second, unclear


def _told_by_order(wall: Ints, repeated: Flags, *, ties: bool) -> Flags | None:
    fits = []
    for direction in (1, -1):
        steps = direction * np.diff(wall)
        back = np.flatnonzero(steps < 0 if ties else steps <= 0)
        if len(back) == 0 and not (steps == 0).all():
            return None
        if len(back) == 1 and repeated[back[0]] and repeated[back[0] + 1]:
            later = np.arange(len(wall)) > back[0]
            fits.append(repeated & (later if direction == 1 else ~later))
    return fits[0] if len(fits) == 1 else None


def _offset(time: datetime) -> int:
    return (time.utcoffset() or timedelta()) // _MILLISECOND
