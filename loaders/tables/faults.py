"""What is wrong with the rows of a file, gathered so that one message can tell it all."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from crowdmodel.arrays import Flags, Indices
from crowdmodel.errors import InvalidInputError
from loaders.notes import listed
from loaders.tables.cells import Cells, rows_by_key
from loaders.tables.reading import TableReading
from loaders.tables.words import counted, quoted

_MOST_CAUSES = 1000


class Faults:
    def __init__(self, path: Path) -> None:
        self._path = path.as_posix()
        self._causes: dict[tuple[str, str], list[Indices]] = {}
        self._lines: dict[str, list[Indices]] = {}

    def add(self, place: str, lines: Indices, cause: str) -> None:
        self.count(place, lines)
        if len(lines) and len(self._causes) < _MOST_CAUSES:
            self._causes.setdefault((place, cause), []).append(lines)

    def count(self, place: str, lines: Indices) -> None:
        """Lines that are at fault, but too many to explain each."""
        if len(lines):
            self._lines.setdefault(place, []).append(lines)

    def settle(self, reading: TableReading, *, any_valid: bool) -> None:
        """Raise, unless the user asked to skip what is invalid: then note what was left out."""
        if not self._lines:
            return
        total = sum(len(np.unique(np.concatenate(lines))) for lines in self._lines.values())
        summary = f"{self._path} has faults on {counted(total, 'line')}"
        causes = [(*key, np.unique(np.concatenate(lines))) for key, lines in self._causes.items()]
        causes.sort(key=lambda each: (each[0], each[2][0]))
        told = [f"{self._where(place, lines)}: {cause}" for place, cause, lines in causes]
        if not (reading.skip_invalid and any_valid):
            advice = " (--skip-invalid loads the rest)" if any_valid else ""
            raise InvalidInputError(f"{summary}, so nothing was loaded{advice}", told)
        for message in (summary, *told):
            reading.notes.skipped(message)

    def _where(self, place: str, lines: Indices) -> str:
        runs = np.split(lines, np.flatnonzero(np.diff(lines) > 1) + 1)
        spans = [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
        within = place.removeprefix(self._path).lstrip("/ ")
        return f"{within} line{'s' * (len(lines) > 1)} {listed(spans, 20)}".lstrip()


@dataclass(frozen=True, eq=False)
class Rows:
    """The data rows of one table: its columns in use, and where to send their faults."""

    place: str
    lines: Indices
    columns: dict[int, Cells]
    faults: Faults

    def __len__(self) -> int:
        return len(self.lines)

    def only(self, kept: Flags) -> "Rows":
        columns = {column: cells.only(kept) for column, cells in self.columns.items()}
        return Rows(self.place, self.lines[kept], columns, self.faults)

    def reject(self, wrong: Flags, cause: str) -> None:
        self.faults.add(self.place, self.lines[wrong], cause)

    def reject_values(self, cells: Cells, wrong: Flags, what: str, cause: str) -> None:
        """Reject the rows that hold a wrong value, as in: door 'x' is unknown."""
        if not wrong.any():
            return
        self.faults.count(self.place, self.lines[wrong[cells.codes]])
        told = np.flatnonzero((wrong & (np.cumsum(wrong) <= _MOST_CAUSES))[cells.codes])
        for group in rows_by_key(cells.codes[told]):
            value = cells.values[int(cells.codes[told[group[0]]])]
            self.faults.add(self.place, self.lines[told[group]], f"{what} {quoted(value)} {cause}")

    def first_with(self, cells: Cells, value: int) -> str:
        """Where one of the distinct values first stands, for a message."""
        line = self.lines[np.argmax(cells.codes == value)]
        return f"{self.place} line {line}: {quoted(cells.values[int(value)])}"
