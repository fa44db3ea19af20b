"""Opening hours as OpenStreetMap and IMDF write them, reduced to what the model can hold."""

import re
from zoneinfo import ZoneInfo

from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import DAY
from crowdmodel.venue.opening_hours import OpeningHours
from loaders.notes import Notes

_LONGEST = 1000
_ADDED_RULE = re.compile(r"(?:(?<=\d)|(?<=off)|(?<=closed)) ?, ?(?=[a-z])", re.I)
_HOLIDAYS_AMONG_DAYS = re.compile(r"\b[PS]H ?, ?| ?, ?[PS]H\b", re.I)
_HOLIDAY_RULE = re.compile(r"[PS]H\b", re.I)


def weekly_hours(text: str | None, subject: str, notes: Notes) -> OpeningHours | None:
    """`None` is always open, which is also what hours that cannot be read come to."""
    if text is None or text.strip() in ("", "24/7"):
        return None
    try:
        return _parse(" ".join(text.split()), subject, notes)
    except InvalidInputError:
        notes.skipped("opening hours beyond weekdays and times, left always open", subject)
        return None


def _parse(text: str, subject: str, notes: Notes) -> OpeningHours:
    if len(text) > _LONGEST:
        raise InvalidInputError("too long")
    groups = [
        [
            rule
            for added in _ADDED_RULE.split(group)
            if (rule := _HOLIDAYS_AMONG_DAYS.sub("", added).strip())
            and not _HOLIDAY_RULE.match(rule)
        ]
        for group in text.split(";")
    ]
    # A rule after a comma adds to those before it. That equals replacing them, as the model
    # does, only if they name other days, which is when their order makes no difference.
    if any(_week(group) != _week(group[::-1]) for group in groups if len(group) > 1):
        raise InvalidInputError("rules overlap")
    hours = OpeningHours("; ".join(rule for group in groups for rule in group))
    if _HOLIDAY_RULE.search(text):
        notes.skipped("holiday rules in opening hours", subject)
    return hours


def _week(rules: list[str]) -> list[tuple[int, int]]:
    return list(OpeningHours(";".join(rules)).closed_between(0, 7 * DAY, ZoneInfo("UTC")))
