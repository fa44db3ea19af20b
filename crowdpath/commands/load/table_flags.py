"""The flags of every command that reads a table, and its report of what it did."""

import argparse
import math
import sys
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeVar

from crowdmodel.instants import now
from graphstore import MAX_CLOCK_LEAD
from loaders.notes import Notes, listed, printable
from loaders.tables.reading import TableReading

R = TypeVar("R", bound=TableReading)

_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}
_LARGEST_NUMBER = 1e7


def add_table_flags(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "A COLUMN is its name or its number, from 1."
    add = parser.add_argument
    add("path", type=Path, metavar="PATH", help="a text table, .xlsx, .gz, .zip or a folder")
    add("--venue", required=True, metavar="ID", help="the stored venue that it is about")
    add("--skip-invalid", action="store_true", help="load the valid rows, and list the others")
    add("--dry-run", action="store_true", help="tell what would be loaded, and store nothing")

    add = parser.add_argument_group("the file (found out unless given)").add_argument
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1252")
    add("--separator", type=_separator, metavar="CHAR", help="one character, tab or space")
    add("--sheet", metavar="NAME", help="of a workbook; otherwise every visible one")
    add("--no-header", dest="has_header", action="store_false", help="the first row is data")
    add("--decimal", choices=("point", "comma"), help="the mark before a fraction")

    add = parser.add_argument_group("times").add_argument
    add("--time-column", metavar="COLUMN", help="the whole time, or the time of day")
    add(
        "--date-column",
        dest="date_columns",
        action="append",
        metavar="COLUMN",
        help="the date; repeat it for a date in several columns",
    )
    add("--date-order", choices=("dmy", "mdy", "ymd"), help="of a date like 01/02/03")
    add("--timezone", metavar="ZONE", help="of times with no offset, instead of the venue's")
    add(
        "--repeated-hour",
        choices=("first", "second"),
        help="which pass a time means when the clocks go back, if the file does not show it",
    )
    add(
        "--keep-skipped-hour",
        action="store_true",
        help="move a time that the clocks skipped on by as much as they jumped",
    )


def reading_from(kind: type[R], arguments: argparse.Namespace, **settings: Any) -> R:
    """Each flag that was given sets the field of its name."""
    for field in fields(kind):
        if (value := getattr(arguments, field.name, None)) is not None:
            settings[field.name] = tuple(value) if isinstance(value, list) else value
    settings.setdefault("latest", now() + MAX_CLOCK_LEAD)
    return kind(show_progress=True, **settings)


def print_notes(notes: Notes) -> None:
    for note in notes:
        subjects = f": {listed(note.subjects)}" if note.subjects else ""
        print(printable(f"{note.kind.value}: {note.message}{subjects}"), file=sys.stderr)


def number(text: str) -> float:
    if not (math.isfinite(value := float(text)) and abs(value) <= _LARGEST_NUMBER):
        raise argparse.ArgumentTypeError(f"{text} is beyond {_LARGEST_NUMBER:,.0f}")
    return value


def positive_number(text: str) -> float:
    if (value := number(text)) <= 0:
        raise argparse.ArgumentTypeError(f"{text} is not above 0")
    return value


def _separator(text: str) -> str:
    separator = _SEPARATOR_NAMES.get(text.lower(), text)
    if len(separator) != 1 or separator in '"\r\n' or separator.isalnum():
        raise argparse.ArgumentTypeError("give one punctuation mark, tab or space")
    return separator
