"""The paper's first baseline: Dijkstra's search on a general time-dependent graph.

Doors are vertices, and each two doors of a partition have an edge whose weight is worked out
when it is relaxed. It is compiled like the product's search and reads the same forecast, so the
comparison is of the graphs and not of the languages.
"""

from typing import Any, NamedTuple

import numpy as np

from benchmarks.paper.trips import ends_of
from crowdmodel.arrays import Floats, Ints, Records, starts_of
from crowdmodel.crowd import Crowd, Estimator
from crowdmodel.forecast.timeline import NOT_READY, Timeline, population_at
from crowdmodel.instants import SECOND, Millis
from crowdmodel.kernels import fixed_kernel, inlined, kernel
from crowdmodel.routing import Objective, Router, Trip
from crowdmodel.routing.search.costs import contact_of, passage_through, seconds_of, slowing_of
from crowdmodel.routing.search.frontier import Frontier, pop, push
from crowdmodel.routing.search.graph import Graph
from crowdmodel.venue.geometry.interiors import Interiors
from crowdmodel.venue.plan import Point

_EDGE = np.dtype([("to", "i4"), ("partition", "i4"), ("distance", "f8"), ("climb", "f8")])
_LABEL = np.dtype(
    [
        ("cost", "f8"),
        ("distance", "f8"),
        ("elapsed", "f8"),
        ("edge", _EDGE),
        ("previous", "i4"),
        ("settled", "?"),
    ],
    align=True,
)
_NONE = -1
_LOOK_AHEAD = 600.0


class _Graph(NamedTuple):
    partitions: Records
    lags: Floats
    edges: Records
    starts: Ints


class _Query(NamedTuple):
    first_edges: Records
    last_edges: Records
    """By vertex: its edge to the target, with a `partition` of `_NONE` if it has none."""
    depart: float
    speed: float
    least_crowded: bool


class TimeDependentGraph:
    """The two vertices after the doors are a trip's source and target."""

    def __init__(self, router: Router) -> None:
        self._router, venue = router, router.venue
        self._source, self._target = len(venue.doors), len(venue.doors) + 1
        self._levels = [door.position.level for door in venue.doors]
        leaving: list[list[tuple[int, int, float, float]]] = [[] for _ in venue.doors]
        for partition, doors in enumerate(venue.partition_doors):
            for door, distances in zip(doors, router.distances_within(partition), strict=True):
                edges = self._edges(partition, self._levels[door], distances)
                leaving[door] += [edge for edge in edges if edge[0] != door]
        own = Graph.of(Interiors(venue), None)
        self._graph = _Graph(
            own.partitions,
            own.lags,
            np.array([edge for edges in leaving for edge in edges], dtype=_EDGE),
            starts_of(np.array([len(edges) for edges in leaving], dtype=np.int64)),
        )
        self._heap = Frontier.for_graph(own, len(self._graph.edges) + 3 * self._target).heap

    def search(self, crowd: Crowd, trip: Trip, depart_at: Millis) -> Records:
        """The edges of the best path of a possible trip between two points."""
        query, forecast = self._query(trip, depart_at), crowd.forecasts.of(Estimator.GLOBAL)
        labels = np.empty(self._target + 1, dtype=_LABEL)
        needed = 0.0
        while needed != _NONE:
            timeline = forecast.through(query.depart + max(1.5 * needed, needed + _LOOK_AHEAD))
            needed = _dijkstra(self._graph, timeline, query, labels, self._heap)
        vertices = [self._target]
        while (previous := int(labels["previous"][vertices[-1]])) != self._source:
            vertices.append(previous)
        return labels["edge"][vertices[::-1]]

    def cost(self, crowd: Crowd, trip: Trip, depart_at: Millis, path: Records) -> float:
        timeline = crowd.forecasts.of(Estimator.GLOBAL).through(np.inf)
        return _cost_along(self._graph, timeline, self._query(trip, depart_at), path)

    def _query(self, trip: Trip, depart_at: Millis) -> _Query:
        (start, origin), (end, destination) = ends_of(self._router, trip)
        first_edges, arrivals = self._attach(start, origin), self._attach(end, destination)
        last_edges = np.zeros(self._target, dtype=_EDGE)
        last_edges["partition"] = _NONE
        last_edges[arrivals["to"]] = arrivals
        if start == end:
            line = self._router.line_within(start, origin, destination)
            corners = self._router.venue.projection.to_metres(np.array([(p.x, p.y) for p in line]))
            last_edges[self._source] = 0, end, np.hypot(*np.diff(corners, axis=0).T).sum(), 0.0
        last_edges["to"] = self._target
        least_crowded = trip.preferences.objective is Objective.LEAST_CROWDED
        speed = trip.preferences.walker.speed
        return _Query(first_edges, last_edges, depart_at / SECOND, speed, least_crowded)

    def _attach(self, partition: int, point: Point) -> Records:
        distances = self._router.distances_to_doors(partition, point)
        return np.array(self._edges(partition, point.level, distances), dtype=_EDGE)

    def _edges(
        self, partition: int, level: float, distances: Floats
    ) -> list[tuple[int, int, float, float]]:
        doors = self._router.venue.partition_doors[partition]
        return [
            (door, partition, distance, abs(self._levels[door] - level))
            for door, distance in zip(doors, distances.tolist(), strict=True)
        ]


