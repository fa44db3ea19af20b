from dataclasses import replace

import numpy as np
import pytest

from crowdmodel import Crowd, CrowdType, Model, PopulationReports, Tally
from crowdmodel.backtest import Quantity, backtest_crowds
from crowdmodel.backtest.queues import QueueCounts
from crowdmodel.instants import HOUR, MINUTE, to_datetime
from tests.building import door, room, venue
from tests.crowdmodel.forecasters.histories import MONDAY, reports

LINE = venue(
    room("line", width=40, crowd=CrowdType.QUEUE),
    door("d0", None, "line", y=5),
    door("d1", "line", None, x=40, y=5),
)
# The line grows by 2 a minute, and is served at 10 a minute.
GROWING = reports(
    lambda _: (12, 0), lambda _: (10, 0), start=MONDAY + MINUTE, span=3 * HOUR, step=MINUTE
)
TARGETS = MONDAY + MINUTE * np.array([60, 90])


def compared(batches=(GROWING,), measured=(), **options):
    tallies = {model: Tally.empty(replace(LINE, model=model)) for model in reversed(Model)}
    rows = PopulationReports.of(("line", to_datetime(time), *rest) for time, *rest in measured)
    questions = [(target - 15 * MINUTE, 15 * MINUTE) for target in TARGETS.tolist()]
    scores = backtest_crowds(tallies, batches, rows, questions, **options)
    return {subject: score for (subject, _), score in scores.items()}


def test_a_wait_is_the_time_until_the_people_ahead_have_left():
    queues = QueueCounts(LINE)
    queues.add(GROWING.within(LINE))
    assert queues.wait_ahead(0, MONDAY + HOUR, 120) == 12 * 60
    assert queues.wait_behind(0, MONDAY + HOUR, 120) == 10 * 60
    assert np.isnan(queues.wait_ahead(0, MONDAY + 170 * MINUTE, 340))


def test_a_queue_with_an_uncounted_door_has_no_known_wait():
    queues = QueueCounts(LINE)
    queues.add(GROWING[GROWING.place == 1].within(LINE))
    assert np.isnan(queues.wait_ahead(0, MONDAY + HOUR, 120))


def test_populations_and_waits_are_scored_beside_no_change():
    scores = compared()
    assert list(scores) == [Quantity.POPULATIONS, Quantity.WAITS]
    people, waits = scores.values()
    assert (people.figures, people.mean_error(Model.PAPER)) == (2, 0)
    assert people.mean_error(None) == pytest.approx(30, rel=0.1)
    assert waits.mean_error(None) == pytest.approx(300, rel=0.1)
    assert waits.mean_error(Model.FLOW) < waits.mean_error(None) < waits.mean_error(Model.PAPER)


def test_head_counts_and_measured_waits_are_scored_as_given():
    earlier, target = TARGETS[0] - 20 * MINUTE, TARGETS[0]
    scores = compared(measured=[(earlier, None, 480), (target, 100, 700)])
    assert scores[Quantity.HEAD_COUNTS].mean_error(Model.PAPER) == 20
    assert scores[Quantity.MEASURED_WAITS].mean_error(None) == 220


@pytest.mark.parametrize("rows", [7, 1000])
def test_a_forecast_sees_all_of_the_past_and_no_more(rows):
    seen = set()

    def watching(tally):
        seen.add((tally.time, *tally.history.last_times))
        return Crowd(tally)

    compared([GROWING[row : row + rows] for row in range(0, len(GROWING), rows)], crowd_of=watching)
    assert seen == {(time,) * 3 for time in TARGETS - 15 * MINUTE}
