"""What a venue must satisfy. Each fault names the feature that has it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from statistics import median_low
from typing import Protocol
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import shapely

from crowdmodel.venue.languages import is_language_tag
from crowdmodel.venue.plan import Closure, Coordinates, Door, Feature, Partition, PointOfInterest

MAX_ID_LENGTH = 256
"""Characters. Neo4j cannot index much longer keys."""

MAX_TEXT_LENGTH = 1000

MAX_LANGUAGES = 500
MAX_WORDS = 100
"""Of one feature's other names, and of its keywords."""

MAX_PROPERTIES = 20

MAX_DOOR_PAIRS = 16_000_000
"""The router keeps the distance between each two doors of a partition."""

SMALLEST_FIGURE, LARGEST_FIGURE = 1e-6, 1e9
"""Far from any real figure, and near enough that no sum or quotient overflows in a kernel."""

_WIDEST_LONGITUDE = 60
"""Degrees from the venue's middle. Much further, a position has no place on its plane."""


class StatedVenue(Protocol):
    """What validation reads of a `Venue` that is being made."""

    @property
    def id(self) -> str: ...
    @property
    def name(self) -> str: ...
    @property
    def timezone(self) -> str: ...
    @property
    def max_density(self) -> float: ...
    @property
    def coordinates(self) -> Coordinates: ...
    @property
    def partitions(self) -> tuple[Partition, ...]: ...
    @property
    def doors(self) -> tuple[Door, ...]: ...
    @property
    def points_of_interest(self) -> tuple[PointOfInterest, ...]: ...
    @property
    def names(self) -> Mapping[str, str]: ...
    @property
    def level_names_by_language(self) -> Mapping[float, Mapping[str, str]]: ...
    @property
    def closures(self) -> tuple[Closure, ...]: ...
    @property
    def partition_indices(self) -> Mapping[str, int]: ...
    @property
    def door_indices(self) -> Mapping[str, int]: ...


def venue_faults(venue: StatedVenue) -> Iterator[str]:
    yield from (f"venue: {fault}" for fault in _setting_faults(venue))
    yield from _duplicates("partition", (partition.id for partition in venue.partitions))
    yield from _duplicates("door", (door.id for door in venue.doors))
    yield from _duplicates("closure", (closure.id for closure in venue.closures))
    yield from _duplicates("point of interest", (point.id for point in venue.points_of_interest))
    for partition in venue.partitions:
        for fault in _partition_faults(partition):
            yield f"partition {partition.id[:MAX_ID_LENGTH]!r}: {fault}"
    yield from _outline_faults(venue)
    for door in venue.doors:
        for fault in _door_faults(door, venue):
            yield f"door {door.id[:MAX_ID_LENGTH]!r}: {fault}"
    for point in venue.points_of_interest:
        for fault in _point_of_interest_faults(point, venue):
            yield f"point of interest {point.id[:MAX_ID_LENGTH]!r}: {fault}"
    yield from _stray_faults(venue)
    yield from _size_faults(venue)
    for closure in venue.closures:
        for fault in closure_faults(closure, venue):
            yield f"closure {closure.id[:MAX_ID_LENGTH]!r}: {fault}"


def closure_faults(closure: Closure, venue: StatedVenue) -> Iterator[str]:
    yield from text_faults(closure.id, reason=closure.reason)
    if (closure.door is None) == (closure.partition is None):
        yield "it must name either a door or a partition"
    if closure.door is not None and closure.door not in venue.door_indices:
        yield f"there is no door {closure.door!r}"
    if closure.partition is not None and closure.partition not in venue.partition_indices:
        yield f"there is no partition {closure.partition!r}"
    if any(time and time.tzinfo is None for time in (closure.start, closure.end)):
        yield "its times need an offset from UTC"
    elif closure.start and closure.end and closure.end.timestamp() <= closure.start.timestamp():
        yield "it must end after it starts"