@fixed_kernel
def _dijkstra(
    graph: _Graph, timeline: Timeline, query: _Query, labels: Records, heap: Records
) -> float:
    """Returns `_NONE` when done, or else how many seconds ahead it needs a forecast."""
    source, target = len(labels) - 2, len(labels) - 1
    for label in labels:
        label.cost, label.previous, label.settled = np.inf, source, False
    labels[source].edge.partition = _NONE
    labels[source].cost = labels[source].distance = labels[source].elapsed = 0.0
    push(heap, 0, 0.0, 0.0, source)
    size = 1
    while size and not labels[target].settled:
        vertex, size = pop(heap, size), size - 1
        here = labels[vertex]
        was_settled, here.settled = here.settled, True
        if was_settled or vertex == target:
            continue
        edges = query.first_edges
        if vertex != source:
            edges = graph.edges[graph.starts[vertex] : graph.starts[vertex + 1]]
        for index in range(len(edges) + 1):
            edge = edges[index] if index < len(edges) else query.last_edges[vertex]
            there = labels[edge.to]
            # A door is passed, not touched: the next edge must be in the partition beyond it.
            if edge.partition < 0 or edge.partition == here.edge.partition or there.settled:
                continue
            population = population_at(timeline, edge.partition, query.depart + here.elapsed)
            if population == NOT_READY:
                return float(here.elapsed)
            seconds, weight = _weigh(graph, query, edge, population)
            cost, distance = here.cost + weight, here.distance + edge.distance
            if cost < there.cost or (cost == there.cost and distance < there.distance):
                there.cost, there.distance, there.elapsed = cost, distance, here.elapsed + seconds
                there.previous, there.edge = vertex, edge
                push(heap, size, cost, distance, edge.to)
                size += 1
    return _NONE


@kernel
def _cost_along(graph: _Graph, timeline: Timeline, query: _Query, path: Records) -> float:
    elapsed = cost = 0.0
    for edge in path:
        population = population_at(timeline, edge.partition, query.depart + elapsed)
        seconds, weight = _weigh(graph, query, edge, population)
        elapsed, cost = elapsed + seconds, cost + weight
    return cost


@inlined
def _weigh(graph: _Graph, query: _Query, edge: Any, population: float) -> tuple[float, float]:
    """The edge's seconds, and its weight."""
    partition = graph.partitions[edge.partition]
    slowing = slowing_of(partition, population, graph.lags)
    passage = passage_through(partition, population, query.speed, slowing)
    seconds = seconds_of(passage, edge.distance, edge.climb)
    return seconds, contact_of(passage, edge.distance) if query.least_crowded else seconds
