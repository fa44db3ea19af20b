"""Dropping old reports. A checkpoint takes their place, so that nothing present changes."""

from dataclasses import replace
from itertools import takewhile

import numpy as np

from crowdmodel.instants import DAY, NEVER, Millis, now, to_millis
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.history import KEPT_DAYS
from crowdmodel.reports.samples import quarter_start
from crowdmodel.venue import Venue
from graphstore.access import VenueAccess
from graphstore.database import Transaction
from graphstore.errors import OvertakenError
from graphstore.head import Head
from graphstore.history.reading import Reader
from graphstore.past import history_from
from graphstore.state import VenueState
from graphstore.writing.events import change_events
from graphstore.writing.reports import publish


def close_past(access: VenueAccess, until: Millis) -> None:
    """Save the checkpoint that stands in for the reports up to a time. It leaves a backlog."""
    seen = access.settled_state()
    if until <= seen.pruned_until:
        return
    before, batches = history_from(access, seen, until, until)
    base = before
    # The venue stays open to reports later than the last one dropped.
    for batch in (batch for batch, _ in batches if len(batch)):
        base = base.advanced(batch, batch.last)
    if base.time <= seen.pruned_until:
        return
    # Forecasts learn from the events of the days that a tally remembers.
    events_until = min(base.time, seen.tally.time - (KEPT_DAYS + 1) * DAY)

    def commit(transaction: Transaction, state: VenueState) -> tuple[VenueState, None]:
        head = state.head
        if not _is_ready(head, seen.head, base.time):
            raise OvertakenError
        base.save(transaction, before)
        old = takewhile(lambda event: to_millis(event.time) <= events_until, state.events)
        state = change_events(transaction, state, removed_ids=[event.id for event in old])
        head = replace(state.head.next(), pruned_until=base.time)
        head = head.with_backlog(first_day=min(base.tally.days, default=0), worked_at=now())
        window = state.window.settled(base.time)
        return publish(transaction, replace(state, head=head, window=window)), None

    access.write(commit)


def erase_some(access: VenueAccess) -> int:
    """One turn at deleting pruned reports. Gives their number."""
    state = access.follow()

    def erase(transaction: Transaction, head: Head) -> tuple[Head, int]:
        if head.plan != state.plan_version or head.backlog.erased_until >= head.pruned_until:
            return head, 0
        return _erased(transaction, head, state.venue)

    return access.turn(erase)


def _is_ready(head: Head, seen: Head, until: Millis) -> bool:
    """Whether the reports up to a time are as they were seen, and no backlog needs them."""
    backlog, (unsampled, due) = head.backlog, head.unsampled
    return (
        (head.plan, head.pruned_until) == (seen.plan, seen.pruned_until)
        and head.first_change_since(seen) > until
        and backlog.staged_until == NEVER
        and backlog.stale_after >= min(backlog.stale_until, until)
        and unsampled >= min(due, quarter_start(until))
    )


def _erased(transaction: Transaction, head: Head, venue: Venue) -> tuple[Head, int]:
    reader, after = Reader(transaction, venue, head), head.backlog.erased_until
    batch, until = reader.batch(after, head.pruned_until)
    if len(batch) > transaction.rows_a_turn:
        until = batch.time_of_row(transaction.rows_a_turn - 1)
        batch = batch.between(until=until)
    older = (each.flows for each, _ in reader.batches(NEVER, after))
    flows = FlowReports.joined([*older, batch.flows])
    kept = _last_readings(flows)
    transaction.delete_between(FlowReports, NEVER, until)
    transaction.delete_between(PopulationReports, after, until)
    transaction.insert(kept)
    transaction.delete_blobs("checkpoint", NEVER, min(until, head.pruned_until - 1))
    transaction.delete_blobs("day", NEVER, min(until // DAY, head.backlog.first_day - 1))
    return head.with_backlog(erased_until=until), len(flows) + len(batch.head_counts) - len(kept)


def _last_readings(flows: FlowReports) -> FlowReports:
    """A cumulative counter's next reading needs the one before it, however old that is.

    The last reading that rose is kept too, in case those after it turn out to be false.
    """
    rows = np.full((2, len(flows.ids), 2), -1)
    is_reading = ~np.isnan(flows.totals)
    for last, flags in zip(rows, (is_reading, is_reading & (flows.counts > 0)), strict=True):
        reading, direction = np.nonzero(flags)
        np.maximum.at(last, (flows.place[reading], direction), reading)
    return flows[np.unique(rows[rows >= 0])]
