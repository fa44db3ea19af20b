"""Other people's plans, as they published them."""

import csv
import random
from functools import cache

import numpy as np
import pytest
import shapely

from crowdmodel.reachability import connected_parts
from crowdmodel.routing import PartitionId, Preferences, Route, Router, Trip, Walker
from crowdmodel.venue.plan import Point
from loaders.geojson import read_venue, write_venue
from loaders.plans.assembly.draft import TOLERANCE
from loaders.plans.gtfs.feed import read_feed
from loaders.plans.mapping.sections import read_mapping
from tests.loaders.plans.drawing import MONDAY_NOON, Loaded, empty_crowd

POLYGON_SAMPLES = [
    "imdf/addenbrookes",
    "imdf/spbstu-campus/IMDFData.zip",
    "osm/berlin-hbf/berlin_hbf.osm",
    "osm/caserne/caserne.osm",
    "osm/caserne/caserne.geojson",
    "osm/gare-de-l-est-full/gare-de-l-est.geojson",
    "osm/massy-palaiseau/station-border.osm.pbf",
]
STAFF = Preferences(walker=Walker(staff=True))


@pytest.fixture(scope="module")
def sample(shared):
    return cache(lambda name, **options: Loaded(shared / "samples" / name, **options))


def drawn(venue, part):
    return [venue.partitions[index] for index in part if not venue.partitions[index].inferred]


def random_trips(venue, count):
    """Between random points of partitions that are connected."""
    choices = random.Random(1)
    parts = [part for part in connected_parts(venue) if len(part) > 1]

    def point_in(index):
        partition = venue.partitions[index]
        west, south, east, north = partition.outline.bounds
        while True:
            x, y = choices.uniform(west, east), choices.uniform(south, north)
            if shapely.contains_xy(partition.outline, x, y):
                return Point(x, y, partition.level)

    for part in choices.choices(parts, map(len, parts), k=count):
        yield Trip(*map(point_in, choices.sample(part, 2)), preferences=STAFF)


@pytest.mark.parametrize("case", ["airport-plain", "airport", "mall"])
def test_the_cases_read_cleanly_and_round_trip(shared, tmp_path, case):
    plan = Loaded(shared / "cases" / case)
    write_venue(plan.venue, tmp_path / "again.geojson")
    assert read_venue(tmp_path / "again.geojson") == plan.venue
    # Seven of the real mall's doors are drawn over 3 m off their walls.
    assert [len(note.subjects) for note in plan.notes] == ([7] if case == "mall" else [])


def test_each_campus_building_routes_between_all_its_floors(sample):
    plan = sample("imdf/spbstu-campus/IMDFData.zip")
    buildings = [drawn(plan.venue, part) for part in connected_parts(plan.venue)[:2]]
    floors = [{unit.level: unit.id for unit in units} for units in buildings]
    assert [sorted(each) for each in floors] == [[0, 1, 2], [1, 2, 3, 4, 5]]
    assert sum(map(len, buildings)) >= 440
    for first, *others in (each.values() for each in floors):
        assert all(plan.way(first, other) and plan.way(other, first) for other in others)


def test_the_hospital_is_connected(sample):
    venue = sample("imdf/addenbrookes").venue
    assert len(venue.partitions) == 72
    assert len(connected_parts(venue)[0]) >= 55


def test_the_railway_station_is_connected(sample):
    venue = sample("osm/gare-de-l-est-full/gare-de-l-est.geojson").venue
    spaces = drawn(venue, connected_parts(venue)[0])
    ways = ("stairs", "escalator", "elevator", "platform")
    assert len({each.id.split("#")[0] for each in spaces if each.category not in ways}) >= 75


BERLIN = """
inferDoors = true
link = [  # The four lower platforms, which the extract leaves out, out to their end escalators.
    { from = "way/269338570", to = "way/269338672#2", category = "platform" },
    { from = "way/273079720", to = "way/269338682", category = "platform" },
    { from = "way/273079719", to = "way/269338687", category = "platform" },
    { from = "way/273079718", to = "way/269338701", category = "platform" },
    { from = "way/407270459", to = "way/269142530", category = "platform" },
    { from = "way/407270455", to = "way/268890364", category = "platform" },
    { from = "way/407270450", to = "way/268890366", category = "platform" },
    { from = "way/407270452#2", to = "way/407320716#4", category = "platform" },
]
"""


def test_a_short_mapping_connects_the_central_station(shared, tmp_path):
    (tmp_path / "berlin.toml").write_text(BERLIN)
    mapping = read_mapping(tmp_path / "berlin.toml")
    venue = Loaded(shared / "samples/osm/berlin-hbf", mapping=mapping).venue
    assert len(connected_parts(venue)[0]) >= 0.95 * len(venue.partitions)


@pytest.mark.parametrize("name", POLYGON_SAMPLES)
def test_routes_stay_in_their_partitions(sample, name):
    venue = sample(name, infer_doors=True).venue
    router, crowd = Router(venue), empty_crowd(venue)
    allowed = shapely.buffer(venue.shapes, TOLERANCE + 0.01)
    shapely.prepare(allowed)
    routes = [router.route(crowd, trip, MONDAY_NOON) for trip in random_trips(venue, 1000)]
    routes = [route for route in routes if isinstance(route, Route)]
    assert len(routes) > 900
    for leg in (leg for route in routes for leg in route.legs):
        points = venue.projection.to_metres(np.array([(at.x, at.y) for at in leg.points()]))
        assert allowed[leg.partition].covers(shapely.LineString(points)), leg


@pytest.mark.parametrize("name", POLYGON_SAMPLES)
def test_an_import_is_exported_and_read_back_unchanged(sample, tmp_path, name):
    venue = sample(name, infer_doors=True).venue
    write_venue(venue, tmp_path / "again.geojson")
    assert read_venue(tmp_path / "again.geojson") == venue


@pytest.fixture
def stations(shared, monkeypatch):
    """Each station of a feed that has entrances, with the feed parsed only once."""
    feeds = {}

    def read_once(files, place, reading):
        return feeds.get(place) or feeds.setdefault(place, read_feed(files, place, reading))

    def of(name):
        folder = shared / "samples/gtfs" / name
        with (folder / "stops.txt").open(encoding="utf-8-sig") as file:
            entrances = [row for row in csv.DictReader(file) if row["location_type"] == "2"]
        ids = {entrance["parent_station"] for entrance in entrances}
        return [Loaded(folder, station=id) for id in sorted(ids)]

    monkeypatch.setattr("loaders.plans.gtfs.reader.read_feed", read_once)
    return of


def test_every_metro_entrance_leads_to_a_platform(stations):
    plans, stranded = stations("wmata"), []
    for plan in plans:
        router, crowd = Router(plan.venue), empty_crowd(plan.venue)
        entrances, platforms = (
            [PartitionId(id) for id, each in plan.partitions.items() if each.category == category]
            for category in ("entrance", "platform")
        )
        assert entrances
        assert plan.noted("--length-unit feet") == []
        for entrance in entrances:
            routes = (router.route(crowd, Trip(entrance, each), MONDAY_NOON) for each in platforms)
            if not any(isinstance(route, Route) for route in routes):
                stranded.append(entrance.id)
    assert (len(plans), stranded) == (98, [])


def test_a_feed_with_times_alone_loads(stations):
    plans = stations("bkk")
    assert len(plans) > 20
    assert all(plan.noted("feet") is None and plan.venue.doors for plan in plans)
