"""Which level each unit and opening is on. Many levels, of many buildings, may share an ordinal."""

import math
from collections import defaultdict

import shapely
from shapely.geometry.base import BaseGeometry

from loaders.notes import Notes
from loaders.plans.imdf.archive import Archive, ImdfFeature

_MOST_NAMES_JOINED = 3


def ordinals_by_id(archive: Archive, notes: Notes) -> dict[str | None, float]:
    """By `level_id`, with those that dangle wherever their units can be placed."""
    ordinals: dict[str | None, float] = {}
    for level in archive["level"]:
        if (ordinal := _ordinal(level)) is None:
            notes.skipped("levels with no ordinal", level.id)
        else:
            ordinals[level.id] = ordinal
    units = defaultdict(list)
    for unit in archive["unit"]:
        if unit.outline is not None:
            units[unit.text("level_id")].append(unit)
    if not archive["level"] and len(units) == 1:
        notes.inferred("there are no levels, so everything is on level 0")
        return dict.fromkeys(units, 0.0)
    if dangling := [level_id for level_id in units if level_id not in ordinals]:
        vacant = [
            (ordinals[level.id], _ground([level]).difference(_ground(units[level.id])))
            for level in archive["level"]
            if level.id in ordinals
        ]
        for level_id in dangling:
            ground = _ground(units[level_id])
            fitting = {
                ordinal
                for ordinal, free in vacant
                if free.intersection(ground).area > ground.area / 2
            }
            if len(fitting) == 1:
                ordinals[level_id] = fitting.pop()
                ids = (unit.id for unit in units[level_id])
                notes.inferred("levels of units, from the one level with room for them", *ids)
    return ordinals


def level_names(archive: Archive, notes: Notes) -> dict[float, str]:
    levels = defaultdict(list)
    for level in archive["level"]:
        if (ordinal := _ordinal(level)) is not None:
            levels[ordinal].append(level)
    names = {}
    for ordinal, sharing in sorted(levels.items()):
        long, short = (
            sorted({name for level in sharing if (name := level.label(key))})
            for key in ("name", "short_name")
        )
        chosen = short if not long or len(short) == 1 < len(long) else long
        if len(chosen) > 1:
            notes.warn("ordinals shared by levels with different names", f"{ordinal:g}")
        if 0 < len(chosen) <= _MOST_NAMES_JOINED:
            names[ordinal] = " / ".join(chosen)
    return names


def level_names_by_language(archive: Archive) -> dict[float, dict[str, str]]:
    """Where the levels that share an ordinal agree, and have a name in several languages."""
    found = defaultdict(list)
    for level in archive["level"]:
        if (ordinal := _ordinal(level)) is not None:
            found[ordinal].append(level.labels())
    return {
        ordinal: first
        for ordinal, (first, *others) in sorted(found.items())
        if len(first) > 1 and all(other == first for other in others)
    }


def _ordinal(level: ImdfFeature) -> float | None:
    try:
        ordinal = float(level.text("ordinal") or "")
    except ValueError:
        return None
    return ordinal if math.isfinite(ordinal) else None


def _ground(features: list[ImdfFeature]) -> BaseGeometry:
    outlines = [shapely.make_valid(each.outline) for each in features if each.outline is not None]
    return shapely.union_all(outlines)
