"""Footways and steps drawn as lines become partitions where no space holds them, with doors."""

from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import shapely

from crowdmodel.errors import LimitExceededError
from crowdmodel.reachability import label_components
from crowdmodel.venue.plan import Point
from loaders.plans.assembly.draft import TOLERANCE, Draft, Spot, spot
from loaders.plans.assembly.obstacles import Obstacles
from loaders.plans.assembly.openings import midpoint, open_entrance
from loaders.plans.assembly.paths.stretches import PathSection, stretches_of
from loaders.plans.assembly.sketch import CONNECTORS, Opening, Path, Space, label

MAX_PATHS_AT_A_POINT = 50
"""Each two of them need a door."""

_Place = Space | PathSection
"""A drawn space, or a stretch outside them all."""


@dataclass(frozen=True)
class _End:
    place: _Place
    can_enter: bool = True
    can_leave: bool = True


_Junctions = dict[tuple[Spot, float], list[_End]]


def lay_paths(
    draft: Draft, paths: list[Path], loose: list[Opening], obstacles: Obstacles
) -> list[Opening]:
    """Uses the loose openings that lie where paths meet, and gives back the others."""
    openings = {(spot(midpoint(each).coords[0]), each.level or 0.0): each for each in loose}
    gates = {at: opening for (at, _), opening in openings.items()}
    paths = [_behind_its_gates(path, gates) for path in paths]
    stretches = stretches_of(paths, list(gates), draft.index, draft.notes)
    junctions = _junctions(draft, stretches)
    laid = {
        stretch: draft.add_space(stretch.own_space())
        for stretch in _indoors(draft, stretches, junctions, openings)
    }
    used = set()
    for (at, level), ends in junctions.items():
        here = [
            _End(laid[end.place], end.can_enter, end.can_leave) if end.place in laid else end
            for end in ends
            if end.place in laid or isinstance(end.place, Space)
        ]
        opening = openings.get((at, level))
        if _join(draft, here, Point(*at, level), opening, obstacles):
            used.add(opening)
    return [opening for opening in loose if opening not in used]


def _behind_its_gates(path: Path, gates: dict[Spot, Opening]) -> Path:
    """Steps and ramps are not cut, so a gate part of the way along one bars all of it."""
    if path.space.category not in CONNECTORS:
        return path
    space = path.space
    for gate in filter(None, (gates.get(spot(point)) for point in path.line.coords[1:-1])):
        space = replace(
            space,
            staff_only=space.staff_only or gate.staff_only,
            step_free=space.step_free if gate.step_free else False,
            closed=space.closed or gate.closed,
            opening_hours=space.opening_hours or gate.opening_hours,
        )
    return replace(path, space=space)


def _junctions(draft: Draft, stretches: list[PathSection]) -> _Junctions:
    junctions: _Junctions = defaultdict(list)
    for stretch in stretches:
        first, last = spot(stretch.line.coords[0]), spot(stretch.line.coords[-1])
        place, two_way = stretch.host or stretch, not stretch.path.oneway
        junctions[first, stretch.levels[0]].append(_End(place, can_leave=two_way))
        junctions[last, stretch.levels[1]].append(_End(place, can_enter=two_way))
        for level in stretch.path.levels[1:-1] if stretch.path.space.category == "stairs" else ():
            # A stairwell also serves the levels between, where there is a floor at an end.
            landing = next((at for at in (first, last) if _host(draft, at, level)), None)
            if landing:
                junctions[landing, level].append(_End(place))
    for (at, level), ends in junctions.items():
        is_hosted = any(isinstance(end.place, Space) for end in ends)
        if not is_hosted and (host := _host(draft, at, level)):
            ends.append(_End(host))
    _merge_flights(junctions)
    return junctions


def _host(draft: Draft, at: Spot, level: float) -> Space | None:
    point = shapely.Point(at)
    return min(
        draft.index.near(point, level),
        key=lambda space: (round(space.outline.distance(point), 1), space.walled),
        default=None,
    )


