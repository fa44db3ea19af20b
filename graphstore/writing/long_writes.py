"""A long write: a large load, or a report so late that much history must be replayed.

Until it commits, nothing of it is seen. The commit is one short transaction, after which all of
it is seen, whatever becomes of the process.
"""

from dataclasses import replace
from functools import partial

from crowdmodel.instants import now
from crowdmodel.reports import FlowReports, PopulationReports
from graphstore.access import VenueAccess
from graphstore.database import Transaction
from graphstore.errors import retrying
from graphstore.history.batch import Batch
from graphstore.state import VenueState
from graphstore.writing import reports, staging
from graphstore.writing.merging import Proposal, admitted
from graphstore.writing.replay import Replay


def write_long(access: VenueAccess, flows: FlowReports, head_counts: PopulationReports) -> int:
    """Gives how many stored reports changed. It leaves a backlog."""
    stager = staging.Stager(access)
    return retrying(access.venue_id, partial(_attempt, access, stager, flows, head_counts))


def _attempt(
    access: VenueAccess, stager: staging.Stager, flows: FlowReports, head_counts: PopulationReports
) -> int:
    state, proposal = _proposed(access, flows, head_counts)
    changes = proposal.changes
    if not len(changes):
        return 0
    replay = Replay(state.venue, state.head, changes.first - 1, proposal).nearly_caught_up(access)
    is_staged = len(changes) > reports.MOST_IN_A_SHORT_WRITE
    if is_staged:
        stager.stage(changes)
        replay = replay.nearly_caught_up(access)

    def commit(transaction: Transaction, old: VenueState) -> tuple[VenueState, None]:
        state = replay.commit(transaction, old)
        head = state.head.next().with_change_from(changes.first)
        if is_staged:
            head = stager.committed(head, changes)
        else:
            changes.write(transaction)
        transaction.show_present(state.tally, shown=old.tally)
        head = head.with_backlog(worked_at=now())
        return reports.publish(transaction, replace(state, head=head)), None

    access.write(commit)
    return len(changes)


def _proposed(
    access: VenueAccess, flows: FlowReports, head_counts: PopulationReports
) -> tuple[VenueState, Proposal]:
    """If the reports lie within a staged load, as much of that is copied as they need."""
    while True:
        state = access.settled_state()
        incoming = Batch(admitted(state, flows), admitted(state, head_counts))
        if incoming.first <= state.head.backlog.staged_until:
            staging.copy_from(access, incoming.first)
            continue
        proposal = Proposal.of(access.read, state, incoming)
        if not proposal.misses_staged(state, incoming):
            return state, proposal
        staging.copy_some(access)
