import numpy as np
import pytest

from crowdmodel.errors import InvalidInputError
from crowdmodel.forecasters import BestPerDoor, prediction_interval
from crowdmodel.reports.history import FlowHistory
from tests.crowdmodel.forecasters.histories import GREENWICH, counts_in_turn


def interval(history, expected, **options):
    return prediction_interval(BestPerDoor(), history, GREENWICH, 0, expected, **options)


def width(history, expected=((50, 50),), **options):
    low, high = interval(history, expected, **options)
    return (high - low)[:, 0]


def test_an_erratic_door_has_a_wider_interval_than_a_steady_one():
    steady, erratic = counts_in_turn(*[49, 51] * 10), counts_in_turn(*[10, 90] * 10)
    assert width(erratic) > 3 * width(steady)


def test_it_widens_further_ahead():
    widths = width(counts_in_turn(*[45, 55] * 10), np.full((120, 2), 50))
    assert widths[0] < widths[60] < widths[119]


def test_more_coverage_needs_more_width():
    history = counts_in_turn(*[45, 55] * 10)
    assert width(history, coverage=0.5) < width(history) < width(history, coverage=0.99)


def test_a_first_report_is_no_error():
    assert width(counts_in_turn(50)) == width(FlowHistory.empty(1))


def test_it_holds_the_expected_count_and_is_never_negative():
    expected = np.array([[0, 1e-9], [0.02, 0.6], [2.5, 1e9]])
    low, high = interval(counts_in_turn(0, 0, 500, np.nan, 0), expected)
    assert ((low >= 0) & (low <= expected) & (expected <= high) & np.isfinite(high)).all()


def test_no_coming_reports_have_no_bounds():
    assert interval(counts_in_turn(1, 2), np.empty((0, 2)))[0].shape == (0, 2)


@pytest.mark.parametrize("coverage", [0, 1, 90, np.nan])
def test_an_impossible_coverage_is_refused(coverage):
    with pytest.raises(InvalidInputError, match="between 0 and 1"):
        interval(counts_in_turn(1, 2), [[1, 1]], coverage=coverage)
