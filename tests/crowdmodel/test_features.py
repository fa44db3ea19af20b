"""Names, categories, signs and points of interest: what is refused, and what is stored."""

import math
from dataclasses import replace

import pytest
from shapely import LineString, box

from crowdmodel import Coordinates, Door, InvalidInputError, Partition, Point, Venue
from crowdmodel.venue.plan import PointOfInterest
from graphstore.documents import plan_from_bytes, plan_to_bytes

HALL = Partition(
    id="hall",
    level=0,
    outline=box(0, 0, 10, 10),
    name="South hall",
    names={"de": "Südhalle", "zh-Hans": "南厅", "zh-Hant": "南廳"},
    other_names=("Atrium",),
    ref="S1",
    keywords=("meeting point",),
    # Named like stored fields, which must not be parsed as those.
    properties={"outline": "red", "start": "soon"},
    pass_through=False,
)
DOOR = Door(
    id="in",
    position=Point(0, 5, 0),
    from_side=None,
    to_side="hall",
    sign="Trains",
    reverse_sign="Way out",
    span=LineString([(0, 0), (0, 10)]),
)
ATM = PointOfInterest(id="atm", position=Point(1, 1, 0), category="atm", name="Cashpoint")


def venue(hall=HALL, door=DOOR, points=(ATM,)):
    return Venue(
        id="v",
        name="Station",
        names={"de": "Bahnhof"},
        level_names_by_language={0.0: {"de": "Erdgeschoss"}},
        coordinates=Coordinates.LOCAL,
        partitions=(hall,),
        doors=(door,),
        points_of_interest=points,
    )


def test_a_stored_plan_keeps_everything():
    assert plan_from_bytes(plan_to_bytes(venue())) == venue()


@pytest.mark.parametrize(
    ("stated", "category", "has_steps", "passable"),
    [
        ("Stairs", "stairs", True, True),
        (" ESCALATOR ", "escalator", True, True),
        ("Moving walkway", "movingwalkway", False, True),
        ("Duty Free", "Duty Free", False, True),
        ("Toilet", "Toilet", False, False),
    ],
)
def test_a_category_counts_in_any_spelling(stated, category, has_steps, passable):
    partition = replace(HALL, category=stated, pass_through=None)
    assert partition.category == category
    assert (partition.has_steps, partition.allows_passing_through) == (has_steps, passable)


@pytest.mark.parametrize(
    ("language", "name"),
    [
        ("de", "Südhalle"),
        ("DE_ch", "Südhalle"),
        ("zh-Hant-TW", "南廳"),
        ("zh", "南厅"),
        ("fr", "South hall"),
        (None, "South hall"),
    ],
)
def test_a_name_is_in_the_closest_language(language, name):
    assert HALL.name_in(language) == name


@pytest.mark.parametrize(
    ("parts", "fault"),
    [
        ({"hall": replace(HALL, names={"de de": "x"})}, "'de de' in its names is not a language"),
        ({"hall": replace(HALL, keywords="coffee")}, "keywords must be several texts"),
        ({"hall": replace(HALL, keywords=("x",) * 101)}, "the limit is 100 keywords"),
        ({"hall": replace(HALL, properties={"phone": 5})}, "property 'phone' must be text"),
        ({"door": replace(DOOR, sign="a\0")}, "door 'in': its sign holds a character"),
        ({"door": replace(DOOR, span=LineString())}, "its span has no length"),
        ({"door": replace(DOOR, span=LineString([(50, 0), (50, 2)]))}, "far from its position"),
        ({"points": (ATM, ATM)}, "point of interest 'atm': duplicate id"),
        ({"points": (replace(ATM, position=Point(math.nan, 0, 0)),)}, "not finite"),
    ],
)
def test_a_fault_names_its_feature(parts, fault):
    with pytest.raises(InvalidInputError, match=fault):
        venue(**parts)
