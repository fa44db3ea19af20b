"""A pathway's length and pace, from whichever of them the feed gives. Units: metres, seconds."""

import statistics
from dataclasses import replace

from pyproj import Geod

from loaders.notes import Notes
from loaders.plans import walking_defaults as defaults
from loaders.plans.assembly.sketch import Space
from loaders.plans.gtfs.feed import Feed, Mode, Pathway

WALKING_SPEED = 1.34
STAIR_LENGTH = 0.33
"""Along the slope."""
UNKNOWN_LENGTH = 10.0
SHORTEST_LENGTH = 1.0

_SLOW_WALK = 1.0
"""A walkway timed at less than this has something in the way. Others are the walker's affair."""
_SPEEDS = {
    Mode.STAIRS: defaults.STAIRS_SPEED,
    Mode.ESCALATOR: defaults.ESCALATOR_SPEED,
    Mode.MOVING_WALKWAY: defaults.MOVING_WALKWAY_SPEED,
}
_GATES = (Mode.FARE_GATE, Mode.EXIT_GATE)


def length_of(pathway: Pathway, straight: float | None, levels: float, notes: Notes) -> float:
    """`straight` is the distance between its ends, if the feed places both."""
    if pathway.length:
        return pathway.length
    if pathway.mode is Mode.LIFT:
        source, length = "the levels of the lift", defaults.LIFT_LENGTH_PER_LEVEL * (levels or 1)
    elif pathway.mode in _GATES:
        source, length = "the default for gates", SHORTEST_LENGTH
    elif pathway.seconds:
        source, length = "their times", pathway.seconds * _SPEEDS.get(pathway.mode, WALKING_SPEED)
    elif pathway.stairs:
        source, length = "their stair counts", abs(pathway.stairs) * STAIR_LENGTH
    elif straight is not None or levels:
        climb = defaults.STAIRS_LENGTH_PER_LEVEL * levels
        source, length = "where their ends lie", max(straight or 0, climb)
    else:
        source, length = "the default", UNKNOWN_LENGTH if pathway.length is None else 0
    notes.inferred(f"lengths of pathways, from {source}", pathway.id)
    return round(max(length, SHORTEST_LENGTH), 2)


def with_pace(space: Space, pathway: Pathway, length: float, levels: float) -> Space:
    """So that passing it while it is empty takes the time that the feed states."""
    seconds = pathway.seconds
    if pathway.mode is Mode.LIFT:
        ride = defaults.LIFT_SECONDS_PER_LEVEL * (levels or 1)
        ride = min(ride, seconds) if seconds else ride
        return replace(
            space,
            wait=seconds - ride if seconds else defaults.LIFT_WAIT,
            seconds_per_level=ride / (levels or 1),
            speed=None if levels else length / ride,
        )
    if not seconds or (pathway.mode not in _SPEEDS and length / seconds >= _SLOW_WALK):
        return space
    return replace(space, speed=length / seconds)


def seem_like_feet(feed: Feed) -> bool:
    """Walkways are about three times as long as their ends are apart, or are done at a run."""
    detours, speeds, earth = [], [], Geod(ellps="WGS84")
    for pathway in feed.pathways:
        if pathway.mode is not Mode.WALKWAY or not pathway.length:
            continue
        if pathway.seconds:
            speeds.append(pathway.length / pathway.seconds)
        start, end = (feed.stops.get(id_) for id_ in (pathway.start, pathway.end))
        if start and end and start.position and end.position:
            straight = earth.inv(*start.position, *end.position)[2]
            if straight > 5:
                detours.append(pathway.length / straight)
    evidence = speeds or detours
    return bool(evidence) and statistics.median(evidence) > 2.7
