"""All that the router derives from a floor plan alone."""

import threading
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from crowdmodel.arrays import Indices, Ints
from crowdmodel.errors import LimitExceededError
from crowdmodel.forecast.estimators import Extensible
from crowdmodel.forecast.timeline import Timeline
from crowdmodel.reachability import label_components
from crowdmodel.routing.directions.sightlines import Sightlines
from crowdmodel.routing.limits import MOST_LABELS
from crowdmodel.routing.search.costs import Lag
from crowdmodel.routing.search.ends import Ends
from crowdmodel.routing.search.frontier import Frontier
from crowdmodel.routing.search.graph import Graph, Paces
from crowdmodel.routing.search.restrictions import Restrictions
from crowdmodel.routing.search.slowings import Slowings
from crowdmodel.venue import OUTSIDE, Venue
from crowdmodel.venue.geometry.clearance import ClearPaths
from crowdmodel.venue.geometry.interiors import Interiors
from crowdmodel.venue.geometry.locating import Locator


class Network:
    def __init__(self, venue: Venue, lag: Lag | None) -> None:
        self.venue = venue
        self.interiors = Interiors(venue)
        self.locator = Locator(venue)
        self.ends = Ends(self.interiors, self.locator)
        self.restrictions = Restrictions(venue)
        self.graph = Graph.of(self.interiors, lag)
        self.paces = Paces.of(self.graph, self.interiors)
        # Without a distance bound, each door is expanded once, so this is always enough.
        self._usual_labels = len(self.graph.distances) + 4 * len(self.graph.sides) + 1024
        self._slowings = WeakKeyDictionary[Extensible, tuple[Timeline, Slowings]]()
        self._threads = threading.local()

    def slowings(self, forecast: Extensible, timeline: Timeline) -> Slowings:
        """Worked out once for each timeline that a forecast hands out, and freed with it."""
        kept = self._slowings.get(forecast)
        if kept is None or kept[0] is not timeline:
            slowings = Slowings.of(timeline, self.graph.partitions, self.graph.lags)
            kept = self._slowings[forecast] = timeline, slowings
        return kept[1]

    def frontier(self) -> Frontier:
        """This thread's own."""
        if not hasattr(self._threads, "frontier"):
            self._threads.frontier = Frontier.for_graph(self.graph, self._usual_labels)
        frontier: Frontier = self._threads.frontier
        return frontier

    def larger_than(self, frontier: Frontier) -> Frontier:
        """For one search only, so that no thread holds on to that much memory."""
        if len(frontier.labels) >= MOST_LABELS:
            raise LimitExceededError(
                f"the limit is {MOST_LABELS:,} partial routes in a search: try a lower maxDetour"
            )
        return Frontier.for_graph(self.graph, min(8 * len(frontier.labels), MOST_LABELS))

    def joined_to(self, partition: int) -> Ints:
        """The partitions that a search from this one could visit."""
        return np.flatnonzero(self._buildings == self._buildings[partition])

    @cached_property
    def clear_paths(self) -> ClearPaths:
        return ClearPaths(self.interiors)

    @cached_property
    def sightlines(self) -> Sightlines:
        return Sightlines(self.venue, self.locator)

    @cached_property
    def _buildings(self) -> Indices:
        sides = self.venue.door_sides
        return label_components(len(self.venue.partitions), sides[(sides != OUTSIDE).all(axis=1)])
