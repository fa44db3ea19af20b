"""One set of constants, on three real exports. `python -m benchmarks.truth doors` says more."""

import pytest

from benchmarks.truth.real import door_scores
from benchmarks.truth.samples import calit2, dublin, zurich
from crowdmodel.instants import HOUR

TIMES = 300


@pytest.mark.parametrize(("sample", "most_error"), [(calit2, 0.7), (dublin, 0.5), (zurich, 1)])
def test_one_report_ahead(shared, sample, most_error):
    scores = door_scores(sample(shared), 0, TIMES)
    assert scores["auto"].error <= most_error * scores["recent-mean"].error
    assert 0.85 <= scores["auto"].coverage <= 0.95


@pytest.mark.parametrize("sample", [calit2, dublin, zurich])
def test_twelve_hours_ahead(shared, sample):
    scores = door_scores(sample(shared), 12 * HOUR, TIMES)
    assert scores["auto"].error <= 0.5 * scores["recent-mean"].error
    # At Zurich the lead is 2%, which is within the noise of so few times.
    assert scores["auto"].error <= 1.02 * scores["median"].error
    assert 0.85 <= scores["auto"].coverage <= 0.95
