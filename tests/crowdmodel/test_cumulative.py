from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from crowdmodel.reports import FlowReports
from crowdmodel.reports.cumulative import counts_from_totals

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
        pytest.param([3_169_415, 3_169_410, 3_169_420], [NAN, 10], id="slip"),
        pytest.param([3_169_415, 0, 3_169_500, 3_169_510], [0, NAN, 10], id="stray zero"),
        pytest.param([9_000_000, 2_000_000, 2_000_005], [NAN, 5], id="replaced device"),
        pytest.param([10, None, 25], [NAN, 15], id="missing reading"),
    ],
)
def test_counts(totals, counts):
    assert_array_equal(counts_from_totals(readings(totals)).counts[:, 0], [NAN, *counts])


def test_a_longer_interval_makes_a_larger_wrap_likely():
    assert counts_from_totals(readings([60_000, 3], every=60)).counts[1, 0] == 5539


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
