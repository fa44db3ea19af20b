"""A load that is too large for one transaction of the database.

It is checked whole, so bad input still stores nothing. Then it is stored in order of time, so
that an outage leaves a true beginning of it, which the same load completes.
"""

import logging
from collections.abc import Callable
from typing import TypeAlias

from crowdmodel.instants import NEVER, to_datetime
from crowdmodel.reports import FlowReports, PopulationReports
from graphstore.batch import Batch
from graphstore.errors import StoreUnavailableError
from graphstore.writing import Progress

ALWAYS_WHOLE = 20_000
"""Up to this many reports, the database is not even asked for its limit."""

_Write: TypeAlias = Callable[[FlowReports, PopulationReports, Progress], int]

_log = logging.getLogger("crowdpath.store")


def write_in_parts(load: Batch, size: int, write: _Write, progress: Progress) -> int:
    """Gives how many stored reports changed."""
    _log.warning(
        f"The database's memory holds {size:,} reports in a transaction, so these {len(load):,} "
        "are stored in parts. If that is interrupted, load them again."
    )
    changed, done, stored_until = 0, 0, NEVER
    while rest := load.between(after=stored_until):
        part = rest.between(until=rest.time_of_row(min(size, len(rest)) - 1))
        try:
            changed += write(part.flows, part.head_counts, _within(progress, done, len(load)))
        except StoreUnavailableError as error:
            if not done:
                raise
            raise StoreUnavailableError(
                f"{error}. The reports up to {to_datetime(stored_until).isoformat()} are stored; "
                "load them all again to finish"
            ) from None
        done, stored_until = done + len(part), part.last
    return changed


def _within(progress: Progress, done: int, total: int) -> Progress:
    return lambda written, _: progress(done + written, total)
