"""A walker with no map, who knows only each step's turn and length, and the first compass point.

For each door that the route does not take, they hold the way to that door and the route's own way
against their instructions, and take the one that fits better: it turns as told where told, and not
in between. Positions are complex numbers of metres, and angles are degrees to the left.
"""

import random
from itertools import accumulate

import numpy as np
import shapely

from crowdmodel import Crowd, PartitionId, Route, Router, Tally, Trip
from tests.crowdmodel.crowds import ms

RANGES = {
    "STRAIGHT": (-22.5, 22.5),
    "KEEP": (0, 22.5),
    "SLIGHT": (22.5, 60),
    "LEFT": (60, 130),
    "RIGHT": (60, 130),
    "SHARP": (130, 180),
    "AROUND": (160, 200),
}
ON_FOOT = {"DEPART", "CONTINUE", "TURN_LEFT", "TURN_RIGHT"}
DOORWAY, GLANCE, SIGHT = 3.0, 2.5, 10.0
"""Metres: seen through a door, over which a way is seen to turn, and seen ahead at a turn."""


def random_routes(venue, count, seed=0):
    """Between public partitions, and each at least 30 m long."""
    router, crowd, draw = Router(venue), Crowd(Tally.empty(venue)), random.Random(seed)
    ids = [each.id for each in venue.partitions if not (each.staff_only or each.inferred)]
    trips = (Trip(*map(PartitionId, draw.sample(ids, 2))) for _ in range(40 * count))
    found = (router.route(crowd, trip, ms(0)) for trip in trips)
    long = (route for route in found if isinstance(route, Route) and route.distance > 30)
    return router, [route for route, _ in zip(long, range(count), strict=False)]


def as_told(step):
    """The least and the most that a step's turn means."""
    name = step.turn.name if step.turn else "STRAIGHT"
    low, high = RANGES[name.split("_")[0]]
    return (-high, -low) if name.endswith("RIGHT") else (low, high)


def choices(router, route, understood=as_told):
    """For each other way that the route passes: its door, and whether the walker keeps on."""
    venue, steps = route.venue, route.steps()
    lines = [_metres(venue, path.points) for path in route.paths]
    starts = [0, *accumulate(map(_length, lines))]
    told_at = [0, *accumulate(_length(_metres(venue, step.points)) for step in steps[:-1])]
    for number, leg in enumerate(route.legs[:-1]):
        own = [n for n, step in enumerate(steps) if number in step.legs]
        if any(steps[n].manoeuvre.name not in ON_FOOT for n in own):
            continue
        boards = steps[own[-1] + 1].legs.start == number + 1
        if boards and steps[own[-1] + 1].manoeuvre.name not in ON_FOOT:
            way = np.concatenate([*lines[: number + 1], _beyond(venue, leg.exit, leg.partition)])
        else:
            way = np.concatenate(lines[: number + 2])
        told = [
            (told_at[n], understood(steps[n]), _facing(route, steps, n))
            for n in range(own[0], min(own[-1] + 2, len(steps) - 1))
        ]
        for door in _other_doors(route, number):
            to_door = router.line_within(leg.partition, leg.start, venue.doors[door].position)
            parts = _metres(venue, to_door), _beyond(venue, door, leg.partition)
            other = np.concatenate([*lines[:number], *parts])
            seen = starts[number], min(_length(other), _length(way), starts[number + 1] + DOORWAY)
            yield venue.doors[door].id, _misfit(way, told, *seen) <= _misfit(other, told, *seen)


def _misfit(line, told, start, end):
    """Degrees by which a stretch of a line is not as told. Of two that fit, the plainer wins."""
    total, places = 0.0, [at for at, _, _ in told]
    for number, (at, (low, high), facing) in enumerate(told):
        if start - 0.01 <= at < end - 0.3:
            behind = max(at - SIGHT, places[number - 1] if number else 0)
            ahead = min([at + SIGHT, end, *places[number + 1 :]])
            before, here, after = _at(line, [behind, at, ahead])
            angle = np.angle((after - here) * np.conj(facing or here - before), deg=True)
            off = abs((angle - (low + high) / 2 + 180) % 360 - 180)
            total += max(off - (high - low) / 2, 0) + off / 100
    along = np.arange(start + 1, end - 1, 0.5)
    along = along[np.abs(along[:, None] - places).min(axis=1) > GLANCE]
    before, here, after = (_at(line, along + by) for by in (-GLANCE, 0, GLANCE))
    untold = np.abs(np.angle((after - here) * np.conj(here - before), deg=True)).max(initial=0)
    return total + max(untold - 22.5, 0) + untold / 100


def _facing(route, steps, number):
    """The way that the walker faces at a step where they have not just walked up to it."""
    step = steps[number]
    if step.turn is None:
        return 1j ** (1 - round((step.bearing or 0) / 45) / 2)
    if number and steps[number - 1].manoeuvre.name not in ON_FOOT:
        first = step.legs.start
        doorway = _beyond(route.venue, route.legs[first].entry, route.legs[first - 1].partition)
        return doorway[1] - doorway[0]
    return None


def _other_doors(route, number):
    """Those that a visitor could leave by, on this level, to somewhere off the route."""
    venue, leg = route.venue, route.legs[number]
    on_route = {each.partition for each in route.legs} - {leg.partition}
    for door in venue.partition_doors[leg.partition]:
        stated, sides = venue.doors[door], venue.door_sides[door].tolist()
        is_open = not stated.staff_only and not (stated.oneway and sides[1] == leg.partition)
        is_public = all(side >= 0 and not venue.partitions[side].staff_only for side in sides)
        is_here = stated.position.level == leg.start.level
        # A long open edge is more of the same floor, which importers dot with doors.
        is_a_door = door not in venue.door_spans or venue.door_spans[door].length < SIGHT
        if is_a_door and is_open and is_public and is_here and on_route.isdisjoint(sides):
            yield door


def _beyond(venue, door, left):
    """The first metres of the way through a door, straight into the partition behind it."""
    (behind,) = set(venue.door_sides[door].tolist()) - {left}
    at, shape = shapely.Point(venue.door_points[door]), venue.shapes[behind]
    inside = at.buffer(0.8).intersection(shape).centroid
    start = complex(at.x, at.y)
    step = 0 if inside.is_empty else complex(inside.x, inside.y) - start
    return np.array([start, start + (DOORWAY * step / abs(step) if abs(step) > 0.05 else 0)])


def _metres(venue, points):
    return venue.projection.to_metres(np.array([(p.x, p.y) for p in points], float)) @ [1, 1j]


def _length(line):
    return np.abs(np.diff(line)).sum()


def _at(line, along):
    return np.interp(along, np.concatenate([[0], np.cumsum(np.abs(np.diff(line)))]), line)
