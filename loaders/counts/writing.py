"""Count files in our own layout. What is written here loads back exactly."""

from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

from crowdmodel.reports import FlowReports, PopulationReports
from loaders.tables.formulas import guarded

_TOTALS = FlowReports.COLUMNS[2:]


def write_flows(reports: FlowReports | Iterable[FlowReports], path: Path) -> None:
    """Write one batch or a stream of them. Only cumulative counters add the columns of totals."""
    _write([reports] if isinstance(reports, FlowReports) else reports, FlowReports.none(), path)


def write_populations(reports: PopulationReports | Iterable[PopulationReports], path: Path) -> None:
    """Write one batch or a stream of them."""
    batches = [reports] if isinstance(reports, PopulationReports) else reports
    _write(batches, PopulationReports.none(), path)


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
    times = pl.Series(reports.time).cast(pl.Datetime("ms"))
    ids = pl.Series([guarded(id_) for id_ in reports.ids], dtype=pl.String)
    figures = {
        name: pl.Series(column, nan_to_null=True).cast(pl.String).str.strip_suffix(".0")
        for name, column in zip(reports.COLUMNS, reports.figures.T, strict=True)
    }
    return pl.DataFrame(
        {
            "time": times.dt.strftime("%Y-%m-%dT%H:%M:%S%.fZ"),
            reports.KIND: ids.gather(reports.place),
            **figures,
        }
    )
