"""People who pass a door whose counter loses a report, is silent, or is stuck at zero.

While its neighbours still report, the door is taken to carry its usual share of their people.
But many counters send nothing while nobody passes, and their silence is no outage.
"""

import math
from typing import Any

from crowdmodel.kernels import inlined
from crowdmodel.populations.flow.zone_rules import LONG_MEMORY

_MISSED_REPORTS, _SHORTEST_SILENCE = 3, 30.0

_TELLING_REPORTS = 30
"""After so many on time, a counter is taken for regular although it has yet to report nobody."""

_STEADY_REPORTS = 5
"""Where no interval is stated, a report is missed only after so many have come at one."""

_NEARLY_FULL, _FEW_PEOPLE = 0.75, 20.0

_UNEXPLAINED, _UNEXPLAINED_SHARE = 20.0, 0.2
"""People, and the share of those who left, who came out of a zone that they never entered."""


@inlined
def note_count(arc: Any, head: Any, count: float, covers_gap: bool) -> float:
    """The part of a report's count that has not been assumed already."""
    arc.all_count += count
    if not count:
        return 0.0
    assumed, arc.assumed, arc.is_stuck = arc.assumed, 0.0, 0.0
    arc.head_lifted, arc.head_left = head.ever_lifted, head.ever_left
    arc.all_count -= assumed * covers_gap
    return float(count - assumed * covers_gap)


@inlined
def omits_zeros(arc: Any, plan: Any) -> bool:
    """Whether a report that is due and does not come means that nobody has passed."""
    is_punctual = arc.on_time >= (math.inf if math.isnan(plan.interval) else _TELLING_REPORTS)
    return not (arc.is_regular or is_punctual)


@inlined
def overdue(arc: Any, time: float, step: int) -> float:
    """The seconds that the reports which should have come by now would have covered."""
    interval = step / 2 if arc.interval < step / 2 else arc.interval
    reports = (time - arc.heard_at) / interval - 0.5
    return float(math.floor(reports) * interval) if reports >= 1 else 0.0


@inlined
def keeps_time(arc: Any, plan: Any) -> bool:
    return bool(arc.steady >= _STEADY_REPORTS or not math.isnan(plan.interval))


@inlined
def make_up_for(arc: Any, tail: Any, head: Any, venue: Any, seconds: float, count: float) -> float:
    """The people of the reports that were lost before one with this count.

    A few reports are taken to be like those around them. After more, the zones are only in doubt.
    """
    is_short = seconds < _MISSED_REPORTS * arc.interval
    each = (arc.last_count + count) / 2 if is_short and not arc.assumed else 0.0
    people = each * seconds / arc.interval
    # People come in bursts, so a mean square is about the mean times the highest.
    usual = max(arc.rate, arc.all_count / LONG_MEMORY) * seconds
    variance = max(people, usual) * arc.highest_rate * seconds / 2
    for zone in (tail, head):
        doubt = min(variance, (zone.recent_peak + _FEW_PEOPLE) ** 2)
        zone.nn, zone.budget = zone.nn + doubt, zone.budget + math.sqrt(doubt)
        # Counters that sleep while the venue is empty stay exact.
        venue.contradictions += min(math.sqrt(doubt), max(zone.balance, 0.0))
    if not (is_short or arc.is_regular):  # It seemed punctual only because it was busy.
        arc.on_time = -math.inf
    return float(people)


@inlined
def allow_for_next_report(arc: Any, head: Any, age: float, step: int) -> None:
    """Whoever has left a zone since one of its entrances last reported may have come in by that."""
    left = head.ever_left + head.left
    if age < step:
        arc.left_when_heard = left
    elif age <= _MISSED_REPORTS * arc.interval:
        head.left_early = max(head.left_early, left - arc.left_when_heard)


@inlined
def is_silent(arc: Any, plan: Any, time: float) -> bool:
    """Some counters report only when someone passes. Their silence means nothing."""
    is_regular = arc.is_regular or not math.isnan(plan.interval)
    longest = max(_MISSED_REPORTS * arc.interval, _SHORTEST_SILENCE)
    return bool(is_regular and time - arc.heard_at > longest)


@inlined
def is_stuck(arc: Any, tail: Any, head: Any, most_people: float) -> bool:
    """A blocked door counts nobody either. But then nobody comes out beyond it, and no more stand
    before it than fit there."""
    lifted, left = head.ever_lifted - arc.head_lifted, head.ever_left - arc.head_left
    expected = left * min(arc.all_count / max(head.all_entered, 1.0), 1.0)
    unexplained = expected >= _UNEXPLAINED and lifted > max(expected / 2, _UNEXPLAINED_SHARE * left)
    is_idle = arc.smooth_rate * arc.interval < 0.01
    return bool(
        is_idle and (arc.is_stuck or unexplained or tail.people > _NEARLY_FULL * most_people)
    )


@inlined
def assume(arc: Any, tail: Any, head: Any, people: float, venue: Any) -> None:
    """So many have passed uncounted. The zones on both sides become estimates."""
    arc.assumed, arc.all_count = arc.assumed + people, arc.all_count + people
    tail.left, head.entered = tail.left + people, head.entered + people
    for zone in (tail, head):
        zone.nn, zone.budget, zone.is_assumed = zone.nn + people, zone.budget + people / 2, 1.0
    # In minus out is no longer exact, and will not be again.
    venue.contradictions += people / 10
