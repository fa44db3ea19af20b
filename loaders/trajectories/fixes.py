"""Where each object was seen, and when. Its id goes no further than this module."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from crowdmodel.arrays import Floats
from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import Millis
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Coordinates, Point
from loaders.notes import listed
from loaders.tables.faults import Faults, Rows
from loaders.tables.header import Header
from loaders.tables.numbers import read_numbers
from loaders.tables.table import Table, open_tables
from loaders.tables.time_columns import TimeColumns
from loaders.tables.times.instants import read_times
from loaders.tables.words import folded
from loaders.trajectories.reading import TrajectoryReading

_OBJECTS = ("object", "person", "user", "device", "mac", "tag", "track", "trajectory")
_HEADINGS = {
    "object": (*_OBJECTS, *(f"{word}id" for word in _OBJECTS), "id", "macaddress"),
    "x": ("x", "lon", "lng", "long", "longitude"),
    "y": ("y", "lat", "latitude"),
    "level": ("level", "floor", "ordinal"),
}
_FURTHEST = {Coordinates.WGS84: (180.0, 90.0), Coordinates.LOCAL: (1e9, 1e9)}


class Fix(NamedTuple):
    time: Millis
    point: Point


def read_fixes(path: Path, venue: Venue, reading: TrajectoryReading) -> pl.DataFrame:
    """The columns `object` (a number), `time`, `x`, `y` and `level`, sorted by them in turn."""
    faults = Faults(path)
    fixes = pl.concat(_fixes(table, venue, reading, faults) for table in open_tables(path, reading))
    faults.settle(reading, any_valid=len(fixes) > 0)
    return fixes.with_columns(pl.col("object").rank("dense")).sort(pl.all())


def tracks_of(fixes: pl.DataFrame, longest_gap: Millis | None) -> Iterator[list[Fix]]:
    """Each object's fixes. After a longer gap it is taken for a new one."""
    starts = fixes["object"].diff() != 0
    if longest_gap is not None:
        starts |= fixes["time"].diff() > longest_gap
    edges = [*starts.fill_null(True).arg_true(), len(fixes)]
    for start, end in pairwise(edges):
        rows = fixes[start:end].iter_rows()
        yield [Fix(time, Point(x, y, level)) for _, time, x, y, level in rows]


def _fixes(table: Table, venue: Venue, reading: TrajectoryReading, faults: Faults) -> pl.DataFrame:
    header = table.header
    when = TimeColumns.find(header, reading)
    who = _column(header, "object", reading.object_column)
    xy = [_column(header, "x", reading.x_column), _column(header, "y", reading.y_column)]
    level = _level_column(header, venue, reading)
    numeric = xy if level is None else [*xy, level]
    rows = table.read([*when.columns, who, *numeric], faults, dated=when.dates[0])

    objects = rows.columns[who]
    ids = objects.tidied().values
    if ids.n_unique() < objects.values.str.strip_chars().n_unique():
        reading.notes.inferred("ids that differ only in letter case or spacing are one object")
    valid = (ids != "").to_numpy()[objects.codes]
    rows.reject(~valid, "the object is blank")
    zone = when.zone(header, reading, venue.zone_info)
    times = read_times(when.cells(rows), rows, reading, zone, series=objects.codes, matters=valid)
    fixes = {"object": ids.gather(objects.codes), "time": pl.Series(times.instants)}

    numbers = read_numbers(table, rows, numeric)
    for name, column, furthest in zip("xy", xy, _FURTHEST[venue.coordinates], strict=True):
        cells, wrong = rows.columns[column], ~(np.abs(numbers[column]) <= furthest)
        rows.reject_values(cells, wrong, name, f"is not a number within ±{furthest:,.0f}")
        fixes[name] = pl.Series(np.where(wrong, np.nan, numbers[column])[cells.codes])
    if level is None:
        only = venue.levels[0] if reading.level is None else reading.level
        fixes["level"] = pl.Series(np.full(len(rows), float(only)))
    else:
        fixes["level"] = pl.Series(_levels(rows, level, numbers[level], venue))
    return pl.DataFrame(fixes).filter(valid & times.valid).drop_nans()


def _column(header: Header, role: str, stated: str | None) -> int:
    column = header.find(stated, f"--{role}-column", _HEADINGS[role])
    if column is None:
        raise header.lacks(f"column {role!r}", f"give --{role}-column")
    return column


def _level_column(header: Header, venue: Venue, reading: TrajectoryReading) -> int | None:
    if reading.level is not None:
        if reading.level not in venue.levels:
            raise InvalidInputError(f"the level {reading.level:g} {_not_a_level(venue)}")
        return None
    column = header.find(reading.level_column, "--level-column", _HEADINGS["level"])
    if column is None and len(venue.levels) > 1:
        raise header.lacks("column 'level'", "give --level-column, or --level for the whole file")
    return column


def _levels(rows: Rows, column: int, numbers: Floats, venue: Venue) -> Floats:
    cells = rows.columns[column]
    named = {folded(venue.level_name(level)): level for level in venue.levels}
    by_name = [named.get(folded(text), np.nan) for text in cells.values]
    levels = np.where(np.isnan(numbers), by_name, numbers)
    wrong = ~np.isin(levels, venue.levels)
    rows.reject_values(cells, wrong, "level", _not_a_level(venue))
    return np.where(wrong, np.nan, levels)[cells.codes]


def _not_a_level(venue: Venue) -> str:
    return f"is none of the venue's ({listed([f'{level:g}' for level in venue.levels])})"
