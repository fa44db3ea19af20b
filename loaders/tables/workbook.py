"""The sheets of an .xlsx workbook."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from functools import partial

import fastexcel
import polars as pl

from crowdmodel.errors import InvalidInputError, LimitExceededError
from loaders.files.archives import MAX_READ_BYTES, MEGABYTE, Member
from loaders.notes import listed
from loaders.tables.grid import CELLS_PER_CHUNK, LENGTH, LINE, OVERFLOW, Grid, Row
from loaders.tables.limits import HEAD_ROWS, MAX_WORKBOOK_CELLS
from loaders.tables.words import folded, quoted

_CELL_COLUMN = re.compile(rb' r="([A-Z]{1,3})\d')
_ROW_NUMBER = re.compile(rb' r="(\d{1,9})"')


def is_workbook(member: Member) -> bool:
    magic = member.head(4)
    if magic == b"\xd0\xcf\x11\xe0":
        raise InvalidInputError(
            f"{member.place} is an .xls or an encrypted workbook; save it as .xlsx or CSV"
        )
    return magic == b"PK\x03\x04"


def sheet_grids(member: Member, wanted: str | None) -> Iterator[Grid]:
    """The sheet wanted, or else each visible one."""
    content = member.read()
    try:
        _check_size(member.place, content)
        workbook = fastexcel.read_excel(content)
        names = workbook.sheet_names
        chosen = [name for name in names if wanted is None or folded(name) == folded(wanted)]
        if wanted is not None and not chosen:
            sheets = listed([quoted(name) for name in names])
            raise InvalidInputError(f"{member.place} has no sheet {wanted!r}, only {sheets}")
        for name in chosen:
            sheet = workbook.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
            if wanted is not None or sheet.visible == "visible":
                place = f"{member.place} sheet {quoted(name)}" if names[1:] else member.place
                yield _grid(place, sheet.to_polars().fill_null(""))
    except (fastexcel.FastExcelError, zipfile.BadZipFile, zlib.error, EOFError) as error:
        cause = str(error).partition("\n")[0]
        raise InvalidInputError(f"{member.place} is not a readable workbook ({cause})") from None


def _grid(place: str, cells: pl.DataFrame) -> Grid:
    cells.columns = [str(index) for index in range(cells.width)]
    head = [Row(line, list(row)) for line, row in enumerate(cells.head(HEAD_ROWS).rows(), 1)]
    filled = [row for row in head if row.filled]
    return Grid(place, filled, partial(_chunks, cells), expects_decimal_point=True)


def _chunks(cells: pl.DataFrame, first: int, width: int) -> Iterator[pl.DataFrame]:
    # A sheet's cells cannot slip sideways, so a remark beside the table does no harm.
    rows = cells.select(
        *cells.columns[:width],
        pl.lit("").alias(OVERFLOW),
        pl.lit(width, pl.Int32).alias(LENGTH),
        pl.int_range(1, cells.height + 1, dtype=pl.Int32).alias(LINE),
    )
    return rows.slice(first - 1).iter_slices(CELLS_PER_CHUNK // width)


def _check_size(place: str, content: bytes) -> None:
    """One stray cell far from the table would have the reader allocate all that lies between."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_READ_BYTES:
            limit = f"{MAX_READ_BYTES // MEGABYTE} MB"
            raise LimitExceededError(f"{place} unpacks to over the limit of {limit}; use CSV")
        for name in archive.namelist():
            if "worksheets/" not in name:
                continue
            rows = columns = 0
            with archive.open(name) as xml:
                while piece := xml.read(MEGABYTE) + xml.readline(64):
                    rows = max([rows, *map(int, _ROW_NUMBER.findall(piece))])
                    columns = max([columns, *map(_number, set(_CELL_COLUMN.findall(piece)))])
            if rows * columns > MAX_WORKBOOK_CELLS:
                raise LimitExceededError(
                    f"{place} has a sheet of {rows:,} rows by {columns:,} columns, "
                    f"over the limit of {MAX_WORKBOOK_CELLS:,} cells; use CSV"
                )


def _number(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**power for power, letter in enumerate(letters[::-1]))
