"""What was read from a floor plan, what was done to it, and what cannot be reached."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from crowdmodel.reachability import connected_parts, indoor_arcs, upstream_of
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Model, Partition
from loaders.files.json_files import JsonObject
from loaders.notes import Note, NoteKind, first_few, printable
from loaders.plans.formats import PlanFormat
from loaders.plans.reading import Reading
from loaders.tables.words import counted

_MOST_PARTS_SHOWN = 10


@dataclass(frozen=True)
class _Level:
    level: float
    name: str
    partitions: int
    doors: int


@dataclass
class _Reach:
    """The other partitions as seen from the largest part in which all reach each other."""

    largest: list[Partition]
    cut_off: list[list[Partition]] = field(default_factory=list)
    no_way_in: list[Partition] = field(default_factory=list)
    no_way_back: list[Partition] = field(default_factory=list)


class PlanReport:
    def __init__(
        self, venue: Venue, plan_format: PlanFormat, reading: Reading, model: Model | None
    ) -> None:
        self.model = model
        """`None` while neither the user nor the plan has chosen one."""
        self.skipped_openings = reading.skipped_openings
        self._venue, self._format, self._notes = venue, plan_format, list(reading.notes)
        partitions = Counter(partition.level for partition in venue.partitions)
        doors = Counter(door.position.level for door in venue.doors)
        self._levels = [
            _Level(level, venue.level_name(level), partitions[level], doors[level])
            for level in venue.levels
        ]
        self._entrances = sum(None in (door.from_side, door.to_side) for door in venue.doors)
        self._reach = _reach(venue)

    def warn(self, message: str, *subjects: str) -> None:
        self._notes = [Note(NoteKind.WARNING, message, subjects), *self._notes]

    def as_json(self) -> JsonObject:
        venue = self._venue
        return {
            "id": venue.id,
            "name": venue.name,
            "format": self._format.name,
            "model": self.model and self.model.value,
            "partitions": len(venue.partitions),
            "doors": len(venue.doors),
            "entrances": self._entrances,
            "levels": [vars(level) for level in self._levels],
            "notes": [
                {"kind": note.kind.value, "message": note.message, "subjects": list(note.subjects)}
                for note in self._notes
            ],
            "connected": len(self._reach.largest),
            "unreachable": [list(map(_described, part)) for part in self._reach.cut_off],
            "noWayIn": list(map(_described, self._reach.no_way_in)),
            "noWayBack": list(map(_described, self._reach.no_way_back)),
        }

    def as_text(self) -> str:
        return "\n".join(map(printable, [*self._counts(), *self._remarks(), *self._gaps()]))

    def _counts(self) -> Iterator[str]:
        venue = self._venue
        yield f"{venue.name} (id {venue.id}), read as {self._format.name}"
        yield (
            f"{counted(len(venue.partitions), 'partition')} and "
            f"{counted(len(venue.doors), 'door')}, {self._entrances:,} of them to the outside"
        )
        yield ""
        yield "  level  partitions   doors  name"
        for each in self._levels:
            yield f"  {each.level:5g}  {each.partitions:10,}  {each.doors:6,}  {each.name}"

    def _remarks(self) -> Iterator[str]:
        kind = None
        for note in self._notes:
            if note.kind is not kind:
                kind = note.kind
                yield from ("", f"{kind.value.capitalize()}:")
            yield f"  {note.summary()}"

    def _gaps(self) -> Iterator[str]:
        reach = self._reach
        yield ""
        if len(reach.largest) == len(self._venue.partitions):
            yield "Every partition can be reached from every other."
            return
        yield f"The largest connected part has {counted(len(reach.largest), 'partition')}. Besides:"
        groups = [part for part in reach.cut_off if len(part) > 1]
        alone = [part[0] for part in reach.cut_off if len(part) == 1]
        for part in groups[:_MOST_PARTS_SHOWN]:
            yield f"  {len(part):,} unreachable, but joined to each other: {_named(part)}"
        for what, partitions in (
            ("in more such groups", [each for part in groups[_MOST_PARTS_SHOWN:] for each in part]),
            ("unreachable", [each for each in alone if not each.staff_only]),
            ("unreachable, and for staff only", [each for each in alone if each.staff_only]),
            ("with a way out but no way in", reach.no_way_in),
            ("with a way in but no way back", reach.no_way_back),
        ):
            if partitions:
                yield f"  {len(partitions):,} {what}: {_named(partitions)}"
        yield "--json lists them all, and `crowdpath check --preview plan.html` shows them."


def _reach(venue: Venue) -> _Reach:
    largest, *others = connected_parts(venue)
    arcs = indoor_arcs(venue)
    in_largest = np.isin(np.arange(len(venue.partitions)), largest)
    leads_there, is_reached = upstream_of(in_largest, arcs), upstream_of(in_largest, arcs[:, ::-1])

    reach = _Reach([venue.partitions[index] for index in largest])
    for part in others:
        partitions = [venue.partitions[index] for index in part]
        if leads_there[part[0]]:
            reach.no_way_in += partitions
        elif is_reached[part[0]]:
            reach.no_way_back += partitions
        else:
            reach.cut_off.append(partitions)
    return reach


def _described(partition: Partition) -> JsonObject:
    return {
        "id": partition.id,
        "name": partition.name,
        "level": partition.level,
        "staffOnly": partition.staff_only,
    }


def _named(partitions: list[Partition]) -> str:
    named_first = sorted(partitions, key=lambda partition: not partition.name)
    return first_few([partition.name or partition.id for partition in named_first])
