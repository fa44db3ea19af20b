"""Files of counts and events in our own layout. What is written here loads back exactly."""

from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

from crowdmodel.arrays import Floats, Ints
from crowdmodel.instants import to_millis
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.events import Event
from loaders.tables.formulas import guarded

_TOTALS = FlowReports.COLUMNS[2:]


def write_flows(reports: FlowReports | Iterable[FlowReports], path: Path) -> None:
    """Write one batch or a stream of them. Only cumulative counters add the columns of totals."""
    _write([reports] if isinstance(reports, FlowReports) else reports, FlowReports.none(), path)


def write_populations(reports: PopulationReports | Iterable[PopulationReports], path: Path) -> None:
    """Write one batch or a stream of them."""
    batches = [reports] if isinstance(reports, PopulationReports) else reports
    _write(batches, PopulationReports.none(), path)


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


def _write(
    batches: Iterable[FlowReports | PopulationReports],
    no_reports: FlowReports | PopulationReports,
    path: Path,
) -> None:
    # Whether there are totals is known only after the last batch, hence the draft.
    with TemporaryDirectory(dir=path.parent) as folder:
        draft, whole = Path(folder, "draft.csv"), Path(folder, "whole.csv")
        has_totals = False
        with draft.open("wb") as file:
            _as_text(no_reports).write_csv(file)
            for batch in batches:
                has_totals |= isinstance(batch, FlowReports) and not np.isnan(batch.totals).all()
                _as_text(batch).write_csv(file, include_header=False)
        if has_totals:
            draft.replace(path)
        else:
            # Opened here, as polars takes only paths that are UTF-8.
            with draft.open("rb") as source, whole.open("wb") as sink:
                pl.scan_csv(source, infer_schema=False).drop(_TOTALS, strict=False).sink_csv(sink)
            whole.replace(path)


def _as_text(reports: FlowReports | PopulationReports) -> pl.DataFrame:
    ids = pl.Series([guarded(id_) for id_ in reports.ids], dtype=pl.String)
    figures = dict(zip(reports.COLUMNS, map(_numbers, reports.figures.T), strict=True))
    return pl.DataFrame(
        {"time": _times(reports.time), reports.KIND: ids.gather(reports.place), **figures}
    )


def _times(times: Ints) -> pl.Series:
    return pl.Series(times).cast(pl.Datetime("ms")).dt.strftime("%Y-%m-%dT%H:%M:%S%.fZ")


def _numbers(numbers: Floats) -> pl.Series:
    return pl.Series(numbers, nan_to_null=True).cast(pl.String).str.strip_suffix(".0")
