"""How fast a served queue moves.

While people wait, its outflow is its service rate. While nobody does, the outflow is only the
demand, and the highest recent one is the best that is known.
"""

import math
from typing import Any

from crowdmodel.arrays import Floats, Records
from crowdmodel.kernels import inlined

_RECENT = 300.0
_HIGHEST_MEMORY = 1800.0
_USUAL_MEMORY = 4 * 3600.0
_PRIOR_SECONDS = 30.0
_MEASURED_MEMORY = 900.0
"""Seconds, all of them."""

UNKNOWN_RATE = 0.1
"""People a second. It stands in where no counter has shown the rate, yet there is a wait."""

_MISSED_PEOPLE, _SHORTEST_STOP = 8.0, 120.0
"""A queue is not moving once so many would have been served, and for at least so many seconds."""


@inlined
def note_report(queue: Any, left: float, time: float, seconds: float) -> None:
    """One of its doors has counted people leaving, in the seconds up to this time."""
    queue.left += left
    queue.elapsed += min(seconds, time - queue.heard_at)
    queue.heard_at = time


@inlined
def note_step(queue: Any, people: float, walkers: float, most_phantoms: float) -> None:
    """Learn from the reports of a step, at whose end it holds `people`."""
    queue.joined = 0.0 if queue.left else queue.joined + queue.inflow * queue.elapsed
    queue.may_be_empty = queue.joined < 1 and people < 1 + most_phantoms
    waiting, seconds, queue.elapsed = people - walkers, queue.elapsed, 0.0
    busy = min(max(min(waiting, queue.waiting) / (1.0 + math.sqrt(walkers)), 0.0), 1.0)
    kept = math.exp(-seconds / _RECENT)
    queue.waiting = waiting
    queue.stopped = 0.0 if queue.left or people < 1 else queue.stopped + seconds
    if not is_moving(queue, math.nan):
        return
    queue.served = queue.served * kept + busy * queue.left
    queue.busy = queue.busy * kept + busy * seconds
    queue.recent_left = queue.recent_left * kept + queue.left
    queue.recent_seconds = queue.recent_seconds * kept + seconds
    rate = queue.recent_left / queue.recent_seconds
    queue.highest_rate = max(queue.highest_rate * math.exp(-seconds / _HIGHEST_MEMORY), rate)
    if queue.left:
        pull = -math.expm1(-seconds / _USUAL_MEMORY) if queue.usual_rate else 1.0
        queue.usual_rate += pull * (queue.highest_rate - queue.usual_rate)
    queue.left = 0.0


@inlined
def service_rate(queue: Any, stated: float, time: float) -> float:
    """People a second when it moves, or NaN if nothing tells."""
    idle_rate = max(queue.highest_rate, queue.usual_rate) if math.isnan(stated) else stated
    rate = (queue.served + idle_rate * _PRIOR_SECONDS) / (queue.busy + _PRIOR_SECONDS)
    if queue.measured_rate:
        weight = math.exp(-(time - queue.measured_at) / _MEASURED_MEMORY) if rate else 1.0
        rate += weight * (queue.measured_rate - rate)
    return float(rate) if rate else math.nan


@inlined
def is_moving(queue: Any, stated: float) -> bool:
    rate = max(queue.highest_rate, queue.usual_rate) if math.isnan(stated) else stated
    return bool(queue.stopped < _SHORTEST_STOP or 0 < queue.stopped * rate < _MISSED_PEOPLE)


@inlined
def describe(plans: Records, queues: Records, time: float, people: Floats, waits: Floats) -> None:
    """Set each partition's `rate` and `stopped_for`, and its wait if it is a moving queue."""
    for index in range(len(plans)):
        plan, queue = plans[index], queues[index]
        is_queue = plan.is_queue or queue.measured_rate > 0
        queue.rate = service_rate(queue, plan.stated_rate, time) if is_queue else math.nan
        # Nobody is served at night either, and a few phantoms must not pass for a standstill.
        has_stopped = not (queue.may_be_empty or is_moving(queue, plan.stated_rate))
        queue.stopped_for = queue.stopped if has_stopped else 0.0
        waits[index] = math.nan if queue.stopped_for else people[index] / queue.rate


@inlined
def note_measured_wait(queue: Any, plan: Any, people: float, wait: float, time: float) -> float:
    """Gives the people in the queue: those counted, or if NaN those whom the wait implies."""
    rate = service_rate(queue, plan.stated_rate, time)
    queue.is_only_timed = math.isnan(people)
    if math.isnan(people):
        people = wait * (UNKNOWN_RATE if math.isnan(rate) else rate)
    # A wait that is no longer than the walk says nothing about the service.
    if people > 0 and wait > plan.walk:
        queue.measured_rate, queue.measured_at, queue.stopped = people / wait, time, 0.0
    return people
