"""CSV and its kin, streamed in chunks."""

import csv
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice, tee
from typing import TextIO

import polars as pl
from tqdm import tqdm

from crowdmodel.errors import InvalidInputError, LimitExceededError
from loaders.files.archives import Member
from loaders.files.text import Encoding, detect_encoding, open_text
from loaders.tables.grid import CELLS_PER_CHUNK, LENGTH, LINE, Grid, Row, chunk_columns
from loaders.tables.limits import HEAD_ROWS, MAX_LINE_LENGTH, MAX_ROWS
from loaders.tables.reading import TableReading

_SEPARATORS = "\t;|,"
"""The comma comes last, since it also stands in numbers, dates and names."""


def delimited_grids(member: Member, reading: TableReading) -> Iterator[Grid]:
    """The file as each separator in turn would cut it."""
    encoding = detect_encoding(member, reading.encoding)
    if encoding.guessed:
        reading.notes.warn(
            f"not UTF-8, so read as {encoding.name}; if names look wrong, give --encoding",
            member.place,
        )
    with open_text(member, encoding) as text:
        top = list(islice(_lines(member, text), HEAD_ROWS))
    for separator in reading.separator or _SEPARATORS:
        chunks = partial(_chunks, member, encoding, separator, reading.show_progress)
        yield Grid(member.place, _head(top, separator), chunks, separator == ",")


def _lines(member: Member, text: TextIO) -> Iterator[str]:
    for number, line in enumerate(iter(partial(text.readline, MAX_LINE_LENGTH + 1), ""), 1):
        if len(line) > MAX_LINE_LENGTH:
            limit = f"{MAX_LINE_LENGTH:,} characters"
            raise LimitExceededError(f"{member.place} line {number} is over the limit of {limit}")
        if number > MAX_ROWS:
            raise LimitExceededError(f"{member.place} is over the limit of {MAX_ROWS:,} lines")
        yield line


def _head(lines: list[str], separator: str) -> list[Row]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    # A wrong separator may well break the quoting. With the right one, `_chunks` tells of it.
    with suppress(csv.Error):
        for cells in reader:
            rows.append(Row(line, cells))
            line = reader.line_num + 1
    return [row for row in rows if row.filled]


def _chunks(
    member: Member, encoding: Encoding, separator: str, progress: bool, first: int, width: int
) -> Iterator[pl.DataFrame]:
    bar = tqdm(
        desc=f"reading {member.name}",
        total=member.size,
        unit="B",
        unit_scale=True,
        delay=1,
        leave=False,
        disable=None if progress else True,
    )
    with bar, open_text(member, encoding) as text:
        lines = islice(_lines(member, text), first - 1, None)
        while block := list(islice(lines, CELLS_PER_CHUNK // width)):
            bar.update(sum(map(len, block)))
            chunk, end = _regular_chunk(block, first, separator, width), first + len(block)
            if chunk is None:
                rows = _rows(member, chain(block, lines), first, separator)
                chunk, end = _irregular_chunk(rows, end, width)
            yield chunk
            first = end


def _regular_chunk(block: list[str], first: int, separator: str, width: int) -> pl.DataFrame | None:
    """Polars is many times faster than `csv`, given one well-quoted row on each line."""
    mark, lines = rf"\x{{{ord(separator):x}}}", pl.Series(block)
    cell = rf'(?:"(?:[^"]|"")*"|[^"{mark}]*)'
    if not (separator.isascii() and separator != " "):
        return None
    if not lines.str.contains(rf"^{cell}(?:{mark}{cell})*\n?$").all():
        return None
    lengths = lines.str.replace_all('"[^"]*"', "").str.count_matches(mark) + 1
    if (lengths > width + 1).any():
        return None
    text = "".join([separator.join(chunk_columns(width)), "\n", *block])
    cells = pl.read_csv(text.encode(), separator=separator, infer_schema=False)
    return cells.fill_null("").with_columns(
        lengths.cast(pl.Int32).alias(LENGTH),
        pl.int_range(first, first + len(block), dtype=pl.Int32).alias(LINE),
    )


def _irregular_chunk(
    rows: Iterator[tuple[Row, int]], until: int, width: int
) -> tuple[pl.DataFrame, int]:
    """The rows that start before a line, and the line after them."""
    records = []
    for (line, cells), end in rows:
        padding = [""] * (width - len(cells))
        records.append((*cells[:width], *padding, "".join(cells[width:]), len(cells), line))
        if end >= until:
            break
    schema = {**dict.fromkeys(chunk_columns(width), pl.String), LENGTH: pl.Int32, LINE: pl.Int32}
    return pl.DataFrame(records, schema, orient="row"), end


def _rows(
    member: Member, lines: Iterable[str], first: int, separator: str
) -> Iterator[tuple[Row, int]]:
    """Each row, and the line after it."""
    lines, again = tee(chain(lines, ["\n"]))
    parse = partial(csv.reader, delimiter=separator, skipinitialspace=True)
    reader, line = parse(lines), first
    try:
        for cells in reader:
            end = first + reader.line_num
            source = list(islice(again, end - line))
            if len(source) > 1:
                # A stray quote would swallow the rows after it without a word.
                next(parse(source, strict=True))
            yield Row(line, cells), end
            line = end
    except csv.Error:
        raise InvalidInputError(
            f"{member.place} line {line} has a quote that is not closed, "
            f"or a cell over the limit of {csv.field_size_limit():,} characters"
        ) from None
