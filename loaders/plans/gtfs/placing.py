"""A level and a position for every stop, taken from its neighbours where the feed gives none."""

import math
from collections import defaultdict, deque

import numpy as np

from crowdmodel.arrays import Floats
from loaders.notes import Notes
from loaders.plans.gtfs.feed import Location, Mode, Pathway
from loaders.plans.gtfs.stations import Station

_APART = 3.0
"""Metres between a guessed position and where it would have been, so that no two coincide."""
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_CLIMBING = frozenset({Mode.STAIRS, Mode.ESCALATOR, Mode.LIFT})


def stop_levels(station: Station, notes: Notes) -> dict[str, float]:
    """Surer guesses go first: along flat pathways, entrances at 0, up or down counted stairs."""
    levels = {id_: stop.level.index for id_, stop in station.stops.items() if stop.level}
    unlevelled = [id_ for id_ in station.stops if id_ not in levels]
    flat = [(each.start, each.end, 0.0) for each in station.pathways if each.mode not in _CLIMBING]
    flat += [(id_, parent, 0.0) for id_, parent in boarding_areas(station).items()]
    stairs = [(each.start, each.end, _rise(each)) for each in station.pathways if each.stairs]
    every = [(each.start, each.end, 0.0) for each in station.pathways]

    _spread(levels, flat, [])
    for id_, stop in station.stops.items():
        if stop.location is Location.ENTRANCE:
            levels.setdefault(id_, 0.0)
    _spread(levels, flat, stairs)
    _spread(levels, flat + stairs, every)
    if unlevelled:
        notes.inferred("levels of stops, from their neighbours", *unlevelled)
    return {id_: levels.get(id_, 0.0) for id_ in station.stops}


def stop_points(station: Station, known: dict[str, Floats], notes: Notes) -> dict[str, Floats]:
    """In metres. `known` has the stops with a position, and at least one point."""
    neighbours = defaultdict(list)
    links = [(pathway.start, pathway.end) for pathway in station.pathways]
    for one, other in [*links, *boarding_areas(station).items()]:
        neighbours[one].append(other)
        neighbours[other].append(one)
    points = {id_: known[id_] for id_ in station.stops if id_ in known}
    middle = np.mean(list(known.values()), axis=0)
    unplaced = [id_ for id_ in station.stops if id_ not in points]
    waiting = deque(other for id_ in points for other in neighbours[id_])
    for first in unplaced:
        waiting.append(first)
        while waiting:
            if (id_ := waiting.popleft()) in points:
                continue
            around = [points[other] for other in neighbours[id_] if other in points] or [middle]
            angle = len(points) * _GOLDEN_ANGLE
            points[id_] = np.mean(around, axis=0) + _APART * np.array(
                [np.cos(angle), np.sin(angle)]
            )
            waiting.extendleft(neighbours[id_])
    if unplaced:
        notes.inferred("positions of stops, from their neighbours", *unplaced)
    return points


def boarding_areas(station: Station) -> dict[str, str]:
    """The platform of each."""
    return {
        id_: parent.id
        for id_, stop in station.stops.items()
        if (parent := station.stops.get(stop.parent or ""))
        and parent.location is Location.PLATFORM
        and parent is not stop
    }


def _rise(pathway: Pathway) -> float:
    return math.copysign(1, pathway.stairs or 0)


def _spread(
    levels: dict[str, float],
    sure: list[tuple[str, str, float]],
    less_sure: list[tuple[str, str, float]],
) -> None:
    """Along links of a start, an end and a rise, using a less sure one only when stuck."""
    links = defaultdict(list)
    for is_sure, group in ((True, sure), (False, less_sure)):
        for start, end, rise in group:
            links[start].append((end, rise, is_sure))
            links[end].append((start, -rise, is_sure))
    waiting = deque(levels.items())
    visited = set()
    while waiting:
        id_, level = waiting.popleft()
        if id_ in visited:
            continue
        visited.add(id_)
        level = levels.setdefault(id_, level)
        for other, rise, is_sure in links[id_]:
            (waiting.appendleft if is_sure else waiting.append)((other, level + rise))
