"""What a door's report, or the lack of one, does to the flow model's state."""

import math
from typing import Any

from crowdmodel.arrays import Floats
from crowdmodel.kernels import inlined
from crowdmodel.populations.flow import outages, queues, zone_rules
from crowdmodel.populations.flow.layout import FlowLayout
from crowdmodel.populations.flow.state import State

_SMOOTHING, _HIGHEST_MEMORY = 30.0, 7 * 86400.0
_RATE_MEMORY = 600.0
_LONGEST_PAUSE = 60.0
"""Seconds, all of them."""


@inlined
def note_report(
    layout: FlowLayout, state: State, door: int, counts: Floats, time: float, is_cumulative: bool
) -> None:
    """`counts` are forward and backward, and `time` is in seconds."""
    state.reports[state.venue[0].step % len(state.reports)] += 1
    for direction in range(2):
        count, index = counts[direction], 2 * door + direction
        plan, arc = layout.arcs[index], state.arcs[index]
        if math.isnan(count) or not plan.is_counted:
            continue
        tail, head, lost = state.zones[plan.tail], state.zones[plan.head], 0.0
        arc.on_time = math.inf if is_cumulative else arc.on_time + 1
        arc.is_regular = arc.is_regular or not (counts[0] > 0 or counts[1] > 0)
        note_omitted_zeros(layout, state, index, time)
        missing = outages.overdue(arc, time, layout.step)
        if missing and not is_cumulative and outages.keeps_time(arc, plan):
            lost = outages.make_up_for(arc, tail, head, state.venue[0], missing, count)
        arc.last_count, count = count, count + lost
        seconds = _seconds_covered(plan, arc, time, is_cumulative or lost > 0, layout.step)
        _note_rate(layout, state, index, count, seconds)
        new = outages.note_count(arc, head, count, is_cumulative)
        tail.left, head.entered = tail.left + new, head.entered + new
        if new > 0:
            _spread(layout, state, index, new, max(round(seconds / layout.step), 1))


@inlined
def note_omitted_zeros(layout: FlowLayout, state: State, index: int, time: float) -> None:
    """Up to a time, of a counter that sends nothing while nobody passes."""
    plan, arc = layout.arcs[index], state.arcs[index]
    seconds = outages.overdue(arc, time, layout.step) if outages.omits_zeros(arc, plan) else 0.0
    if seconds:
        arc.heard_at, arc.on_time = arc.heard_at + seconds, -math.inf
        arc.left_when_heard = state.zones[plan.head].ever_left
        _note_rate(layout, state, index, 0.0, seconds)


@inlined
def _note_rate(layout: FlowLayout, state: State, index: int, count: float, seconds: float) -> None:
    """So many have passed in the seconds up to the arc's `heard_at`."""
    plan, arc = layout.arcs[index], state.arcs[index]
    arc.rate += (count / seconds - arc.rate) * -math.expm1(-seconds / _RATE_MEMORY)
    arc.smooth_rate += (count / seconds - arc.smooth_rate) * -math.expm1(-seconds / _SMOOTHING)
    faded = arc.highest_rate * (1 - min(seconds / _HIGHEST_MEMORY, 1.0))
    arc.highest_rate = max(faded, arc.smooth_rate)
    arc.all_count *= math.exp(-seconds / zone_rules.LONG_MEMORY)
    state.zones[plan.tail].is_heard = state.zones[plan.head].is_heard = 1.0
    # That nobody went back out by the entrance does not mean that nobody was served.
    if index % 2 == 0 or arc.all_count + count > 0:
        queues.note_report(state.partitions[plan.tail_partition], count, arc.heard_at, seconds)


@inlined
def _seconds_covered(plan: Any, arc: Any, time: float, covers_gap: bool, step: int) -> float:
    """By a report. Unless it covers a gap before it, the people of that gap are lost."""
    gap, pause = time - arc.heard_at, time - arc.reported_at
    arc.heard_at = arc.reported_at = time
    if not math.isnan(plan.interval):
        arc.interval = plan.interval
    elif not math.isnan(pause):
        arc.steady = arc.steady + 1 if abs(pause - arc.interval) <= pause / 4 else arc.steady / 2
        arc.interval = pause if math.isnan(arc.interval) else min(pause, 1.5 * arc.interval + 1.0)
    if math.isnan(gap):
        return float(step if math.isnan(arc.interval) else arc.interval)
    longest = max(1.5 * arc.interval, _LONGEST_PAUSE * math.isnan(plan.interval))
    return float(gap if covers_gap else min(gap, longest))


@inlined
def _spread(layout: FlowLayout, state: State, index: int, count: float, steps: int) -> None:
    """Put a count into the steps that it covers, and its people where they were meanwhile."""
    plan, clock, size = layout.arcs[index], state.venue[0], len(state.reports)
    for back in range(min(steps, size, clock.step - clock.first_step + 1)):
        row = (clock.step - back) % size
        state.flows[row, index] += count / steps
        passed = count * (steps - back) / steps if back else 0.0
        if plan.tail < len(layout.zones) and layout.zones[plan.tail].size == 1:
            state.populations[row, plan.tail_partition] -= passed
        if plan.head < len(layout.zones) and layout.zones[plan.head].size == 1:
            state.populations[row, plan.head_partition] += passed
