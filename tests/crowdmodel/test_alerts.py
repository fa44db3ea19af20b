from dataclasses import replace

import pytest

from crowdmodel import CrowdType, InvalidInputError, Model
from crowdmodel.alerts import AlertRule, AlertStatus, AlertWatch, Measure
from crowdmodel.instants import MINUTE
from tests.building import door, room, venue
from tests.crowdmodel.crowds import crowd_of, ms

HALL = venue(room("hall", capacity=100), door("in", None, "hall", 0, 5, report_interval=10))
FULL = AlertRule(load=1, within=5 * MINUTE)


def filling(people, each_report):
    """The hall holds so many people at 100 s."""
    rows = [("in", seconds, each_report, 0) for seconds in range(10, 101, 10)]
    return crowd_of(HALL, rows, [("hall", 100, people)])


def statuses(*counts, rule=FULL):
    """Of the hall's alert, after a head count each 20 seconds."""
    watch, seen = AlertWatch(rule), []
    for step, count in enumerate(counts):
        alerts = watch.review(crowd_of(HALL, (), [("hall", 20 * step, count)]), ms(20 * step))
        seen.append(alerts[0].status.name if alerts else "-")
    return " ".join(seen)


def test_a_filling_place_is_announced_with_its_time():
    (alert,) = AlertWatch(FULL).review(filling(62, 2), ms(100))
    assert (alert.status, alert.subject.measure) == (AlertStatus.EXPECTED, Measure.LOAD)
    assert (alert.value, alert.peak) == pytest.approx((0.62, 1.22))
    assert (alert.starts_at, alert.peak_at) == (ms(300), ms(400))


def test_a_place_that_fills_later_than_the_look_ahead_is_not():
    assert AlertWatch(replace(FULL, within=2 * MINUTE)).review(filling(62, 2), ms(100)) == []


def test_the_probability_agrees_with_the_interval():
    crowd, rule = filling(30, 2), replace(FULL, confidence=0.01)
    [low], [high] = crowd.count_interval(ms(400))
    chances = [
        AlertWatch(replace(rule, load=people / 100)).review(crowd, ms(100))[0].probability
        for people in (low, 90, high)
    ]
    assert chances == pytest.approx([0.95, 0.5, 0.05])


def test_a_figure_that_hovers_around_the_limit_makes_one_alert():
    assert statuses(50, 101, 99, 102, 95, 101) == "- OVER OVER OVER OVER OVER"


def test_an_alert_ends_after_a_minute_clearly_under_the_limit():
    assert statuses(101, 50, 101, 50, 50, 50, 95) == "OVER EASING OVER EASING EASING - -"


def test_a_place_stays_over_since_it_was_first_seen_so():
    watch = AlertWatch(FULL)
    for seconds in (0, 30):
        (alert,) = watch.review(crowd_of(HALL, (), [("hall", seconds, 120)]), ms(seconds))
    assert alert.starts_at == ms(0)


def test_a_place_of_which_nothing_is_known_raises_none():
    rule = AlertRule(density=0.001, confidence=0.001)
    assert AlertWatch(rule).review(crowd_of(HALL), ms(0)) == []


@pytest.mark.parametrize(("served", "wait"), [(2, pytest.approx(1500, rel=0.1)), (0, float("inf"))])
def test_a_slow_or_standing_queue_is_over_a_limit_of_wait(served, wait):
    plan = venue(
        room("line", width=40, crowd=CrowdType.QUEUE),
        door("in", None, "line", 0, 5, report_interval=10, oneway=True),
        door("out", "line", None, 40, 5, report_interval=10, oneway=True),
        model=Model.FLOW,
    )
    rows = [
        (id, seconds, served if seconds > 300 else 2, 0)
        for seconds in range(10, 601, 10)
        for id in ("in", "out")
    ]
    crowd = crowd_of(plan, rows, [("line", 0, 300), ("line", 600, 300)])
    (alert,) = AlertWatch(AlertRule(wait=600)).review(crowd, ms(600))
    assert (alert.status, alert.value) == (AlertStatus.OVER, wait)


@pytest.mark.parametrize("wrong", [{"load": 0}, {"wait": -1}, {"within": -1}, {"confidence": 1}])
def test_an_impossible_rule_is_refused_by_name(wrong):
    with pytest.raises(InvalidInputError, match=next(iter(wrong))):
        AlertRule(**wrong)
