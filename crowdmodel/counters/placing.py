"""Where one more counter would help most."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.counters.balance import Balance
from crowdmodel.counters.coverage import CountedZones
from crowdmodel.venue import OUTSIDE, Venue
from crowdmodel.venue.plan import CrowdType

_QUEUE_WEIGHT = 10.0
"""A queue matters more than its area says: its people decide how long others wait."""

_STAFF_DOOR_WEIGHT = 0.1


@dataclass(frozen=True, slots=True)
class Suggestion:
    door: int
    reason: str


def suggested_counters(balance: Balance, count: int) -> list[Suggestion]:
    """The best first. Each is chosen as if those before it had been installed."""
    counted, venue = balance.counted, balance.counted.venue
    is_queue = np.array([partition.crowd is CrowdType.QUEUE for partition in venue.partitions])
    sizes = venue.areas * np.where(is_queue, _QUEUE_WEIGHT, 1)
    traffic = (balance.entered + balance.left).sum(axis=1)[counted.zones.of]
    # Each partition's share of its zone's traffic, and a little for places where none is seen.
    weights = traffic * sizes / counted.total(sizes)[counted.zones.of] + sizes / sizes.sum()
    return list(islice(_suggestions(counted, weights), count))


def _suggestions(counted: CountedZones, weights: Floats) -> Iterator[Suggestion]:
    while options := list(_options(counted, weights)):
        _, best = max(options, key=lambda option: option[0])
        yield best
        has_counter = counted.has_counter.copy()
        has_counter[best.door] = True
        counted = CountedZones(counted.venue, has_counter)


def _options(counted: CountedZones, weights: Floats) -> Iterator[tuple[float, Suggestion]]:
    """Each useful door with its gain.

    An uncounted exit spoils the figure of its whole zone, of weight W, and n of them gain W / n
    each. A door that alone parts a zone into weights a and b gains 2ab / (a + b).
    """
    venue, ways = counted.venue, _uncounted_ways(counted)
    seen: set[int] = set()
    for root in range(len(venue.partitions)):
        if root in seen:
            continue
        members, bridges = _bridges(ways, root, weights)
        seen.update(members)
        whole = float(weights[members].sum())
        exits = [door for each in members for door, beyond in ways[each] if beyond == OUTSIDE]
        for door in exits:
            others = (
                f"one of {len(exits)} uncounted doors" if exits[1:] else "the only uncounted door"
            )
            place = f"{'the zone of ' if members[1:] else ''}{_side_names(venue, door)[0]}"
            reason = f"It is {others} between {place} and the outside."
            weight = _STAFF_DOOR_WEIGHT if venue.doors[door].staff_only else 1
            yield weight * whole / len(exits), Suggestion(door, reason)
        for door, beyond in bridges:
            near, far = _side_names(venue, door)
            reason = (
                f"It would count {near} apart from {far}, in a zone of {len(members)} partitions."
            )
            yield 2 * beyond * (whole - beyond) / whole, Suggestion(door, reason)


def _uncounted_ways(counted: CountedZones) -> dict[int, list[tuple[int, int]]]:
    """For each partition: its doors with no counter, each with the partition beyond."""
    ways = defaultdict(list)
    for door in np.flatnonzero(~counted.has_counter).tolist():
        near, far = counted.venue.door_sides[door].tolist()
        ways[near].append((door, far))
        ways[far].append((door, near))
    return ways


def _bridges(
    ways: dict[int, list[tuple[int, int]]], root: int, weights: Floats
) -> tuple[list[int], list[tuple[int, float]]]:
    """The partitions joined to `root`, and each door that alone parts them, with the weight beyond.

    It is Tarjan's depth-first search: a door is a bridge if nothing beyond it reaches back past it.
    """
    order, reach, beyond, bridges = {root: 0}, {root: 0}, {root: float(weights[root])}, []
    stack = [(root, -1, iter(ways[root]))]
    while stack:
        here, entered_by, remaining = stack[-1]
        for door, there in remaining:
            if door == entered_by or there == OUTSIDE:
                continue
            if there not in order:
                order[there] = reach[there] = len(order)
                beyond[there] = float(weights[there])
                stack.append((there, door, iter(ways[there])))
                break
            reach[here] = min(reach[here], order[there])
        else:
            stack.pop()
            if stack:
                parent = stack[-1][0]
                reach[parent] = min(reach[parent], reach[here])
                beyond[parent] += beyond[here]
                if reach[here] > order[parent]:
                    bridges.append((entered_by, beyond[here]))
    return list(order), bridges


def _side_names(venue: Venue, door: int) -> list[str]:
    sides = (venue.partitions[side] for side in venue.door_sides[door] if side != OUTSIDE)
    return [repr(side.name or side.id) for side in sides]
