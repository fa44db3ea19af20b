"""Dropping old reports. A checkpoint takes their place, so that nothing present changes."""

from dataclasses import replace

import numpy as np

from crowdmodel.instants import NEVER, Millis
from crowdmodel.reports import FlowReports, PopulationReports
from graphstore.checkpoints import Checkpoint
from graphstore.database import Transaction
from graphstore.reading import Reader
from graphstore.state import VenueState
from graphstore.writing import publish


def prune_some(
    transaction: Transaction, state: VenueState, until: Millis
) -> tuple[VenueState, int | None]:
    """Drop the oldest chunk, under the lock. Gives its size, or None if there was none left."""
    reader = Reader(transaction, state.venue)
    batch, _ = reader.batch(state.pruned_until, until)
    if not len(batch):
        return state, None
    # The venue stays open to reports later than the last one dropped.
    until = batch.last
    before = Checkpoint.load(transaction, state.venue, state.pruned_until)
    base = before.advanced(batch, until)
    base.save(transaction, before)
    transaction.delete_blobs("checkpoint", NEVER, until - 1)
    if days := base.tally.days:
        transaction.delete_blobs("day", NEVER, min(days) - 1)

    kept_before, _ = reader.chunk(FlowReports, NEVER, state.pruned_until)
    kept = _last_readings(FlowReports.joined([kept_before, batch.flows]))
    transaction.delete_until(FlowReports, until)
    transaction.delete_until(PopulationReports, until)
    transaction.insert(kept)

    head = replace(state.head.next(), pruned_until=until)
    state = publish(transaction, replace(state, head=head, window=state.window.settled(until)))
    return state, len(kept_before) + len(batch) - len(kept)


def _last_readings(flows: FlowReports) -> FlowReports:
    """A cumulative counter's next reading needs the one before it, however old that is."""
    rows = np.full((len(flows.ids), 2), -1)
    reading, direction = np.nonzero(~np.isnan(flows.totals))
    np.maximum.at(rows, (flows.place[reading], direction), reading)
    return flows[np.unique(rows[rows >= 0])]
