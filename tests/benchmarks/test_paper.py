from dataclasses import replace
from random import Random

import pytest

from benchmarks.paper.__main__ import _renew, main
from benchmarks.paper.adaptive import walk_adaptively
from benchmarks.paper.comparison import QUERIES
from benchmarks.paper.gtg import TimeDependentGraph
from benchmarks.paper.meter import Meter, forecast_from
from benchmarks.paper.optimality import costs_up_to, small_venue
from benchmarks.paper.published import SYNTHETIC
from benchmarks.paper.trips import aiming, cost_of, random_trip, route_of, trips_of_about, walked
from benchmarks.paper.worlds import Setting, World, synthetic_world, with_synthetic_crowd
from crowdmodel.instants import MINUTE, SECOND, to_millis
from crowdmodel.populations.tally import Tally
from crowdmodel.routing import Objective, Trip
from crowdmodel.venue.plan import Point
from crowdpath.cli import main as crowdpath
from loaders.generated.synthetic.simulation import Moment
from tests.building import START, door, flows, head_counts, room, venue

each_query = pytest.mark.parametrize("objective", QUERIES.values(), ids=list(QUERIES))


@pytest.fixture(scope="module")
def world():
    return synthetic_world(Setting(floors=2), seed=1)


def test_the_truth_is_what_the_later_reports_add_up_to(world):
    later = world.now + 20 * MINUTE + 5 * SECOND
    tally = world.caught_up(world.caught_up(world.tally, world.now + MINUTE), later)
    assert tally.time == later - 5 * SECOND
    assert world.truth.populations(later).tolist() == tally.populations.tolist()
    assert forecast_from(world.tally).populations(later).tolist() != tally.populations.tolist()


def test_trips_are_about_as_long_as_asked(world):
    trips = [aiming(trip, Objective.SHORTEST) for trip in trips_of_about(world, 900, 10, seed=0)]
    distances = [route_of(world, world.truth, trip).distance for trip in trips]
    assert distances == pytest.approx([900] * 10, rel=0.1)


@each_query
def test_the_general_graph_gives_the_routers_answers(world, objective):
    graph, crowd, random = TimeDependentGraph(world.router), forecast_from(world.tally), Random(0)
    in_one_room = Trip(Point(20, 20, 0), Point(30, 40, 0))
    for trip in (in_one_room, *(random_trip(world, random) for _ in range(20))):
        aimed = aiming(trip, objective)
        route, path = route_of(world, crowd, aimed), graph.search(crowd, aimed, world.now)
        assert tuple(path["to"][:-1]) == route.doors
        true_cost = cost_of(walked(world, aimed, route), objective)
        assert graph.cost(world.truth, aimed, world.now, path) == pytest.approx(true_cost)


def test_the_adaptive_walker_avoids_a_crowd_that_no_forecast_saw():
    plan = venue(
        room("approach", -100, 0, 100, 20),
        room("fork", 0, 0, 10, 20),
        room("near", 10, 0),
        room("far", 10, 10),
        room("goal", 20, 0, 10, 20),
        door("gate", "approach", "fork", 0, 5),
        *(door(f"to-{id}", "fork", id, 10, y) for id, y in (("near", 5), ("far", 15))),
        *(door(f"from-{id}", id, "goal", 20, y) for id, y in (("near", 5), ("far", 15))),
        door("street", None, "near", 15, 0),
    )
    plan = replace(plan, doors=tuple(replace(each, report_interval=30) for each in plan.doors))
    rush = Moment(to_millis(START) + 30 * SECOND, flows(("street", 30, 400, 0)), [0, 0, 400, 0, 0])
    world = World(Tally.empty(plan).advanced(head_counts=head_counts(("near", 0, 0))), [rush])
    trip = Trip(Point(-90, 5, 0), Point(25, 5, 0))
    assert route_of(world, forecast_from(world.tally), trip).doors == (0, 1, 3)
    gold = route_of(world, world.truth, trip)
    assert gold.doors == (0, 2, 4)
    assert walk_adaptively(world, trip, Meter(traces_memory=False)) == pytest.approx(gold.duration)


@each_query
def test_trying_every_path_meets_the_routers_own(objective):
    random = Random(0)
    world = with_synthetic_crowd(small_venue(random, 10), Setting(), seed=0, future=10 * MINUTE)
    for _ in range(10):
        trip = aiming(random_trip(world, random), objective)
        cost = cost_of(route_of(world, world.truth, trip), objective)
        assert pytest.approx(cost) in list(costs_up_to(world, trip, 1.2 * cost))


def test_one_command_renews_the_tables_and_plots_of_a_page(tmp_path):
    crowdpath(["generate", str(tmp_path / "shop"), "--floors", "1"])
    page = tmp_path / "page.md"
    page.write_text("Before\n<!-- synthetic -->\nstale\n<!-- /synthetic -->\nAfter\n")
    main([str(tmp_path / "shop"), "--trips", "2", "--sweeps", "floors", "--into", str(page)])
    synthetic, rest = page.read_text().split("After\n")
    assert "stale" not in synthetic
    assert [line.split()[1] for line in synthetic.splitlines()[4:-1]] == list(SYNTHETIC)
    assert "|  | synthetic | shop |" in rest
    assert "(sweep-floors.svg)" in rest
    assert "LCPQ: hit rate" in (tmp_path / "sweep-floors.svg").read_text()


def test_a_section_goes_to_the_page_that_has_its_markers(tmp_path):
    first, last = tmp_path / "first.md", tmp_path / "last.md"
    first.write_text("<!-- run -->\nstale\n<!-- /run -->\n")
    _renew([first, last], {"run": "quick", "misses": "few"})
    assert first.read_text() == "<!-- run -->\nquick\n<!-- /run -->\n"
    assert last.read_text().endswith("<!-- misses -->\nfew\n<!-- /misses -->\n")
