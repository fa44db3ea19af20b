"""The loop that takes reports into the flow model's state, one step of its clock at a time."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from crowdmodel.arrays import Flags, Floats, Indices, Ints
from crowdmodel.instants import NEVER, SECOND, Millis
from crowdmodel.kernels import inlined, kernel
from crowdmodel.populations.flow import outages, queues, zone_rules
from crowdmodel.populations.flow.daily import SAMPLE
from crowdmodel.populations.flow.door_reports import note_omitted_zeros, note_report
from crowdmodel.populations.flow.layout import FlowLayout
from crowdmodel.populations.flow.sharing import weigh
from crowdmodel.populations.flow.state import State
from crowdmodel.populations.replay import RECENT_HEAD_COUNT, HeadCounts, counted_in

_SATURATED = 0.75
"""Of a door's capacity."""

NARROWEST_RATE = 1.0
"""People a second that a door of unknown width is taken to pass at least."""

_LONGEST_STEPPING = 3 * 3600
"""Seconds. In a longer silence the clock jumps."""


class Reports(NamedTuple):
    """Each kind in order of time."""

    flow_times: Ints
    doors: Indices
    flows: Floats
    is_cumulative: Flags
    count_times: Ints
    partitions: Indices
    counts: Floats
    waits: Floats
    emptied: Ints


class Output(NamedTuple):
    """What the loop writes besides the state."""

    times: Ints
    populations: Floats
    waits: Floats
    """Both (times, partitions)."""
    sample_numbers: Ints
    samples: NDArray[np.float32]
    """Circular: the populations at each multiple of `SAMPLE`."""


