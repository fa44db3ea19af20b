"""Where people go depends on where they came from."""

import numpy as np
import pytest
from pytest import approx

from crowdmodel import DoorId, Tally
from crowdmodel.forecast.flow.simulation.turns import WAY_BACK, Turns
from tests.building import door, room
from tests.crowdmodel.crowds import ms
from tests.crowdmodel.flow.people import counted, crowd_at, flow_venue, inside, poisson
from tests.crowdmodel.flow.test_forecast import TRAINS, events
from tests.crowdmodel.routing.asking import ask

TUNNEL = flow_venue(
    room("west", width=60, category="corridor"),
    room("east", 60, width=60, category="corridor"),
    door("a", None, "west", 0, 5, report_interval=10),
    door("b", "west", "east", 60, 5, report_interval=10),
    door("c", "east", None, 120, 5, report_interval=10),
)


def both_ways(eastward, westward, until, seconds=45):
    doors = zip("abc", (0, seconds, 2 * seconds), strict=True)
    times = {id: (eastward + walk, westward + 2 * seconds - walk) for id, walk in doors}
    return counted(until, 10, **times)


def test_a_crowd_in_a_corridor_walks_on_although_as_many_come_the_other_way():
    eastward, westward = (
        np.append(poisson(0.5, 0, 1300), poisson(6, 1180, 1200)),
        poisson(1, 0, 1300),
    )
    crowd = crowd_at(TUNNEL, both_ways(eastward, westward, 1200), 1200)
    truth = inside(eastward + 45, eastward + 90, 1255) + inside(westward, westward + 45, 1255)
    assert truth > 170
    assert crowd.populations(ms(1255))[1] == approx(truth, rel=0.25)


@pytest.mark.parametrize("westward", [0, 0.2])
def test_the_pace_is_the_walkers_own_whichever_ways_they_go(westward):
    reports = both_ways(poisson(0.2, 0, 7000), poisson(westward, 0, 7000, seed=1), 7000, seconds=50)
    route = ask(
        TUNNEL, DoorId("a"), DoorId("c"), crowd=crowd_at(TUNNEL, reports, 7000), depart=7000
    )
    assert route.duration == approx(100, rel=0.05)


def test_those_who_alight_leave_a_platform_on_which_others_wait_to_board():
    plan = flow_venue(
        room("platform", width=30, category="platform"),
        room("tunnel", 30, width=120, category="corridor"),
        door("train", None, "platform", 15, 0, report_interval=10),
        door("down", None, "platform", 0, 5, report_interval=10),
        door("stairs", "platform", "tunnel", 30, 5, report_interval=10),
        door("street", "tunnel", None, 150, 5, report_interval=10),
    )
    off = np.concatenate([poisson(4, each, each + 30, each) for each in TRAINS])
    came = poisson(0.35, 0, TRAINS[-1])
    boarded = np.array(TRAINS)[np.searchsorted(TRAINS, came)] + 25
    reports = counted(2400, 10, train=(off, boarded), down=came, stairs=off + 14, street=off + 104)
    crowd = crowd_at(plan, reports, 2290, events=events(TRAINS))
    assert crowd.populations(ms(2370))[1] == approx(inside(off + 14, off + 104, 2370), rel=0.2)


def test_people_go_back_the_way_they_came_where_the_totals_say_so():
    plan = flow_venue(
        room("shop"),
        door("front", None, "shop", 0, 5, report_interval=10),
        door("side", None, "shop", 5, 0, report_interval=10),
    )
    turns = Turns.of(Tally.empty(plan).ledger.layout, np.array([900.0, 900, 100, 100]))
    assert turns.parts[0] * turns.pulls[1] * WAY_BACK == approx(8 / 9, abs=0.01)
