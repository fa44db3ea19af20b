"""How one zone's population follows from its counts, and what pulls it back when they drift.

Two figures are kept. The `balance` is in minus out, which is the truth while the counters are
exact. The filter's figure takes over once the venue's counts have contradicted themselves.
"""

import math
from typing import Any

from crowdmodel.arrays import Floats
from crowdmodel.kernels import inlined
from crowdmodel.populations.flow import drift
from crowdmodel.populations.flow.state import ENTRY_BUCKETS

LARGEST_ERROR = 0.1
"""Of the crossings counted. No more than that is ever removed as phantoms, at first."""

_PATIENCE = 3 * 3600.0
"""Seconds. People who have overstayed for so long are phantoms after all, and fade as fast."""

LONG_MEMORY, _PACE_SECONDS = 3 * 86400.0, 240.0
"""Seconds over which a zone's totals fade, and over which its recent outflow is taken."""

_REMEMBERED_CROSSINGS, _REMEMBERED_STAYS, _REMEMBERED_PACE = 50_000.0, 5000.0, 40.0
"""Crossings after which contradictions, stays and the pace of leaving have faded to 1/e."""

_PRIOR_VISITS = 10.0
"""The category's typical stay counts for so many."""

_FEW_PEOPLE = 20.0

_STILLNESS = 20.0
"""Seconds in which a passage that nobody enters or leaves forgets that it was held up."""

_CHANCE_RATIO = 2.5
"""Walkers who come at random, at their own speeds, make the first guess of `_note_pace` err up to
twice as much as the second."""

_LESS_BUSY = 0.9
"""Of a queue's usual rate of service."""

_EXACT, _INEXACT = 0.0002, 0.001
"""Contradictions for each crossing."""

_TELLING_VARIANCE, _KEPT_BY_AGREEMENT = 2.0, 0.9
"""A head count that equals in minus out, where drift would show, speaks for exact counters."""


@inlined
def judge_counters(venue: Any) -> None:
    """Set how far the filter replaces in minus out. One contradiction is forgiven."""
    share = (venue.contradictions - 1.0) / max(venue.crossings, 1.0)
    venue.distrust = min(max((share - _EXACT) / (_INEXACT - _EXACT), 0.0), 1.0)


@inlined
def people_in(zone: Any, plan: Any, venue: Any) -> float:
    """With the counts of the step under way."""
    filtered = zone.people + zone.lift
    weight = 1.0 if plan.is_open else venue.distrust
    people = zone.balance + weight * (filtered - zone.balance) + zone.entered - zone.left
    if plan.is_open:
        people = max(people, zone.walkers)
    return float(max(people, 0.0))


@inlined
def close_step(zone: Any, plan: Any, entries: Floats, venue: Any, time: float) -> None:
    """Take in the counts of a step in which one of the zone's counters reported."""
    seconds = 0.0 if math.isnan(zone.heard_at) else time - zone.heard_at
    entered, left, kept = zone.entered, zone.left, math.exp(-seconds / LONG_MEMORY)
    zone.all_entered, zone.all_left = zone.all_entered * kept + entered, zone.all_left * kept + left
    zone.all_lifted, zone.ever_left = zone.all_lifted * kept, zone.ever_left + left
    zone.entered = zone.left = zone.is_heard = 0.0
    zone.heard_at, zone.age = time, zone.age + seconds
    entrants = _entered_lately(zone, plan, entries, time, entered)
    if plan.is_open:
        _estimate(zone, plan, entered, left, seconds, entrants)
        return
    forgotten = math.exp(-(entered + left) / _REMEMBERED_CROSSINGS)
    venue.crossings = venue.crossings * forgotten + entered + left
    venue.contradictions *= forgotten

    zone.balance += entered - left
    drift.predict(zone, entered, left)
    zone.budget += LARGEST_ERROR * (entered + left) - max(zone.bias, 0.0) * (entered + left) / 2
    _keep_above_zero(zone, venue, zone.age < plan.longest_stay)
    _note_pace(zone, plan, entered, left, seconds)
    _note_stays(zone, plan, entered, left, seconds)
    _compare_with_entries(zone, plan, left, seconds)
    unreported = _allowance(zone.unreported_out) + zone.left_early
    _keep_within_stay(zone, plan, venue, seconds, entrants + unreported)
    people = max(zone.people + zone.lift, 0.0)
    zone.budget = min(max(zone.budget, 0.0), people)
    zone.recent_peak = max(zone.recent_peak * kept, people)
    if zone.balance > people + zone.recent_peak + _FEW_PEOPLE:
        venue.contradictions += zone.balance - people
        zone.balance = people


