"""What the demo's terminal has besides its walls: widths, signs, keywords and things to find."""

from dataclasses import replace

from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Door, Model, Partition, Point, PointOfInterest
from loaders.generated.demo.drawing import BUSY_COUNTER
from loaders.generated.demo.translations import names_of

_SERVICE_RATES = {
    "check-in-a": 0.46, "check-in-b": 0.33, "check-in-c": 0.2,
    "security-a": 0.54, "security-b": 0.55, "security-c": 0.54,
}  # fmt: skip
"""People a second through each queue's way out. At the busiest time of each hour, more arrive."""

_WIDTHS = {"escalator": 1.2, "elevator": 1.4, "toilet": 1.2, "stairs": 4.0, "gate": 3.0}
"""Metres, by the category of one of a door's sides."""

_PASSAGE_WIDTH = 6.0
_DOOR_WIDTH = 2.4

_SIGNS = {  # door: its sign forward, and backward
    "check-in-hall.escalator-up": ("Departures", None),
    "check-in-hall.stairs-front": ("Departures", None),
    "airside-lobby.duty-free": ("All gates", None),
    "airside-lobby.west-arcade": ("Gates A", None),
    "airside-lobby.east-arcade": ("Gates B", None),
    "market-hall.pier-a-1": ("Gates A1–A6", "Baggage reclaim"),
    "market-hall.pier-b-1": ("Gates B1–B6", "Baggage reclaim"),
    "market-hall.escalator-gallery-up": ("Lounges", None),
    "market-hall.escalator-arrivals": ("Baggage reclaim", None),
    "baggage-reclaim.customs": ("Exit", None),
    "taxi-exit": ("Taxis", None),
}

_KEYWORDS = {
    "pharmacy": ("medicine", "aspirin", "sun cream"),
    "duty-free": ("perfume", "spirits", "chocolate"),
    "electronics": ("charger", "adapter", "headphones"),
    "bookshop": ("newspapers", "magazines"),
    "bakery": ("bread", "sandwiches"),
    "exchange": ("currency", "money"),
    "assistance": ("wheelchair", "lost property"),
    "quiet-room": ("prayer", "meditation"),
}

_PROPERTIES = {"pharmacy": {"website": "https://pharmacy.example"}}

_POINTS_OF_INTEREST = (
    ("information", "Information", "information", Point(8, -4, 0)),
    ("atm-arrivals", "Cash machine", "atm", Point(-36, 40, 0)),
    ("atm-market-hall", "Cash machine", "atm", Point(20, 86, 1)),
    ("defibrillator-check-in", "Defibrillator", "defibrillator", Point(52, 22, 0)),
    ("defibrillator-lobby", "Defibrillator", "defibrillator", Point(-20, 50, 1)),
    ("water", "Drinking water", "drinking_water", Point(0, 122, 1)),
)


def with_details(bare: Venue) -> Venue:
    return replace(
        bare,
        model=Model.FLOW,
        names=names_of(bare.name),
        level_names_by_language={level: names_of(name) for level, name in bare.level_names.items()},
        partitions=tuple(map(_detailed_partition, bare.partitions)),
        doors=tuple(_detailed_door(door, bare) for door in bare.doors),
        points_of_interest=tuple(
            PointOfInterest(id=id_, name=name, names=names_of(name), category=kind, position=spot)
            for id_, name, kind, spot in _POINTS_OF_INTEREST
        ),
    )


def _detailed_partition(partition: Partition) -> Partition:
    is_gate = partition.category == "gate"
    return replace(
        partition,
        names=names_of(partition.name),
        ref=partition.id.removeprefix("gate-").upper() if is_gate else None,
        keywords=_KEYWORDS.get(partition.id, ()),
        properties=_PROPERTIES.get(partition.id, {}),
    )


def _detailed_door(door: Door, venue: Venue) -> Door:
    sides = (side for side in (door.from_side, door.to_side) if side)
    categories = {venue.partitions[venue.partition_index(side)].category for side in sides}
    usual = _PASSAGE_WIDTH if door.report_interval == BUSY_COUNTER else _DOOR_WIDTH
    sign, reverse_sign = _SIGNS.get(door.id, (None, None))
    return replace(
        door,
        names=names_of(door.name),
        sign=sign,
        reverse_sign=reverse_sign,
        width=min((_WIDTHS[each] for each in categories & _WIDTHS.keys()), default=usual),
        service_rate=_SERVICE_RATES.get(door.from_side or ""),
    )
