"""Files of counts and events in our own layout. What is written here loads back exactly."""

from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

import numpy as np
import polars as pl

from crowdmodel.arrays import Floats, Ints
from crowdmodel.instants import to_millis
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.events import Event
from crowdmodel.reports.samples import PopulationSamples
from loaders.tables.formulas import guarded

R = TypeVar("R", FlowReports, PopulationReports, PopulationSamples)


def write_flows(reports: FlowReports | Iterable[FlowReports], path: Path) -> None:
    """Write one batch or a stream of them. Only cumulative counters add the columns of totals."""
    _write(reports, FlowReports.none(), path, optional=FlowReports.COLUMNS[2:])


def write_populations(reports: PopulationReports | Iterable[PopulationReports], path: Path) -> None:
    """Write one batch or a stream of them. Only measured waits add the column `wait`."""
    _write(reports, PopulationReports.none(), path, optional=("wait",))


def write_samples(samples: PopulationSamples | Iterable[PopulationSamples], path: Path) -> None:
    """Write past populations by the quarter hour. Only queues add the columns of waits."""
    _write(samples, PopulationSamples.none(), path, optional=PopulationSamples.COLUMNS[2:])


def write_events(events: Iterable[Event], path: Path) -> None:
    """Write the events in order of time, each with its id."""
    ordered = sorted(events, key=lambda event: (event.time, event.id))
    texts = {
        name: pl.Series([guarded(getattr(event, name)) for event in ordered], dtype=pl.String)
        for name in ("partition", "kind", "id")
    }
    times = np.array([to_millis(event.time) for event in ordered], dtype=np.int64)
    people = np.array([event.people for event in ordered], dtype=np.float64)
    table = pl.DataFrame({"time": _times(times), **texts, "people": _numbers(people)})
    with TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder, "draft.csv")
        with draft.open("wb") as file:
            table.write_csv(file)
        draft.replace(path)


def _write(batches: R | Iterable[R], empty: R, path: Path, *, optional: tuple[str, ...]) -> None:
    """The `optional` columns are left out unless a row has a figure in one of them."""
    columns = [empty.COLUMNS.index(name) for name in optional]
    # That is known only after the last batch, hence the draft.
    with TemporaryDirectory(dir=path.parent) as folder:
        draft, whole = Path(folder, "draft.csv"), Path(folder, "whole.csv")
        needs_all = False
        with draft.open("wb") as file:
            _as_text(empty).write_csv(file)
            for batch in batches if isinstance(batches, Iterable) else [batches]:
                needs_all |= not np.isnan(batch.figures[:, columns]).all()
                _as_text(batch).write_csv(file, include_header=False)
        if needs_all:
            draft.replace(path)
        else:
            # Opened here, as polars takes only paths that are UTF-8.
            with draft.open("rb") as source, whole.open("wb") as sink:
                pl.scan_csv(source, infer_schema=False).drop(optional).sink_csv(sink)
            whole.replace(path)


def _as_text(reports: R) -> pl.DataFrame:
    ids = pl.Series([guarded(id_) for id_ in reports.ids], dtype=pl.String)
    figures = dict(zip(reports.COLUMNS, map(_numbers, reports.figures.T), strict=True))
    return pl.DataFrame(
        {"time": _times(reports.time), reports.KIND: ids.gather(reports.place), **figures}
    )


def _times(times: Ints) -> pl.Series:
    return pl.Series(times).cast(pl.Datetime("ms")).dt.strftime("%Y-%m-%dT%H:%M:%S%.fZ")


def _numbers(numbers: Floats) -> pl.Series:
    return pl.Series(numbers, nan_to_null=True).cast(pl.String).str.strip_suffix(".0")
