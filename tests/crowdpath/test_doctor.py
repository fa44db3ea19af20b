import json

import pytest

from crowdmodel import CrowdType
from crowdmodel.instants import DAY, HOUR
from crowdpath.cli import main
from crowdpath.settings import open_store
from tests.building import door, room, venue
from tests.crowdmodel.counters.test_health import HALL, IN_A_ROW, TWO_DOORS, dead_since, one_way
from tests.crowdmodel.forecasters.histories import reports, shop

NOTHING_TO_DO = {
    "unhealthyCounters": [],
    "unbalancedZones": [],
    "uncountedExits": [],
    "swappedDoors": [],
    "suggestedCounters": [],
}


@pytest.fixture
def doctor(sqlite_env, monkeypatch, capsys):
    """Stores a venue and its doors' counts, and gives the findings and the text."""
    for name, value in sqlite_env.items():
        monkeypatch.setenv(name, value)

    def run(place, *doors, span=8 * DAY + 12 * HOUR):
        with open_store() as store:
            store.save_venue(place)
            if doors:
                store.add_flows(place.id, reports(*doors, span=span, step=HOUR))
        outputs = []
        for flags in (["--json"], []):
            assert main(["doctor", "--venue", place.id, *flags]) == 0
            outputs.append(capsys.readouterr().out)
        return json.loads(outputs[0]), " ".join(outputs[1].split())

    return run


def test_sound_counters_leave_nothing_to_do(doctor):
    findings, text = doctor(IN_A_ROW, *[one_way()] * 4)
    assert findings.items() >= NOTHING_TO_DO.items()
    assert text.count("none.") == 5


def test_a_stuck_counter_comes_with_a_remedy(doctor):
    findings, text = doctor(TWO_DOORS, shop, dead_since(7))
    assert [(each["door"], each["status"]) for each in findings["unhealthyCounters"]] == [
        ("d1", "STUCK")
    ]
    assert "'d1' is stuck. It has counted nobody since" in text
    assert "restart the counter" in text


def test_a_zone_that_does_not_balance_names_its_suspect(doctor):
    findings, text = doctor(IN_A_ROW, one_way(), one_way(), one_way(), one_way(0.9))
    (zone,) = findings["unbalancedZones"]
    assert (zone["partitions"], zone["suspects"]) == (["c"], ["d3"])
    assert zone["bias"] == pytest.approx(-0.1)
    assert "10.0% too few. Check 'd3'." in text
    assert findings["swappedDoors"] == []


@pytest.mark.parametrize("swapped", range(4))
def test_a_swapped_door_is_found_among_its_neighbours(doctor, swapped):
    doors = [one_way()] * 4
    doors[swapped] = lambda local: (0, shop(local))
    assert doctor(IN_A_ROW, *doors)[0]["swappedDoors"] == [f"d{swapped}"]


@pytest.mark.parametrize(("order", "swapped"), [(1, []), (-1, ["d0"])])
def test_a_rooms_only_door_is_swapped_if_people_leave_before_they_come(doctor, order, swapped):
    def office(local):
        return (200 * (local.hour == 8), 200 * (local.hour == 17))[::order]

    assert doctor(venue(HALL, door("d0", None, "hall")), office)[0]["swappedDoors"] == swapped


def test_new_counters_go_to_the_open_exit_and_then_to_the_queue(doctor):
    place = venue(
        room("line", crowd=CrowdType.QUEUE),
        *(room(id, width=30) for id in ("hall", "north", "south")),
        room("closet", width=1),
        door("d0", None, "line"),
        door("desks", "line", "hall"),
        *(
            door(f"{a}-{b}", a, b)
            for a, b in [("hall", "north"), ("north", "south"), ("south", "hall")]
        ),
        door("closet-door", "hall", "closet"),
        door("exit", "south", None),
    )
    findings, text = doctor(place, one_way())
    assert findings["uncountedExits"] == ["exit"]
    # No one door of the ring would tell its rooms apart.
    assert [each["door"] for each in findings["suggestedCounters"]] == [
        "exit",
        "desks",
        "closet-door",
    ]
    assert "It would count 'line' apart from 'hall', in a zone of 5 partitions." in text


def test_a_venue_with_no_reports_is_told_where_to_start(doctor):
    findings, text = doctor(TWO_DOORS)
    assert (findings["asOf"], findings["uncountedExits"]) == (None, ["d0", "d1"])
    assert "counters on 0 of 2 doors. It has no reports yet." in text