@inlined
def recount(zone: Any, plan: Any, entries: Floats, venue: Any, people: float, time: float) -> None:
    """The zone holds just so many people, after the counts that it has had so far."""
    drift.predict(zone, zone.entered, zone.left)
    zone.balance += zone.entered - zone.left
    zone.all_entered, zone.all_left = zone.all_entered + zone.entered, zone.all_left + zone.left
    entrants = _entered_lately(zone, plan, entries, time, zone.entered)
    entries[int(zone.bucket) % len(entries)] += max(people - entrants, 0.0)
    zone.stayers = max(zone.stayers, people) if plan.is_open else zone.stayers
    error = abs(zone.balance - people)
    if zone.was_counted and error < 0.5 and zone.nn > _TELLING_VARIANCE:
        venue.contradictions *= _KEPT_BY_AGREEMENT
    elif zone.was_counted and drift.is_plausible(zone, error, 0.0):
        # A larger error is no drift, but an outage of the whole venue's counters or the like.
        venue.contradictions += error
    drift.observe_for_certain(zone, people)
    zone.balance, zone.was_counted = people, 1.0
    zone.stayers += zone.entered * (not plan.is_walked_through)
    zone.entered = zone.left = zone.is_heard = zone.lift = zone.budget = 0.0
    zone.heard_at = time
    zone.overstayers = zone.overstayed = zone.walkers = 0.0


@inlined
def _allowance(unreported: float) -> float:
    """People who may have passed the doors that have not reported in this step."""
    return 2 * unreported + 3 * math.sqrt(unreported)


@inlined
def _keep_above_zero(zone: Any, venue: Any, is_new: bool) -> None:
    lowest = -max(_allowance(zone.unreported_in), zone.left_early)
    if is_new and zone.people < lowest and not drift.is_plausible(zone, lowest - zone.people, 1.0):
        # They were inside before the first report, so there is no bias to learn from them.
        zone.people, zone.lift = lowest, 0.0
    zone.lift = max(zone.lift, lowest - zone.people)
    if zone.balance < lowest:
        zone.all_lifted += lowest - zone.balance
        zone.ever_lifted += lowest - zone.balance
        # Those who were inside before the first report leave uncounted too, but at the start.
        if zone.all_lifted <= 1.5 * LARGEST_ERROR * zone.all_entered:
            venue.contradictions += lowest - zone.balance
        zone.balance = lowest


@inlined
def _compare_with_entries(zone: Any, plan: Any, left: float, seconds: float) -> None:
    """A place holds about those who entered within the time that people spend there.

    That says little while it is busy and much while it is quiet. It is not believed where it
    differs by more than the counters can have erred: that is a queue, or a lecture.
    """
    likely = zone.walkers + zone.stayers
    error = likely - zone.unreported_in + zone.unreported_out - zone.people
    chance = 1.0 + likely + 3 * (zone.unreported_in + zone.unreported_out)
    if error > 0:
        # Fewer than usual may well stay, so only too few for the walkers is an error.
        not_yet_counted = min(max(-zone.people, 0.0), zone.left_early)
        error = max(error - zone.stayers - not_yet_counted, 0.0)
    elif _is_held_up(zone, plan):
        return
    elif not drift.is_plausible(zone, error, chance):
        if plan.is_walked_through:
            # It is no queue once as many have walked past it, and it has stood for long enough.
            drift.widen(zone, error, min(left / -error, 2 * seconds / plan.longest_stay))
        return
    # The same people are seen again and again, so one stay makes only one observation.
    repeats = max((plan.walk + mean_stay(zone, plan)) / max(seconds, 1.0), 1.0)
    before, doubt = zone.people, zone.nn
    drift.observe(zone, error, repeats * (chance + (zone.walkers / 2 + zone.stayers) ** 2))
    # Or a lift would stand in an empty passage for good.
    kept = zone.nn / doubt if doubt and _is_passage(plan) else 1.0
    zone.lift = max(min(zone.lift * kept, zone.lift + before - zone.people), 0.0)


@inlined
def _note_pace(zone: Any, plan: Any, entered: float, left: float, seconds: float) -> None:
    """Score two guesses of who leaves: those whose walk is over, or as many as lately.

    In a queue that is less busy than usual, they must also have been served. Without that, a slow
    desk would always look held up, and its phantoms would never be found.
    """
    kept = math.exp(-(entered + left) / _REMEMBERED_PACE)
    if plan.is_walked_through and not entered + left:
        kept = math.exp(-seconds / _STILLNESS)
    done, before = entered + zone.last_walkers - zone.walkers, zone.being_served
    service = min(max(mean_stay(zone, plan), 1e-3), _PACE_SECONDS)
    zone.being_served = kept_after(before, done, seconds / service)
    if zone.outflow < _LESS_BUSY * zone.usual_rate:
        done += before - zone.being_served
    zone.error_if_free = zone.error_if_free * kept + (left - done) ** 2
    zone.error_if_held = zone.error_if_held * kept + (left - zone.outflow * seconds) ** 2
    pull = -math.expm1(-seconds / _PACE_SECONDS)
    zone.outflow += pull * (left / max(seconds, 1.0) - zone.outflow)
    zone.last_walkers = zone.walkers


