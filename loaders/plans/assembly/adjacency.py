"""Doors that go without saying: between open spaces that touch, and into stairs and lifts."""

from loaders.plans.assembly.draft import Draft, size_order
from loaders.plans.assembly.edges import door_on, longest_edges, open_along, shared_edges
from loaders.plans.assembly.level_links import stacked_lifts
from loaders.plans.assembly.obstacles import Obstacles
from loaders.plans.assembly.outlines import share_within
from loaders.plans.assembly.sketch import CONNECTORS, LIFT, Space, label

TOUCHING = 0.15
"""Metres. A wider gap between two open spaces may be a wall."""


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
            for edge in shared_edges(space, other, TOUCHING, obstacles):
                doors = (door.id for door in open_along(draft, edge, space, other))
                draft.notes.inferred("passages between open spaces that touch", *doors)


def open_doorless_connectors(draft: Draft, obstacles: Obstacles, *, may_guess: bool) -> None:
    """Stairs and lifts are drawn to be used, even where nobody drew their doors."""
    passed = _floors_passed(draft, may_guess=may_guess)
    for space in draft.drawn:
        if space.category not in CONNECTORS or has_way_in(draft, space):
            continue
        if space.id in passed:
            draft.sealed.add(space.id)
            message = "no stop, where a lift has no door though it has some on other levels"
            draft.notes.inferred(message, label(space))
            continue
        near = [each for each in draft.index.near(space.outline, space.level) if each is not space]
        hosts = [each for each in near if each.is_circulation] or [
            each for each in near if share_within(space, each) > 0.5
        ]
        edges = longest_edges(space, hosts, draft.index.tolerance, obstacles)
        for edge, host in edges[:1] if space.category == LIFT else edges:
            door_on(draft, edge, space, host)
            draft.notes.inferred("doors of stairs, lifts and ramps that had none", label(space))


def has_way_in(draft: Draft, space: Space) -> bool:
    """From indoors, and from something other than the steps drawn inside it."""
    others = (
        draft.spaces[side]
        for door in draft.doors_of(space.id)
        for side in (door.from_side, door.to_side)
        if side is not None and side != space.id and door.position.level == space.level
    )
    return any(other.category != space.category or other.run is None for other in others)


def _floors_passed(draft: Draft, *, may_guess: bool) -> set[str]:
    """Whoever drew some doors of a lift drew them all. A guess may add those at its two ends."""
    passed: set[str] = set()
    for cars in stacked_lifts(draft):
        served = [car.level for car in cars if not all(d.inferred for d in draft.doors_of(car.id))]
        if served:
            passed |= {
                car.id for car in cars if not may_guess or min(served) < car.level < max(served)
            }
    return passed
