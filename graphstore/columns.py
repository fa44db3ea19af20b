"""Reports to and from the plain lists that database drivers take."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from graphstore.database import Records


def places_of(reports: Records) -> list[str]:
    return [reports.ids[place] for place in reports.place.tolist()]


def figures_of(reports: Records) -> list[list[float | None]]:
    """One list a column, with None for a figure that was not reported."""
    figures = reports.figures.T.astype(object)
    figures[np.isnan(reports.figures.T)] = None
    columns: list[list[float | None]] = figures.tolist()
    return columns


def from_columns(kind: type[Records], columns: Sequence[Sequence[Any]]) -> Records:
    """From places, times and figures. A figure that is None or negative was not reported."""
    places, times, *rest = columns
    indices: dict[str, int] = {}
    place = np.array([indices.setdefault(id_, len(indices)) for id_ in places], dtype=np.int32)
    figures = np.array(rest, dtype=np.float64).T.copy()
    figures[figures < 0] = np.nan
    return kind(tuple(indices), place, np.array(times, dtype=np.int64), figures)
