from dataclasses import replace
from datetime import time

import numpy as np
import pytest
from pytest import approx

from crowdmodel import Closure, Crowd, Estimator, Event, InvalidInputError, Model, Tally
from crowdmodel.forecast.flow.events import timetables_of
from crowdmodel.reports.cumulative import counts_from_totals
from tests.building import at, door, flows, head_counts, room
from tests.crowdmodel.crowds import ms
from tests.crowdmodel.flow.people import (
    DAY,
    HOUR,
    MINUTE,
    counted,
    crowd_at,
    flow_venue,
    inside,
    poisson,
)

HALL = flow_venue(room("hall", width=200, depth=100), door("main", None, "hall", 1, 0))
STATION = flow_venue(
    room("platform", width=30, category="platform"),
    room("tunnel", 30, width=60, category="corridor"),
    door("train", None, "platform", 0, 5, report_interval=10),
    door("stairs", "platform", "tunnel", 30, 5, report_interval=10),
    door("street", "tunnel", None, 90, 5, report_interval=10),
)
TRAINS = [200, 590, 850, 1400, 1730, 2300]


def trains(times=TRAINS):
    off = np.concatenate([poisson(4, each, each + 30, each) for each in times])
    return off, counted(3000, 10, train=off, stairs=off + 22, street=off + 67)


def events(times, partition="platform", kind="arrival", people=None):
    return [
        Event(id=str(each), time=at(each), partition=partition, kind=kind, people=people)
        for each in times
    ]


def test_a_pulse_moves_on_and_leaves():
    off, reports = trains()
    crowd = crowd_at(STATION, reports, 1760)
    for seconds in (1790, 1860):
        truth = inside(off, off + 22, seconds), inside(off + 22, off + 67, seconds)
        assert crowd.populations(ms(seconds)) == approx(truth, abs=30)


def test_a_timetable_foresees_the_next_train():
    off, reports = trains()
    truth, then = inside(off + 22, off + 67, 2360), ms(2360)
    assert truth > 100
    informed = crowd_at(STATION, reports, 2100, events=events(TRAINS))
    assert informed.populations(then)[1] == approx(truth, rel=0.25)
    assert crowd_at(STATION, reports, 2100).populations(then)[1] < 30

    late = crowd_at(STATION, reports, 2100, events=events([*TRAINS[:-1], 2600]))
    assert late.populations(then)[1] < 15
    assert late.populations(ms(2660))[1] == approx(truth, rel=0.25)


def test_until_an_event_has_been_seen_its_number_is_used():
    reports = counted(600, 10, train=[], stairs=[], street=[])
    crowd = crowd_at(STATION, reports, 600, events=events([900], people=200))
    assert crowd.populations(ms(880)).sum() == approx(0, abs=1)
    assert crowd.populations(ms(960)).sum() == approx(200, rel=0.2)


def test_a_lecture_fills_its_room_as_earlier_ones_did():
    plan = flow_venue(room("theatre", width=30), door("main", None, "theatre", report_interval=60))
    starts = [2 * HOUR, 7 * HOUR, DAY + 4 * HOUR, DAY + 9 * HOUR, 2 * DAY + 5.5 * HOUR]
    came = np.concatenate([np.linspace(each - 600, each, 80) for each in starts])
    reports = counted(3 * DAY, 60, main=(came, came + 6000))
    timetable = events(starts, "theatre", "lecture", people=100)
    crowd = crowd_at(plan, reports, starts[-1] - HOUR, events=timetable)
    series = crowd.series(0, [ms(starts[-1] + each * MINUTE) for each in (-30, 30, 75, 120)])
    assert series == approx([0, 80, 80, 0], abs=12)


def test_a_place_with_head_counts_only_follows_its_days():
    by_hour = {8: 60, 9: 90, 10: 110, 11: 115, 12: 120, 13: 100, 14: 40, 6: 5, 7: 20}
    hours = range(14, 14 * 24 + 21)
    counts = head_counts(*(("hall", n * HOUR, by_hour.get((n + 10) % 24, 0)) for n in hours))
    crowd = Crowd(Tally.empty(HALL).advanced(None, counts))
    assert crowd.tally.populations.tolist() == [5]
    assert crowd.series(0, [crowd.data_time + n * HOUR * 1000 for n in (2, 6)]) == approx(
        [60, 120], rel=0.05
    )


def test_the_count_after_a_gap_is_spread_over_it():
    minutes = [*range(11), 130]
    readings = flows(*(("main", n * MINUTE, 1000 + 10 * n, None) for n in minutes), cumulative=True)
    crowd = Crowd(Tally.empty(HALL).advanced(counts_from_totals(readings)))
    assert crowd.populations(ms(160 * MINUTE)) == approx([1600], rel=0.01)


