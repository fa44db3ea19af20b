"""Openings, and who may pass them."""

from collections.abc import Iterator, Mapping

from loaders.files.json_files import as_object
from loaders.notes import Notes
from loaders.plans.assembly.sketch import Opening
from loaders.plans.imdf.archive import Archive, ImdfFeature
from loaders.plans.imdf.marks import marked_unless_nearly_all

_FOR_VEHICLES = frozenset({"automobile", "bicycle"})
_NOT_FOR_VISITORS = frozenset({"service", "emergencyexit"})
_ENTRANCES = frozenset({"pedestrian.principal", "pedestrian.transit", "emergencyexit"})
_LOCKS = frozenset(
    {"badgereader", "fingerprintreader", "keyaccess", "passwordaccess"}
    | {"retinascanner", "voicerecognition"}
)
_OUT_OF_SERVICE = "outofservice"
_NOT_FOR_WHEELCHAIRS = frozenset({"turnstile", "revolving"})
_AT_TIMES_SHUT = frozenset({"shutter", "movablepartition"})


def openings_of(
    archive: Archive, ordinals: Mapping[str | None, float], notes: Notes
) -> Iterator[Opening]:
    openings = archive["opening"]
    for_vehicles = marked_unless_nearly_all(
        openings, _is_for_vehicles, "openings are for vehicles", notes
    )
    staff_only = marked_unless_nearly_all(
        openings, _is_for_staff, "openings are locked or for staff", notes
    )
    unplaced = {unit.text("level_id") for unit in archive["unit"]} - ordinals.keys()
    for opening in openings:
        if not opening.shapes:
            notes.skipped("openings with no usable geometry", opening.id)
        elif opening.id in for_vehicles:
            notes.skipped("openings for vehicles", opening.id)
        elif opening.text("level_id") in unplaced:
            notes.skipped("openings whose level is missing", opening.id)
        else:
            level = ordinals.get(opening.text("level_id"))
            yield _opening(opening, level, notes, staff_only=opening.id in staff_only)


def _opening(
    opening: ImdfFeature, level: float | None, notes: Notes, *, staff_only: bool
) -> Opening:
    door_type = str(as_object(opening.properties.get("door")).get("type")).lower().split(".")[0]
    controls = opening.words("access_control")
    if door_type in _AT_TIMES_SHUT or controls - _LOCKS - {_OUT_OF_SERVICE}:
        notes.inferred("open to all, for guarded doors, shutters and movable walls", opening.id)
    return Opening(
        id=opening.id,
        shape=max(opening.shapes, key=lambda shape: shape.length),
        level=level,
        step_free="wheelchair" in opening.words("accessibility")
        or door_type not in _NOT_FOR_WHEELCHAIRS,
        staff_only=staff_only,
        closed="Out of service" if _OUT_OF_SERVICE in controls else None,
        entrance=opening.word("category") in _ENTRANCES,
        **opening.naming(),
    )


def _is_for_vehicles(opening: ImdfFeature) -> bool:
    return opening.word("category") in _FOR_VEHICLES


def _is_for_staff(opening: ImdfFeature) -> bool:
    is_locked = not _LOCKS.isdisjoint(opening.words("access_control"))
    return is_locked or opening.word("category") in _NOT_FOR_VISITORS
