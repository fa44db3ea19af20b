"""The one search: Algorithms 3 and 4, steered by landmarks.

It keeps one label for each door. Given a longest distance, it instead keeps each label that no
other at the same door and direction beats in both cost and distance.
"""

from typing import Any, NamedTuple

import numpy as np

from crowdmodel.forecast.timeline import (
    NOT_READY,
    population_at,
    prefetch_bookmark,
    prefetch_population,
)
from crowdmodel.kernels import fixed_kernel, inlined
from crowdmodel.routing.search.costs import PassageCost, contact_of, seconds_of
from crowdmodel.routing.search.ends import SearchEnds
from crowdmodel.routing.search.frontier import Frontier, peek, pop
from crowdmodel.routing.search.graph import NOWHERE, Graph
from crowdmodel.routing.search.labels import (
    Position,
    SearchQuery,
    Sizes,
    add_label,
    clean_up,
    cuts_through,
    last_leg,
    mark_of,
    position_of,
    share_to,
    trace_back,
)
from crowdmodel.routing.search.landmarks import add_to_goal, forget_goal, least_distance
from crowdmodel.routing.search.waiting import is_flowing
from crowdmodel.routing.search.walking import (
    NEEDS_FORECAST,
    NEEDS_MEMORY,
    NO_WAY,
    Conditions,
    Outcome,
    passage_for,
    wait_at,
    walk,
    with_crowd,
)
from crowdmodel.routing.trip import Objective
from crowdmodel.venue.closed_intervals import seconds_until_open

_FASTEST, _LEAST_CROWDED = int(Objective.FASTEST), int(Objective.LEAST_CROWDED)
_SHORTEST = int(Objective.SHORTEST)


class Found(NamedTuple):
    """The way is the first `legs` of the frontier's."""

    outcome: Outcome
    legs: int
    source: int
    target: int


@fixed_kernel
def search(
    graph: Graph, conditions: Conditions, span: SearchEnds, query: SearchQuery, frontier: Frontier
) -> Found:
    sizes = _begin(graph, conditions, span, query, frontier)
    found = Found(Outcome(NO_WAY, 0.0, 0.0, 0.0, 0), 0, 0, 0)
    while sizes.heap:
        index = pop(frontier.heap, sizes.heap)
        sizes = Sizes(sizes.labels, sizes.heap - 1)
        label = frontier.labels[index]
        if label.place < 0:
            legs, source = trace_back(graph, span, frontier, index)
            outcome = walk(graph, conditions, frontier.legs[:legs], query.depart)
            found = Found(outcome, legs, source, int(~np.int64(label.place)))
            break
        if label.parent != NOWHERE and not _settle(graph, query, frontier, label):
            continue
        _prefetch_next(graph, conditions, query, frontier, sizes)
        at = position_of(graph, span, label)
        population = population_at(conditions.timeline, at.partition, query.depart + label.elapsed)
        full = sizes.labels + len(at.distances) + len(span.targets) > len(frontier.labels)
        if full or population == NOT_READY:
            status = NEEDS_MEMORY if full else NEEDS_FORECAST
            found = Found(Outcome(status, label.elapsed, 0.0, 0.0, 0), 0, 0, 0)
            break
        passage = passage_for(graph, conditions, at.partition, population)
        if frontier.has_target[at.partition]:
            sizes = _finish(graph, conditions, span, query, frontier, sizes, index, at, passage)
        sizes = _expand(graph, conditions, query, frontier, sizes, index, at, passage)
    clean_up(graph, span, query, frontier, sizes.labels)
    return found


@inlined
def _begin(
    graph: Graph, conditions: Conditions, span: SearchEnds, query: SearchQuery, frontier: Frontier
) -> Sizes:
    forget_goal(frontier.goal)
    for target in span.targets:
        frontier.has_target[target.partition] = True
        first = graph.side_starts[target.partition]
        for side in range(first, graph.side_starts[target.partition + 1]):
            distance = span.distances[target.row + side - first]
            add_to_goal(frontier.goal, graph.landmarks, graph.sides[side].arc >> 1, distance)
    sizes = Sizes(0, 0)
    for index in range(len(span.sources)):
        source = span.sources[index]
        if source.door != NOWHERE:
            for arc in (2 * source.door, 2 * source.door + 1):
                frontier.marks[arc].expanded_distance = -np.inf
        wait = wait_at(conditions, source.arc, query.depart)
        if wait < np.inf:
            cost = _cost_of_waiting(query, wait)
            sizes = add_label(frontier, sizes, NOWHERE, index, cost, 0.0, wait, cost, 0.0)
    return sizes


@inlined
def _settle(graph: Graph, query: SearchQuery, frontier: Frontier, label: Any) -> bool:
    """Whether the label is worth expanding. If so, it bars those that it beats."""
    arc = graph.sides[label.place].arc ^ 1
    mark = mark_of(frontier, query, arc)
    if label.distance >= mark.expanded_distance:
        return False
    if query.longest == np.inf:
        mark.cost = mark.expanded_distance = -np.inf
        return True
    if frontier.marks[arc ^ 1].expanded_distance <= label.distance:
        earlier = frontier.labels[label.parent]
        while earlier.parent != NOWHERE:
            if graph.sides[earlier.place].arc == arc:
                return False
            earlier = frontier.labels[earlier.parent]
    mark.expanded_distance = label.distance
    return True


