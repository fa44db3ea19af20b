"""How long people stay in each kind of place, where the counters cannot tell."""

from typing import NamedTuple

from crowdmodel.venue.categories import TOILET_CATEGORIES, category_key
from crowdmodel.venue.plan import CrowdType, Partition


class Stay(NamedTuple):
    """In seconds, besides the walk."""

    typical: float
    """0 where people only walk through."""
    longest: float
    """Few stay longer."""


def _minutes(typical: float, longest: float) -> Stay:
    return Stay(60 * typical, 60 * longest)


_ROOM = _minutes(15, 240)
_QUEUE = _minutes(1, 120)
_BY_CATEGORY = {
    category: stay
    for categories, stay in (
        ("corridor walkway footway passage passageway ramp movingwalkway", _minutes(0, 20)),
        ("stairs steps escalator elevator", _minutes(0, 20)),
        ("hall lobby foyer concourse entrance entry", _minutes(1, 120)),
        ("platform", _minutes(2, 60)),
        (" ".join(TOILET_CATEGORIES), _minutes(3, 30)),
        ("shop store retail", _minutes(10, 120)),
        ("waitingroom lounge", _minutes(20, 180)),
        ("restaurant cafe foodservice canteen", _minutes(30, 180)),
        ("gate", _minutes(60, 240)),
        ("classroom auditorium lecturehall conferenceroom theater movietheater", _minutes(60, 180)),
        ("library", _minutes(90, 480)),
        ("office laboratory", _minutes(180, 720)),
    )
    for category in categories.split()
}


def stay_in(partition: Partition) -> Stay:
    """From its category, within its stated `longest_stay`."""
    is_queue = partition.crowd is CrowdType.QUEUE
    stay = _QUEUE if is_queue else _BY_CATEGORY.get(category_key(partition.category), _ROOM)
    if partition.longest_stay is None:
        return stay
    return Stay(min(stay.typical, partition.longest_stay / 2), partition.longest_stay)
