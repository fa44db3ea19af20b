"""Count files to reports.

The text is streamed, and only numbers are kept. They are all checked before any is handed on,
since a date order, a repeated hour or a duplicate may show only on the last line.
"""

from collections import defaultdict
from pathlib import Path
from typing import TypeVar

import numpy as np

from crowdmodel.errors import InvalidInputError
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.cumulative import assumptions
from crowdmodel.venue import Venue
from loaders.counts.combining import Combiner
from loaders.counts.names import Names
from loaders.counts.people import with_people_summed
from loaders.counts.reading import CountReading
from loaders.counts.series import FIRST_TOTAL, Series, read_series
from loaders.counts.zeros import Zeros
from loaders.tables.faults import Faults
from loaders.tables.table import open_tables

R = TypeVar("R", FlowReports, PopulationReports)


def read_flows(path: Path, venue: Venue, reading: CountReading | None = None) -> FlowReports:
    """One report a door and time, in order of time. `place` indexes the venue's doors."""
    reading = reading or CountReading()
    flows = _read(FlowReports, path, venue, Names("door", venue.doors, reading), reading)
    if not np.isnan(flows.totals).all():
        for assumption in assumptions(flows, venue):
            reading.notes.inferred(assumption)
    return flows


def read_populations(
    path: Path, venue: Venue, reading: CountReading | None = None
) -> PopulationReports:
    """One report a partition and time, in order of time. `place` indexes the venue's partitions."""
    reading = reading or CountReading()
    names = Names("partition", venue.partitions, reading)
    return _read(PopulationReports, path, venue, names, reading)


def _read(kind: type[R], path: Path, venue: Venue, names: Names, reading: CountReading) -> R:
    faults = Faults(path)
    by_place: dict[int, list[Series]] = defaultdict(list)
    for table in open_tables(path, reading):
        of_table = read_series(table, names, reading, venue.zone_info, faults)
        for series in with_people_summed(of_table, reading):
            if len(series.times):
                by_place[series.place].append(series)

    combiner = Combiner(reading, faults, _zeros(by_place, reading), len(kind.COLUMNS))
    ids = tuple(place.id for place in names.places)
    batches = []
    while by_place:
        place = next(iter(by_place))
        times, figures = combiner.reports(names.places[place], by_place.pop(place))
        batches.append(kind(ids, np.full(len(times), place, dtype=np.int32), times, figures))
    reports = kind.joined(batches).within(venue)
    batches.clear()

    faults.settle(reading, any_valid=len(reports) > 0)
    reports.check()
    if combiner.zeros:
        reading.notes.inferred(f"{combiner.zeros.filled:,} figures left out were taken as zeros")
    return reports[np.lexsort((reports.place, reports.time))]


def _zeros(by_place: dict[int, list[Series]], reading: CountReading) -> Zeros | None:
    series = [each for own in by_place.values() for each in own]
    for flag, given in (
        ("--omits-zeros", reading.omits_zeros),
        ("--blanks-are-zeros", reading.blanks_are_zeros),
        ("--row-per-person", reading.row_per_person),
    ):
        if given and (reading.cumulative or any(each.figure >= FIRST_TOTAL for each in series)):
            raise InvalidInputError(f"{flag} is for counts, and this file has running totals")
    sums_people = reading.row_per_person and reading.interval is not None
    return Zeros.among(series, reading) if series and (reading.omits_zeros or sums_people) else None
