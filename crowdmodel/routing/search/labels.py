"""The search's bookkeeping: making labels, reading them, and tracing a way back from one."""

from typing import Any, NamedTuple

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.kernels import inlined
from crowdmodel.routing.search.ends import SearchEnds
from crowdmodel.routing.search.frontier import Frontier, push
from crowdmodel.routing.search.graph import NOWHERE, Graph


class SearchQuery(NamedTuple):
    objective: int
    depart: float
    """Seconds since the epoch."""
    least_cost_per_metre: float
    highest_cost: float
    longest: float
    short_cut_penalty: float


class Position(NamedTuple):
    """Where a label stands."""

    partition: int
    level: float
    distances: Floats
    """To each of the partition's doors."""
    shares: Floats
    """To each of them. Empty from a door, where every share is 1."""
    at_door: bool


class LastLeg(NamedTuple):
    """From where a label stands to a target in the same partition."""

    distance: float
    climb: float
    share: float
    is_short_cut: bool


class Sizes(NamedTuple):
    labels: int
    heap: int


@inlined
def add_label(
    frontier: Frontier,
    sizes: Sizes,
    parent: int,
    place: int,
    cost: float,
    distance: float,
    elapsed: float,
    key: float,
    rest: float,
) -> Sizes:
    label = frontier.labels[sizes.labels]
    label.parent, label.place = parent, place
    label.cost, label.distance, label.elapsed = cost, distance, elapsed
    push(frontier.heap, sizes.heap, key, distance + rest, sizes.labels)
    return Sizes(sizes.labels + 1, sizes.heap + 1)


@inlined
def mark_of(frontier: Frontier, query: SearchQuery, arc: int) -> Any:
    """Both directions of a door share one mark, unless the distance is bounded."""
    return frontier.marks[np.uint32(arc | (query.longest == np.inf))]


@inlined
def position_of(graph: Graph, span: SearchEnds, label: Any) -> Position:
    if label.parent == NOWHERE:
        source = span.sources[label.place]
        doors = graph.side_starts[source.partition + 1] - graph.side_starts[source.partition]
        distances, shares = span.distances[source.row :][:doors], span.shares[source.row :][:doors]
        return Position(source.partition, source.level, distances, shares, source.door != NOWHERE)
    side, rows = graph.sides[label.place], graph.row_starts[label.place :]
    distances = graph.distances[rows[0] : rows[1]]
    return Position(side.partition, side.level, distances, span.shares[:0], True)


@inlined
def share_to(at: Position, column: int) -> float:
    """How much of the partition's passage lies between a position and one of its doors."""
    return float(at.shares[column]) if len(at.shares) else 1.0


@inlined
def cuts_through(graph: Graph, at: Position) -> bool:
    """Whether going on to a door would cross a partition that is not to be passed through."""
    return bool(at.at_door & graph.partitions[at.partition].is_short_cut)


@inlined
def last_leg(graph: Graph, span: SearchEnds, label: Any, at: Position, number: int) -> LastLeg:
    target = span.targets[number]
    if label.parent == NOWHERE:
        distance, share = span.direct[label.place, number, 0], span.direct[label.place, number, 1]
    else:
        row = target.row + label.place - graph.side_starts[target.partition]
        distance, share = span.distances[row], span.shares[row]
    # A target that any door reaches has no level of its own.
    climb = 0.0 if np.isnan(target.level) else abs(target.level - at.level)
    is_short_cut = target.door != NOWHERE and distance > 0 and cuts_through(graph, at)
    return LastLeg(distance, climb, share, is_short_cut)


@inlined
def trace_back(graph: Graph, span: SearchEnds, frontier: Frontier, last: int) -> tuple[int, int]:
    """Write the legs that lead to a finished label. Returns their number, and the source."""
    count, after = 0, frontier.labels[last]
    while after.parent != NOWHERE:
        count, after = count + 1, frontier.labels[after.parent]
    after = frontier.labels[last]
    for row in range(count - 1, -1, -1):
        leg, label = frontier.legs[row], frontier.labels[after.parent]
        at = position_of(graph, span, label)
        leg.partition = at.partition
        leg.entry_arc = graph.sides[label.place].arc ^ 1 if row else span.sources[label.place].arc
        if after.place < 0:
            leg.exit_arc = span.targets[~after.place].arc
            leg.distance, leg.climb, leg.share, leg.is_short_cut = last_leg(
                graph, span, label, at, ~after.place
            )
        else:
            side = graph.sides[after.place].beyond
            leg.exit_arc, leg.climb = graph.sides[side].arc, abs(graph.sides[side].level - at.level)
            column = side - graph.side_starts[at.partition]
            leg.distance, leg.share = at.distances[column], share_to(at, column)
            leg.is_short_cut = cuts_through(graph, at)
        leg.stays_put = count == 1 and leg.distance == 0
        after = label
    return count, int(np.int64(after.place))


@inlined
def clean_up(
    graph: Graph, span: SearchEnds, query: SearchQuery, frontier: Frontier, labels: int
) -> None:
    for target in span.targets:
        frontier.has_target[target.partition] = False
    for source in span.sources:
        if source.door != NOWHERE:
            for arc in (2 * source.door, 2 * source.door + 1):
                frontier.marks[arc].expanded_distance = np.inf
    for label in frontier.labels[:labels]:
        if label.parent != NOWHERE and label.place >= 0:
            mark = mark_of(frontier, query, graph.sides[label.place].arc ^ 1)
            mark.cost = mark.distance = mark.expanded_distance = np.inf
