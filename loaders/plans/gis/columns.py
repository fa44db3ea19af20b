"""Which column of a layer holds what: as the mapping file says, or else as its name suggests."""

import re
from collections.abc import Callable, Collection

from crowdmodel.venue.languages import is_language_tag
from loaders.notes import Notes, first_few
from loaders.plans.gis.layers import Layer, Record, column_key
from loaders.plans.mapping.sections import Section

# As `column_key` gives them, the likeliest first. A shapefile cuts a column's name to ten letters.
_NAMES = {
    "level": (
        "level floor storey story ordinal floorno floornum floornumb floornumber levelno levelnum "
        "levelnumb levelnumber floorlevel floorleve lvl flr etage étage geschoss ebene stockwerk "
        "niveau nivel planta piso verdieping 階 階数 floorcode floorname levelname levelid floorid"
    ),
    "id": "id unitid roomid spaceid doorid globalid uuid guid uid",
    "name": "name roomname spacename unitname namelong longname label nom nombre bezeichnung 名称",
    "ref": "ref roomno roomnum roomnumbe roomnumber number nummer raumnummer raumnr numero",
    "category": (
        "category usetype roomtype spacetype unittype spaceuse roomuse usage use function type "
        "class kind nutzung typ featuretype featurety"
    ),
    "width": "width doorwidth clearwidth widthm breite largeur ancho",
    "access": "access accesstype accesstyp zugang public ispublic",
    "restriction": (
        "restriction restrictio restricted isrestricted isrestrict isrestric nonpublic staffonly"
    ),
    "ordinal": "ordinal verticalorder verticalo levelnumber levelnumb level floor number",
}
_NAME_IN_A_LANGUAGE = re.compile(r"name[:_]([a-z]{2}(?:[-_][a-z]{2,4})?)", re.I)


class Columns:
    def __init__(self, section: Section, layers: Collection[Layer], notes: Notes) -> None:
        self._notes = notes
        self._stated = {meaning: name for meaning in _NAMES if (name := section.text(meaning))}
        # ArcGIS gives each new shapefile a column `Id` that is 0 throughout.
        self.fits: dict[str, Callable[[list[str]], float]] = {
            "id": lambda values: 0 if 2 * len(set(values)) > len(values) else -1
        }
        """By meaning, how well a column's values fit it. Below 0, the column is not taken."""
        self._found: dict[tuple[Layer, str], str | None] = {}
        for meaning, name in self._stated.items():
            if not any(_spelled(name, layer) for layer in layers):
                known = sorted({each for layer in layers for each in layer.columns.values()})
                raise section.fault(meaning, f"names no column; there are {first_few(known)}")

    def of(self, layer: Layer, meaning: str) -> str | None:
        if (layer, meaning) not in self._found:
            self._found[layer, meaning] = self._find(layer, meaning)
        return self._found[layer, meaning]

    def value(self, layer: Layer, record: Record, meaning: str) -> str | None:
        return record.values.get(self.of(layer, meaning) or "")

    def stated(self, layer: Layer, meaning: str) -> str | None:
        """The column that the mapping names, if the layer has it."""
        return _spelled(self._stated[meaning], layer) if meaning in self._stated else None

    def _find(self, layer: Layer, meaning: str) -> str | None:
        if stated := self.stated(layer, meaning):
            return stated

        def fit(column: str) -> float:
            values = [
                each.values[column] for each in layer.content.records if column in each.values
            ]
            return self.fits[meaning](values) if meaning in self.fits else 0

        named = filter(None, map(layer.columns.get, _NAMES[meaning].split()))
        best = max(named, key=fit, default=None)
        if best is None or fit(best) < 0:
            return None
        self._notes.inferred(f"columns taken as the {meaning}", best)
        return best


def names_by_language(record: Record) -> dict[str, str]:
    """From such columns as `name_en` and `name:de`."""
    found = (
        (_NAME_IN_A_LANGUAGE.fullmatch(column), text) for column, text in record.values.items()
    )
    names = {match[1].lower().replace("_", "-"): text for match, text in found if match}
    return {tag: text for tag, text in names.items() if tag != "id" and is_language_tag(tag)}


def _spelled(name: str, layer: Layer) -> str | None:
    return layer.columns.get(column_key(name)) or layer.columns.get(column_key(name[:10]))
