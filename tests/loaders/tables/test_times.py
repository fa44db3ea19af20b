import pytest

from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import to_millis
from tests.building import START


@pytest.fixture
def times(counts):
    """The UTC times of rows with these cells, in the order of the rows."""

    def read(*cells, headings="time", **settings):
        rows = [f"{cell}\tfront\t{index}\t0\n" for index, cell in enumerate(cells)]
        read = counts.flows(f"{headings}\tdoor\tin\tout\n" + "".join(rows), **settings)
        return [row[1] for row in sorted(read, key=lambda row: row[2])]

    return read


@pytest.mark.parametrize(
    "cell",
    [
        "2026-03-14T13:05:00Z",
        "2026-03-14t13:05z",
        "2026-03-14 13:05:00.000 UTC",
        "2026-03-14 21:05 +08:00",
        "2026-03-14T08:05-05:00",
        "2026-03-14T18:35:00+0530",
        "2026-03-14 14:05:00+01",
        "2026-03-14T14:05:00+01:00[Europe/Berlin]",
        "2026-03-14 14:05 CET",
        "2026-03-14 15:05 GMT+2",
        "2026-03-14 14:05",
        "2026/3/14 14:05",
        "14/03/2026 14:05",
        "14/03/26 14:05",
        "3/14/2026 2:05:00 PM",
        "3/14/26 2:05 p.m.",
        "14.03.2026, 14:05 Uhr",
        "14.3.2026 14.05",
        "14-Mar-26 14:05",
        "14 March 2026 14:05",
        "14. März 2026 14:05",
        "Mar 14, 2026 2:05 PM",
        "Saturday, March 14th, 2026 at 2:05pm",
        "Sat, 14 Mar 2026 13:05:00 GMT",
        "sam. 14 mars 2026 14h05",
        "2026年3月14日 14:05",
        "20260314T130500Z",
        "20260314 14:05",
        "202603141405",
        "20260314140500",
        "2026-03-14 13:50 - 14:05",
        "1773493500",
        "1773493500.0",
        "1773493500000",
        "1773493500000000000",
        "46095.586805556",
    ],
)
def test_spellings_of_one_time(times, cell):
    assert times(cell) == ["2026-03-14 13:05"]


@pytest.mark.parametrize("headings", ["date\ttime", "Dato\tKlokken"])
@pytest.mark.parametrize(
    "cells", ["2026-03-14\t14:05", "3/14/2026\t2:05:00 PM", "14.03.2026 00:00:00\t14:05:00"]
)
def test_date_and_time_in_two_columns(times, headings, cells):
    assert times(cells, headings=headings) == ["2026-03-14 13:05"]


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("date\thour", ["20260314\t0", "20260314\t13"], ["13 23:00", "14 12:00"]),
        ("date\ttime", ["46095\t30", "46095\t1405"], ["13 23:30", "14 13:05"]),
        ("date\ttime", ["46095\t0.5", "46095\t0"], ["14 11:00", "13 23:00"]),
        ("date\ttime", ["2026-03-14\t1904-01-01 14:05:00"], ["14 13:05"]),
        ("date\ttime", ["2026-03-14\t24:00"], ["14 23:00"]),
        ("date\ttime", ["2026-03-14\t12:10 AM", "2026-03-14\t12:10 PM"], ["13 23:10", "14 11:10"]),
        ("date\ttime", ["2026-03-14\t09:00-10:00"], ["14 09:00"]),
        ("date\ttime", ["2026-03-14\t23:00-00:00"], ["14 23:00"]),
        ("time", ["2026-03-14 09:00-10:00", "2026-03-14 10:00-11:00"], ["14 09:00", "14 10:00"]),
        ("time", ["2026-03-14 09:00-10:00", "2026-03-14 10:00-10:00"], ["14 19:00", "14 20:00"]),
        ("date\ttimestamp", ["2026-03-14\t2026-03-14 14:05"], ["14 13:05"]),
        ("date", ["2026-03-14"], ["13 23:00"]),
        ("Time (UTC)", ["2026-03-14 14:05"], ["14 14:05"]),
        ("Time (GMT+02:00)", ["2026-03-14 14:05"], ["14 12:05"]),
        ("time", ["2026-03-14T10:00:00.25Z"], ["14 10:00:00.250000"]),
    ],
)
def test_other_layouts_of_time(times, headings, cells, expected):
    assert times(*cells, headings=headings) == [f"2026-03-{time}" for time in expected]


def test_offsets_that_vary_are_no_spans(times):
    cells = [f"2026-03-14T{10 + hours}:00-0{hours}:00" for hours in (4, 5, 6)]
    assert times(*cells) == ["2026-03-14 18:00", "2026-03-14 20:00", "2026-03-14 22:00"]


def test_a_date_in_three_columns(times):
    found = times("2026\tMarch\t14\t9", headings="y\tm\td\thour", date_columns=("y", "m", "d"))
    assert found == ["2026-03-14 08:00"]


@pytest.mark.parametrize("zone", ["America/New_York", "UTC-04:00", "-4"])
def test_a_stated_zone(times, zone):
    assert times("2026-03-14 09:05", timezone=zone) == ["2026-03-14 13:05"]


@pytest.mark.parametrize(
    "cell",
    [
        *("2026-02-30 10:00", "2026-03-14 25:00", "2026-03-14 10:61", "2026-03-14 13:00 PM"),
        *("2026-03-14 10:00 PST", "2026-03-14T10:00:00+25:00", "1970-01-01 00:00:07"),
        *("9999-12-31 23:59", "1.77349E+12", "10:00", "17", "", "soon"),
    ],
)
def test_what_is_no_time(times, cell):
    with pytest.raises(InvalidInputError, match=r"line 3: time .* is not a date and time"):
        times("2026-03-14 10:00", cell)


