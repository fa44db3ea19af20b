"""Doors that the source leaves out, between spaces that touch."""

import math

import shapely
from shapely import LineString

from loaders.plans.assembly.draft import TOLERANCE, Draft, on_level, size_order
from loaders.plans.assembly.obstacles import Obstacles
from loaders.plans.assembly.outlines import share_within, surroundings
from loaders.plans.assembly.sketch import CONNECTORS, LIFT, Space, label

TOUCHING = 0.15
"""Metres. A wider gap between two open spaces may be a wall."""

NARROWEST_PASSAGE = 0.5
DOOR_SPACING = 8.0
"""A long open edge gets several doors, so that routes need not bend to its middle."""
MOST_DOORS_AN_EDGE = 8


def join_open_spaces(draft: Draft, obstacles: Obstacles) -> None:
    """Two spaces with a mapped door between them are taken to have no other way through."""
    for space in draft.drawn:
        if space.walled:
            continue
        for other in draft.index.near(space.outline, space.level, TOUCHING):
            if size_order(other) <= size_order(space) or draft.doors_between(space.id, other.id):
                continue
            if other.walled and share_within(space, other) < 0.9:
                continue
            for edge in _shared_edges(space, other, TOUCHING, obstacles):
                count = min(math.ceil(edge.length / DOOR_SPACING), MOST_DOORS_AN_EDGE)
                for number in range(count):
                    door = _door_on(draft, edge, (number + 0.5) / count, space, other)
                    draft.notes.inferred("passages between open spaces that touch", door)


def open_doorless_connectors(draft: Draft, obstacles: Obstacles) -> None:
    """Stairs and lifts are drawn to be used, even where nobody drew their doors."""
    for space in draft.drawn:
        if space.category not in CONNECTORS or _has_way_in(draft, space):
            continue
        near = [each for each in draft.index.near(space.outline, space.level) if each is not space]
        hosts = [each for each in near if not each.walled] or [
            each for each in near if share_within(space, each) > 0.5
        ]
        edges = _longest_edges(space, hosts, obstacles)
        for edge, host in edges[:1] if space.category == LIFT else edges:
            _door_on(draft, edge, 0.5, space, host)
            draft.notes.inferred("doors of stairs, lifts and ramps that had none", label(space))


def open_doorless_rooms(draft: Draft, obstacles: Obstacles) -> None:
    for space in draft.drawn:
        if not is_doorless_room(draft, space):
            continue
        hosts = [each for each in draft.index.near(space.outline, space.level) if not each.walled]
        for edge, host in _longest_edges(space, hosts, obstacles)[:1]:
            _door_on(draft, edge, 0.5, space, host)
            draft.notes.inferred("doors from rooms that had none to the corridor", label(space))


def is_doorless_room(draft: Draft, space: Space) -> bool:
    """A public one: a locked cupboard needs no door."""
    is_room = space.walled and space.category not in CONNECTORS
    return is_room and not space.staff_only and not _has_way_in(draft, space)


def _has_way_in(draft: Draft, space: Space) -> bool:
    """From indoors, and from something other than the steps drawn inside it."""
    others = (
        draft.spaces[side]
        for door in draft.doors_of(space.id)
        for side in (door.from_side, door.to_side)
        if side is not None and side != space.id and door.position.level == space.level
    )
    return any(other.category != space.category or other.run is None for other in others)


def _longest_edges(
    space: Space, hosts: list[Space], obstacles: Obstacles
) -> list[tuple[LineString, Space]]:
    """One for each host that it adjoins: public hosts first, then the longest edge first."""
    edges = [
        (max(shared, key=lambda edge: edge.length), host)
        for host in hosts
        if (shared := _shared_edges(space, host, TOLERANCE - 0.01, obstacles))
    ]
    return sorted(edges, key=lambda each: (each[1].staff_only, -round(each[0].length, 2)))


def _shared_edges(space: Space, other: Space, gap: float, obstacles: Obstacles) -> list[LineString]:
    """The stretches of a space's outline that lie in or along another, with no wall on them."""
    shared = space.outline.boundary.intersection(surroundings(other, space).buffer(gap))
    if walls := obstacles.near(shared, space.level, gap):
        shared = shared.difference(shapely.union_all(walls).buffer(gap))
    lines = [part for part in shapely.get_parts(shared) if part.length]
    edges = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(lines)))
    # The gap adds to both ends of an edge, so that even a shared corner has some length.
    wide = [edge.normalize() for edge in edges if edge.length >= NARROWEST_PASSAGE + 2 * gap]
    return sorted(wide, key=lambda edge: [round(bound, 1) for bound in edge.bounds])


def _door_on(draft: Draft, edge: LineString, along: float, space: Space, other: Space) -> str:
    at = on_level(edge.interpolate(along, normalized=True), space.level)
    return draft.infer_door(space.id, other.id, at).id
