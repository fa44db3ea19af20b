"""The tables at a path: one file, or those of a zip, a folder or a workbook."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from crowdmodel.errors import InvalidInputError, LimitExceededError
from loaders.files.archives import Member, members
from loaders.tables.cells import Cells
from loaders.tables.delimited import delimited_grids
from loaders.tables.faults import Faults, Rows
from loaders.tables.grid import LENGTH, LINE, OVERFLOW, Grid
from loaders.tables.header import Header, header_by_name, header_by_shape
from loaders.tables.limits import HEAD_ROWS, MAX_CELLS, MAX_COLUMNS
from loaders.tables.reading import TableReading
from loaders.tables.words import folded
from loaders.tables.workbook import is_workbook, sheet_grids

_TABLE_ENDINGS = (".csv", ".tsv", ".tab", ".txt", ".dat", ".data", ".xlsx", ".xlsm", ".xls")
_ROWS_PER_BATCH = 20_000
_SUMMARY = re.compile(r"(grand |sub-?)?(totals?|totale|totaal|sum|summe|gesamt|average|mean)\b")
_REMARK = r"^\s*(#|```|\x1a)"


@dataclass(frozen=True)
class Table:
    grid: Grid
    header: Header
    reading: TableReading

    def read(self, columns: Collection[int], faults: Faults, *, dated: int) -> Rows:
        """Streams the file and keeps the columns given. Each data row has a date in `dated`."""
        parts: dict[int, list[Cells]] = {column: [] for column in columns}
        lines = []
        for batch in self._batches(sorted(parts), faults, dated):
            lines.append(batch[LINE].to_numpy())
            for column, own in parts.items():
                own.append(Cells.of(batch[str(column)]))
        cells = {column: Cells.stacked(parts.pop(column)) for column in list(parts)}
        return Rows(self.grid.place, np.concatenate(lines), cells, faults)

    def _batches(self, used: list[int], faults: Faults, dated: int) -> Iterator[pl.DataFrame]:
        """At least one. A wide table's chunks are too short to be worth compacting singly."""
        schema = {LINE: pl.Int32, **dict.fromkeys(map(str, used), pl.String)}
        batch, cells = pl.DataFrame(schema=schema), 0
        for chunk in self.grid.chunks(self.header.first_line, len(self.header.names)):
            rows = self._whole(self._data(chunk, dated), used[-1], faults)
            if (cells := cells + len(rows) * len(used)) > MAX_CELLS:
                limit = f"{MAX_CELLS:,} cells in use"
                raise LimitExceededError(f"{self.grid.place} is over the limit of {limit}")
            if len(batch) >= _ROWS_PER_BATCH:
                yield batch
                batch = batch.clear()
            batch = batch.vstack(rows[batch.columns])
        yield batch

    def _data(self, chunk: pl.DataFrame, dated: int) -> pl.DataFrame:
        """Without blank rows, remarks, units, totals and repeats of the header."""
        is_remark = pl.col("0").str.contains(_REMARK) & (pl.col(LENGTH) == 1)
        undated = chunk.filter(~pl.col(str(dated)).str.contains(r"\d") | is_remark)
        if undated.is_empty():
            return chunk
        rows = undated.select(LINE, pl.exclude(LINE, LENGTH)).iter_rows()
        other = [line for line, *cells in rows if self._is_no_data(line, cells)]
        return chunk.filter(~pl.col(LINE).is_in(other))

    def _is_no_data(self, line: int, cells: list[str]) -> bool:
        filled = [text for cell in cells if cell and (text := folded(cell))]
        if not filled or re.match(_REMARK, filled[0]):
            return True
        if filled == [folded(name) for name in self.header.names if name.strip()]:
            return True
        is_units = line == self.header.first_line and not re.search(r"\d", "".join(filled))
        if is_units or _SUMMARY.match(filled[0]):
            what = "units" if is_units else "totals"
            self.reading.notes.skipped(f"a row of {what}", f"{self.grid.place} line {line}")
            return True
        return False

    def _whole(self, chunk: pl.DataFrame, last_used: int, faults: Faults) -> pl.DataFrame:
        """Without the rows that are cut short, or whose cells have slipped sideways."""
        width, lines = len(self.header.names), chunk[LINE].to_numpy()
        long = (chunk[OVERFLOW].str.strip_chars() != "").to_numpy()
        short = (chunk[LENGTH] <= last_used).to_numpy()
        faults.add(self.grid.place, lines[long], f"more cells than the table's {width} columns")
        faults.add(self.grid.place, lines[short], f"fewer cells than the table's {width} columns")
        return chunk.filter(~(long | short))


def open_tables(path: Path, reading: TableReading) -> Iterator[Table]:
    """What holds no table, such as a read-me beside the data, is passed over with a note."""
    files, found, empty = members(path), False, True
    for member in files:
        if files[1:] and not member.name.endswith(_TABLE_ENDINGS):
            reading.notes.skipped("not a table", member.place)
            continue
        for grids in _ways_to_cut(member, reading):
            empty &= not grids[0].head
            if table := _table(grids, reading):
                found = True
                yield table
            elif grids[0].head:
                reading.notes.skipped("not a table with times", grids[0].place)
    if not found and empty:
        raise InvalidInputError(f"{path} {'holds no table' if files[1:] else 'is empty'}")
    if not found:
        raise InvalidInputError(
            f"{path} has no table with a column of times in its first {HEAD_ROWS} lines; "
            "if it should, give --time-column, --date-column or --separator"
        )


def _ways_to_cut(member: Member, reading: TableReading) -> Iterable[list[Grid]]:
    if is_workbook(member):
        return ([grid] for grid in sheet_grids(member, reading.sheet))
    return [list(delimited_grids(member, reading))]


def _table(grids: list[Grid], reading: TableReading) -> Table | None:
    if any(len(row.cells) > MAX_COLUMNS for grid in grids for row in grid.head):
        raise LimitExceededError(f"{grids[0].place} is over the limit of {MAX_COLUMNS:,} columns")
    for find in (header_by_name, header_by_shape):
        for grid in grids:
            if header := find(grid, reading):
                return Table(grid, header, reading)
    return None
