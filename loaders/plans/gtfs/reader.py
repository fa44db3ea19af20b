"""A station's graph as a venue: each stop and each pathway is a partition."""

import math
from collections import Counter, defaultdict
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import shapely
from shapely import LineString

from crowdmodel.arrays import Floats
from crowdmodel.errors import InvalidInputError
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import CrowdType, Door, Point
from crowdmodel.venue.projection import Projection, TangentPlane
from loaders.files.archives import Member
from loaders.plans.assembly.draft import Draft
from loaders.plans.assembly.finishing import finished_venue
from loaders.plans.assembly.outlines import PATH_WIDTH, square, strip
from loaders.plans.assembly.projecting import FARTHEST
from loaders.plans.assembly.sketch import LIFT, Space
from loaders.plans.gtfs.costs import SHORTEST_LENGTH, length_of, seem_like_feet, with_pace
from loaders.plans.gtfs.feed import FeedStop, Location, Mode, Pathway, read_feed, table_name
from loaders.plans.gtfs.placing import boarding_areas, stop_levels, stop_points
from loaders.plans.gtfs.stations import Station, choose_station
from loaders.plans.reading import Reading, id_from_file_name
from loaders.plans.walking_defaults import STEEPEST_STEP_FREE

PLATFORM_AREA = 400.0
NODE_AREA = 25.0
"""Square metres. A feed gives stops no size, and crowding needs one."""

_STOP_WIDTH = 1.0
"""As drawn: less than any pathway, so that a point at a stop belongs to the stop."""
_STOP_CATEGORIES = {
    Location.PLATFORM: "platform",
    Location.BOARDING_AREA: "platform",
    Location.ENTRANCE: "entrance",
}
_CATEGORIES = {
    Mode.WALKWAY: "corridor",
    Mode.STAIRS: "stairs",
    Mode.MOVING_WALKWAY: "movingwalkway",
    Mode.ESCALATOR: "escalator",
    Mode.LIFT: LIFT,
    Mode.FARE_GATE: "faregate",
    Mode.EXIT_GATE: "exitgate",
}


def is_gtfs(file: Member) -> bool:
    return table_name(file) in ("stops", "pathways")


def read_gtfs(files: list[Member], place: str, reading: Reading) -> Venue:
    if [file.place for file in files] == [Path(place).as_posix()] and is_gtfs(files[0]):
        raise InvalidInputError(f"{place} is one file of a GTFS feed; name its folder or zip")
    feed, notes = read_feed(files, place, reading), reading.notes
    station = choose_station(feed, reading.station, place, notes)
    if reading.metres_per_length_unit is None and seem_like_feet(feed):
        notes.warn("the lengths seem to be in feet; if so, give --length-unit feet")

    projection, known = _known_points(station, place)
    points, levels = stop_points(station, known, notes), stop_levels(station, notes)
    spots = {id_: Point(float(x), float(y), levels[id_]) for id_, (x, y) in points.items()}
    draft = Draft([], notes)
    _add_stops(draft, station, spots)
    for pathway in station.pathways:
        if pathway.start == pathway.end:
            notes.skipped("pathways that end where they start", pathway.id)
        else:
            is_placed = pathway.start in known and pathway.end in known
            metric = _in_metres(pathway, reading.metres_per_length_unit or 1)
            _add_pathway(draft, metric, spots, is_placed=is_placed)

    hub = station.hub
    return finished_venue(
        draft,
        projection,
        replace(reading, coordinates=None),
        id=hub.id if hub else id_from_file_name(place),
        name=hub and hub.name,
        timezone=(hub and hub.timezone) or feed.timezone,
        level_names=_level_names(station),
    )


def _known_points(station: Station, place: str) -> tuple[Projection, dict[str, Floats]]:
    stops = [*station.stops.values(), *filter(None, [station.hub])]
    positions = {stop.id: stop.position for stop in stops if stop.position}
    if not positions:
        raise InvalidInputError(f"{place}: neither the station nor any of its stops has a position")
    degrees = np.array(list(positions.values()))
    projection = TangentPlane(*np.quantile(degrees, 0.5, axis=0, method="lower").tolist())
    points = zip(positions, projection.to_metres(degrees), strict=True)
    return projection, {id_: point for id_, point in points if np.abs(point).max() < FARTHEST}


