"""Weekly opening hours, in the everyday part of OpenStreetMap's `opening_hours` notation."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo

from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import Millis, to_datetime, to_millis

_WEEKDAYS = ("mo", "tu", "we", "th", "fr", "sa", "su")
_MINUTES_A_DAY = 24 * 60
_DAY = f"(?:{'|'.join(_WEEKDAYS)})"
_DAYS = f"{_DAY}(?:-{_DAY})?"
_CLOCK = r"(?:(?:[01]?\d|2[0-3]):[0-5]\d|24:00)"
_SPAN = f"{_CLOCK}-{_CLOCK}"
_RULE = re.compile(f"({_DAYS}(?:,{_DAYS})*)?(off|closed|24/7|{_SPAN}(?:,{_SPAN})*)?")

_Spans = tuple[tuple[int, int], ...]


@dataclass(frozen=True, slots=True)
class OpeningHours:
    """Local hours such as `Mo-Fr 08:00-18:00; Sa 10:00-02:00; Su off`.

    A later rule replaces earlier ones on the days that it names. Days not named are closed.
    """

    text: str
    _week: tuple[_Spans, ...] = field(init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "_week", _parse_week(self.text))

    def closed_between(
        self, start: Millis, end: Millis, zone: ZoneInfo
    ) -> Iterator[tuple[Millis, Millis]]:
        """The half-open spans within `start` to `end` that lie outside the hours."""
        closed_from = start
        for opens, closes in self._open_spans(start, end, zone):
            if closed_from < min(opens, end):
                yield closed_from, min(opens, end)
            closed_from = max(closed_from, closes)
        if closed_from < end:
            yield closed_from, end

    def _open_spans(
        self, start: Millis, end: Millis, zone: ZoneInfo
    ) -> Iterator[tuple[Millis, Millis]]:
        # Yesterday's hours may run past midnight.
        day = to_datetime(start).astimezone(zone).date() - timedelta(days=1)
        while to_millis(midnight := datetime.combine(day, time(), zone)) < end:
            for span in self._week[day.weekday()]:
                opens, closes = (to_millis(midnight + timedelta(minutes=each)) for each in span)
                yield opens, closes
            day += timedelta(days=1)


def _parse_week(text: str) -> tuple[_Spans, ...]:
    week: list[_Spans] = [()] * len(_WEEKDAYS)
    for rule in "".join(text.lower().split()).strip(";").split(";"):
        if not rule or not (match := _RULE.fullmatch(rule)):
            raise InvalidInputError(
                f"opening hours {text!r} are not of the form 'Mo-Fr 08:00-18:00; Sa off'"
            )
        for day in _parse_days(match[1] or "mo-su"):
            week[day] = _parse_spans(match[2] or "24/7")
    return tuple(week)


def _parse_days(text: str) -> Iterator[int]:
    for days in text.split(","):
        first, last = _WEEKDAYS.index(days[:2]), _WEEKDAYS.index(days[-2:])
        yield from ((first + offset) % 7 for offset in range((last - first) % 7 + 1))


def _parse_spans(text: str) -> _Spans:
    if text == "24/7":
        return ((0, _MINUTES_A_DAY),)
    clock = [int(hour) * 60 + int(minute) for hour, minute in re.findall(r"(\d+):(\d+)", text)]
    return tuple(
        (opens, closes if closes > opens else closes + _MINUTES_A_DAY)
        for opens, closes in sorted(zip(clock[::2], clock[1::2], strict=True))
    )
