import pytest

from crowdmodel.errors import InvalidInputError
from crowdmodel.venue.plan import Closure, Coordinates
from tests.building import at, door, room, venue


def faults(*parts, **settings):
    with pytest.raises(InvalidInputError) as raised:
        venue(*parts, **settings)
    return raised.value.faults


def test_every_fault_is_listed_by_its_feature():
    assert faults(
        room("a", capacity=0),
        room("a"),
        room("flat", depth=0),
        door("d", "a", "gone"),
        door("loop", "a", "a"),
        timezone="Mars/Olympus",
        closures=(Closure(id="c", door="d", start=at(1), end=at(0)),),
    ) == (
        "venue: timezone 'Mars/Olympus' is not an IANA name such as 'Europe/Copenhagen'",
        "partition 'a': duplicate id, used 2 times",
        "partition 'a': capacity must be a finite number above zero, not 0",
        "partition 'flat': its polygon has zero area",
        "door 'd': it leads to the missing partition 'gone'",
        "door 'loop': both of its sides are the same",
        "closure 'c': it must end after it starts",
    )


def test_metres_taken_for_degrees_are_noticed():
    (fault,) = faults(room("a", 300), coordinates=Coordinates.WGS84)
    assert "are the coordinates 'local'?" in fault


def test_a_partition_with_too_many_doors_is_named():
    (fault,) = faults(room("hall"), *(door(f"d{n}", None, "hall") for n in range(4001)))
    assert fault.startswith("partition 'hall': split it, as it has 4,001 doors")


def test_capacity_comes_from_the_area_unless_it_is_stated():
    plan = venue(room("a"), room("b", area=10), room("c", capacity=7))
    assert plan.capacities.tolist() == [215, 21.5, 7]


def test_figures_that_would_overflow_are_refused():
    assert faults(
        room("a", speed=1e-300, length=1e300),
        door("d", None, "a", 1e200, level=float("nan"), report_interval=1e300),
    ) == (
        "partition 'a': speed must be from 1e-06 to 1e+09, not 1e-300",
        "partition 'a': length must be at most 1e+09, not 1e+300",
        "door 'd': reportInterval must be from 1e-06 to 1e+09, not 1e+300",
        "door 'd': its level must be a number within ±1e+09, not nan",
        "door 'd': its coordinates must be within ±1e+09, not (1e+200, 0)",
    )


def test_a_position_on_another_continent_is_refused_but_not_one_across_the_date_line():
    hall = room("hall", 179.999, -16, 0.001, 0.001)
    doors = door("near", None, "hall", -180, -16), door("unset", None, "hall", 0, 0)
    assert faults(hall, *doors, coordinates=Coordinates.WGS84) == (
        "door 'unset': it lies over 60° of longitude from the rest of the venue",
    )


def test_an_id_that_no_count_file_could_name_is_refused():
    (fault,) = faults(room("a"), door("d\r", None, "a"))
    assert fault.startswith(r"door 'd\r': its id holds a carriage return")
