"""Timetables to events."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

import numpy as np

from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import SECOND, to_datetime, to_millis
from crowdmodel.reports.events import Event
from crowdmodel.venue import Venue
from loaders.counts.figures import read_figures
from loaders.counts.names import Names
from loaders.counts.places import find_name_columns, read_places
from loaders.counts.reading import EventReading
from loaders.tables.faults import Faults, Rows
from loaders.tables.formulas import unguarded
from loaders.tables.header import Header
from loaders.tables.table import Table, open_tables
from loaders.tables.time_columns import TimeColumns
from loaders.tables.times.instants import read_times
from loaders.tables.words import folded, quoted

_PARTITION_HEADINGS = (
    *("partition", "partitionid", "room", "roomid", "zone", "space"),
    *("place", "location", "platform", "gate"),
)
_KIND_HEADINGS = ("kind", "type", "eventkind", "eventtype", "category")
_ID_HEADINGS = ("id", "eventid", "uid")
_PEOPLE_HEADINGS = ("people", "persons", "passengers", "pax", "attendees", "attendance", "count")


class _Line(NamedTuple):
    """An event and where it stands. Its id is blank if the file gives none."""

    event: Event
    source: str
    number: int

    def reject(self, faults: Faults, cause: str) -> None:
        faults.add(self.source, np.array([self.number], dtype=np.int32), cause)


@dataclass(frozen=True)
class _Columns:
    times: TimeColumns
    partition: tuple[int, ...]
    kind: int | None
    id: int | None
    people: int | None

    @classmethod
    def find(cls, header: Header, reading: EventReading) -> _Columns:
        found = cls(
            TimeColumns.find(header, reading, of_start=True),
            find_name_columns(header, "partition", reading, _PARTITION_HEADINGS),
            header.find(reading.kind_column, "--kind-column", _KIND_HEADINGS),
            header.find(reading.id_column, "--id-column", _ID_HEADINGS),
            header.find(reading.people_column, "--people-column", _PEOPLE_HEADINGS),
        )
        if not found.partition and reading.place is None:
            advice = "give --partition-column, or --partition ID if the whole file is about one"
            raise header.lacks("column of partitions", advice)
        if found.kind is None and reading.kind is None:
            advice = "give --kind-column, or --kind WORD if all its events are of one"
            raise header.lacks("column of kinds", advice)
        header.check_roles(found.used)
        return replace(found, id=None) if reading.ignore_ids else found

    @property
    def used(self) -> list[int]:
        optional = [each for each in (self.kind, self.id, self.people) if each is not None]
        return [*self.times.columns, *self.partition, *optional]


def read_events(path: Path, venue: Venue, reading: EventReading | None = None) -> list[Event]:
    """The events of a timetable, in order of time.

    An event with no id gets one from its time, partition and kind, so loading a file twice
    changes nothing.
    """
    reading = reading or EventReading()
    faults, names = Faults(path), Names("partition", venue.partitions, reading)
    lines = [
        line
        for table in open_tables(path, reading)
        for line in _lines(table, names, venue, reading, faults)
    ]
    events = _once_each(_valid(_with_ids(lines, reading), venue, faults), faults)
    faults.settle(reading, any_valid=bool(events))
    return sorted(events, key=lambda event: (event.time, event.id))


def _lines(
    table: Table, names: Names, venue: Venue, reading: EventReading, faults: Faults
) -> Iterator[_Line]:
    columns = _Columns.find(table.header, reading)
    rows = table.read(columns.used, faults, dated=columns.times.dates[0])
    rows, places, targets = read_places(rows, columns.partition, names, reading)
    zone = columns.times.zone(table.header, reading, venue.zone_info)
    every_row = np.ones(len(rows), dtype=bool)
    stamps = columns.times.cells(rows)
    times = read_times(
        stamps, rows, reading, zone, series=places.codes, matters=every_row, of_start=True
    )
    people, valid = np.full(len(rows), np.nan), times.valid
    if columns.people is not None:
        figures = read_figures(table, rows, [columns.people], reading)[columns.people]
        codes = rows.columns[columns.people].codes
        people, valid = figures.counts[codes], valid & ~figures.wrong[codes]
    kinds, ids = _texts(rows, columns.kind), _texts(rows, columns.id)
    for row in np.flatnonzero(valid):
        if (target := targets[places.codes[row]]) is None:
            continue
        event = Event(
            id=ids[row],
            time=to_datetime(times.instants[row] + round(reading.shift * SECOND)),
            partition=names.places[target.place].id,
            kind=kinds[row] or reading.kind or "",
            people=None if np.isnan(people[row]) else float(people[row]),
        )
        yield _Line(event, rows.place, int(rows.lines[row]))


def _texts(rows: Rows, column: int | None) -> list[str]:
    if column is None:
        return [""] * len(rows)
    cells = rows.columns[column]
    texts = [unguarded(cell.strip()) for cell in cells.values]
    return [texts[code] for code in cells.codes]


def _with_ids(lines: Iterable[_Line], reading: EventReading) -> Iterator[_Line]:
    """`people` is no part of an id that we make, so a corrected figure replaces the old one."""
    seen: Counter[str] = Counter()
    for line in lines:
        event = line.event
        if event.id:
            yield line
            continue
        content = repr((to_millis(event.time), event.partition, folded(event.kind)))
        id_ = f"{event.time:%Y%m%dT%H%M}Z-{sha256(content.encode()).hexdigest()[:12]}"
        seen[id_] += 1
        if seen[id_] > 1:
            message = "events of one kind at the same time and place were all kept"
            reading.notes.warn(message, f"{line.source} line {line.number}")
            id_ = f"{id_}-{seen[id_]}"
        yield line._replace(event=replace(event, id=id_))


def _valid(lines: Iterable[_Line], venue: Venue, faults: Faults) -> Iterator[_Line]:
    for line in lines:
        try:
            line.event.check(venue)
        except InvalidInputError as error:
            line.reject(faults, "; ".join(error.faults))
        else:
            yield line


def _once_each(lines: Iterable[_Line], faults: Faults) -> list[Event]:
    by_id: dict[str, list[_Line]] = defaultdict(list)
    for line in lines:
        by_id[line.event.id].append(line)
    events = []
    for id_, own in by_id.items():
        if all(line.event == own[0].event for line in own):
            events.append(own[0].event)
            continue
        for line in own:
            line.reject(faults, f"different events have the id {quoted(id_)}; give --ignore-ids")
    return events
