"""Reads a venue file, as we write it or as a GIS tool saves it again."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import shapely

from crowdmodel.errors import InvalidInputError
from crowdmodel.venue import DEFAULT_MAX_DENSITY, Venue
from crowdmodel.venue.plan import Closure, Coordinates
from loaders.files.archives import Member, members
from loaders.files.json_files import JsonObject, as_list, as_object, as_text, features_of
from loaders.plans.geometry import CENTIMETRE_IN_DEGREES, look_like_metres, moved, repaired
from loaders.plans.reading import Reading, has_sign, id_from_file_name
from loaders.plans.venue_file import fields
from loaders.plans.venue_file.coordinates import to_wgs84
from loaders.plans.venue_file.features import STAND_IN, Features, read_features

_SIGN = re.compile(r'"feature"\s*:\s*"\s*(partition|door)|"venue"\s*:\s*\{\s*"format"', re.I)
_CENTIMETRE = {Coordinates.LOCAL: 0.01, Coordinates.WGS84: CENTIMETRE_IN_DEGREES}
_STRAY_CENTIMETRES = 300


def read_venue(path: Path, reading: Reading | None = None) -> Venue:
    """Raises one `InvalidInputError` that lists every fault by feature id."""
    files = members(path)
    if len(files) != 1:
        raise InvalidInputError(f"{path} holds {len(files)} files; name the venue file")
    return read_venue_file(files, str(path), reading or Reading())


def is_venue_file(file: Member) -> bool:
    return has_sign(file, _SIGN)


def read_venue_file(files: list[Member], _: str, reading: Reading) -> Venue:
    document, place = reading.json(files[0]), files[0].place
    entries = features_of(document, place)
    header = fields.stated(as_object(document.get("venue")))
    has_header = bool(header)
    _check_format(header.pop("format", fields.FORMAT), place)

    faults: list[str] = []
    stated = fields.take(fields.VENUE, header, faults)
    settings = reading.settings({"id": id_from_file_name(place), **stated})
    settings.setdefault("name", settings["id"])
    settings["closures"] = _closures(header.pop("closures", None), settings, faults)
    if header:
        reading.notes.skipped("venue properties that mean nothing here", *header)

    features = read_features(entries, reading)
    if entries and not (features.partitions or features.doors):
        raise InvalidInputError(
            f'{place} is not a venue file: no feature has the property "feature" as "partition" '
            'or "door". If it is IMDF or OpenStreetMap data, give --format'
        )
    if settings.get("coordinates") is not Coordinates.LOCAL:
        _reproject(features, document, place, reading)
    if not has_header:
        _assume_settings(settings, features, reading)
    coordinates = settings.get("coordinates", Coordinates.WGS84)
    faults += _unit_faults(features, coordinates)
    _repair(features, coordinates, reading)

    faults = [f"venue: {fault}" for fault in faults] + features.faults
    try:
        venue = Venue(
            partitions=tuple(features.partitions),
            doors=tuple(features.doors),
            points_of_interest=tuple(features.points),
            **settings,
        )
    except InvalidInputError as error:
        faults += error.faults
    if faults:
        raise InvalidInputError(f"{place} is not a valid venue", faults)
    _warn_of_stray_doors(venue, reading)
    return venue


def _check_format(version: Any, place: str) -> None:
    if as_text(version) != str(fields.FORMAT):
        raise InvalidInputError(
            f"{place} is in venue format {fields.shown(version)}, "
            f"and this crowdpath reads format {fields.FORMAT}"
        )


def _closures(entries: Any, settings: JsonObject, faults: list[str]) -> tuple[Closure, ...]:
    closures = []
    for number, entry in enumerate(as_list(entries), 1):
        values, own_faults = fields.stated(as_object(entry)), list[str]()
        stated = fields.take(fields.CLOSURE, values, own_faults)
        stated.setdefault("id", f"closure-{number}")
        # A misspelt `until` would close the place for ever.
        own_faults += [f"{fields.shown(key)} is no property of a closure" for key in values]
        faults += [f"closure {stated['id']!r}: {fault}" for fault in own_faults]
        closures.append(_in_zone(Closure(**stated), settings.get("timezone", "UTC")))
    return tuple(closures)


def _in_zone(closure: Closure, timezone: str) -> Closure:
    # The venue reports an unknown zone.
    with suppress(LookupError, ValueError, OSError):
        start, end = (
            time and time.replace(tzinfo=time.tzinfo or ZoneInfo(timezone))
            for time in (closure.start, closure.end)
        )
        return replace(closure, start=start, end=end)
    return closure


def _reproject(features: Features, document: Any, place: str, reading: Reading) -> None:
    if (convert := to_wgs84(document, place)) is None:
        return
    reading.notes.repaired("coordinates converted from the file's crs to WGS84")
    features.partitions = [
        each
        if each.outline is STAND_IN
        else replace(each, outline=shapely.transform(each.outline, convert))
        for each in features.partitions
    ]
    features.points = moved(features.points, convert)
    # A GIS tool converts a door's point, and leaves the numbers in its properties as they were.
    features.doors = [
        replace(door, span=shapely.transform(door.span, convert))
        if door.span and np.abs(door.span.bounds).max() > 180
        else door
        for door in moved(features.doors, convert)
    ]


def _in_metres(features: Features) -> bool | None:
    outlines = [each.outline for each in features.partitions if each.outline is not STAND_IN]
    return look_like_metres(outlines) if outlines else None


def _assume_settings(settings: JsonObject, features: Features, reading: Reading) -> None:
    assumed = []
    if "coordinates" not in settings:
        settings["coordinates"] = Coordinates.LOCAL if _in_metres(features) else Coordinates.WGS84
        assumed.append(f"--coordinates {settings['coordinates'].value}")
    for setting, flag in (
        ("id", f"--id {settings['id']}"),
        ("timezone", "--timezone UTC"),
        ("max_density", f"--max-density {DEFAULT_MAX_DENSITY}"),
    ):
        if getattr(reading, setting) is None:
            assumed.append(flag)
    reading.notes.warn(
        'the file has no "venue" member, so no level names or closures'
        + (f"; assumed {' '.join(assumed)}" if assumed else "")
    )


def _unit_faults(features: Features, coordinates: Coordinates) -> list[str]:
    in_metres = _in_metres(features)
    if in_metres and coordinates is Coordinates.WGS84:
        return ["as degrees, its rooms are kilometres wide; for metres, give --coordinates local"]
    if in_metres is False and coordinates is Coordinates.LOCAL:
        return ["as metres, its rooms are under 5 cm wide; for degrees, give --coordinates wgs84"]
    return []


def _repair(features: Features, coordinates: Coordinates, reading: Reading) -> None:
    outlines = np.array([partition.outline for partition in features.partitions], dtype=object)
    for index in np.flatnonzero(~shapely.is_valid(outlines)):
        partition = features.partitions[index]
        # What has no area, or falls apart, is left for the venue to refuse.
        if len(parts := repaired(partition.outline, _CENTIMETRE[coordinates])) == 1:
            features.partitions[index] = replace(partition, outline=parts[0])
            reading.notes.repaired("invalid polygons", partition.id)


def _warn_of_stray_doors(venue: Venue, reading: Reading) -> None:
    """A wrong id in `from` or `to` is still a valid venue, but its routes cross walls."""
    partitions = {each.id: each for each in venue.partitions}
    reach = _STRAY_CENTIMETRES * _CENTIMETRE[venue.coordinates]
    for door in venue.doors:
        point = shapely.Point(door.position.x, door.position.y)
        for side in (partitions[id_] for id_ in (door.from_side, door.to_side) if id_ is not None):
            if side.level == door.position.level and side.outline.distance(point) > reach:
                message = "doors that lie several metres from a partition that they lead to"
                reading.notes.warn(message, f"{door.id} ({side.id})")
