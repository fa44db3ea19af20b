"""Doors that a place must have, though the source does not say where: `--infer-doors`."""

from collections import Counter, defaultdict
from collections.abc import Callable

import numpy as np

from crowdmodel.reachability import label_components
from loaders.plans.assembly.adjacency import has_way_in
from loaders.plans.assembly.draft import Draft
from loaders.plans.assembly.edges import door_on, longest_edges
from loaders.plans.assembly.obstacles import Obstacles
from loaders.plans.assembly.sketch import CONNECTORS, LIFT, Space, label

DOORLESS = "rooms with no door indoors; --infer-doors gives them one"

_MOST_ROUNDS = 20
"""Each reaches one room deeper into a suite."""


def warn_of_doorless_rooms(draft: Draft) -> None:
    """Public ones: a locked cupboard needs no door."""
    rooms = [each for each in draft.drawn if _is_doorless_room(draft, each) and not each.staff_only]
    if rooms:
        draft.notes.warn(DOORLESS, *map(label, rooms))


def open_doorless_rooms(draft: Draft, obstacles: Obstacles) -> None:
    for space in draft.drawn:
        if not _is_doorless_room(draft, space):
            continue
        near = draft.index.near(space.outline, space.level)
        hosts = [each for each in near if each.is_circulation]
        for edge, host in longest_edges(space, hosts, draft.index.tolerance, obstacles)[:1]:
            door_on(draft, edge, space, host)
            draft.notes.inferred("doors from rooms that had none to the corridor", label(space))


def open_closed_groups(draft: Draft, obstacles: Obstacles) -> None:
    """One door from each group of spaces that has no way out, to a larger group or one that has.

    A single door into a dead end makes no short cut, so a wrong guess harms no other route.
    Groups with their own exits stay apart, as two homes with a shared wall should.
    """
    for may_host in (_is_public_circulation, _is_public_room, _is_any_room):
        for _ in range(_MOST_ROUNDS):
            if not _open_groups_once(draft, obstacles, may_host):
                break


_HostTest = Callable[[Space, Space], bool]


def _is_public_circulation(_: Space, host: Space) -> bool:
    return host.is_circulation and not host.staff_only


def _is_public_room(space: Space, host: Space) -> bool:
    return _is_any_room(space, host) and not host.staff_only and host.category != "toilet"


def _is_any_room(space: Space, host: Space) -> bool:
    return host.category not in CONNECTORS - {"stairs"} and space.category != LIFT


def _open_groups_once(draft: Draft, obstacles: Obstacles, may_host: _HostTest) -> bool:
    group_of, ranks = _groups(draft)
    members = defaultdict(list)
    for space in draft.drawn:
        if space.id not in draft.sealed and not ranks[group_of[space.id]][0]:
            members[group_of[space.id]].append(space)
    wall, has_opened = draft.index.thickest_wall, False
    for group, spaces in members.items():
        choices = []
        for space in spaces:
            hosts = [
                host
                for host in draft.index.near(space.outline, space.level, wall)
                if ranks[group_of[host.id]] > ranks[group] and may_host(space, host)
            ]
            choices += [(space, *each) for each in longest_edges(space, hosts, wall, obstacles)]
        if choices:
            space, edge, host = max(
                choices,
                key=lambda each: (
                    not each[0].staff_only,
                    ranks[group_of[each[2].id]],
                    each[0].is_circulation,
                    round(each[1].length, 1),
                ),
            )
            door_on(draft, edge, space, host)
            draft.notes.inferred("doors into spaces that had no way in or out", label(space))
            has_opened = True
    return has_opened


def _groups(draft: Draft) -> tuple[dict[str, int], dict[int, tuple[bool, int, int]]]:
    """Each space's group; and each group's rank: by having an exit, then by its size."""
    numbers = {id_: number for number, id_ in enumerate(draft.spaces)}
    sides = [
        [numbers[side] for side in (door.from_side, door.to_side) if side is not None]
        for door in draft.doors.values()
    ]
    links = np.array([pair for pair in sides if len(pair) == 2], dtype=np.int32).reshape(-1, 2)
    labels = label_components(len(numbers), links).tolist()
    with_exits = {labels[pair[0]] for pair in sides if len(pair) == 1}
    ranks = {group: (group in with_exits, size, -group) for group, size in Counter(labels).items()}
    return dict(zip(numbers, labels, strict=True)), ranks


def _is_doorless_room(draft: Draft, space: Space) -> bool:
    return space.walled and space.category not in CONNECTORS and not has_way_in(draft, space)
