from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from crowdmodel.reports import FlowReports
from crowdmodel.reports.cumulative import assumptions, counts_from_totals
from tests.building import door, room, venue

NAN = np.nan


def minute(number):
    return datetime(2026, 3, 2, tzinfo=UTC) + timedelta(minutes=number)


def readings(totals, every=1):
    rows = [("d", minute(index * every), total, None) for index, total in enumerate(totals)]
    return FlowReports.of(rows, cumulative=True)


@pytest.mark.parametrize(
    ("totals", "counts"),
    [
        pytest.param([980, 1000, 0, 12], [20, 0, 12], id="reset"),
        pytest.param([980, 1000, 7], [20, 7], id="people since a reset"),
        pytest.param([65_500, 65_530, 4], [30, 10], id="16-bit wrap"),
        pytest.param([65_535, 0], [1], id="wrap to zero"),
        pytest.param([2**32 - 6, 4], [10], id="32-bit wrap"),
        pytest.param([60_000, 3], [3], id="reset high in a 16-bit register"),
        pytest.param([65_540, 4], [4], id="reset of a wider register"),
        pytest.param([3_169_415, 3_169_410, 3_169_420], [NAN, 5], id="slip"),
        pytest.param([3_169_415, 3_169_410, 3_169_412], [NAN, 2], id="lasting slip"),
        pytest.param([100, 110, 900, 130, 140], [10, NAN, 20, 10], id="spike"),
        pytest.param([100, 110, 9e6], [10, NAN], id="a spike that is the newest reading"),
        pytest.param([500, 510, 0, 0, 540], [10, NAN, NAN, 30], id="two false zeros"),
        pytest.param([500, 510, *[0] * 9, 610], [10, *[0] * 9, 100], id="many false zeros"),
        pytest.param([10, 20, 0, 25, 40], [10, 0, 25, 15], id="a reset soon overtaken"),
        pytest.param([0, 0, 30, 0, 0], [0, 30, 0, 0], id="one busy reading between resets"),
        pytest.param([0, 400, 0, 0, 0, 450], [400, 0, 0, 0, 450], id="one busy reading a day"),
        pytest.param([3_169_415, 0, 3_169_500, 3_169_510], [NAN, 85, 10], id="false zero"),
        pytest.param([9_000_000, 2_000_000, 2_000_005], [NAN, 5], id="replaced device"),
        pytest.param([10, None, 25], [NAN, 15], id="missing reading"),
    ],
)
def test_counts(totals, counts):
    assert_array_equal(counts_from_totals(readings(totals)).counts[:, 0], [NAN, *counts])


@pytest.mark.parametrize(
    ("totals", "counts"),
    [
        pytest.param([58_900, 59_000, 0, 12], [100, 0, 12], id="reset at midnight"),
        pytest.param([58_900, 59_000, 9, 21], [100, 9, 12], id="people since that reset"),
        pytest.param([55_000, 60_000, 3, 5003], [5000, 5539, 5000], id="wrap at the same pace"),
        pytest.param([5000, 5010, 0, 5030, 5040], [10, NAN, 20, 10], id="a possible false zero"),
    ],
)
def test_hourly_readings_are_judged_by_their_pace(totals, counts):
    assert_array_equal(counts_from_totals(readings(totals, every=60)).counts[1:, 0], counts)


def test_a_narrow_door_passes_fewer_than_one_of_unknown_width():
    narrow = venue(room("hall"), door("d", None, "hall", width=1))
    assert counts_from_totals(readings([0, 900])).counts[1, 0] == 900
    assert np.isnan(counts_from_totals(readings([0, 900]), narrow).counts[1, 0])


def test_what_was_assumed_is_said():
    assert assumptions(readings([10, 20, 30])) == []
    assert assumptions(readings([5000, 5010, 0, 5030, 5040, 3])) == [
        "readings that did not fit those around them were set aside: "
        "1 in all, first 0 forward at door 'd' at 2026-03-02T00:02:00+00:00",
        "totals that fell were taken to have restarted from 0: "
        "1 in all, first 3 forward at door 'd' at 2026-03-02T00:05:00+00:00",
    ]


def test_doors_and_directions_chain_apart_in_any_order():
    rows = [
        ("a", minute(0), 10, 100),
        ("b", minute(0), 500, None),
        ("a", minute(1), 13, None),
        ("b", minute(2), 501, 7),
        ("a", minute(3), 20, 104),
    ]
    counted = counts_from_totals(FlowReports.of(rows[::-1], cumulative=True))
    assert_array_equal(counted.counts, [[NAN, NAN], [NAN, NAN], [3, NAN], [1, NAN], [7, 4]])


def test_plain_counts_stay_and_the_input_is_untouched():
    given = FlowReports.joined([readings([5, 9]), FlowReports.of([("d", minute(2), 4, 1)])])
    assert_array_equal(counts_from_totals(given).counts, [[NAN, NAN], [4, NAN], [4, 1]])
    assert np.isnan(given.counts[:2]).all()


def test_no_readings():
    assert len(counts_from_totals(FlowReports.none())) == 0
