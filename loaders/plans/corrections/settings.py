"""The mapping file's settings, which give way to the command line's."""

from dataclasses import replace
from typing import Any

from crowdmodel.errors import InvalidInputError
from loaders.plans.mapping.sections import Section
from loaders.plans.reading import Reading
from loaders.plans.venue_file import fields

_LARGEST_TOLERANCE = 2.0


def with_mapped_settings(reading: Reading) -> Reading:
    mapping = reading.mapping
    tolerance, fill_floors = mapping.number("tolerance"), mapping.flag("fillFloors")
    if tolerance is not None and not 0.05 <= tolerance <= _LARGEST_TOLERANCE:
        raise mapping.fault("tolerance", f"must be from 0.05 to {_LARGEST_TOLERANCE:g} metres")
    venue = stated_properties(mapping.table("venue"), fields.VENUE)
    language, ground = mapping.text("language"), mapping.number("ground")
    return replace(
        reading,
        infer_doors=bool(mapping.flag("inferDoors")) or reading.infer_doors,
        language=reading.language or language,
        tolerance=reading.tolerance or tolerance,
        ground=reading.ground if ground is None else ground,
        fill_floors=reading.fill_floors if fill_floors is None else fill_floors,
        coordinates=reading.coordinates or venue.get("coordinates"),
        venue_settings={key: value for key, value in venue.items() if key != "coordinates"},
    )


def stated_properties(section: Section, table: tuple[fields.Field, ...]) -> dict[str, Any]:
    """Its unread keys, which are properties of the venue file, as the model's keyword arguments."""
    values, faults = fields.stated(section.rest()), list[str]()
    stated = fields.take(table, values, faults)
    faults += [f"{key!r:.50} is no property that can be set here" for key in values]
    if faults:
        raise InvalidInputError(f"{section.place}: {section.title} is not valid", faults)
    return stated
