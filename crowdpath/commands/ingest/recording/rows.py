"""Reports as plain rows, and their write to the store."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from threading import Event
from typing import NamedTuple, TypeVar

import numpy as np

from crowdmodel.errors import InvalidInputError, LimitExceededError, NotFoundError
from crowdmodel.instants import Millis
from crowdmodel.reports import FlowReports, PopulationReports
from graphstore import Store, StoreRefusedError, StoreUnavailableError
from loaders.messages.sensors import CountedPlace

R = TypeVar("R", FlowReports, PopulationReports)

BAD_REPORTS = (InvalidInputError, NotFoundError, LimitExceededError)

_ATTEMPTS = 3


class ReportRow(NamedTuple):
    place: CountedPlace
    time: Millis
    figures: tuple[float | None, ...]
    """In the order of a report's columns."""

    @property
    def key(self) -> tuple[CountedPlace, Millis]:
        """A row replaces the figures of an earlier one with its key."""
        return self.place, self.time


def batches(rows: Iterable[ReportRow]) -> Iterator[tuple[str, FlowReports, PopulationReports]]:
    """The reports of each venue."""
    by_venue: dict[str, tuple[list[ReportRow], list[ReportRow]]] = defaultdict(lambda: ([], []))
    for row in rows:
        by_venue[row.place.venue][not row.place.is_door].append(row)
    for venue_id, (flows, head_counts) in by_venue.items():
        yield venue_id, _batch(FlowReports, flows), _batch(PopulationReports, head_counts)


def write(
    store: Store, rows: Iterable[ReportRow], *, quick: bool, closing: Event | None = None
) -> None:
    """Raises `StoreRefusedError` for reports that keep failing while the store takes writes.

    Such a failure, a timeout for one, looks like an outage, and would be tried for ever.
    No attempt starts after `closing`, as it could undo a correction that the next start writes.
    """
    for venue_id, flows, head_counts in batches(rows):
        for attempt in range(1, _ATTEMPTS + 1):
            if closing and closing.is_set():
                raise StoreUnavailableError("the ingest is stopping")
            try:
                store.add_reports(venue_id, flows, head_counts, quick=quick)
                break
            except StoreRefusedError:
                raise
            except StoreUnavailableError as error:
                _probe(store, venue_id)
                if attempt == _ATTEMPTS:
                    raise StoreRefusedError(str(error)) from None


def _probe(store: Store, venue_id: str) -> None:
    """A write of nothing fails only if the store is away, or another writer holds the venue."""
    try:
        store.add_reports(venue_id, FlowReports.none(), PopulationReports.none(), quick=True)
    except StoreRefusedError as error:
        raise StoreUnavailableError(str(error)) from None


def _batch(kind: type[R], rows: Sequence[ReportRow]) -> R:
    indices: dict[str, int] = {}
    places = [indices.setdefault(row.place.id, len(indices)) for row in rows]
    return kind(
        tuple(indices),
        np.array(places, dtype=np.int32),
        np.array([row.time for row in rows], dtype=np.int64),
        np.array([row.figures for row in rows], dtype=np.float64).reshape(-1, len(kind.COLUMNS)),
    )
