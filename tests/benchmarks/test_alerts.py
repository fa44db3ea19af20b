import numpy as np
import pytest

from benchmarks.alerts import Score
from crowdmodel.alerts import AlertStatus

STATUSES = {".": None, "w": AlertStatus.EXPECTED, "O": AlertStatus.OVER, "e": AlertStatus.EASING}


@pytest.mark.parametrize(
    ("truth", "alerts", "leads", "false"),
    [
        (".......##.......", "...wwwwOOe......", [90], 0),
        (".......##.......", ".....wwOOe......", [], 0),
        (".......##.......", "...OOOOOOe......", [], 0),
        ("...........##...", ".wwe.......OO...", [], 1),
    ],
)
def test_only_a_timely_forecast_counts_as_foresight(truth, alerts, leads, false):
    score, is_over = Score(), np.array([mark == "#" for mark in truth])
    score.add(30.0 * np.arange(len(truth)), is_over, [STATUSES[mark] for mark in alerts], 120)
    assert (score.overloads, score.leads, score.false_alerts) == (1, leads, false)