def _setting_faults(venue: StatedVenue) -> Iterator[str]:
    yield from text_faults(venue.id, name=venue.name)
    for names in (venue.names, *venue.level_names_by_language.values()):
        yield from _language_faults(names)
    yield from _not_positive(maxDensity=venue.max_density)
    if not venue.partitions:
        yield "it has no partitions"
    try:
        ZoneInfo(venue.timezone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        yield f"timezone {venue.timezone!r} is not an IANA name such as 'Europe/Copenhagen'"


def _feature_faults(feature: Feature, **texts: str | None) -> Iterator[str]:
    yield from text_faults(feature.id, name=feature.name, ref=feature.ref, **texts)
    if feature.names:
        yield from _language_faults(feature.names)
    if feature.other_names:
        yield from _list_faults("otherNames", feature.other_names, MAX_WORDS)
    if feature.keywords:
        yield from _list_faults("keywords", feature.keywords, MAX_WORDS)
    if feature.properties:
        yield from _list_faults("property names", tuple(feature.properties), MAX_PROPERTIES)
        for key, text in feature.properties.items():
            yield from _one_text_faults(f"property {key!r:.50}", text)


def _language_faults(names: Mapping[str, str]) -> Iterator[str]:
    yield from _list_faults("names", tuple(names.values()), MAX_LANGUAGES)
    for tag in names:
        if not is_language_tag(tag):
            yield f"{tag!r:.50} in its names is not a language tag such as 'de' or 'zh-Hant'"


def _list_faults(name: str, texts: tuple[str, ...], most: int) -> Iterator[str]:
    if isinstance(texts, str):
        yield f"its {name} must be several texts, not one"
    elif len(texts) > most:
        yield f"the limit is {most} {name}, not {len(texts):,}"
    else:
        for number, text in enumerate(texts, start=1):
            yield from _one_text_faults(f"entry {number} in {name}", text)


def _point_of_interest_faults(point: PointOfInterest, venue: StatedVenue) -> Iterator[str]:
    yield from _feature_faults(point, category=point.category)
    yield from _level_faults(point.position.level)
    if fault := _position_fault(venue, point.position.x, point.position.y):
        yield fault


def _partition_faults(partition: Partition) -> Iterator[str]:
    yield from _feature_faults(partition, category=partition.category)
    yield from _not_positive(
        area=partition.area,
        capacity=partition.capacity,
        speed=partition.speed,
        longestStay=partition.longest_stay,
    )
    yield from negative_faults(
        length=partition.length,
        lengthPerLevel=partition.length_per_level,
        wait=partition.wait,
        secondsPerLevel=partition.seconds_per_level,
    )
    yield from _level_faults(partition.level)


def _outline_faults(venue: StatedVenue) -> Iterator[str]:
    if not venue.partitions:
        return
    outlines = [partition.outline for partition in venue.partitions]
    facts = zip(shapely.is_valid(outlines), shapely.bounds(outlines).tolist(), strict=True)
    for partition, (valid, bounds) in zip(venue.partitions, facts, strict=True):
        place = f"partition {partition.id[:MAX_ID_LENGTH]!r}"
        if partition.outline.is_empty:
            yield f"{place}: its polygon is empty"
        elif fault := _position_fault(venue, *bounds[:2]) or _position_fault(venue, *bounds[2:]):
            yield f"{place}: {fault}"
        elif not valid and partition.outline.area == 0:
            yield f"{place}: its polygon has zero area"
        elif not valid:
            yield f"{place}: its polygon is invalid ({shapely.is_valid_reason(partition.outline)})"


def _door_faults(door: Door, venue: StatedVenue) -> Iterator[str]:
    yield from _feature_faults(door, sign=door.sign, reverseSign=door.reverse_sign)
    yield from _not_positive(
        reportInterval=door.report_interval, width=door.width, serviceRate=door.service_rate
    )
    for end, side in (("from", door.from_side), ("to", door.to_side)):
        if side is not None and side not in venue.partition_indices:
            yield f"it leads {end} the missing partition {side!r}"
    if door.from_side == door.to_side:
        yield "both of its sides are the same"
    yield from _level_faults(door.position.level)
    if fault := _position_fault(venue, door.position.x, door.position.y):
        yield fault
    elif door.span is not None:
        yield from _span_faults(door, door.span, venue)


def _span_faults(door: Door, span: shapely.LineString, venue: StatedVenue) -> Iterator[str]:
    corners = shapely.get_coordinates(span).tolist()
    if fault := next(filter(None, (_position_fault(venue, x, y) for x, y in corners)), None):
        yield f"its span: {fault}"
    elif not span.length:
        yield "its span has no length"
    elif span.distance(shapely.Point(door.position.x, door.position.y)) > span.length:
        yield "its span lies far from its position"


def _level_faults(level: float) -> Iterator[str]:
    if not abs(level) <= LARGEST_FIGURE:
        yield f"its level must be a number within ±{LARGEST_FIGURE:g}, not {level:g}"


def _stray_faults(venue: StatedVenue) -> Iterator[str]:
    """Such as a door left at (0, 0) in a venue on another continent."""
    if venue.coordinates is not Coordinates.WGS84 or not venue.partitions:
        return
    bounds = shapely.bounds([partition.outline for partition in venue.partitions])
    wests, easts = bounds[:, 0].tolist(), bounds[:, 2].tolist()
    middle = median_low([west for west in wests if abs(west) <= 180] or [math.nan])

    def strays(longitude: float) -> bool:
        apart = abs(longitude - middle)
        return abs(longitude) <= 180 and min(apart, 360 - apart) > _WIDEST_LONGITUDE

    fault = f"it lies over {_WIDEST_LONGITUDE}° of longitude from the rest of the venue"
    for partition, west, east in zip(venue.partitions, wests, easts, strict=True):
        if strays(west) or strays(east):
            yield f"partition {partition.id[:MAX_ID_LENGTH]!r}: {fault}"
    for door in venue.doors:
        if strays(door.position.x):
            yield f"door {door.id[:MAX_ID_LENGTH]!r}: {fault}"
    for point in venue.points_of_interest:
        if strays(point.position.x):
            yield f"point of interest {point.id[:MAX_ID_LENGTH]!r}: {fault}"


def _size_faults(venue: StatedVenue) -> Iterator[str]:
    doors = Counter(side for door in venue.doors for side in (door.from_side, door.to_side) if side)
    if sum(count**2 for count in doors.values()) > MAX_DOOR_PAIRS:
        ((busiest, count),) = doors.most_common(1)
        yield (
            f"partition {busiest[:MAX_ID_LENGTH]!r}: split it, as it has {count:,} doors and the "
            f"limit is {MAX_DOOR_PAIRS:,} pairs of doors that share a partition"
        )


def _position_fault(venue: StatedVenue, x: float, y: float) -> str | None:
    if not (math.isfinite(x) and math.isfinite(y)):
        return "its coordinates are not finite numbers"
    if venue.coordinates is Coordinates.WGS84 and (abs(x) > 180 or abs(y) > 90):
        return f"({x:g}, {y:g}) is no longitude and latitude; are the coordinates 'local'?"
    if max(abs(x), abs(y)) > LARGEST_FIGURE:
        return f"its coordinates must be within ±{LARGEST_FIGURE:g}, not ({x:g}, {y:g})"
    return None


def _duplicates(kind: str, ids: Iterable[str]) -> Iterator[str]:
    for id_, count in Counter(ids).items():
        if count > 1:
            yield f"{kind} {id_[:MAX_ID_LENGTH]!r}: duplicate id, used {count} times"


def text_faults(id_: str, **texts: str | None) -> Iterator[str]:
    if not 0 < len(id_) <= MAX_ID_LENGTH:
        yield f"an id must have 1 to {MAX_ID_LENGTH} characters"
    if "\r" in id_:
        yield "its id holds a carriage return, which a count file would read as a line end"
    for name, text in {"id": id_, **texts}.items():
        if text is not None:
            yield from _one_text_faults(name, text)


def _one_text_faults(name: str, text: object) -> Iterator[str]:
    if not isinstance(text, str):
        yield f"its {name} must be text"
    elif len(text) > MAX_TEXT_LENGTH:
        yield f"its {name} is longer than {MAX_TEXT_LENGTH} characters"
    # JSON can spell half of a surrogate pair, which no store or page can hold.
    elif "\0" in text or text.encode(errors="ignore").decode() != text:
        yield f"its {name} holds a character that is not text"


def _not_positive(**values: float | None) -> Iterator[str]:
    for name, value in values.items():
        if value is not None and not 0 < value < math.inf:
            yield f"{name} must be a finite number above zero, not {value:g}"
        elif value is not None and not SMALLEST_FIGURE <= value <= LARGEST_FIGURE:
            yield f"{name} must be from {SMALLEST_FIGURE:g} to {LARGEST_FIGURE:g}, not {value:g}"


def negative_faults(**values: float | None) -> Iterator[str]:
    for name, value in values.items():
        if value is not None and not 0 <= value < math.inf:
            yield f"{name} must be a finite number, zero or more, not {value:g}"
        elif value is not None and value > LARGEST_FIGURE:
            yield f"{name} must be at most {LARGEST_FIGURE:g}, not {value:g}"
