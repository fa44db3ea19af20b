"""The one search: Algorithms 3 and 4, steered by landmarks.

It keeps one label for each door. Given a longest distance, it instead keeps each label that no
other at the same door and direction beats in both cost and distance.
"""

from typing import Any, NamedTuple

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.compiled import inlined, kernel
from crowdmodel.forecast.timeline import NOT_READY, population_at
from crowdmodel.routing.costs import Passage, contact_of, passage_through, seconds_of
from crowdmodel.routing.ends import Span
from crowdmodel.routing.frontier import Frontier, pop, push
from crowdmodel.routing.graph import NOWHERE, Graph
from crowdmodel.routing.landmarks import add_to_goal, forget_goal, least_distance
from crowdmodel.routing.trip import Objective
from crowdmodel.routing.walking import (
    NEEDS_FORECAST,
    NEEDS_ROOM,
    NO_WAY,
    Conditions,
    Outcome,
    is_barred,
    walk,
)
from crowdmodel.shutters import is_shut

_FASTEST, _LEAST_CROWDED = int(Objective.FASTEST), int(Objective.LEAST_CROWDED)


class Query(NamedTuple):
    objective: int
    depart: float
    """Seconds since the epoch."""
    least_cost_per_metre: float
    highest_cost: float
    longest: float


class Found(NamedTuple):
    """The way is the first `legs` of the frontier's."""

    outcome: Outcome
    legs: int
    source: int
    target: int


class _Position(NamedTuple):
    """Where a label stands."""

    partition: int
    level: float
    distances: Floats


class _Sizes(NamedTuple):
    labels: int
    heap: int


@kernel
def search(
    graph: Graph, conditions: Conditions, span: Span, query: Query, frontier: Frontier
) -> Found:
    sizes = _begin(graph, conditions, span, query, frontier)
    found = Found(Outcome(NO_WAY, 0.0, 0.0, 0.0), 0, 0, 0)
    while sizes.heap:
        index = pop(frontier.heap, sizes.heap)
        sizes = _Sizes(sizes.labels, sizes.heap - 1)
        label = frontier.labels[index]
        if label.place < 0:
            legs, source = _trace(graph, span, frontier, index)
            outcome = walk(graph, conditions, frontier.legs[:legs], query.depart)
            found = Found(outcome, legs, source, int(~np.int64(label.place)))
            break
        if label.parent != NOWHERE and not _settle(graph, query, frontier, label):
            continue
        at = _position(graph, span, label)
        population = population_at(conditions.timeline, at.partition, query.depart + label.elapsed)
        full = sizes.labels + len(at.distances) + len(span.targets) > len(frontier.labels)
        if full or population == NOT_READY:
            status = NEEDS_ROOM if full else NEEDS_FORECAST
            found = Found(Outcome(status, label.elapsed, 0.0, 0.0), 0, 0, 0)
            break
        room = graph.rooms[at.partition]
        passage = passage_through(room, population, conditions.speed, graph.lags)
        if frontier.has_target[at.partition]:
            sizes = _finish(graph, conditions, span, query, frontier, sizes, index, at, passage)
        sizes = _expand(graph, conditions, query, frontier, sizes, index, at, passage)
    _clean_up(graph, span, query, frontier, sizes.labels)
    return found


@inlined
def _begin(
    graph: Graph, conditions: Conditions, span: Span, query: Query, frontier: Frontier
) -> _Sizes:
    forget_goal(frontier.goal)
    for target in span.targets:
        frontier.has_target[target.partition] = True
        first = graph.slot_starts[target.partition]
        for slot in range(first, graph.slot_starts[target.partition + 1]):
            distance = span.distances[target.row + slot - first]
            add_to_goal(frontier.goal, graph.landmarks, graph.slots[slot].arc >> 1, distance)
    sizes = _Sizes(0, 0)
    for index in range(len(span.sources)):
        source = span.sources[index]
        if source.door != NOWHERE:
            for arc in (2 * source.door, 2 * source.door + 1):
                frontier.marks[arc].expanded_distance = -np.inf
        if not is_barred(conditions, source.arc, query.depart):
            sizes = _add(frontier, sizes, NOWHERE, index, 0.0, 0.0, 0.0, 0.0, 0.0)
    return sizes


@inlined
def _settle(graph: Graph, query: Query, frontier: Frontier, label: Any) -> bool:
    """Whether the label is worth expanding. If so, it bars those that it beats."""
    arc = graph.slots[label.place].arc ^ 1
    mark = _mark(frontier, query, arc)
    if label.distance >= mark.expanded_distance:
        return False
    if query.longest == np.inf:
        mark.cost = mark.expanded_distance = -np.inf
        return True
    if frontier.marks[arc ^ 1].expanded_distance <= label.distance:
        earlier = frontier.labels[label.parent]
        while earlier.parent != NOWHERE:
            if graph.slots[earlier.place].arc == arc:
                return False
            earlier = frontier.labels[earlier.parent]
    mark.expanded_distance = label.distance
    return True


