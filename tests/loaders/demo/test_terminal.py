from itertools import combinations

import numpy as np
import pytest
import shapely

from crowdmodel.venue import OUTSIDE
from loaders.generated.demo import demo_venue, demo_venue_on_the_globe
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


def test_on_the_globe_it_has_the_same_shape():
    flat, placed = demo_venue(), demo_venue_on_the_globe()
    assert placed.areas == pytest.approx(flat.areas, rel=1e-3)
    assert np.ptp(placed.door_points - flat.door_points, axis=0).max() < 0.05
    spots = [(each.position.x, each.position.y) for each in placed.points_of_interest]
    assert shapely.contains_xy(
        shapely.union_all([p.outline for p in placed.partitions]), spots
    ).all()


def test_every_point_of_interest_stands_on_a_public_floor():
    venue = demo_venue()
    for point in venue.points_of_interest:
        spot = point.position
        (floor,) = [
            each
            for each in venue.partitions
            if each.level == spot.level and shapely.contains_xy(each.outline, spot.x, spot.y)
        ]
        assert not floor.staff_only


def test_a_name_with_a_letter_is_translated_around_it():
    gate = demo_venue().partitions[demo_venue().partition_index("gate-b4")]
    assert (gate.name_in("fr"), gate.name_in("ja")) == ("Porte B4", "B4搭乗口")
