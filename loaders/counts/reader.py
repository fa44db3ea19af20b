"""Count files to reports."""

from pathlib import Path

import numpy as np
import polars as pl

from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.venue import Venue


def read_flows(path: Path, venue: Venue) -> FlowReports:
    return FlowReports(*_columns(path, FlowReports)).within(venue)


def read_populations(path: Path, venue: Venue) -> PopulationReports:
    return PopulationReports(*_columns(path, PopulationReports)).within(venue)


def _columns(path, kind):  # type: ignore[no-untyped-def]
    rows = pl.read_csv(path, infer_schema=False)
    ids, place = np.unique(rows[kind.KIND].to_numpy(), return_inverse=True)
    time = rows["time"].str.to_datetime(time_zone="UTC").dt.epoch("ms").to_numpy()
    figures = rows.select(
        (pl.col(name) if name in rows else pl.lit(None)).cast(pl.Float64).alias(name)
        for name in kind.COLUMNS
    )
    return tuple(ids), place.astype(np.int32), time.copy(), figures.to_numpy(order="c").copy()