@inlined
def _expand(
    graph: Graph,
    conditions: Conditions,
    query: Query,
    frontier: Frontier,
    sizes: _Sizes,
    index: int,
    at: _Position,
    passage: Passage,
) -> _Sizes:
    """Add a label for each door out of the partition, unless one there is as good."""
    label, bounded = frontier.labels[index], query.longest < np.inf
    slots = graph.slots[graph.slot_starts[at.partition] :]
    for column in range(len(at.distances)):
        slot, leg = slots[column], at.distances[column]
        mark, toll = _mark(frontier, query, slot.arc), conditions.tolls[slot.arc]
        seconds = seconds_of(passage, leg, abs(slot.level - at.level))
        cost, distance = (
            label.cost + toll * _cost(query, passage, leg, seconds),
            label.distance + leg,
        )
        if cost > mark.cost and not bounded:
            continue
        if distance >= mark.expanded_distance or (cost >= mark.cost and distance >= mark.distance):
            continue
        if slot.beyond == NOWHERE or toll == np.inf:
            continue
        if slot.dead_end != NOWHERE and not frontier.has_target[slot.dead_end]:
            continue
        rest = 0.0
        if bounded or query.least_cost_per_metre:
            rest = least_distance(frontier.goal, graph.landmarks, slot.arc >> 1)
        key, elapsed = cost + rest * query.least_cost_per_metre, label.elapsed + seconds
        if key > query.highest_cost or distance + rest > query.longest or rest == np.inf:
            continue
        if is_shut(conditions.shutters, slot.arc, query.depart + elapsed):
            continue
        if cost <= mark.cost:
            mark.cost, mark.distance = cost, distance
        sizes = _add(frontier, sizes, index, slot.beyond, cost, distance, elapsed, key, rest)
    return sizes


@inlined
def _finish(
    graph: Graph,
    conditions: Conditions,
    span: Span,
    query: Query,
    frontier: Frontier,
    sizes: _Sizes,
    index: int,
    at: _Position,
    passage: Passage,
) -> _Sizes:
    """Add a label for each target in the partition. It wins only if it is popped."""
    label = frontier.labels[index]
    for number in range(len(span.targets)):
        target = span.targets[number]
        if target.partition != at.partition:
            continue
        leg = _last_leg(graph, span, label, number)
        cost, elapsed, distance = label.cost, label.elapsed, label.distance + leg
        if leg or label.parent != NOWHERE:
            seconds = seconds_of(passage, leg, abs(target.level - at.level))
            cost, elapsed = cost + _cost(query, passage, leg, seconds), elapsed + seconds
        barred = is_barred(conditions, target.arc, query.depart + elapsed)
        if distance <= query.longest and not barred:
            sizes = _add(frontier, sizes, index, ~number, cost, distance, elapsed, cost, 0.0)
    return sizes


@inlined
def _trace(graph: Graph, span: Span, frontier: Frontier, last: int) -> tuple[int, int]:
    """Write the legs that lead to a finished label. Returns their number, and the source."""
    count, after = 0, frontier.labels[last]
    while after.parent != NOWHERE:
        count, after = count + 1, frontier.labels[after.parent]
    after = frontier.labels[last]
    for row in range(count - 1, -1, -1):
        leg, label = frontier.legs[row], frontier.labels[after.parent]
        at = _position(graph, span, label)
        leg.partition = at.partition
        leg.entry_arc = graph.slots[label.place].arc ^ 1 if row else span.sources[label.place].arc
        if after.place < 0:
            target = span.targets[~after.place]
            leg.exit_arc, leg.climb = target.arc, abs(target.level - at.level)
            leg.distance = _last_leg(graph, span, label, ~after.place)
        else:
            slot = graph.slots[after.place].beyond
            leg.exit_arc, leg.climb = graph.slots[slot].arc, abs(graph.slots[slot].level - at.level)
            leg.distance = at.distances[slot - graph.slot_starts[at.partition]]
        leg.stays_put = count == 1 and leg.distance == 0
        after = label
    return count, int(np.int64(after.place))


@inlined
def _clean_up(graph: Graph, span: Span, query: Query, frontier: Frontier, labels: int) -> None:
    for target in span.targets:
        frontier.has_target[target.partition] = False
    for source in span.sources:
        if source.door != NOWHERE:
            for arc in (2 * source.door, 2 * source.door + 1):
                frontier.marks[arc].expanded_distance = np.inf
    for label in frontier.labels[:labels]:
        if label.parent != NOWHERE and label.place >= 0:
            mark = _mark(frontier, query, graph.slots[label.place].arc ^ 1)
            mark.cost = mark.distance = mark.expanded_distance = np.inf


@inlined
def _add(
    frontier: Frontier,
    sizes: _Sizes,
    parent: int,
    place: int,
    cost: float,
    distance: float,
    elapsed: float,
    key: float,
    rest: float,
) -> _Sizes:
    label = frontier.labels[sizes.labels]
    label.parent, label.place = parent, place
    label.cost, label.distance, label.elapsed = cost, distance, elapsed
    push(frontier.heap, sizes.heap, key, distance + rest, sizes.labels)
    return _Sizes(sizes.labels + 1, sizes.heap + 1)


@inlined
def _mark(frontier: Frontier, query: Query, arc: int) -> Any:
    """Both directions of a door share one mark, unless the distance is bounded."""
    return frontier.marks[np.uint32(arc | (query.longest == np.inf))]


@inlined
def _position(graph: Graph, span: Span, label: Any) -> _Position:
    if label.parent == NOWHERE:
        source = span.sources[label.place]
        doors = graph.slot_starts[source.partition + 1] - graph.slot_starts[source.partition]
        return _Position(source.partition, source.level, span.distances[source.row :][:doors])
    slot, rows = graph.slots[label.place], graph.row_starts[label.place :]
    return _Position(slot.partition, slot.level, graph.distances[rows[0] : rows[1]])


@inlined
def _last_leg(graph: Graph, span: Span, label: Any, number: int) -> float:
    if label.parent == NOWHERE:
        return float(span.direct[label.place, number])
    target = span.targets[number]
    return float(span.distances[target.row + label.place - graph.slot_starts[target.partition]])


@inlined
def _cost(query: Query, passage: Passage, distance: float, seconds: float) -> float:
    if query.objective == _LEAST_CROWDED:
        return contact_of(passage, distance)
    return seconds if query.objective == _FASTEST else distance
