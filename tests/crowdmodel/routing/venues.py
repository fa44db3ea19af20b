"""Small venues in which the right route is plain to see."""

from dataclasses import replace

from crowdmodel.venue.plan import CrowdType
from tests.building import door, room, venue


def three_ways(**changes):
    """From `west` to `east`: straight through `short`, or round by `middle` or by `long`."""
    parts = [
        room("west", 0, 0, 10, 50),
        room("east", 50, 0, 10, 50),
    ]
    for id, y in (("short", 20), ("middle", 32), ("long", 0)):
        parts += [
            room(id, 10, y, 40, 10),
            door(f"{id}-in", "west", id, 10, y + 5),
            door(f"{id}-out", id, "east", 50, y + 5),
        ]
    return venue(*(replace(part, **changes.get(part.id.replace("-", "_"), {})) for part in parts))


def tower(levels=2, **changes):
    """A hall on each level: an up escalator at its middle, a lift near it, stairs far off."""
    parts = [
        room(
            "lift",
            60,
            10,
            2,
            2,
            category="elevator",
            wait=30,
            seconds_per_level=5,
            length_per_level=4,
        ),
        room("stairs", 100, 0, 5, 10, category="stairs", length_per_level=10, speed=0.6),
        room("escalator", 48, 10, 4, 8, category="escalator", length_per_level=10, speed=0.5),
        door("on", "hall0", "escalator", 50, 10, 0, oneway=True),
        door("off", "escalator", "hall1", 50, 10, 1, oneway=True),
    ]
    for level in range(levels):
        parts += [
            room(f"hall{level}", 0, 0, 100, 10, level),
            door(f"lift{level}", f"hall{level}", "lift", 61, 10, level),
            door(f"stairs{level}", f"hall{level}", "stairs", 100, 5, level),
        ]
    return venue(*(replace(part, **changes.get(part.id, {})) for part in parts))


def corridor(*middle):
    """Rooms of 10 m in a row, `r0` to `rN`. Each of `middle` changes one after the first."""
    rooms = [room(f"r{n}", 10 * n, **changes) for n, changes in enumerate([{}, *middle, {}])]
    doors = [door(f"d{n}", f"r{n - 1}", f"r{n}", 10 * n, 5) for n in range(1, len(rooms))]
    return venue(*rooms, *doors)


QUEUE = {"crowd": CrowdType.QUEUE}
