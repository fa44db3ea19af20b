import numpy as np
import pytest

from crowdmodel import Tally
from crowdmodel.counters import counter_health
from crowdmodel.instants import DAY, HOUR, MINUTE
from tests.building import door, flows, head_counts, room, venue
from tests.crowdmodel.forecasters.histories import MONDAY, changing, reports, shop

HALL = room("hall", width=100, depth=100)
TWO_DOORS = venue(HALL, door("d0", None, "hall"), door("d1", None, "hall"))
IN_A_ROW = venue(
    *(room(id, width=100, depth=100) for id in "abc"),
    door("d0", None, "a"),
    door("d1", "a", "b"),
    door("d2", "b", "c"),
    door("d3", "c", None),
)


def health_of(place, *doors, span=14 * DAY + 11 * HOUR, step=HOUR, later=0):
    tally = Tally.empty(place).advanced(reports(*doors, span=span + 1, step=step))
    return list(counter_health(tally, MONDAY + span + later).values())


def statuses(*arguments, **options):
    return [health.status.value for health in health_of(*arguments, **options)]


def one_way(share=1.0):
    return lambda local: (share * shop(local), 0)


def dead_since(day, count_at=shop, sends=0):
    return changing(count_at, range(day, 99), lambda _: sends)


def test_a_silent_counter_says_since_when():
    silent, other = health_of(TWO_DOORS, dead_since(12, sends=np.nan), shop)
    assert (silent.status.value, other.status.value, other.reason) == ("SILENT", "OK", None)
    assert silent.reason == "It has not reported for 2 days, since 2026-01-16 23:00."


def test_a_stated_counter_that_was_never_heard_is_silent():
    place = venue(HALL, door("d0", None, "hall"), door("d1", None, "hall", report_interval=60))
    assert health_of(place, shop)[1].reason == "It has never reported."


def test_a_counter_that_sleeps_every_night_is_silent_only_if_it_does_not_wake():
    def by_day(local):
        return 100 if 8 <= local.hour <= 18 else np.nan

    evening = {"span": 3 * DAY + 18 * HOUR}
    assert statuses(TWO_DOORS, by_day, by_day, **evening, later=10 * HOUR) == ["OK"] * 2
    assert statuses(TWO_DOORS, by_day, by_day, **evening, later=16 * HOUR) == ["SILENT"] * 2


@pytest.mark.parametrize("since", [3, 12, 14])
def test_zeros_beside_a_busy_door_are_stuck(since):
    assert statuses(TWO_DOORS, dead_since(since), shop) == ["STUCK", "OK"]


def test_one_direction_can_be_stuck():
    stuck, other = health_of(TWO_DOORS, changing(shop, [13, 14], lambda count: (count, 0)), shop)
    assert "nobody backward since" in stuck.reason
    assert other.status.value == "OK"


def test_a_counter_that_counts_again_is_well():
    assert statuses(TWO_DOORS, changing(shop, [10, 11], lambda _: 0), shop) == ["OK", "OK"]


def test_a_wing_that_is_shut_is_not_stuck():
    wing = room("wing"), door("d2", None, "wing"), door("d3", "wing", None)
    place = venue(*TWO_DOORS.partitions, *TWO_DOORS.doors, *wing)
    assert statuses(place, shop, shop, dead_since(13), dead_since(13)) == ["OK"] * 4


def test_on_its_first_day_a_stuck_counter_is_known_by_the_people_who_never_leave():
    place = venue(room("hall"), door("d0", None, "hall"), door("d1", "hall", None))
    doors = (lambda _: (20, 0)), (lambda local: (20 * (local.hour < 1), 0))
    assert statuses(place, *doors, span=2 * HOUR, step=MINUTE) == ["OK", "STUCK"]


@pytest.mark.parametrize("share", [0.93, 1.1])
def test_the_door_between_two_zones_of_opposite_imbalance_is_blamed(share):
    health = health_of(IN_A_ROW, one_way(), one_way(share), one_way(), one_way())
    assert [each.status.value for each in health] == ["OK", "OUT_OF_BALANCE", "OK", "OK"]
    assert health[1].bias == pytest.approx(share - 1)


def test_an_exit_that_misses_people_is_blamed_alone():
    *others, last = health_of(IN_A_ROW, one_way(), one_way(), one_way(), one_way(0.93))
    assert {each.status.value for each in others} == {"OK"}
    assert last.reason == (
        "On 7 of the last days, 5,040 people were counted into 'c' and 4,687 out, "
        "which is 7.0% too few."
    )


@pytest.mark.parametrize("seed", range(3))
def test_counters_that_err_without_bias_are_well(seed):
    random = np.random.default_rng(seed)

    def noisy(local):
        return shop(local) - 0.025 * shop(local) + random.poisson(0.025 * shop(local)), 0

    assert statuses(IN_A_ROW, *[noisy] * 4) == ["OK"] * 4


def test_a_zone_with_an_uncounted_exit_is_not_expected_to_balance():
    assert statuses(TWO_DOORS, one_way()) == ["OK"]


def test_a_counter_of_entries_only_is_not_out_of_balance():
    place = venue(HALL, door("d0", None, "hall"))
    assert statuses(place, lambda local: (shop(local), np.nan)) == ["OK"]


def test_a_queue_behind_a_blocked_gate_is_no_imbalance():
    place = venue(room("hall"), door("d0", None, "hall"), door("d1", "hall", None))
    doors = (lambda _: (10, 0)), (lambda local: (10 * (local.hour < 1), 0))
    assert statuses(place, *doors, span=90 * MINUTE, step=MINUTE) == ["OK", "OK"]


@pytest.mark.parametrize(
    ("facts", "people", "status"),
    [
        ({"width": 1}, 140, "OK"),
        ({"width": 1}, 400, "IMPLAUSIBLE"),
        ({"service_rate": 0.2}, 140, "IMPLAUSIBLE"),
        ({}, 400, "OK"),
        ({}, 5000, "IMPLAUSIBLE"),
    ],
)
def test_more_than_the_door_can_pass_is_implausible(facts, people, status):
    place = venue(HALL, door("d0", None, "hall", **facts))
    tally = Tally.empty(place).advanced(flows(("d0", 0, 5, 5), ("d0", 60, people, 5)))
    assert counter_health(tally, tally.time)[0].status.value == status


def test_a_crowd_against_a_one_way_door_is_implausible():
    place = venue(HALL, door("d0", "hall", None, oneway=True))
    assert "directions look swapped" in health_of(place, lambda local: (0, shop(local)))[0].reason


def test_a_venue_with_no_counters_has_no_health():
    tally = Tally.empty(TWO_DOORS)
    assert counter_health(tally, MONDAY) == {}
    assert counter_health(tally.advanced(None, head_counts(("hall", 0, 5))), MONDAY) == {}
