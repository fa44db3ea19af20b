"""Clearly different routes, found by making the doors of those so far dearer."""

from collections.abc import Iterator

import numpy as np

from crowdmodel.arrays import Floats, Ints
from crowdmodel.routing.planner import Planner
from crowdmodel.routing.trip import Objective
from crowdmodel.routing.ways import Way
from crowdmodel.venue.geometry.interiors import Interiors

_MOST_SHARED = 0.7
"""Of an alternative's length, with each route before it."""

_MOST_SLOWER = 1.5
_PENALTY = 1.4
_TRIES = 8

_SAME_PLACE = 5.0
"""Metres. A door this near to another of the same partition is not a different way to go."""


def alternatives_to(
    best: Way, planner: Planner, objective: Objective, interiors: Interiors
) -> Iterator[Way]:
    taken = [_arcs_beside(best, interiors)]
    for way in _ever_further_from(best, planner, objective, interiors):
        if way.duration > _MOST_SLOWER * best.duration or way.short_cuts > best.short_cuts:
            continue
        if all(_shared_length(way, arcs) < _MOST_SHARED * way.distance for arcs in taken):
            taken.append(_arcs_beside(way, interiors))
            yield planner.finished(way)


def _ever_further_from(
    best: Way, planner: Planner, objective: Objective, interiors: Interiors
) -> Iterator[Way]:
    # A penalty cannot move a least crowded route out of empty rooms, whose contact is 0.
    fallbacks = [Objective.FASTEST] if objective is Objective.LEAST_CROWDED else []
    for steering in (objective, *fallbacks):
        penalties: Floats = planner.penalties.copy()
        way: Way | None = best
        for _ in range(_TRIES):
            if way is None:
                break
            penalties[_arcs_beside(way, interiors)] *= _PENALTY
            if way := planner.way(steering, penalties):
                yield way


def _arcs_beside(way: Way, interiors: Interiors) -> Ints:
    arcs = [np.empty(0, dtype=np.int64)]
    for stage in way.stages:
        for partition, arc in stage.legs[["partition", "exit_arc"]][:-1].tolist():
            sides = interiors.sides(partition)
            own = interiors.side_arcs[sides]
            (apart,) = interiors.between_doors(partition)[own == arc]
            arcs.append(own[apart <= _SAME_PLACE])
    return np.concatenate(arcs)


def _shared_length(way: Way, arcs: Ints) -> float:
    """Of the legs that both start and end beside the other route."""
    shared = 0.0
    for stage in way.stages:
        together = np.concatenate([[True], np.isin(stage.legs["exit_arc"][:-1], arcs), [True]])
        shared += stage.legs["distance"][together[:-1] & together[1:]].sum()
    return shared
