"""Which level each feature is on: by a layer of floors, its own column or its layer's name."""

from collections import defaultdict
from itertools import combinations

import shapely

from crowdmodel.errors import InvalidInputError
from loaders.notes import Notes
from loaders.plans.gis.columns import Columns
from loaders.plans.gis.layers import Layer, Record, column_key
from loaders.plans.guessing.levels import (
    folders_around,
    guessed_level,
    level_in_name,
    stated_levels,
)
from loaders.plans.mapping.sections import Section
from loaders.tables.words import folded, quoted

_KEYS_OF_A_FLOOR = ("levelid", "floorid", "id", "globalid")
_MOST_SPELLINGS = 20


class Levels:
    def __init__(
        self,
        floors: list[Layer],
        rooms: list[Layer],
        columns: Columns,
        section: Section,
        notes: Notes,
        place: str,
    ) -> None:
        self._columns, self._notes, self._place = columns, notes, place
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
        # Floors are often numbered from 1 in a column `id`, to which a column `floor` is no key.
        used = {text for layer in rooms for text in self._texts(layer)}
        as_levels = [text for text in used if guessed_level(text) in self._by_floor_id.values()]
        self._are_keys = len(used & self._by_floor_id.keys()) > len(as_levels)
        self._refuse_merged(rooms)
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
        floors = self._floors_for(layer)
        level = self._stated.get(folded(text), floors.get(text))
        if level is None and (level := guessed_level(text)) is None:
            self._unknown.setdefault(text, layer.place)
        elif text not in floors and text.strip("+-.0123456789"):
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

    def refuse_unknown(self) -> None:
        """Unless they are the ids of floors that are missing, whose features are skipped."""
        if self._unknown and not self._by_floor_id:
            raise self._unordered([f"{quoted(text)} in {at}" for text, at in self._unknown.items()])

    def _refuse_merged(self, rooms: list[Layer]) -> None:
        """`Ground` and `Upper Ground` give one number. Only their rooms show that they are two."""
        shapes = defaultdict(list)
        for layer in rooms:
            floors = self._floors_for(layer)
            for record in layer.content.records:
                text = self._columns.value(layer, record, "level")
                if text and text not in floors and record.shape and record.shape.area:
                    shapes[folded(text)].append(record.shape)
        spellings = defaultdict(list)
        for text in sorted(shapes):
            if (level := self._stated.get(text, guessed_level(text))) is not None:
                spellings[level].append(text)
        for level, texts in spellings.items():
            if len(texts) == 1 or set(texts) <= self._stated.keys():
                continue
            ground = {text: shapely.union_all(shapely.make_valid(shapes[text])) for text in texts}
            for (a, one), (b, other) in combinations(list(ground.items())[:_MOST_SPELLINGS], 2):
                if (one & other).area > min(one.area, other.area) / 2:
                    raise self._unordered([f"{quoted(a)} and {quoted(b)} would both be {level:g}"])

    def _unordered(self, levels: list[str]) -> InvalidInputError:
        return InvalidInputError(
            f"{self._place} has levels whose order cannot be told; number them under [gis.levels] "
            "in a mapping file, or name another column as `level` under [gis.columns]",
            levels,
        )

    def _texts(self, layer: Layer) -> set[str]:
        texts = (self._columns.value(layer, each, "level") for each in layer.content.records)
        return set(filter(None, texts))

    def _floors_for(self, layer: Layer) -> dict[str, float]:
        """The levels by the ids of their floors, if the layer's column holds such ids."""
        is_key = column_key(self._columns.of(layer, "level") or "").endswith("id")
        return self._by_floor_id if is_key or self._are_keys else {}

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
        """By its name, or by that of a folder or GeoPackage that holds it."""
        homes = folders_around(layer.place, self._place)
        stated = (self._stated.get(folded(name)) for name in (layer.name, *homes))
        levels = (*stated, level_in_name(layer.name), *map(guessed_level, homes))
        return next((level for level in levels if level is not None), None)


def _ids(layer: Layer, floor: Record) -> list[str]:
    columns = (layer.columns.get(key, "") for key in _KEYS_OF_A_FLOOR)
    return [floor.values[column] for column in columns if column in floor.values]
