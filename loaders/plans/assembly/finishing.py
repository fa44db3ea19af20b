"""Turns a draft into a venue, back in the source's coordinates."""

import re
import unicodedata
from dataclasses import fields, replace
from typing import Any

import numpy as np
import shapely
from shapely import Polygon

from crowdmodel.arrays import Floats
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Door, Partition, Point
from crowdmodel.venue.projection import Projection
from crowdmodel.venue.validation import MAX_TEXT_LENGTH
from loaders.plans.assembly.draft import Draft
from loaders.plans.assembly.sketch import LIFT, Space
from loaders.plans.geometry import CENTIMETRE_IN_DEGREES, repaired
from loaders.plans.reading import Reading
from loaders.plans.walking_defaults import STAIRS_LENGTH_PER_LEVEL, with_walking_defaults

_DECIMALS = 10
"""In degrees, a hundredth of a millimetre: it hides the noise of projecting there and back."""


def finished_venue(
    draft: Draft, projection: Projection, reading: Reading, **settings: Any
) -> Venue:
    """`settings` are the source's own keyword arguments of `Venue`; `None` is unknown."""

    def unproject(points: Floats) -> Floats:
        return projection.from_metres(points).round(_DECIMALS)

    spaces, doors = list(draft.spaces.values()), list(draft.doors.values())
    outlines = shapely.transform([space.outline for space in spaces], unproject)
    points = np.array([(door.position.x, door.position.y) for door in doors]).reshape(-1, 2)
    stated = reading.settings({key: value for key, value in settings.items() if value})
    stated["name"] = _tidy(stated.get("name")) or stated["id"]
    names = stated.pop("level_names", {}).items()
    venue = Venue(
        partitions=tuple(
            _partition(space, outline, draft.doors_of(space.id))
            for space, outline in zip(spaces, outlines, strict=True)
        ),
        doors=tuple(
            replace(door, name=_tidy(door.name), position=Point(x, y, door.position.level))
            for door, (x, y) in zip(doors, unproject(points).tolist(), strict=True)
        ),
        level_names={level: full for level, name in names if (full := _level_name(name))},
        **stated,
    )
    if venue.timetabled and "timezone" not in stated:
        reading.notes.warn("opening hours are read as UTC, for want of --timezone")
    return venue


def _partition(space: Space, outline: Polygon, doors: list[Door]) -> Partition:
    if not outline.is_valid:
        outline = repaired(outline, CENTIMETRE_IN_DEGREES)[0]
    stated = {field.name: getattr(space, field.name) for field in fields(Partition)}
    stated |= {"outline": outline, "name": _tidy(space.name), "category": _tidy(space.category)}
    levels = [door.position.level for door in doors]
    span = max(levels, default=0) - min(levels, default=0)
    if span and space.run is not None:
        stated["length_per_level"] = round(space.run / span, 3)
    partition = Partition(**stated)
    # The wait and the ride belong to the shaft, not to the car as drawn on each level.
    if space.category != LIFT or space.wait is not None or span:
        partition = with_walking_defaults(partition)
    if span and partition.length_per_level is None:
        return replace(partition, length_per_level=STAIRS_LENGTH_PER_LEVEL)
    return partition


def _level_name(name: str) -> str | None:
    """Directions would read oddly with a bare number: "Take the lift to 2"."""
    tidy = _tidy(name)
    return f"Level {tidy}" if tidy and re.fullmatch(r"[-+]?[\d.]{1,6}", tidy) else tidy


def _tidy(text: str | None) -> str | None:
    """An odd name is no reason to refuse somebody else's file."""
    words = (text or "").encode(errors="ignore").decode().replace("\0", "").split()
    return unicodedata.normalize("NFC", " ".join(words))[:MAX_TEXT_LENGTH] or None