def _merge_flights(junctions: _Junctions) -> None:
    """Each flight of a staircase often bears the levels of the whole, so their ends disagree."""
    levels_at = defaultdict(list)
    for at, level in sorted(junctions):
        levels_at[at].append(level)
    for at, levels in levels_at.items():
        for level in list(levels):
            only, *others = junctions[at, level]
            is_loose = not others and isinstance(only.place, PathSection) and only.place.climbs
            elsewhere = [
                other
                for other in levels
                if all(end.place is not only.place for end in junctions[at, other])
            ]
            if is_loose and elsewhere:
                nearest = min(elsewhere, key=lambda other: abs(other - level))
                junctions[at, nearest] += junctions.pop((at, level))
                levels.remove(level)


def _indoors(
    draft: Draft,
    stretches: list[PathSection],
    junctions: _Junctions,
    openings: dict[tuple[Spot, float], Opening],
) -> list[PathSection]:
    """Without the networks that meet no space, or only lead away from one building's entrances."""
    own = [stretch for stretch in stretches if stretch.host is None]
    numbers: dict[_Place, int] = {stretch: number for number, stretch in enumerate(own)}
    meeting = {
        key: [numbers[end.place] for end in ends if isinstance(end.place, PathSection)]
        for key, ends in junctions.items()
    }
    links = [(group[0], other) for group in meeting.values() for other in group]
    networks = label_components(len(own), np.array(links, dtype=np.int32).reshape(-1, 2))
    spaces_met: dict[int, set[str]] = defaultdict(set)
    met_indoors = set()
    for key, group in meeting.items():
        hosts = {end.place.id for end in junctions[key] if isinstance(end.place, Space)}
        if group and hosts:
            spaces_met[networks[group[0]]] |= hosts
            if key not in openings or not openings[key].entrance:
                met_indoors.add(networks[group[0]])

    kept = []
    for stretch, network in zip(own, networks, strict=True):
        if not draft.drawn or network in met_indoors or len(spaces_met[network]) > 1:
            kept.append(stretch)
        else:
            draft.notes.skipped("paths that lead to no other space", label(stretch.path.space))
    return kept


def _join(
    draft: Draft, ends: list[_End], at: Point, opening: Opening | None, obstacles: Obstacles
) -> bool:
    """Makes the doors of one junction, and tells whether they are those of the opening."""
    spaces = {end.place.id: end.place for end in ends if isinstance(end.place, Space)}
    if len(spaces) > MAX_PATHS_AT_A_POINT:
        raise LimitExceededError(
            f"{min(spaces)} meets more than the limit of {MAX_PATHS_AT_A_POINT} paths at one point"
        )
    enterable = {end.place for end in ends if end.can_enter}
    leavable = {end.place for end in ends if end.can_leave}
    drawn = [space for space in spaces.values() if space.run is None]
    if opening and not opening.is_checkpoint and len(spaces) == 1 and not drawn:
        open_entrance(draft, opening, next(iter(spaces)), at.level)
        return True
    is_used = False
    for one, other in combinations(sorted(spaces.values(), key=lambda space: space.id), 2):
        forward = one in leavable and other in enterable
        backward = other in leavable and one in enterable
        hosts = (one in drawn) + (other in drawn)
        if not (forward or backward) or (drawn and not hosts):
            continue
        if hosts == 2 and not _needs_door(draft, one, other, at, obstacles):
            continue
        start, end = (one.id, other.id) if forward else (other.id, one.id)
        if opening:
            door = draft.open_door(opening, (start, end), at, oneway=forward != backward)
            is_used = True
        else:
            door = draft.infer_door(start, end, at, oneway=forward != backward)
            draft.notes.inferred("doors where footways and steps meet", door.id)
        if widths := [width for width in (door.width, one.width, other.width) if width]:
            draft.change_door(replace(door, width=min(widths)))
    return is_used


def _needs_door(draft: Draft, one: Space, other: Space, at: Point, obstacles: Obstacles) -> bool:
    """Open spaces are joined along their whole edge, and a mapped door is the way through."""
    walls = obstacles.near(shapely.Point(at.x, at.y), at.level, TOLERANCE)
    is_open = not (one.walled or other.walled or walls)
    return not is_open and all(door.inferred for door in draft.doors_between(one.id, other.id))
