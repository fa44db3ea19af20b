"""The edges that two spaces share, and the doors across an open one."""

import math
from dataclasses import replace

import shapely
from shapely import LineString
from shapely.ops import substring

from crowdmodel.venue.plan import Door
from loaders.plans.assembly.draft import NARROWEST_PASSAGE, Draft, on_level
from loaders.plans.assembly.obstacles import Obstacles
from loaders.plans.assembly.outlines import surroundings
from loaders.plans.assembly.sketch import Space

DOOR_SPACING = 8.0
"""A long open edge gets several doors, so that distances need not bend to its middle."""
MOST_DOORS_AN_EDGE = 8

_STRAIGHT_ENOUGH = 0.02


def shared_edges(space: Space, other: Space, gap: float, obstacles: Obstacles) -> list[LineString]:
    """The stretches of a space's outline that lie in or along another, with no wall on them."""
    shared = space.outline.boundary.intersection(surroundings(other, space, 2 * gap).buffer(gap))
    if walls := obstacles.near(shared, space.level, gap):
        shared = shared.difference(shapely.union_all(walls).buffer(gap))
    lines = [part for part in shapely.get_parts(shared) if part.length]
    edges = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines)))
    # The gap adds to both ends of an edge, so that even a shared corner has some length.
    wide = [edge.normalize() for edge in edges if edge.length >= NARROWEST_PASSAGE + 2 * gap]
    trimmed = [edge if edge.is_closed else _trimmed(edge, gap) for edge in wide]
    return sorted(trimmed, key=lambda edge: [round(bound, 1) for bound in edge.bounds])


def open_along(draft: Draft, edge: LineString, space: Space, other: Space) -> list[Door]:
    """Each door spans the whole edge, and has its share of the width."""
    count = min(math.ceil(round(edge.length / DOOR_SPACING, 2)), MOST_DOORS_AN_EDGE) or 1
    span = LineString(edge.simplify(_STRAIGHT_ENOUGH).coords)
    doors = []
    for number in range(count):
        at = on_level(edge.interpolate((number + 0.5) / count, normalized=True), space.level)
        door = draft.infer_door(space.id, other.id, at)
        doors.append(draft.change_door(replace(door, width=edge.length / count, span=span)))
    return doors


def longest_edges(
    space: Space, hosts: list[Space], gap: float, obstacles: Obstacles
) -> list[tuple[LineString, Space]]:
    """One for each host that it adjoins: public hosts first, then the longest edge first."""
    edges = [
        (max(shared, key=lambda edge: round(edge.length, 2)), host)
        for host in hosts
        if host is not space and (shared := shared_edges(space, host, gap - 0.01, obstacles))
    ]
    return sorted(edges, key=lambda each: (each[1].staff_only, -round(each[0].length, 2)))


def door_on(draft: Draft, edge: LineString, space: Space, host: Space) -> Door:
    """In the middle of the edge, and of the wall."""
    across = shapely.shortest_line(edge.interpolate(0.5, normalized=True), host.outline)
    door = draft.infer_door(space.id, host.id, on_level(across.centroid, space.level))
    # A guess must not let the public into a place that the source restricts.
    is_barred = space.restricted != host.restricted
    return draft.change_door(replace(door, staff_only=True)) if is_barred else door


def _trimmed(edge: LineString, by: float) -> LineString:
    return LineString(substring(edge, by, edge.length - by).coords)
