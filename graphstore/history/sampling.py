"""Taking the samples of past populations, by replaying the reports minute by minute."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Flags, Ints
from crowdmodel.instants import DAY, MINUTE, Millis
from crowdmodel.populations.evidence import Basis, bases_of
from crowdmodel.populations.tally import Tally
from crowdmodel.reports.samples import QUARTER_HOUR, PopulationSamples, quarter_start
from graphstore.database import ROWS_A_STATEMENT
from graphstore.history.batch import Batch

LONGEST_SILENCE: Millis = DAY
"""Once the whole venue has been silent for longer, nothing is sampled until it reports again."""

_REPORTS_AT_ONCE = 20_000


class Lot(NamedTuple):
    """The samples of the quarter hours from `start` to before `end`."""

    samples: PopulationSamples
    start: Millis
    end: Millis
    read_until: Millis
    """How far the reports had been read. Later lots are made from those too."""


def samples_along(
    tally: Tally, batches: Iterable[tuple[Batch, Millis]], start: Millis, end: Millis
) -> Iterator[Lot]:
    """The samples from `start` to `end`, as many at a time as suit one statement.

    The tally is one at or before `start`, and the batches hold the reports after it up to `end`.
    """
    held = Batch()
    for batch, until in batches:
        held += batch
        boundary = quarter_start(until)
        if boundary <= start or (len(held) < _REPORTS_AT_ONCE and until < end):
            continue
        quarters = _quarters_heard(tally, held, start, boundary)
        size = max(ROWS_A_STATEMENT // len(tally.venue.partitions), 1)
        for first in range(0, max(len(quarters), 1), size):
            done = int(quarters[first + size]) if first + size < len(quarters) else boundary
            samples, tally = _sampled(tally, held, quarters[first : first + size], done)
            yield Lot(samples, start, done, until)
            held, start = held.between(after=done - MINUTE), done


def _quarters_heard(tally: Tally, batch: Batch, start: Millis, end: Millis) -> Ints:
    """The starts of the quarter hours whose last minute follows a report soon enough."""
    counted = batch.flows.time[~np.isnan(batch.flows.counts).all(axis=1)]
    times = np.concatenate([[tally.time], counted, batch.head_counts.time])
    heard = np.unique((times + MINUTE - 1) // QUARTER_HOUR)
    most = LONGEST_SILENCE // QUARTER_HOUR + 1
    lengths = np.minimum(np.diff(heard, append=heard[-1] + most), most)
    later = np.arange(lengths.sum()) - np.repeat(lengths.cumsum() - lengths, lengths)
    quarters: Ints = (np.repeat(heard, lengths) + later) * QUARTER_HOUR
    return quarters[(quarters >= start) & (quarters < end)]


def _sampled(
    tally: Tally, batch: Batch, quarters: Ints, end: Millis
) -> tuple[PopulationSamples, Tally]:
    """With the tally at the last whole minute before `end`."""
    batch = batch.between(until=end - MINUTE)
    later = tally.advanced(batch.flows, batch.head_counts)
    if len(quarters) <= 1 or np.array_equal(_known(later), _known(tally)):
        return _traced(tally, batch, quarters, _known(later)), later
    # Some partition became known meanwhile. Halving finds the quarter hour in which it did.
    early, late = np.array_split(quarters, 2)
    first, tally = _sampled(tally, batch, early, int(late[0]))
    second, _ = _sampled(tally, batch.between(after=late[0] - MINUTE), late, end)
    return PopulationSamples.joined([first, second]), later


def _known(tally: Tally) -> Flags:
    known: Flags = bases_of(tally) != Basis.UNKNOWN
    return known


def _traced(tally: Tally, batch: Batch, quarters: Ints, known: Flags) -> PopulationSamples:
    partitions = np.flatnonzero(known).astype(np.int32)
    if not (len(quarters) and len(partitions)):
        return PopulationSamples.none()
    minutes = quarters[:, np.newaxis] + np.arange(0, QUARTER_HOUR, MINUTE)
    people, waits = (
        figures[:, partitions].reshape(*minutes.shape, -1)
        for figures in tally.trace_with_waits(batch.flows, batch.head_counts, minutes.ravel())
    )
    moving = np.isfinite(waits).sum(axis=1)
    mean_wait = np.nansum(waits, axis=1) / np.where(moving, moving, np.nan)
    columns = people.mean(axis=1), people.max(axis=1), mean_wait, np.fmax.reduce(waits, axis=1)
    return PopulationSamples(
        tally.venue.partition_ids,
        np.tile(partitions, len(quarters)),
        quarters.repeat(len(partitions)),
        np.column_stack([column.ravel() for column in columns]),
    )
