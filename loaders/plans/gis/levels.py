"""Which level each feature is on: by a layer of floors, its own column or its layer's name."""

from collections import defaultdict
from pathlib import PurePosixPath

from crowdmodel.errors import InvalidInputError
from loaders.notes import Notes
from loaders.plans.gis.columns import Columns
from loaders.plans.gis.layers import Layer, Record
from loaders.plans.guessing.levels import guessed_level, level_in_name, stated_levels
from loaders.plans.mapping.sections import Section
from loaders.plans.reading import id_from_file_name
from loaders.tables.words import folded, quoted

_KEYS_OF_A_FLOOR = ("levelid", "floorid", "id", "globalid")


class Levels:
    def __init__(
        self,
        floors: list[Layer],
        rooms: list[Layer],
        columns: Columns,
        section: Section,
        notes: Notes,
    ) -> None:
        self._columns, self._notes = columns, notes
        self._stated = stated_levels(section)
        self._default = section.number("defaultLevel")
        self._by_floor_id: dict[str, float] = {}
        self._names: dict[float, list[str]] = defaultdict(list)
        self._unknown: dict[str, str] = {}
        self._only: float | None = None
        for layer in floors:
            for floor in layer.content.records:
                self._add_floor(layer, floor)
        columns.fits["level"] = self._fit
        if not any(columns.of(layer, "level") for layer in rooms):
            first, *others = {self._of_layer(layer) for layer in rooms}
            if not others:
                self._only = next(at for at in (self._default, first, 0.0) if at is not None)
                notes.warn(f"no column tells the level, so everything is on level {self._only:g}")

    def of(self, layer: Layer, record: Record) -> float | None:
        if self._only is not None:
            return self._only
        if not self._columns.of(layer, "level") and (own := self._of_layer(layer)) is not None:
            self._notes.inferred("levels, from their names", f"{layer.name} is {own:g}")
            return own
        if (text := self._columns.value(layer, record, "level")) is None:
            return self._default
        level = self._stated.get(folded(text), self._by_floor_id.get(text))
        if level is None and (level := guessed_level(text)) is None:
            self._unknown.setdefault(text, layer.place)
        elif text not in self._by_floor_id and text.strip("+-.0123456789"):
            self._names[level].append(text)
            if folded(text) not in self._stated:
                self._notes.inferred("levels, from their names", f"{text} is {level:g}")
        return level

    def of_floor(self, layer: Layer, floor: Record) -> float | None:
        if self._only is not None:
            return self._only
        texts = [self._columns.value(layer, floor, meaning) for meaning in ("ordinal", "name")]
        stated = (self._stated.get(folded(text)) for text in [*texts, *_ids(layer, floor)] if text)
        guessed = (guessed_level(text) for text in texts if text)
        levels = (level for level in (*stated, *guessed) if level is not None)
        return next(levels, self._of_layer(layer))

    def names(self) -> dict[float, str]:
        return {
            level: max(sorted(set(all_)), key=all_.count) for level, all_ in self._names.items()
        }

    def refuse_unknown(self, place: str) -> None:
        """Unless they are the ids of floors that are missing, whose features are skipped."""
        if self._unknown and not self._by_floor_id:
            raise InvalidInputError(
                f"{place} has levels whose order cannot be told; number them under [gis.levels] "
                "in a mapping file, or name another column as `level` under [gis.columns]",
                [f"{quoted(text)} in {layer}" for text, layer in self._unknown.items()],
            )

    def _fit(self, values: list[str]) -> float:
        """A column that refers to the floors is best, and then one that can be read."""
        if any(value in self._by_floor_id for value in values):
            return 2
        return all(folded(v) in self._stated or guessed_level(v) is not None for v in set(values))

    def _add_floor(self, layer: Layer, floor: Record) -> None:
        if (level := self.of_floor(layer, floor)) is None:
            return
        if ids := _ids(layer, floor):
            self._by_floor_id[ids[0]] = level
        if name := self._columns.value(layer, floor, "name"):
            self._names[level].append(name)

    def _of_layer(self, layer: Layer) -> float | None:
        """By its name, or by that of the folder or GeoPackage that holds it."""
        home = id_from_file_name(str(PurePosixPath(layer.place).parent))
        stated = (self._stated.get(folded(name)) for name in (layer.name, home))
        levels = (*stated, level_in_name(layer.name), guessed_level(home))
        return next((level for level in levels if level is not None), None)


def _ids(layer: Layer, floor: Record) -> list[str]:
    columns = (layer.columns.get(key, "") for key in _KEYS_OF_A_FLOOR)
    return [floor.values[column] for column in columns if column in floor.values]
