"""A layer of shapes with columns, whichever kind of file it came from."""

import json
import warnings
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from crowdmodel.errors import InvalidInputError, LimitExceededError
from loaders.files.json_files import as_text
from loaders.tables.words import heading_key

MAX_FEATURES = 200_000
"""In all the layers that are read."""

_BLANKS = frozenset({"", "null", "<null>", "none", "nan"})

column_key = lru_cache(maxsize=1024)(heading_key)


@dataclass(frozen=True, slots=True)
class Record:
    """One feature."""

    shape: BaseGeometry | None
    values: dict[str, str]
    """By column, as the file spells it. Blank ones are left out."""


@dataclass(frozen=True)
class Content:
    records: list[Record]
    system: str | None
    """The coordinate reference system as the file states it."""


@dataclass(frozen=True, eq=False)
class Layer:
    name: str
    place: str
    read: Callable[[], Content]
    """A set may hold hundreds of layers that are of no use, so each is read only on demand."""

    @cached_property
    def content(self) -> Content:
        return self.read()

    @cached_property
    def columns(self) -> dict[str, str]:
        """Those that hold anything, by their `column_key`."""
        names = {name: None for record in self.content.records for name in record.values}
        return {column_key(name): name for name in reversed(names)}

    @cached_property
    def has_polygons(self) -> bool:
        return 2 in shapely.get_dimensions([record.shape for record in self.content.records])


class SizeAllowance:
    """Counts the features read, before they take memory."""

    def __init__(self) -> None:
        self._left = MAX_FEATURES

    def take(self, count: int, place: str) -> None:
        self._left -= count
        if self._left < 0:
            raise LimitExceededError(
                f"with {place}, the layers hold more than the limit of {MAX_FEATURES:,} features"
            )


def record(shape: BaseGeometry | None, values: Iterable[tuple[str, Any]]) -> Record:
    texts = ((column, (_text(value) or "").strip()) for column, value in values)
    return Record(shape, {column: text for column, text in texts if text.lower() not in _BLANKS})


def read_with_gdal(content: bytes, place: str, **options: Any) -> list[Record]:
    """From memory, where GDAL finds no other file to open."""
    from pyogrio import errors, raw

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            header, _, geometries, columns = raw.read(
                content, force_2d=True, datetime_as_string=True, **options
            )
    except (errors.DataSourceError, errors.DataLayerError, ValueError) as error:
        cause = str(error).splitlines()[0][:200]
        raise InvalidInputError(f"{place} is damaged or cut short ({cause})") from None
    except IndexError:  # What pyogrio raises where GDAL found no layer.
        raise InvalidInputError(f"{place} is damaged, or so is its index") from None
    if geometries is None:
        return []
    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkb(geometries, on_invalid="fix")
    points, owners = shapely.get_coordinates(shapes, return_index=True)
    shapes[owners[~(np.abs(points) < 1e12).all(axis=1)]] = None
    shapes[shapely.is_empty(shapes)] = None
    names, lists = header["fields"].tolist(), [column.tolist() for column in columns]
    return [
        record(shape, zip(names, values, strict=True))
        for shape, *values in zip(shapes, *lists, strict=True)
    ]


def _text(value: Any) -> str | None:
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, list):
        # With a comma, the levels 0 and 5 would read as a half.
        return ";".join(filter(None, map(as_text, value)))
    return str(value).lower() if isinstance(value, bool) else as_text(value)