@inlined
def _is_held_up(zone: Any, plan: Any) -> bool:
    """Whether people leave at the pace of an exit, rather than as they come."""
    margin = _CHANCE_RATIO if plan.is_walked_through else 1.0
    is_steady = margin * zone.error_if_held < zone.error_if_free
    return bool(zone.is_saturated or (_is_passage(plan) and is_steady))


@inlined
def _is_passage(plan: Any) -> bool:
    return bool(plan.is_walked_through or plan.is_queue)


@inlined
def _note_stays(zone: Any, plan: Any, entered: float, left: float, seconds: float) -> None:
    """Little's law gives the mean stay, and that the people who should still be there."""
    zone.stayers = kept_after(zone.stayers, entered, seconds / max(mean_stay(zone, plan), 1e-3))
    # Bounded, or phantoms who stay all night would lengthen the stay that is to expose them.
    staying = min(max(zone.people + zone.lift - zone.walkers, 0.0), 3 * zone.stayers)
    if _is_held_up(zone, plan):
        return
    kept = math.exp(-(entered + left) / _REMEMBERED_STAYS)
    zone.stayed = zone.stayed * kept + staying * seconds
    zone.visits = zone.visits * kept + (entered + left) / 2


@inlined
def mean_stay(zone: Any, plan: Any) -> float:
    """Seconds, besides the walk."""
    if plan.is_walked_through:
        return 0.0
    return float((zone.stayed + _PRIOR_VISITS * plan.stay) / (zone.visits + _PRIOR_VISITS))


@inlined
def _keep_within_stay(zone: Any, plan: Any, venue: Any, seconds: float, entrants: float) -> None:
    """A place holds no more people than entered within its longest stay, or than fit in it."""
    people, most = zone.people + zone.lift, min(entrants, plan.most_people)
    excess = max(people - most, 0.0)
    zone.overstayed = zone.overstayed + seconds if excess >= 0.5 else 0.0
    removed = 0.0 if zone.is_saturated else min(excess, max(zone.budget, 0.0))
    if plan.stay_is_stated:
        removed = excess
    elif zone.overstayed > _PATIENCE:
        removed += (excess - removed) * -math.expm1(-2 * seconds / _PATIENCE)
    removed = max(removed, people - plan.most_people)
    if most < 1 and excess - removed < 0.5:
        venue.contradictions += max(zone.balance - most, 0.0)
        drift.observe_for_certain(zone, 0.0)
        zone.balance = zone.lift = zone.budget = 0.0
    elif removed:
        drift.observe(zone, -excess, 1.0 + most**2)
        zone.people = people - removed - zone.lift
        zone.budget -= removed
    if plan.stay_is_stated or zone.overstayed > _PATIENCE:
        phantoms = max(zone.balance - max(people - removed, most), 0.0)
        zone.balance -= phantoms
        venue.contradictions += phantoms * (zone.overstayed > _PATIENCE)
    zone.balance = min(zone.balance, plan.most_people)
    zone.overstayers = max(people - removed - entrants, 0.0)


@inlined
def _estimate(
    zone: Any, plan: Any, entered: float, left: float, seconds: float, entrants: float
) -> None:
    """For a zone that people also leave unseen, as a share u of all who leave do.

    Those are u · out + u² · n / stay a second: where most are counted they go when the others do,
    and where few are, after the typical stay (Little's law).
    """
    zone.stayers = kept_after(zone.stayers, entered, seconds / (plan.walk + plan.stay))
    gone = max(zone.all_entered - zone.stayers, zone.all_left)
    unseen = 1 - zone.all_left / gone if zone.all_left else 1.0
    stays = unseen**2 * seconds / (plan.walk + plan.stay)
    people = kept_after(zone.people, entered - (1 + unseen) * left, stays)
    if unseen > LARGEST_ERROR:
        people = min(people, 3 * zone.stayers)
    zone.people = zone.balance = max(min(people, entrants, plan.most_people / 4), 0.0)


@inlined
def kept_after(people: float, entered: float, stays: float) -> float:
    """Who is left after so many mean stays, of the people there and those who came meanwhile."""
    return people * math.exp(-stays) + entered * (-math.expm1(-stays) / stays if stays else 1.0)


@inlined
def _entered_lately(zone: Any, plan: Any, entries: Floats, time: float, entered: float) -> float:
    """Note more entries, and give all those within the longest stay."""
    bucket = int(time * ENTRY_BUCKETS / plan.longest_stay)
    for stale in range(max(int(zone.bucket) + 1, bucket - ENTRY_BUCKETS), bucket + 1):
        entries[stale % len(entries)] = 0.0
    zone.bucket = bucket
    entries[bucket % len(entries)] += entered
    entrants = 0.0
    for each in entries:
        entrants += each
    return entrants
