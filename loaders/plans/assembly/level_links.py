"""Joins the levels through the stairs, escalators, ramps and lifts drawn on each of them."""

from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from crowdmodel.reachability import label_components
from crowdmodel.venue.plan import Door
from loaders.plans.assembly.draft import Draft, on_level
from loaders.plans.assembly.outlines import share_within, strip
from loaders.plans.assembly.sketch import LEVEL_LINKS, LIFT, Path, Space, label
from loaders.plans.walking_defaults import LIFT_SECONDS_PER_LEVEL, LIFT_WAIT

_SLACK = 0.15
"""Metres. A flight may only abut the one above it."""
_LEAST_OVERLAP = 0.1
"""Square metres."""
_LEAST_LIFT_OVERLAP = 0.2
"""As a share of the smaller car: the lifts of a bank abut, but are not one lift."""

Pair = tuple[Space, Space]


def link_stacked(draft: Draft, stated: list[Pair], paths: list[Path]) -> None:
    """Links by overlap wherever the source states no link. `stated` pairs have the lower first."""
    leads_up, leads_down = {lower.id for lower, _ in stated}, {upper.id for _, upper in stated}
    leads_up |= _drawn_again(draft, paths)
    leads_up |= {
        space.id
        for space in draft.drawn
        if any(door.position.level > space.level for door in draft.doors_of(space.id))
    }
    found = [
        (lower, upper)
        for lower, upper in _stacked(draft, LEVEL_LINKS)
        if lower.id not in leads_up and upper.id not in leads_down
    ]
    for lower, upper in found:
        draft.notes.inferred("links between levels, where stairs or lifts overlap", label(lower))
        if lower.category != LIFT:
            link_levels(draft, lower, upper, lower.category)
        if lower.category == "escalator":
            draft.notes.warn("escalators of unknown direction, open both ways", label(lower))
    _sink_shafts(draft, [pair for pair in stated + found if are_lift_stops(*pair)])
    linked = leads_up | {space.id for pair in stated + found for space in pair}
    for space in draft.drawn:
        if space.category == LIFT and space.id not in linked:
            draft.notes.warn("lifts on one level only, passed as plain floor", label(space))


def stacked_lifts(draft: Draft) -> Iterator[list[Space]]:
    """The cars of each lift, from the lowest up."""
    return _lifts(_stacked(draft, {LIFT}))


def _drawn_again(draft: Draft, paths: list[Path]) -> set[str]:
    """The stairs and escalators that are also drawn as a line, which says who may go which way."""
    return {
        space.id
        for path in paths
        if path.oneway or path.space.staff_only or path.space.closed
        for level in path.levels[:-1]
        for space in draft.index.near(path.line.interpolate(0.5, normalized=True), level, 0)
        if space.category == path.space.category
    }


def are_lift_stops(one: Space, other: Space) -> bool:
    return one.category == other.category == LIFT


def link_levels(draft: Draft, start: Space, end: Space, category: str) -> list[Door]:
    """The lower space does the climbing if it can. If not, a new partition does."""
    lower, upper = sorted((start, end), key=lambda space: space.level)
    overlap = _overlap(lower, upper)
    if lower.category == category != LIFT and not overlap.is_empty:
        at = on_level(overlap.representative_point(), upper.level)
        return [draft.infer_door(start.id, end.id, at)]
    line = shapely.shortest_line(start.outline, end.outline)
    if not overlap.is_empty:
        line = LineString([overlap.representative_point()] * 2)
    id_ = f"{lower.id}~{upper.id}"
    link = Space(id=id_, level=lower.level, outline=strip(line), category=category, inferred=True)
    link = draft.add_space(_with_ride(link) if category == LIFT else link)
    first, last = map(shapely.Point, line.coords)
    return [
        draft.infer_door(start.id, link.id, on_level(first, start.level)),
        draft.infer_door(link.id, end.id, on_level(last, end.level)),
    ]


def _stacked(draft: Draft, categories: Container[str]) -> list[Pair]:
    """Each space with the one that it overlaps most, above it and below it."""
    overlaps = [
        (-round(_overlap(lower, upper).area, 2), lower, upper)
        for lower in draft.drawn
        if lower.category in categories
        for upper in _next_above(draft, lower)
    ]
    overlaps.sort(key=lambda each: (each[0], each[1].id, each[2].id))
    pairs, leads_up, leads_down = [], set(), set()
    for _, lower, upper in overlaps:
        free = (lower.id not in leads_up, upper.id not in leads_down)
        # Stairs may fork, but a lift cannot.
        if all(free) if lower.category == LIFT else any(free):
            pairs.append((lower, upper))
            leads_up.add(lower.id)
            leads_down.add(upper.id)
    return pairs


def _next_above(draft: Draft, lower: Space) -> list[Space]:
    """Levels may have gaps, or belong to another building, so the next need not be the one."""
    for level in (level for level in draft.index.levels if level > lower.level):
        above = draft.index.near(lower.outline, level, _SLACK)
        if alike := [upper for upper in above if _continues(lower, upper)]:
            return alike
        is_roofed = sum(share_within(lower, upper) for upper in above) > 0.5
        if is_roofed and lower.category != LIFT:
            break
    return []


def _continues(lower: Space, upper: Space) -> bool:
    if upper.category != lower.category:
        return False
    if lower.category == LIFT:
        return max(share_within(lower, upper), share_within(upper, lower)) >= _LEAST_LIFT_OVERLAP
    return _overlap(lower, upper).area >= _LEAST_OVERLAP


def _overlap(lower: Space, upper: Space) -> BaseGeometry:
    exact = lower.outline.intersection(upper.outline)
    if exact.area >= _LEAST_OVERLAP:
        return exact
    return lower.outline.buffer(_SLACK).intersection(upper.outline)


def _sink_shafts(draft: Draft, pairs: list[Pair]) -> None:
    """One partition for all the stops of a lift, so that its wait is paid once a ride."""
    for stops in _lifts(pairs):
        outline = shapely.convex_hull(shapely.union_all([stop.outline for stop in stops]))
        named = next((stop for stop in stops if stop.name), stops[0])
        shaft = Space(
            id=f"{stops[0].id}:shaft",
            level=stops[0].level,
            outline=outline.buffer(0.01, join_style="mitre"),
            name=named.name,
            names=named.names,
            category=LIFT,
            inferred=True,
        )
        shaft = draft.add_space(_with_ride(shaft))
        for stop in stops:
            at = on_level(stop.outline.representative_point(), stop.level)
            draft.infer_door(stop.id, shaft.id, at)


def _lifts(pairs: list[Pair]) -> Iterator[list[Space]]:
    stops = sorted({stop for pair in pairs for stop in pair}, key=lambda s: (s.level, s.id))
    numbers = {stop.id: number for number, stop in enumerate(stops)}
    links = np.array([[numbers[stop.id] for stop in pair] for pair in pairs], dtype=np.int32)
    lifts = defaultdict(list)
    for stop, lift in zip(stops, label_components(len(stops), links.reshape(-1, 2)), strict=True):
        lifts[lift].append(stop)
    yield from lifts.values()


def _with_ride(lift: Space) -> Space:
    return replace(lift, wait=LIFT_WAIT, seconds_per_level=LIFT_SECONDS_PER_LEVEL)
