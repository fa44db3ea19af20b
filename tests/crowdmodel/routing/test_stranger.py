"""Directions are followed by a walker who has nothing else."""

import pytest

from loaders.generated.demo import demo_venue
from loaders.plans.formats import read_plan
from loaders.plans.reading import Reading
from tests.crowdmodel.routing.stranger import as_told, choices, random_routes


def share_wrong(router, routes, understood=as_told):
    kept = [kept for route in routes for _, kept in choices(router, route, understood)]
    assert len(kept) > 200
    return kept.count(False) / len(kept)


def test_on_the_demo_the_walker_takes_the_routes_way_at_every_choice():
    router, routes = random_routes(demo_venue(), 40)
    assert share_wrong(router, routes) == 0

    def mirrored(step):
        low, high = as_told(step)
        return -high, -low

    assert share_wrong(router, routes[:20], mirrored) > 0.3


@pytest.mark.parametrize(
    ("sample", "most_wrong"),
    [
        ("imdf/addenbrookes", 0.01),
        ("imdf/spbstu-campus", 0.01),
        # Across a station's open hall, one turn fits several doors. Names and the map tell those.
        ("osm/berlin-hbf/berlin_hbf.osm", 0.08),
    ],
)
def test_on_real_plans_the_walker_seldom_errs(shared, sample, most_wrong):
    venue, _ = read_plan(shared / "samples" / sample, Reading())
    assert share_wrong(*random_routes(venue, 12)) <= most_wrong
