from itertools import combinations

import numpy as np
import shapely

from crowdmodel.venue import OUTSIDE
from loaders.generated.demo import demo_venue
from loaders.geojson import read_venue, write_venue


def test_rooms_do_not_overlap():
    overlapping = [
        (a.id, b.id)
        for a, b in combinations(demo_venue().partitions, 2)
        if a.level == b.level and a.outline.intersection(b.outline).area > 0.25
    ]
    assert overlapping == []


def test_every_door_is_on_the_wall_of_both_its_sides():
    venue = demo_venue()
    doors, sides = np.nonzero(venue.door_sides != OUTSIDE)
    walls = shapely.boundary(venue.shapes[venue.door_sides[doors, sides]])
    gaps = shapely.distance(walls, shapely.points(venue.door_points[doors]))
    assert [venue.door_ids[door] for door in doors[gaps > 0.05]] == []


def test_it_comes_back_equal_from_a_venue_file(tmp_path):
    write_venue(demo_venue(), tmp_path / "demo.geojson")
    assert read_venue(tmp_path / "demo.geojson") == demo_venue()
