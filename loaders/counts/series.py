"""A table taken apart into series: the figures of one counter in one direction."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import tzinfo

import numpy as np

from crowdmodel.arrays import Flags, Floats, Indices, Ints
from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import SECOND
from crowdmodel.venue.plan import Door
from loaders.counts.figures import Figures, read_figures
from loaders.counts.layout import FigureColumn, Layout
from loaders.counts.names import DIRECTIONS, FORWARD, Names, Target
from loaders.counts.places import read_places
from loaders.counts.reading import CountReading
from loaders.tables.cells import Cells, rows_by_key
from loaders.tables.faults import Faults, Rows
from loaders.tables.table import Table
from loaders.tables.times.instants import Times, common_step, read_times
from loaders.tables.words import folded

FIRST_TOTAL = 2
"""Among the figures of a flow report, the totals follow the counts."""
WAIT = 1
"""Among the figures of a head count, the wait follows the count."""
_SURELY_PEOPLE = 4
"""So many reports in a row are not all of one person by chance."""


@dataclass(frozen=True, eq=False)
class Series:
    place: int
    figure: int
    """Its column among the figures of a report."""
    counter: str
    source: str
    lines: Indices
    times: Ints
    values: Floats
    moved: Flags
    blank: Flags
    """Where the cell is empty."""
    is_per_person: bool
    """Each value is of its own people, so that values of one time add up."""
    is_column: bool
    """The counter has a column to itself, so it cannot leave out a row."""


def read_series(
    table: Table, names: Names, reading: CountReading, zone: tzinfo, faults: Faults
) -> Iterator[Series]:
    """A figure that is missing or at fault stays as NaN, so that it is not taken for a gap."""
    layout = Layout.find(table.header, names, reading)
    rows = table.read(layout.columns, faults, dated=layout.times.dates[0])
    rows, counters, targets = read_places(rows, layout.name_columns, names, reading)
    ways, directions = _directions(layout, rows, names)
    keys = counters.codes * np.int64(len(ways.values)) + ways.codes
    figures = read_figures(table, rows, layout.figure_columns, reading)

    given = np.full(len(rows), not figures)
    spoilt = np.zeros(len(rows), dtype=bool)
    for column, (counts, wrong, _) in figures.items():
        given |= ~np.isnan(counts)[rows.columns[column].codes]
        if not layout.is_wide:
            spoilt |= wrong[rows.columns[column].codes]
    zone = layout.times.zone(table.header, reading, zone)
    times = read_times(layout.times.cells(rows), rows, reading, zone, series=keys, matters=given)
    is_per_person = names.kind == "door" and _is_per_person(layout, rows, figures, reading)
    if names.kind == "door" and not is_per_person:
        _warn_of_starts(table, layout, times, reading)

    for group in rows_by_key(keys):
        name, way = int(counters.codes[group[0]]), int(ways.codes[group[0]])
        if way not in directions:
            continue
        own = group[times.valid[group]]
        lines, moved = rows.lines[own], times.moved[own]
        instants = times.instants[own] + round(reading.shift * SECOND)
        for each in layout.figures:
            if (target := each.counter or targets[name]) is None:
                continue
            # A place's id and its name are one counter, but each name in the user's map is its own.
            counter = counters.values[name]
            counter = counter if reading.place or names.mapped(counter) else ""
            values, blank = np.ones(len(own)), np.broadcast_to(False, len(own))
            if each.column is not None:
                counter = table.header.label(each.column) if each.counter else counter
                codes = rows.columns[each.column].codes[own]
                values = figures[each.column].counts[codes] * (each.wait_unit or 1)
                blank = figures[each.column].blank[codes] & ~spoilt[own]
                values[spoilt[own]] = np.nan
            yield Series(
                place=target.place,
                figure=_figure(each, target, directions[way], names, reading),
                counter=folded(counter),
                source=rows.place,
                lines=lines,
                times=instants,
                values=values,
                moved=moved,
                blank=blank,
                is_per_person=is_per_person,
                is_column=layout.is_wide,
            )


def _is_per_person(
    layout: Layout, rows: Rows, figures: dict[int, Figures], reading: CountReading
) -> bool:
    """As the user says, or because no row counts anything but one person."""
    if reading.row_per_person:
        return True
    if not figures:
        reading.notes.inferred("each row is one person; if not, give --count-column")
        return True
    if reading.duplicates or len(rows) < _SURELY_PEOPLE or len(figures) > 2:
        return False
    if any(each.is_total for each in layout.figures):
        return False
    people = sum(np.nan_to_num(own.counts)[rows.columns[at].codes] for at, own in figures.items())
    if np.any(people != 1):
        return False
    reading.notes.inferred("each row is one person; if rows repeat, give --duplicates last")
    return True


def _warn_of_starts(table: Table, layout: Layout, times: Times, reading: CountReading) -> None:
    if reading.shift or reading.cumulative or not layout.times.names_start(table.header):
        return
    step = common_step(np.diff(np.unique(times.instants[times.valid])).astype(np.int64))
    reading.notes.warn(
        "the times are headed as starts, but a report is stamped at the end of its interval; "
        f"give --shift {step // SECOND if step else 'SECONDS'}"
    )


def _directions(layout: Layout, rows: Rows, names: Names) -> tuple[Cells, dict[int, int | None]]:
    """Each row's word for its direction, and the meaning of each distinct one that is known."""
    if layout.direction_column is None:
        return Cells.repeating("", len(rows)), {0: None}
    cells = rows.columns[layout.direction_column]
    meanings = [names.direction(word) for word in cells.values]
    unknown = np.array([meaning is None for meaning in meanings], dtype=bool)
    advice = "give --forward-value or --backward-value"
    rows.reject_values(cells, unknown, "direction", f"is unknown; {advice}")
    return cells, {code: meaning for code, meaning in enumerate(meanings) if meaning is not None}


def _figure(
    column: FigureColumn, target: Target, of_row: int | None, names: Names, reading: CountReading
) -> int:
    door = names.places[target.place]
    if not isinstance(door, Door):
        return 0 if column.wait_unit is None else WAIT
    direction = of_row if column.direction is None else column.direction
    if direction is not None:
        # A counter that is mapped to `backward` faces the other way.
        direction ^= target.direction or FORWARD
    elif target.direction is not None:
        direction = target.direction
    elif reading.direction is not None or door.oneway:
        direction = DIRECTIONS[reading.direction or "forward"]
    else:
        raise InvalidInputError(
            f"the file does not say which way people passed door {door.id!r}; give --direction, "
            f"--direction-column, or --map NAME={door.id}:forward"
        )
    return direction + FIRST_TOTAL * column.is_total
