from datetime import datetime
from zoneinfo import ZoneInfo

import pytest

from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import to_datetime, to_millis
from crowdmodel.venue.opening_hours import OpeningHours

ZONE = ZoneInfo("Europe/Copenhagen")


def closed(text, first_day, last_day):
    span = (to_millis(datetime(2026, 3, day, tzinfo=ZONE)) for day in (first_day, last_day + 1))
    return [
        "–".join(f"{to_datetime(time).astimezone(ZONE):%a %H:%M}" for time in times)
        for times in OpeningHours(text).closed_between(*span, ZONE)
    ]


def test_hours_run_past_midnight_and_later_rules_win():
    assert closed("Mo-Sa 08:00-12:00, 13:00-18:00; sa 20:00-02:00", 6, 8) == [
        "Fri 00:00–Fri 08:00",
        "Fri 12:00–Fri 13:00",
        "Fri 18:00–Sat 20:00",
        "Sun 02:00–Mon 00:00",
    ]


def test_hours_follow_the_clock_change():
    assert closed("08:00-18:00", 28, 29)[1] == "Sat 18:00–Sun 08:00"


def test_always_and_never():
    assert closed("24/7", 2, 8) == []
    assert closed("24/7; Su-Mo off", 7, 10) == ["Sun 00:00–Tue 00:00"]


@pytest.mark.parametrize("text", ["", "sunrise-sunset", "Mo 25:00-26:00", "Mo-Fr 8-18"])
def test_hours_that_are_not_understood_are_refused(text):
    with pytest.raises(InvalidInputError, match="are not of the form"):
        OpeningHours(text)