@inlined
def _expand(
    graph: Graph,
    conditions: Conditions,
    query: SearchQuery,
    frontier: Frontier,
    sizes: Sizes,
    index: int,
    at: Position,
    passage: PassageCost,
) -> Sizes:
    """Add a label for each door out of the partition, unless one there is as good."""
    label, bounded = frontier.labels[index], query.longest < np.inf
    sides = graph.sides[graph.side_starts[at.partition] :]
    so_far = label.cost + query.short_cut_penalty * cuts_through(graph, at)
    timeline, time = conditions.timeline, query.depart + label.elapsed
    # The shortest route depends on the time only where something closes.
    is_timed = query.objective != _SHORTEST or len(conditions.closed.spans) > 0
    needs_time = is_flowing(timeline) and is_timed
    least_slowing = 0.0 if is_flowing(timeline) and graph.lags.size else 1.0
    for column in range(len(at.distances)):
        side, leg = sides[column], at.distances[column]
        mark, penalty = mark_of(frontier, query, side.arc), conditions.penalties[side.arc]
        share, distance = share_to(at, column), label.distance + leg
        seconds = seconds_of(passage, leg, abs(side.level - at.level), share)
        # The flow model's time takes longer to work out, so it is first taken at its least.
        cost = so_far + penalty * _cost(query, passage, leg, seconds * least_slowing)
        useful = (penalty < np.inf) & (side.leads_on | frontier.has_target[side.next_partition])
        if not (useful & _improves(mark, cost, distance, bounded)):
            continue
        if needs_time:
            seconds, _ = with_crowd(conditions, at.partition, side.arc, time, seconds, share)
            cost = so_far + penalty * _cost(query, passage, leg, seconds)
            if not _improves(mark, cost, distance, bounded):
                continue
        rest = 0.0
        if bounded or query.least_cost_per_metre:
            rest = least_distance(frontier.goal, graph.landmarks, side.arc >> 1)
        key, elapsed = cost + rest * query.least_cost_per_metre, label.elapsed + seconds
        if key > query.highest_cost or distance + rest > query.longest or rest == np.inf:
            continue
        wait = seconds_until_open(conditions.closed, side.arc, query.depart + elapsed)
        if wait:
            if wait > conditions.max_wait:
                continue
            waiting = _cost_of_waiting(query, wait)
            cost, key, elapsed = cost + waiting, key + waiting, elapsed + wait
        prefetch_bookmark(conditions.timeline, side.next_partition, query.depart + elapsed)
        if cost <= mark.cost:
            mark.cost, mark.distance = cost, distance
        sizes = add_label(frontier, sizes, index, side.beyond, cost, distance, elapsed, key, rest)
    return sizes


@inlined
def _improves(mark: Any, cost: float, distance: float, bounded: bool) -> bool:
    # Without branches, as the processor cannot guess any of these.
    shorter = (distance < mark.distance) & (bounded | (cost == mark.cost))
    return bool((distance < mark.expanded_distance) & ((cost < mark.cost) | shorter))


@inlined
def _finish(
    graph: Graph,
    conditions: Conditions,
    span: SearchEnds,
    query: SearchQuery,
    frontier: Frontier,
    sizes: Sizes,
    index: int,
    at: Position,
    passage: PassageCost,
) -> Sizes:
    """Add a label for each target in the partition. It wins only if it is popped."""
    label = frontier.labels[index]
    for number in range(len(span.targets)):
        target = span.targets[number]
        if target.partition != at.partition:
            continue
        leg = last_leg(graph, span, label, at, number)
        cost, elapsed, distance = label.cost, label.elapsed, label.distance + leg.distance
        if leg.distance or label.parent != NOWHERE:
            plain, time = (
                seconds_of(passage, leg.distance, leg.climb, leg.share),
                query.depart + elapsed,
            )
            seconds, _ = with_crowd(conditions, at.partition, target.arc, time, plain, leg.share)
            cost, elapsed = cost + _cost(query, passage, leg.distance, seconds), elapsed + seconds
        wait = wait_at(conditions, target.arc, query.depart + elapsed)
        if distance <= query.longest and wait < np.inf:
            cost += _cost_of_waiting(query, wait) + query.short_cut_penalty * leg.is_short_cut
            elapsed += wait
            sizes = add_label(frontier, sizes, index, ~number, cost, distance, elapsed, cost, 0.0)
    return sizes


@inlined
def _prefetch_next(
    graph: Graph, conditions: Conditions, query: SearchQuery, frontier: Frontier, sizes: Sizes
) -> None:
    if sizes.heap:
        label = frontier.labels[peek(frontier.heap)]
        if label.parent != NOWHERE and label.place >= 0:
            partition = graph.sides[label.place].partition
            prefetch_population(conditions.timeline, partition, query.depart + label.elapsed)


@inlined
def _cost(query: SearchQuery, passage: PassageCost, distance: float, seconds: float) -> float:
    if query.objective == _LEAST_CROWDED:
        return contact_of(passage, distance)
    return seconds if query.objective == _FASTEST else distance


@inlined
def _cost_of_waiting(query: SearchQuery, seconds: float) -> float:
    return seconds if query.objective == _FASTEST else 0.0