def test_nobody_is_forecast_to_enter_what_is_closed():
    off = poisson(1, 0, 1200)
    reports = counted(1200, 10, train=off, stairs=off + 22, street=off + 67)
    closure = Closure(id="strike", door="train", start=at(1300))
    assert crowd_at(STATION, reports, 1200).populations(ms(1800)) == approx([22, 45], rel=0.25)
    assert crowd_at(STATION, reports, 1200, closures=[closure]).populations(ms(1800)).max() < 3


def test_the_forecast_empties_when_the_venue_does():
    plan = replace(HALL, empty_at=time(11))
    crowd = Crowd(Tally.empty(plan).advanced(None, head_counts(("hall", 0, 50))))
    assert crowd.series(0, [ms(HOUR - 20), ms(HOUR), ms(HOUR + 600)]) == approx([50, 0, 0])


def test_it_does_not_matter_in_which_pieces_a_forecast_is_made(monkeypatch):
    _, reports = trains()
    whole, pieces = (crowd_at(STATION, reports, 1760, events=events(TRAINS)) for _ in range(2))
    times = [ms(each) for each in range(1760, 9000, 137)]
    expected = whole.series(1, times)
    monkeypatch.setattr("crowdmodel.forecast.flow.forecast._CELLS_AT_ONCE", 20)
    assert [pieces.populations(each)[1] for each in times] == approx(expected, abs=1e-3)


def test_intervals_hold_about_their_coverage():
    off = poisson(1, 0, 2 * HOUR)
    left = off + 22 + np.random.default_rng(0).uniform(30, 60, len(off))
    reports, held = counted(2 * HOUR, 10, train=off, stairs=off + 22, street=left), []
    tally = Tally.empty(STATION)
    for now in range(1200, 2 * HOUR - 120, 60):
        tally = tally.advanced(reports.between(tally.time, ms(now)))
        truth = np.array([inside(off, off + 22, now + 120), inside(off + 22, left, now + 120)])
        intervals = [Crowd(tally).count_interval(ms(now + 120), coverage=c) for c in (0.5, 0.9)]
        held.append([(low <= truth) & (truth <= high) for low, high in intervals])
    assert np.mean(held, axis=(0, 2)) == approx([0.55, 0.9], abs=0.12)


@pytest.mark.parametrize("model", list(Model))
def test_an_exact_present_has_no_width_and_a_coverage_is_checked(model):
    crowd = crowd_at(replace(STATION, model=model), trains()[1], 1760)
    low, high = crowd.count_interval(ms(1760))
    assert low == approx(crowd.tally.populations) == high
    assert not crowd.estimated.any()
    with pytest.raises(InvalidInputError, match="between 0 and 1, not 90"):
        crowd.count_interval(ms(1760), coverage=90)


def test_the_approximate_estimators_stay_the_papers():
    _, reports = trains()
    flow, paper = (
        crowd_at(replace(STATION, model=m), reports, 1760) for m in (Model.FLOW, Model.PAPER)
    )
    for estimator in (Estimator.PARTIAL_PARTITIONS, Estimator.NECESSARY_TIMESTAMPS):
        assert flow.populations(ms(1900), None, estimator) == approx(
            paper.populations(ms(1900), None, estimator)
        )
    assert flow.populations(ms(1900), None, Estimator.LOCAL) == approx(flow.populations(ms(1900)))


def test_a_venue_with_no_reports_or_no_doors_has_a_forecast():
    assert Crowd(Tally.empty(STATION)).populations(ms(60)).tolist() == [0, 0]
    tally = Tally.empty(flow_venue(room("cell"))).advanced(None, head_counts(("cell", 0, 2)))
    assert Crowd(tally, horizon=0).populations(ms(60)) == approx([2])
    assert Crowd(tally).waits(ms(60)) == []


@pytest.mark.parametrize("starts", [[DAY + 12 * HOUR], [4 * DAY + 11 * HOUR]])
def test_a_rare_event_leaves_a_rooms_usual_day_alone(starts):
    plan = flow_venue(room("room", area=1000), door("main", None, "room", report_interval=300))
    came = np.concatenate([np.arange(2 * HOUR, 8 * HOUR, 10) + day * DAY for day in range(4)])
    reports = counted(4 * DAY, 300, main=(came, came + 1800))
    crowd = crowd_at(plan, reports, 4 * DAY, events=events(starts, "room", "lecture"))
    assert crowd.populations(ms(4 * DAY + 5 * HOUR)) == approx([180], rel=0.1)


def test_rare_kinds_of_event_are_learnt_together():
    courses = [replace(each, kind=f"course {each.id}") for each in events(range(0, 4000, 100))]
    (timetables,) = timetables_of(courses, STATION, ms(0) / 1000, ms(4000) / 1000).values()
    assert sorted(len(each.times) for each in timetables) == [1, 1, 1, 37]


def test_no_more_are_forecast_than_fit():
    plan = flow_venue(room("cell"), door("main", None, "cell", oneway=True, report_interval=10))
    crowd = crowd_at(plan, counted(100, 10, main=np.arange(0.5, 100)), 100)
    assert 400 < crowd.populations(ms(2 * HOUR))[0] <= 600
