"""Working off what writes have left to do, in short turns that any process may take."""

import logging
from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from crowdmodel.errors import NotFoundError
from crowdmodel.instants import MINUTE, NEVER, SECOND, Millis, now
from graphstore.access import VenueAccess
from graphstore.database import Transaction
from graphstore.errors import OvertakenError, StoreUnavailableError
from graphstore.head import Head
from graphstore.writing import events, plans, pruning, renewing, staging

_ABANDONED_AFTER: Millis = 10 * SECOND
_STAGING_ABANDONED_AFTER: Millis = 10 * MINUTE

_log = logging.getLogger("crowdpath.store")


class BacklogTurn(NamedTuple):
    """The reports that one turn copied into the table, or deleted as pruned."""

    copied: int = 0
    erased: int = 0


class _Task(NamedTuple):
    description: str
    is_due: Callable[[Head], bool]
    turns: Callable[[VenueAccess], Iterator[BacklogTurn]]


def describe(head: Head) -> tuple[str, ...]:
    """What is left to do, in words."""
    return tuple(task.description for task in _TASKS if task.is_due(head))


def is_being_worked_on(head: Head) -> bool:
    return bool(describe(head)) and abs(now() - head.backlog.worked_at) < _ABANDONED_AFTER


def turns(access: VenueAccess) -> Iterator[BacklogTurn]:
    """Takes a turn for each item that is drawn, until nothing is left."""
    while True:
        head = access.read(access.head_in)
        if not (task := next((task for task in _TASKS if task.is_due(head)), None)):
            return
        try:
            yield from task.turns(access)
        except OvertakenError:
            yield BacklogTurn()


def finish_rows(access: VenueAccess) -> None:
    """Only what goes by the places of the present plan, and so must be done before another."""
    staging.copy_from(access, NEVER)
    while _has_gone_places(access.read(access.head_in)):
        access.turn(plans.delete_some_of_the_gone)


def after_commit(
    access: VenueAccess,
    most_turns: int | None = None,
    on_copied: Callable[[int], None] | None = None,
) -> None:
    """Take turns after a write, which has succeeded whatever becomes of them."""
    copied = 0
    try:
        for turn in islice(turns(access), most_turns):
            if on_copied and turn.copied:
                on_copied(copied := copied + turn.copied)
    except NotFoundError:
        pass  # The venue has been removed meanwhile.
    except (StoreUnavailableError, KeyboardInterrupt) as error:
        _log.warning(
            f"The write to {access.venue_id!r} is stored whole, but the work that follows it was "
            f"cut short ({str(error) or 'interrupted'}). Later writes will finish that, and "
            "`crowdpath venues finish` does so at once."
        )
        if isinstance(error, KeyboardInterrupt):
            raise


def _has_gone_places(head: Head) -> bool:
    return bool(head.backlog.gone_doors or head.backlog.gone_partitions)


def _once(turn: Callable[[VenueAccess], object]) -> Callable[[VenueAccess], Iterator[BacklogTurn]]:
    def turns(access: VenueAccess) -> Iterator[BacklogTurn]:
        turn(access)
        yield BacklogTurn()

    return turns


def _is_staging_abandoned(head: Head) -> bool:
    staging_at = head.backlog.staging_at
    return staging_at is not None and now() - staging_at > _STAGING_ABANDONED_AFTER


def _drop_abandoned(transaction: Transaction, head: Head) -> tuple[Head, None]:
    if not _is_staging_abandoned(head):
        return head, None
    # A claim that the load cannot know, so it never commits with parts missing.
    return head.with_backlog(staging_at=0 if staging.drop_some_parts(transaction) else None), None


# A load is copied after the replays, as they read its staged parts faster than the table.
_TASKS = (
    _Task(
        "renewing checkpoints",
        lambda head: head.backlog.stale_after < head.backlog.stale_until,
        lambda access: (BacklogTurn() for _ in renewing.renew_checkpoints(access)),
    ),
    _Task(
        "taking samples",
        lambda head: head.unsampled[0] < head.unsampled[1],
        lambda access: (BacklogTurn() for _ in renewing.renew_samples(access)),
    ),
    _Task(
        "deleting samples that have lost their reports",
        lambda head: head.backlog.surplus_samples,
        _once(renewing.delete_surplus_samples),
    ),
    _Task(
        "copying a committed load",
        lambda head: head.backlog.staged_until != NEVER,
        lambda access: iter([BacklogTurn(copied=staging.copy_some(access))]),
    ),
    _Task(
        "deleting pruned reports",
        lambda head: head.backlog.erased_until < head.pruned_until,
        lambda access: iter([BacklogTurn(erased=pruning.erase_some(access))]),
    ),
    _Task(
        "deleting the reports of places that are gone",
        _has_gone_places,
        _once(lambda access: access.turn(plans.delete_some_of_the_gone)),
    ),
    _Task(
        "showing events in the graph",
        lambda head: head.backlog.unshown_events,
        _once(events.show_some_events),
    ),
    _Task(
        "discarding a load that was never committed",
        _is_staging_abandoned,
        _once(lambda access: access.turn(_drop_abandoned)),
    ),
)
