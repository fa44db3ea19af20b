"""People who pass a door whose counter is silent, or stuck at zero.

While its neighbours still report, the door is taken to carry its usual share of their people.
"""

import math
from typing import Any

from crowdmodel.kernels import inlined

_MISSED_REPORTS, _SHORTEST_SILENCE = 3, 30.0

_NEARLY_FULL = 0.75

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