@kernel
def advance(
    layout: FlowLayout, state: State, known: HeadCounts, reports: Reports, out: Output
) -> None:
    """Take in the reports up to the last of `out.times`, and note the populations at each."""
    clock, length = state.venue[0], layout.step * SECOND
    # Typed, or numba would compile each step once more for the literal 0.
    flow = count = emptying = asked = int(np.int64(0))
    while asked < len(out.times):
        report_time = min(_at(reports.flow_times, flow), _at(reports.count_times, count))
        time = min(report_time, _at(reports.emptied, emptying))
        until = min(time - 1, out.times[asked])
        if clock.step != NEVER and clock.step * length <= until:
            _close_step(layout, state, known, out)
            _open_step(state, layout.step, until // length + 1)
        elif out.times[asked] < time:
            _share_out(layout, state, known, until, out.populations[asked])
            people, waits = out.populations[asked], out.waits[asked]
            queues.describe(layout.partitions, state.partitions, until / SECOND, people, waits)
            asked += 1
        elif clock.step == NEVER and report_time == time:
            clock.step = clock.first_step = -(-time // length)
        elif _at(reports.flow_times, flow) == time:
            door, counts = reports.doors[flow], reports.flows[flow]
            note_report(layout, state, door, counts, time / SECOND, reports.is_cumulative[flow])
            flow += 1
        elif _at(reports.emptied, emptying) == time:
            _empty(layout, state, known, time)
            emptying += 1
        else:
            count = _note_head_counts(layout, state, known, reports, count)


@inlined
def _capacity_of(plan: Any, arc: Any) -> float:
    """People a second that a door can pass: what its plan says, or what its counter has seen."""
    stated = NARROWEST_RATE if math.isnan(plan.capacity) else plan.capacity
    return float(max(stated, arc.highest_rate))


@inlined
def _at(times: Ints, row: int) -> int:
    return int(times[row]) if row < len(times) else -NEVER


@inlined
def _note_head_counts(
    layout: FlowLayout, state: State, known: HeadCounts, reports: Reports, first: int
) -> int:
    """Take in all head counts stamped like row `first`, and return the row after them."""
    end, time = first, reports.count_times[first]
    while _at(reports.count_times, end) == time:
        index, people = reports.partitions[end], reports.counts[end]
        if not math.isnan(reports.waits[end]):
            queue, place = state.partitions[index], layout.partitions[index]
            zone, plan = state.zones[place.zone], layout.zones[place.zone]
            if math.isnan(people) and not place.is_queue and plan.size == 1 and zone.all_entered:
                # Not everybody in a hall is waiting, so its counters know better.
                people = zone_rules.people_in(zone, plan, state.venue[0])
            wait = reports.waits[end]
            people = queues.note_measured_wait(queue, place, people, wait, time / SECOND)
        known.counts[index], known.times[index] = people, time
        state.reports[state.venue[0].step % len(state.reports)] += 1
        end += 1
    for partition in reports.partitions[first:end]:
        index, venue = layout.partitions[partition].zone, state.venue[0]
        zone, plan = state.zones[index], layout.zones[index]
        people, whole = counted_in(index, layout.members, known, time - RECENT_HEAD_COUNT)
        missed = people - zone_rules.people_in(zone, plan, venue)
        if whole or missed > 0:
            zone_rules.recount(zone, plan, state.entries[index], venue, people, time / SECOND)
        if plan.size == 1 and zone.all_entered + zone.all_left > 0 and not plan.is_open:
            # The counters saw nobody come, so these people have been there for a while.
            for row in range(len(state.populations)):
                state.populations[row, partition] += missed
    return end


@inlined
def _empty(layout: FlowLayout, state: State, known: HeadCounts, time: Millis) -> None:
    for index in range(len(layout.zones)):
        zone, plan = state.zones[index], layout.zones[index]
        zone_rules.recount(zone, plan, state.entries[index], state.venue[0], 0.0, time / SECOND)
    for index in range(len(known.times)):
        known.counts[index], known.times[index] = 0.0, min(known.times[index], NEVER + 1)


@inlined
def _open_step(state: State, seconds: int, latest: int) -> None:
    """The next one, or after a long silence the latest."""
    clock, size = state.venue[0], len(state.reports)
    clock.idle_steps = 0 if state.reports[clock.step % size] else clock.idle_steps + 1
    clock.step = (
        latest if clock.idle_steps > max(size, _LONGEST_STEPPING // seconds) else clock.step + 1
    )
    state.reports[clock.step % size] = 0
    for arc in range(len(state.arcs)):
        state.flows[clock.step % size, arc] = 0.0


@inlined
def _close_step(layout: FlowLayout, state: State, known: HeadCounts, out: Output) -> None:
    clock = state.venue[0]
    end = clock.step * layout.step
    row, (members, starts) = clock.step % len(state.reports), layout.members
    _gather(layout, state)
    for index in range(len(layout.zones)):
        zone, plan = state.zones[index], layout.zones[index]
        own = members[starts[index] : starts[index + 1]]
        if plan.size > 1 or plan.is_open:
            people = zone_rules.people_in(zone, plan, clock)
            zone.walkers = weigh(own, layout.partitions, state.partitions, people)
        if zone.is_heard:
            zone.usual_rate = state.partitions[own[0]].usual_rate * (plan.size == 1)
            zone_rules.close_step(zone, plan, state.entries[index], clock, end)
    zone_rules.judge_counters(clock)
    populations = out.populations[-1]
    _share_out(layout, state, known, end * SECOND, populations)
    for index in range(len(layout.partitions)):
        plan, partition = layout.partitions[index], state.partitions[index]
        people, zone = populations[index], state.zones[plan.zone]
        if plan.is_queue and partition.elapsed:
            walkers = max(partition.inflow, partition.outflow * (layout.zones[plan.zone].size > 1))
            queues.note_step(
                partition, people, walkers * plan.walk, zone_rules.LARGEST_ERROR * zone.all_entered
            )
        if end * SECOND % SAMPLE == 0 and clock.idle_steps * layout.step <= _LONGEST_STEPPING:
            number = end * SECOND // SAMPLE
            out.sample_numbers[number % len(out.samples)] = number
            out.samples[number % len(out.samples), index] = people
        # Below 0 while an entrance has yet to report, whose count is then spread back over it.
        is_short = layout.zones[plan.zone].size == 1 and not people
        state.populations[row, index] = min(zone.balance, 0.0) if is_short else people


@inlined
def _gather(layout: FlowLayout, state: State) -> None:
    """Sum each zone's and partition's doors: the flows within its walking time, the people who
    have likely passed since a door's last report, and whether an exit runs at its capacity."""
    end = state.venue[0].step * layout.step
    for index in range(len(layout.arcs)):
        note_omitted_zeros(layout, state, index, end)
    for zone in state.zones:
        zone.walkers = zone.unreported_in = zone.unreported_out = 0.0
        zone.left_early = zone.is_saturated = 0.0
        zone.is_assumed *= not zone.is_heard
    for partition in state.partitions:
        partition.inflow = partition.outflow = partition.is_saturated = 0.0
    for index in range(len(layout.arcs)):
        plan, arc = layout.arcs[index], state.arcs[index]
        if math.isnan(arc.heard_at):
            continue
        tail, head = state.zones[plan.tail], state.zones[plan.head]
        age = end - arc.heard_at
        if arc.all_count > 0 and _is_out(layout, state, index, end):
            _assume_usual_share(layout, state, index, end)
            age = 0.0
        unreported = arc.rate * min(age, _LONGEST_STEPPING)
        tail.unreported_out += unreported
        head.unreported_in += unreported
        if plan.head < len(layout.zones):
            walk = layout.partitions[plan.head_partition].walk
            outages.allow_for_next_report(arc, head, age, layout.step)
            rate = _recent_rate(layout, state, index, layout.zones[plan.head].walk, age)
            head.walkers += rate * walk
            state.partitions[plan.head_partition].inflow += rate
        if plan.tail < len(layout.zones):
            source = state.partitions[plan.tail_partition]
            source.outflow += arc.smooth_rate
            if arc.smooth_rate >= _SATURATED * _capacity_of(plan, arc):
                tail.is_saturated = source.is_saturated = 1.0


@inlined
def _is_out(layout: FlowLayout, state: State, index: int, time: float) -> bool:
    plan, arc = layout.arcs[index], state.arcs[index]
    tail, head = state.zones[plan.tail], state.zones[plan.head]
    is_inside = plan.tail < len(layout.zones) and not layout.zones[plan.tail].is_open
    most_people = layout.zones[plan.tail].most_people if is_inside else math.inf
    arc.is_stuck = outages.is_stuck(arc, tail, head, most_people)
    return bool(arc.is_stuck) or outages.is_silent(arc, plan, time)


@inlined
def _assume_usual_share(layout: FlowLayout, state: State, index: int, time: float) -> None:
    """Of those who are due to leave the zone before the door, or at an entrance, of those who
    leave the zone beyond it."""
    plan, arc = layout.arcs[index], state.arcs[index]
    tail, head = state.zones[plan.tail], state.zones[plan.head]
    is_entrance = plan.tail == len(layout.zones)
    zone = head if is_entrance else tail
    if not zone.is_heard or math.isnan(zone.heard_at):
        return
    if is_entrance:
        people = min(arc.all_count / max(head.all_entered, 1.0), 1.0) * head.left
    else:
        own = layout.zones[plan.tail]
        stays = (time - tail.heard_at) / (own.walk + zone_rules.mean_stay(tail, own))
        there = max(tail.people + tail.lift, 0.0)
        due = there + tail.entered - zone_rules.kept_after(there, tail.entered, stays)
        people = min(arc.all_count / max(tail.all_left, 1.0), 1.0) * due
    arc.all_count *= math.exp(-(time - zone.heard_at) / zone_rules.LONG_MEMORY)
    outages.assume(arc, tail, head, people, state.venue[0])
    state.flows[state.venue[0].step % len(state.reports), index] += people


@inlined
def _recent_rate(layout: FlowLayout, state: State, arc: int, seconds: float, age: float) -> float:
    """People a second over the last seconds that the door has reported, `age` seconds ago."""
    size, steps = len(state.reports), seconds / layout.step
    skipped = int(age // layout.step)
    steps = min(steps, size - skipped)
    if steps <= 0:
        return 0.0
    people, newest = 0.0, state.venue[0].step - skipped
    for back in range(math.ceil(steps)):
        people += state.flows[(newest - back) % size, arc] * min(steps - back, 1.0)
    return people / (steps * layout.step)


@inlined
def _share_out(
    layout: FlowLayout, state: State, known: HeadCounts, time: Millis, populations: Floats
) -> None:
    """As `Zones.shares` has it: recent head counts are served first, and the rest by weight."""
    (members, starts), since = layout.members, time - RECENT_HEAD_COUNT
    for index in range(len(layout.zones)):
        own = members[starts[index] : starts[index + 1]]
        people = zone_rules.people_in(state.zones[index], layout.zones[index], state.venue[0])
        if len(own) == 1:
            populations[own[0]] = people
            continue
        counted, whole = counted_in(index, layout.members, known, since)
        weights = 0.0
        for member in own:
            weights += state.partitions[member].weight * (whole or known.times[member] < since)
        for member in own:
            is_counted = known.times[member] >= since
            share = state.partitions[member].weight * (whole or not is_counted) / weights
            served = known.counts[member] * min(people / counted, 1.0) if counted else 0.0
            populations[member] = served * is_counted + share * max(people - counted, 0.0)
