"""The levels of a model: its storeys that have spaces, numbered from the ground."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median_low

from loaders.notes import Notes, first_few
from loaders.plans.guessing.levels import guessed_level
from loaders.plans.ifc.model import BuildingModel, IfcPart, Room, Storey
from loaders.plans.mapping.sections import Section
from loaders.tables.words import folded

KNEE, HEAD = 0.5, 1.8
"""Metres above the floor. What is built between these heights is in the way."""
LARGEST_STEP = 0.6
"""Metres between a tread and the floor that it leads to, or between two floors that are open."""

_SAME_LEVEL = 1.0
"""Metres. Storeys this close in height, such as those of two wings, are one level."""
_HEADROOM = 2.0


@dataclass(frozen=True)
class Level:
    number: float
    name: str | None
    height: float
    """Of its floor."""
    rooms: list[Room]


@dataclass
class _Group:
    height: float
    storeys: list[Storey]
    rooms: list[Room]

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(storey.name for storey in self.storeys if storey.name))


def levels_of(model: BuildingModel, section: Section, notes: Notes) -> list[Level]:
    """From the lowest up."""
    groups = _groups(model, notes)
    ground = _ground(groups, section)
    if len(groups) > 1 and section.text("groundStorey") is None:
        name = next(iter(groups[ground].names), f"at {groups[ground].height:.1f} m")
        notes.inferred("the ground floor, unless `groundStorey` under [ifc] names another", name)
    return [
        Level(float(number - ground), next(iter(group.names), None), group.height, group.rooms)
        for number, group in enumerate(groups)
    ]


def levels_reached(element: IfcPart, levels: Sequence[Level]) -> list[Level]:
    """Those from whose floor one could walk into it."""
    low, high = element.bottom - LARGEST_STEP, element.top - HEAD
    return [level for level in levels if low <= level.height <= high]


def _groups(model: BuildingModel, notes: Notes) -> list[_Group]:
    by_storey = defaultdict(list)
    for room in model.rooms:
        by_storey[room.storey].append(room)
    strays, found = by_storey.pop(None, []), []
    for id_, rooms in by_storey.items():
        height = median_low(room.bottom for room in rooms)
        # Where a space is wins over where the model files it.
        strays += [room for room in rooms if abs(room.bottom - height) >= _HEADROOM]
        own = [room for room in rooms if abs(room.bottom - height) < _HEADROOM]
        found.append(_Group(height, [model.storeys[id_ or ""]], own))
    for room in strays:
        if by_storey and 0 < room.top - room.bottom < HEAD:
            notes.skipped("spaces too low to stand in, such as those above ceilings", room.id)
        else:
            found.append(_Group(room.bottom, [], [room]))

    groups: list[_Group] = []
    for group in sorted(found, key=lambda group: group.height):
        if groups and group.height - groups[-1].height < _SAME_LEVEL:
            if len(group.rooms) > len(groups[-1].rooms):
                group, groups[-1] = groups[-1], group
            groups[-1].storeys += group.storeys
            groups[-1].rooms += group.rooms
        else:
            groups.append(group)
    return groups


def _ground(groups: list[_Group], section: Section) -> int:
    if stated := section.text("groundStorey"):
        for number, group in enumerate(groups):
            if folded(stated) in map(folded, group.names):
                return number
        names = [name for group in groups for name in group.names]
        raise section.fault(
            "groundStorey", f"names no storey with spaces; there are {first_few(names)}"
        )

    def likelihood(group: _Group) -> tuple[bool, ...]:
        named = {guessed_level(name) for name in group.names}
        return (
            any(storey.is_entrance for storey in group.storeys),
            any(level is None or level >= 0 for level in named) or not named,
            0 in named and abs(group.height) < _HEADROOM,
            abs(group.height) < _HEADROOM,
            0 in named,
        )

    return groups.index(max(groups, key=likelihood))
