from pytest import approx

from crowdmodel.crowd import Basis
from tests.building import door, room, venue
from tests.crowdmodel.crowds import crowd_of, ms, people

BUILDING = venue(
    room("lobby"),
    room("hall", 10, 0, 30, 10),
    room("shed", 50),
    door("front", None, "lobby"),
    door("arch", "lobby", "hall", 10, 5),
)
EIGHTY_ENTER = [("front", 0, 80, 0)]


def bases(crowd):
    return [crowd.basis(partition) for partition in range(3)]


def test_a_zone_is_spread_by_area():
    crowd = crowd_of(BUILDING, EIGHTY_ENTER)
    assert people(crowd, 0) == {"lobby": 20, "hall": 60, "shed": 0}
    assert bases(crowd) == [Basis.SHARED, Basis.SHARED, Basis.UNKNOWN]


def test_a_counter_on_the_inner_door_gives_the_papers_numbers():
    crowd = crowd_of(BUILDING, [*EIGHTY_ENTER, ("arch", 5, 10, 0)])
    assert people(crowd, 5) == {"lobby": 70, "hall": 10, "shed": 0}
    assert bases(crowd)[:2] == [Basis.DERIVED, Basis.DERIVED]


def test_a_recent_head_count_overrides_a_share():
    crowd = crowd_of(BUILDING, EIGHTY_ENTER, [("lobby", 5, 50)])
    assert people(crowd, 5) == {"lobby": 50, "hall": 30, "shed": 0}
    assert bases(crowd)[:2] == [Basis.COUNTED, Basis.SHARED]


def test_an_old_head_count_does_not():
    crowd = crowd_of(BUILDING, [*EIGHTY_ENTER, ("front", 2000, 0, 0)], [("lobby", 5, 50)])
    assert people(crowd, 2000) == {"lobby": 20, "hall": 60, "shed": 0}


def test_head_counts_of_a_whole_zone_clear_its_drift():
    crowd = crowd_of(BUILDING, EIGHTY_ENTER, [("lobby", 5, 1), ("hall", 5, 2)])
    assert people(crowd, 5) == {"lobby": 1, "hall": 2, "shed": 0}


def test_head_counts_alone_are_never_shared_out():
    crowd = crowd_of(BUILDING, count_rows=[("lobby", 0, 50)])
    assert people(crowd, 600) == {"lobby": 50, "hall": 0, "shed": 0}
    assert bases(crowd) == [Basis.COUNTED, Basis.UNKNOWN, Basis.UNKNOWN]


def test_a_zone_is_forecast_as_one():
    crowd = crowd_of(BUILDING, [("front", 0, 40, 0), ("front", 10, 40, 0)])
    assert people(crowd, 20) == approx({"lobby": 30, "hall": 90, "shed": 0})


def test_a_counter_added_weeks_later_starts_from_the_shares():
    weeks = 14 * 86400
    crowd = crowd_of(BUILDING, [*EIGHTY_ENTER, ("arch", weeks, 5, 0)])
    assert people(crowd, weeks) == {"lobby": 15, "hall": 65, "shed": 0}


def test_a_silent_counter_makes_its_whole_zone_stale():
    crowd = crowd_of(BUILDING, [("front", 0, 1, 0), ("front", 60, 1, 0)])
    assert not crowd.stale_partitions(ms(240)).any()
    assert crowd.silent_doors(ms(241)).tolist() == [True, False]
    assert crowd.stale_partitions(ms(241)).tolist() == [True, True, False]
    assert people(crowd, 240)["hall"] == approx(0.75 * 5)


def test_a_head_count_alone_goes_stale_after_a_quarter_of_an_hour():
    crowd = crowd_of(BUILDING, count_rows=[("shed", 0, 5)])
    assert [crowd.stale_partitions(ms(second))[2] for second in (900, 901)] == [False, True]
