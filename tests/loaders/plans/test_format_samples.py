"""Other people's GIS layers, models and drawings: how much of each is connected."""

from functools import cache

import numpy as np
import pytest
import shapely

from crowdmodel.reachability import connected_parts
from crowdmodel.routing import Route, Router
from tests.loaders.plans.drawing import MONDAY_NOON, empty_crowd
from tests.loaders.plans.mapped import mapped
from tests.loaders.plans.test_samples import random_trips

# The source has no stairs, so these are made up. One corridor has lost its level.
OPENINDOORMAPS = """
    gis.defaultLevel = 0
    [[link]]
    from = {at = [3.11108, 45.75925], level = 0}
    to = {at = [3.11112, 45.75923], level = 1}
    [[link]]
    from = {at = [3.11108, 45.75925], level = 1}
    to = {at = [3.11112, 45.75923], level = 2}
"""
SAMPLES = {
    "gis/unimall/NagoyaUnimall.zip": (0.95, ""),
    "gis/narita-terminal-1/Terminal1.zip": (0.95, ""),
    "gis/tokyo-station/TokyoStation.zip": (0.88, ""),
    "gis/openindoormaps/demo-map.geojson": (0.95, OPENINDOORMAPS),
    "ifc/kit/AC20-FZK-Haus.ifc": (0.95, ""),
    "ifc/kit/AC20-Institute-Var-2.ifczip": (0.95, ""),
    "ifc/e3d/E3D.ifc": (0.95, 'categories = {stairs = "SC", corridor = "Floor ?"}'),
    "dxf/proxymix/ML_4.dxf": (0.95, 'dxf = {unit = "cm", rooms = ["E1*", "Elevators*"]}'),
    "indoorgml/stemlab/PNU-201.gml": (0.95, ""),
    "indoorgml/stemlab/FJK-Haus.gml": (0.95, ""),
}


@pytest.fixture(scope="module")
def sample(shared):
    return cache(lambda name: mapped(shared / "samples" / name, SAMPLES[name][1], infer_doors=True))


@pytest.mark.parametrize("name", SAMPLES)
def test_the_largest_part_holds_nearly_everything(sample, name):
    venue = sample(name).venue
    assert len(connected_parts(venue)[0]) >= SAMPLES[name][0] * len(venue.partitions)


def test_no_route_crosses_a_wall_of_the_drawing(shared, sample):
    """The walls are read here a second time, with none of the loader's code."""
    import ezdxf

    name = "dxf/proxymix/ML_4.dxf"
    drawn = ezdxf.readfile(shared / "samples" / name).query('LWPOLYLINE[layer=="Walls"]')
    outlines = [shapely.Polygon(np.array(wall.get_points("xy")) / 100) for wall in drawn]
    walls = shapely.union_all(shapely.make_valid(outlines)).buffer(-0.015)
    shapely.prepare(walls)
    venue = sample(name).venue
    router, crowd = Router(venue), empty_crowd(venue)
    routes = [router.route(crowd, trip, MONDAY_NOON) for trip in random_trips(venue, 200)]
    assert all(isinstance(route, Route) for route in routes)
    for leg in (leg for route in routes for leg in route.legs):
        assert not walls.intersects(shapely.LineString([(at.x, at.y) for at in leg.points()])), leg
