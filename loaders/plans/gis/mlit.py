"""The codes of Japan's indoor maps (階層別屋内地理空間情報データ仕様書), which MLIT publishes."""

import re
from dataclasses import replace

from loaders.plans.assembly.sketch import Sketch
from loaders.plans.gis.layers import Layer, Record
from loaders.plans.guessing.categories import VOID

BUILT_FIXTURES = frozenset({"C001", "C010"})
"""Columns and walls. The other fixtures are furniture."""

_SPACES = {
    "B001": "shop",
    "B002": "office",
    "B004": "waitingroom",
    "B005": "tickets",
    "B006": "information",
    **{f"B{number:03}": "toilet" for number in range(7, 15)},
    "B015": "smokingarea",
    "B016": "mothersroom",
    "B017": "firstaid",
    "B018": "office",
    "B020": VOID,
    "B021": "stairs",
    "B022": "elevator",
    "B023": "escalator",
    "B024": "movingwalkway",
    "B025": "ramp",
    "B026": "nonpublic",
    "B027": "parking",
    "B028": "platform",
    "B029": "corridor",
    "B030": "corridor",
    "B999": "unenclosedarea",
}
_FACILITIES = {
    **{f"F{number:03}": "toilet" for number in range(1, 9)},
    "F017": "entrance",
    "F027": "defibrillator",
    "F028": "telephone",
    "F030": "atm",
    "F108": "exit",
    "F214": "exchange",
}
_CODE = re.compile(r"[BF]\d{3}")
_YES = "1"


def is_mlit(layer: Layer) -> bool:
    """Of a layer of spaces or facilities."""
    if not {"floorid", "category"} <= layer.columns.keys():
        return False
    codes = (each.values.get(layer.columns["category"], "") for each in layer.content.records)
    return any(map(_CODE.fullmatch, codes))


def put_on_the_street(sketch: Sketch) -> None:
    """Level 1 is the ground floor. Level 0 is the street beside it, with the heads of stairs."""
    if any(space.level == 1 for space in sketch.spaces):
        sketch.ground = 1.0
        sketch.openings = [
            replace(opening, entrance=True) if opening.level == 0 else opening
            for opening in sketch.openings
        ]


def space_category(code: str) -> str:
    return _SPACES.get(code, "room")


def facility_category(code: str) -> str | None:
    """`None` for the marks of stairs and lifts, and for what nobody seeks, such as signs."""
    return _FACILITIES.get(code)


def is_for_staff(layer: Layer, space: Record) -> bool:
    columns = (layer.columns.get(key, "") for key in ("restricted", "nonpublic"))
    return any(space.values.get(column) == _YES for column in columns)
