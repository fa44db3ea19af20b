"""The unit of a plan's lengths, checked against the size of its rooms."""

import math
from collections.abc import Sequence

import numpy as np

from loaders.plans.mapping.sections import Section
from loaders.plans.reading import Reading

METRES_PER_UNIT = {
    name: metres
    for metres, names in (
        (1.0, ("metres", "meters", "m")),
        (0.01, ("centimetres", "centimeters", "cm")),
        (0.001, ("millimetres", "millimeters", "mm")),
        (0.3048, ("feet", "ft")),
        (0.0254, ("inches", "in")),
    )
    for name in names
}

# Square metres, of the room that a quarter of all are smaller than. Halls differ from building to
# building, but nearly every building has its small rooms.
_SMALLEST, _USUAL, _LARGEST = 1.0, 10.0, 40.0
_ABSURD = 25
"""Times too large or too small."""
_BY_DEFAULT = (0.0254, 0.001)
"""What CAD programs state when nobody has chosen a unit."""


def chosen_unit(section: Section, reading: Reading) -> float | None:
    """Metres per unit, if `--length-unit` or the mapping's `unit` names it."""
    stated = section.text("unit")
    if reading.metres_per_length_unit or stated is None:
        return reading.metres_per_length_unit
    try:
        metres = METRES_PER_UNIT.get(stated.lower()) or float(stated)
    except ValueError:
        metres = math.nan
    if not 1e-6 <= metres <= 1e3:
        raise section.fault("unit", "must be m, cm, mm, ft, in or a number of metres")
    return metres


def drawing_unit(areas: Sequence[float], stated: float | None, reading: Reading) -> float:
    """Metres per unit: what the file states, unless that makes rooms of an unlikely size."""
    small = _small_room(areas)
    best = min(METRES_PER_UNIT.values(), key=lambda unit: abs(math.log(small * unit**2 / _USUAL)))
    if stated is None:
        unit, cause = best, "the file states no unit"
    elif _is_likely(small * stated**2) or math.isclose(best, stated):
        return stated
    else:
        is_believed = stated not in _BY_DEFAULT and _is_likely(small * stated**2, _ABSURD)
        unit = stated if is_believed else best
        cause = (
            f"the file states {_name(stated)}, in which a small room is {small * stated**2:.3g} m²"
        )
    reading.notes.warn(
        f"{cause}; it is read in {_name(unit)}, which makes a small room {small * unit**2:.3g} m². "
        "If that is wrong, give --length-unit"
    )
    return unit


def presumed_metres(areas: Sequence[float], reading: Reading) -> float:
    """Metres per unit where the format's habit is metres: they are kept unless absurd."""
    small = _small_room(areas)
    if small > _ABSURD * _LARGEST:
        return drawing_unit(areas, None, reading)
    if not _is_likely(small, 5):
        reading.notes.warn(
            f"lengths are taken as metres, which makes a small room {small:.3g} m². "
            "If that is wrong, give --length-unit, or `unit` in the mapping file"
        )
    return 1.0


def _is_likely(area: float, leeway: float = 1) -> bool:
    return _SMALLEST / leeway <= area <= _LARGEST * leeway


def _small_room(areas: Sequence[float]) -> float:
    return float(np.quantile([area for area in areas if area > 0] or [_USUAL], 0.25))


def _name(metres: float) -> str:
    names = (name for name, unit in METRES_PER_UNIT.items() if math.isclose(unit, metres))
    return next(names, f"units of {metres:g} m")