def test_a_blank_time_of_day_is_not_midnight(times):
    with pytest.raises(InvalidInputError, match="line 3: time"):
        times("2026-03-14\t10:00", "2026-03-14\t", headings="date\ttime")


def test_a_time_in_the_future_is_a_fault_of_its_line(times):
    with pytest.raises(InvalidInputError, match=r"line 3: time .* lies in the future"):
        times("2026-03-02 11:00", "2026-03-02 11:01", latest=to_millis(START))


def test_an_unknown_zone(times):
    with pytest.raises(InvalidInputError, match="'Mars/Olympus' is no time zone"):
        times("2026-03-14 10:00", timezone="Mars/Olympus")


@pytest.mark.parametrize(
    ("cells", "order", "first"),
    [
        (["01/02/2026", "13/02/2026"], None, "2026-02-01"),
        (["01/02/2026", "01/13/2026"], None, "2026-01-02"),
        (["02/02/2026"], None, "2026-02-02"),
        (["01.02.2026"], None, "2026-02-01"),
        (["07-24-05", "07-25-05"], None, "2005-07-24"),
        (["01/02/2026"], "dmy", "2026-02-01"),
        (["01/02/2026"], "mdy", "2026-01-02"),
        (["26/02/01"], "ymd", "2026-02-01"),
    ],
)
def test_the_order_of_day_and_month(times, cells, order, first):
    assert times(*cells, date_order=order, timezone="UTC")[0] == f"{first} 00:00"


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["02/02/2026", "01/02/2026"], "line 3: '01/02/2026' is 1 February 2026 or 2 January 2026"),
        (["13/02/2026", "02/13/2026"], "both orders"),
        (["26-03-02"], "26 March 2002 or 2 March 2026"),
        (["26/03/02", "26/03/03"], "26 March 2002 or 2 March 2026"),
    ],
)
def test_an_order_that_cannot_be_told(times, cells, message):
    with pytest.raises(InvalidInputError, match=message) as error:
        times(*cells, skip_invalid=True)
    assert "--date-order" in str(error.value)


def autumn(*clocks):
    return [f"2025-10-26 {clock}" for clock in clocks]


@pytest.mark.parametrize("step", [1, -1], ids=["oldest first", "newest first"])
@pytest.mark.parametrize(
    ("local", "utc"),
    [
        (("02:00", "02:30", "02:00", "02:30"), ("00:00", "00:30", "01:00", "01:30")),
        (("02:00", "02:00", "03:00"), ("00:00", "01:00", "02:00")),
        (("02:40", "02:10", "03:00"), ("00:40", "01:10", "02:00")),
        (("02:00 CEST", "02:00 CET"), ("00:00", "01:00")),
    ],
)
def test_the_order_of_rows_tells_the_repeated_hour(times, local, utc, step):
    assert times(*autumn(*local)[::step]) == autumn(*utc)[::step]


@pytest.mark.parametrize(
    "local",
    [
        ("01:30", "02:00", "02:30", "03:00"),
        ("02:00", "02:00", "02:30", "02:30", "03:00"),
        ("02:30", "03:00", "02:00", "02:00", "01:30", "02:30"),
        ("02:00", "02:00"),
    ],
)
def test_a_repeated_hour_that_cannot_be_told(times, local):
    with pytest.raises(InvalidInputError, match=r"repeated this hour .* --repeated-hour"):
        times(*autumn(*local))


def test_the_repeated_hour_may_be_stated(times):
    local = autumn("02:00", "02:30", "02:30")
    assert times(*local, *autumn("02:45", "02:45"), repeated_hour="first") == autumn(
        "00:00", "00:30", "01:30", "00:45", "01:45"
    )
    assert times(local[0], repeated_hour="second") == autumn("01:00")


def test_each_counter_has_its_own_order_in_the_repeated_hour(counts):
    hours = list(enumerate(autumn("01:00", "02:00", "02:00", "03:00")))
    lines = [f"{time},{door},{n},0\n" for door in ("front", "süd") for n, time in hours]
    rows = counts.flows("time,door,in,out\n" + "".join(lines))
    assert [row[2] for row in rows] == [0, 0, 1, 1, 2, 2, 3, 3]


def test_a_repeated_hour_in_a_zone_whose_winter_is_the_exception(times):
    local = autumn("00:30", "01:30", "01:30", "02:30")
    assert times(*local, timezone="Europe/Dublin")[1:] == autumn("00:30", "01:30", "02:30")


SPRING = "time,door,in,out\n2026-03-29 01:00,front,1,0\n2026-03-29 02:00,front,{}\n"
SPRING += "2026-03-29 03:00,front,4,0\n"


def test_the_skipped_hour(counts):
    with pytest.raises(InvalidInputError, match=r"line 3: .* skipped .* --keep-skipped-hour"):
        counts.flows(SPRING.format("2,0"))
    assert counts.flows(keep_skipped_hour=True) == [
        ("front", "2026-03-29 00:00", 1, 0),
        ("front", "2026-03-29 01:00", 6, 0),
    ]


def test_a_blank_row_in_the_skipped_hour_is_no_fault(counts):
    assert [row[2] for row in counts.flows(SPRING.format(","))] == [1, 4]


def test_head_counts_of_the_skipped_hour_are_not_added_up(counts):
    text = "time,room,count\n2026-03-29 02:00,hall,7\n2026-03-29 03:00,hall,9\n"
    assert counts.populations(text, keep_skipped_hour=True) == [("hall", "2026-03-29 01:00", 9)]
