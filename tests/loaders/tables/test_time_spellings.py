"""Random instants, written in every spelling that the docs claim, come back as they were."""

import random
from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest

from crowdmodel.instants import to_millis
from loaders.counts import CountReading, read_flows
from tests.building import door, room, venue

ZONES = ["America/Los_Angeles", "America/St_Johns", "Europe/Berlin", "Asia/Kathmandu", "UTC"]
FIRST = datetime(2002, 1, 1, tzinfo=UTC)


def any_offset(draw):
    """Mostly whole hours to the west, which look most like the end of a span."""
    minutes = draw.choice([-60 * draw.randint(1, 12), draw.randint(-1439, 1439)])
    return timezone(timedelta(minutes=minutes))


def rfc_3339(time, draw):
    text = time.isoformat(draw.choice("Tt "), "seconds")
    digits = f"{time.microsecond:06}000"[: draw.randint(3, 9)]
    fraction = f".{digits}" if time.microsecond or draw.random() < 0.2 else ""
    offset = text[19:] if time.utcoffset() else draw.choice(["Z", "z", "+00:00", "-00:00"])
    return text[:19] + fraction + offset


def near_its_offset(draw):
    """Such as 06:00:00-08:00, which a reader of spans would take for two hours."""
    hours = draw.randint(3, 12)
    day = FIRST + timedelta(days=draw.randint(0, 9000))
    zone = timezone(timedelta(hours=-hours))
    return day.replace(hour=hours - draw.randint(0, 3), tzinfo=zone)


def anywhere(draw):
    time = FIRST + timedelta(milliseconds=draw.randrange(10**12))
    return time.astimezone(draw.choice([UTC, any_offset(draw)]))


def read_back(tmp_path, cells, zone, **settings):
    path = tmp_path / "times.csv"
    rows = "".join(f"{cell};d;{number + 2};0\n" for number, cell in enumerate(cells))
    path.write_text(f"time;door;in;out\n{rows}")
    building = venue(room("r"), door("d", None, "r"), timezone=zone)
    reports = read_flows(path, building, CountReading(**settings))
    return reports.time[reports.counts[:, 0].argsort()].tolist()


@pytest.mark.parametrize("rows", [1, 2, 3, 4, 5, 500])
@pytest.mark.parametrize("instant", [near_its_offset, anywhere])
def test_rfc_3339_means_just_that(tmp_path, rows, instant):
    draw = random.Random(rows)
    for _ in range(5):
        times = list(dict.fromkeys(instant(draw) for _ in range(rows)))
        cells = [rfc_3339(time, draw) for time in times]
        assert read_back(tmp_path, cells, draw.choice(ZONES)) == [*map(to_millis, times)], cells


SPELLINGS = {
    "ISO without seconds": lambda time: time.isoformat("T", "minutes"),
    "a space and no seconds": lambda time: time.isoformat(" ", "minutes"),
    "a space before the offset": lambda time: time.isoformat(" ", "minutes").replace(
        f"{time:%H:%M}", f"{time:%H:%M} ", 1
    ),
    "compact ISO": lambda time: f"{time:%Y%m%dT%H%M%S%z}",
    "an offset with no colon": lambda time: f"{time:%Y-%m-%d %H:%M:%S%z}",
    "as in mail": lambda time: f"{time:%a, %d %b %Y %H:%M:%S %z}",
    "epoch seconds": lambda time: str(to_millis(time) // 1000),
    "epoch milliseconds": lambda time: str(to_millis(time)),
    "epoch microseconds": lambda time: f"{to_millis(time)}000",
    "epoch nanoseconds": lambda time: f"{to_millis(time)}000000",
    "local ISO": lambda time: f"{time:%Y-%m-%d %H:%M:%S.000}",
    "dots": lambda time: f"{time:%d.%m.%Y %H:%M}",
    "a month's name": lambda time: f"{time:%d %b %Y %H:%M}",
    "digits alone": lambda time: f"{time:%Y%m%d%H%M}",
    "dmy": lambda time: f"{time:%d/%m/%y %H:%M}",
    "mdy": lambda time: f"{time.month}/{time.day}/{time:%Y %I:%M %p}",
    "a span": lambda time: f"{time - timedelta(minutes=15):%Y-%m-%d %H:%M} - {time:%H:%M}",
    "a serial number": lambda time: f"{to_millis(time.replace(tzinfo=UTC)) / 864e5 + 25_569:.8f}",
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_other_spelling(tmp_path, spelling):
    draw = random.Random(spelling)
    for rows in (1, 2, 3, 4, 5, 200):
        zone = draw.choice(ZONES)
        drawn = (FIRST + timedelta(minutes=15 * draw.randrange(900_000)) for _ in range(rows))
        times = [time.astimezone(ZoneInfo(zone)) for time in dict.fromkeys(drawn)]
        # A local time in the hour that the clocks repeat is another test's matter.
        times = [time for time in times if time.replace(fold=1 - time.fold).dst() == time.dst()]
        cells = [*map(SPELLINGS[spelling], times)]
        order = spelling if spelling in ("dmy", "mdy") else None
        assert read_back(tmp_path, cells, zone, date_order=order) == [*map(to_millis, times)], cells


def test_a_leap_second_ends_its_minute(tmp_path):
    cells = ["2016-12-31T23:59:60Z", "2015-06-30T15:59:60-08:00"]
    following = [datetime(2017, 1, 1, tzinfo=UTC), datetime(2015, 7, 1, tzinfo=UTC)]
    assert read_back(tmp_path, cells, "UTC") == [to_millis(time) - 1 for time in following]