def _add_stops(draft: Draft, station: Station, spots: dict[str, Point]) -> None:
    areas_of = defaultdict(list)
    for area, platform in boarding_areas(station).items():
        areas_of[platform].append(area)
    names = Counter(stop.name for stop in station.stops.values())
    for id_, stop in station.stops.items():
        space = _stop_space(stop, [spots[each] for each in (id_, *areas_of[id_])])
        # Feeds name every junction after the station, which would clutter the directions.
        is_telling = stop.location is not Location.NODE or names[stop.name] == 1
        draft.add_space(space if is_telling else replace(space, name=None))
        if stop.location is Location.ENTRANCE:
            door = Door(id=id_, position=spots[id_], from_side=None, to_side=id_, name=stop.name)
            draft.add_door(replace(door, step_free=stop.step_free))
        for area in areas_of[id_]:
            draft.infer_door(area, id_, spots[area])


def _stop_space(stop: FeedStop, spots: list[Point]) -> Space:
    """Passing a stop takes no walk, but a platform with boarding areas stretches between them."""
    ground = shapely.MultiPoint([(spot.x, spot.y) for spot in spots]).convex_hull
    return Space(
        id=stop.id,
        level=spots[0].level,
        outline=square(ground, _STOP_WIDTH if len(spots) == 1 else PATH_WIDTH),
        name=stop.name,
        ref=stop.code,
        category=_STOP_CATEGORIES.get(stop.location, "corridor"),
        area=PLATFORM_AREA if stop.location is Location.PLATFORM else NODE_AREA,
        walled=False,
        length=0.0 if len(spots) == 1 else None,
    )


def _add_pathway(
    draft: Draft, pathway: Pathway, spots: dict[str, Point], *, is_placed: bool
) -> None:
    start, end = spots[pathway.start], spots[pathway.end]
    line = LineString([(start.x, start.y), (end.x, end.y)])
    levels = math.fabs(end.level - start.level)
    length = length_of(pathway, line.length if is_placed else None, levels, draft.notes)
    if not pathway.width:
        draft.notes.inferred(f"a width of {PATH_WIDTH:g} m, for pathways with none", pathway.id)
    may_have_steps = (
        pathway.inferred or pathway.stairs or abs(pathway.slope or 0) > STEEPEST_STEP_FREE
    )
    space = Space(
        id=f"pathway:{pathway.id}" if pathway.id in spots else pathway.id,
        level=min(start.level, end.level),
        outline=strip(line),
        keywords=tuple(filter(None, (pathway.sign, pathway.reverse_sign))),
        category=_CATEGORIES[pathway.mode],
        crowd=CrowdType.QUEUE if pathway.mode >= Mode.FARE_GATE else CrowdType.RANDOM,
        area=max(length, SHORTEST_LENGTH) * (pathway.width or PATH_WIDTH),
        length=length,
        length_per_level=length / levels if levels else None,
        step_free=False if pathway.mode is Mode.WALKWAY and may_have_steps else None,
        walled=False,
        inferred=pathway.inferred,
    )
    id_ = draft.add_space(with_pace(space, pathway, length, levels)).id
    oneway = pathway.oneway or pathway.mode is Mode.EXIT_GATE
    if oneway != pathway.oneway:
        draft.notes.warn("exit gates marked as two-way, made one-way as GTFS requires", pathway.id)
    door = partial(Door, oneway=oneway, width=pathway.width)
    first = door(id=f"{pathway.id}:from", position=start, from_side=pathway.start, to_side=id_)
    last = door(id=f"{pathway.id}:to", position=end, from_side=id_, to_side=pathway.end)
    draft.add_door(replace(first, sign=pathway.sign))
    draft.add_door(replace(last, reverse_sign=pathway.reverse_sign))


def _in_metres(pathway: Pathway, metres_per_unit: float) -> Pathway:
    length, width = (each and each * metres_per_unit for each in (pathway.length, pathway.width))
    return replace(pathway, length=length, width=width)


def _level_names(station: Station) -> dict[float, str]:
    names = defaultdict(set)
    for stop in station.stops.values():
        if stop.level and stop.level.name:
            names[stop.level.index].add(stop.level.name)
    return {index: " / ".join(sorted(each)) for index, each in sorted(names.items())}
