"""The rows of a feed's files, also after a spreadsheet has saved them."""

import csv
import io
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from crowdmodel.errors import InvalidInputError
from loaders.files.archives import Member
from loaders.plans.reading import Reading

_LINES_BEFORE_HEADER = 10
_GROUPED_OR_DECIMAL = re.compile(r"[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class FeedRow:
    place: str
    """The file and the line."""
    cells: dict[str, str]
    faults: list[str]
    """Where the faults of its values are put."""

    def text(self, column: str) -> str | None:
        return self.cells.get(column) or None

    def number(self, column: str, low: float = -math.inf, high: float = math.inf) -> float | None:
        if (text := self.text(column)) is None:
            return None
        try:
            number = float(text.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
        except ValueError:
            number = math.nan
        if _GROUPED_OR_DECIMAL.fullmatch(text):
            self.fault(f"{column} {text!r} has two readings; write it with a point or no comma")
        elif not math.isfinite(number):
            self.fault(f"{column} must be a number, not {text[:40]!r}")
        elif not low <= number <= high:
            wanted = f"{low:g} or more" if high == math.inf else f"from {low:g} to {high:g}"
            self.fault(f"{column} must be {wanted}, not {number:g}")
        else:
            return number
        return None

    def fault(self, cause: str) -> None:
        self.faults.append(f"{self.place}: {cause}")


def read_rows(file: Member, required: tuple[str, ...], reading: Reading) -> Iterator[FeedRow]:
    text = reading.text(file)
    above, separator = _header(text, required, file.place)
    lines = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    header: list[str] = []
    try:
        for cells in lines:
            if lines.line_num <= above or not "".join(cells).strip():
                continue
            if not header or _columns(cells[:1]) == header[:1] != [""]:
                header = _columns(cells)
                continue
            row = FeedRow(
                f"{file.name}, line {lines.line_num}",
                {column: cell.strip() for column, cell in zip(header, cells, strict=False)},
                [],
            )
            if "".join(cells[len(header) :]).strip():
                row.fault(f"it has {len(cells)} values for {len(header)} columns")
            for column in required:
                if row.text(column) is None:
                    row.fault(f"it has no {column}")
            yield row
    except csv.Error as error:
        raise InvalidInputError(f"{file.place}, line {lines.line_num}: {error}") from None


def _header(text: str, required: tuple[str, ...], place: str) -> tuple[int, str]:
    """How many lines stand above the header, and the separator."""
    for above, line in enumerate(text.split("\n", _LINES_BEFORE_HEADER)[:_LINES_BEFORE_HEADER]):
        for separator in ",;\t|":
            if set(required) <= set(_columns(line.replace('"', "").split(separator))):
                return above, max(",;\t|", key=line.count)
    raise InvalidInputError(f"{place}, line 1: the header must have {', '.join(required)}")


def _columns(cells: list[str]) -> list[str]:
    return [re.sub(r"[\s-]+", "_", cell.strip().lower()) for cell in cells]
