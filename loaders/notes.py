"""What a reader did that the file does not say, so that nothing happens silently."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum

_MOST_NAMED = 5


class NoteKind(Enum):
    WARNING = "warning"
    INFERRED = "inferred"
    REPAIRED = "repaired"
    SKIPPED = "skipped"


@dataclass(frozen=True)
class Note:
    kind: NoteKind
    message: str
    subjects: tuple[str, ...]
    """The features that it concerns, if it is not about the whole file."""

    def summary(self) -> str:
        return f"{self.message}: {first_few(self.subjects)}" if self.subjects else self.message


class Notes:
    """Gathers the subjects of each message, so that a report says each thing once."""

    def __init__(self) -> None:
        self._subjects: dict[tuple[NoteKind, str], dict[str, None]] = {}

    def warn(self, message: str, *subjects: str) -> None:
        self._add(NoteKind.WARNING, message, subjects)

    def inferred(self, message: str, *subjects: str) -> None:
        self._add(NoteKind.INFERRED, message, subjects)

    def repaired(self, message: str, *subjects: str) -> None:
        self._add(NoteKind.REPAIRED, message, subjects)

    def skipped(self, message: str, *subjects: str) -> None:
        self._add(NoteKind.SKIPPED, message, subjects)

    def withdraw(self, warning: str, *subjects: str) -> None:
        """For what has been put right since the warning."""
        named = self._subjects.get((NoteKind.WARNING, warning), {})
        for subject in subjects:
            named.pop(subject, None)
        if not named:
            self._subjects.pop((NoteKind.WARNING, warning), None)

    def __iter__(self) -> Iterator[Note]:
        for wanted in NoteKind:
            for (kind, message), subjects in self._subjects.items():
                if kind is wanted:
                    yield Note(kind, message, tuple(subjects))

    def _add(self, kind: NoteKind, message: str, subjects: tuple[str, ...]) -> None:
        self._subjects.setdefault((kind, message), {}).update(dict.fromkeys(subjects))


def listed(items: Sequence[str], most: int = 12) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more


def first_few(names: Sequence[str]) -> str:
    return printable(listed(names, _MOST_NAMED))


def printable(text: str) -> str:
    """Names come from other people's files, so their control characters are kept off the screen."""
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)
