"""How long `crowdpath load flows` takes over a large export, and how much memory it needs.

    python -m benchmarks.count_files [--rows N] [--cumulative]

The export is made up: eight doors, five-minute counts in local time, and rows in no order. The
memory is the whole process's peak.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl
import shapely

from benchmarks.measuring import print_ratio
from crowdmodel.instants import MINUTE, SECOND
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Coordinates, Door, Partition, Point
from graphstore import open_sqlite

TARGET_ROWS, TARGET_SECONDS, TARGET_MEGABYTES = 700_000, 15, 500


_DOORS = [f"Platform {number}" for number in range(1, 9)]
_END = 1_735_689_600 * SECOND
_VENUE = Venue(
    id="station",
    name="Station",
    coordinates=Coordinates.LOCAL,
    timezone="Asia/Tokyo",
    partitions=(Partition(id="hall", level=0, outline=shapely.box(0, 0, 100, 20)),),
    doors=tuple(
        Door(id=id_, position=Point(10 * number, 0, 0), from_side=None, to_side="hall")
        for number, id_ in enumerate(_DOORS, 1)
    ),
)

# On Linux a child's peak counts its parent's memory too, so a small parent stands between.
_MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def write_export(path: Path, rows: int, *, cumulative: bool = False) -> int:
    """Returns the number of people in it. A counter's first running total counts nobody."""
    random = np.random.default_rng(0)
    step, door = np.divmod(random.permutation(rows), len(_DOORS))
    times = pl.Series(_END - 5 * MINUTE * step).cast(pl.Datetime("ms"))
    counts = random.poisson(12, (2, rows))
    columns = {
        "Timestamp": times.dt.strftime("%d.%m.%Y %H:%M"),
        "Name": pl.Series(_DOORS).gather(door),
        "In": counts[0],
        "Out": counts[1],
    }
    table = pl.DataFrame(columns)
    if cumulative:
        totals = pl.col("In", "Out").cum_sum().over("Name", order_by="age", descending=True)
        table = table.with_columns(age=step).with_columns(totals).drop("age")
        counts[:, step * len(_DOORS) + door >= rows - len(_DOORS)] = 0
    table.write_csv(path, separator=";")
    return int(counts.sum())


def load(export: Path, database: Path, *flags: str) -> tuple[float, float]:
    """Seconds and megabytes."""
    environment = {name: value for name, value in os.environ.items() if name != "NEO4J_URI"}
    command = [sys.executable, "-m", "crowdpath", "load", "flows", str(export), *flags]
    start = time.perf_counter()
    peak = subprocess.check_output(
        [sys.executable, "-c", _MEASURE, *command, "--venue", _VENUE.id],
        env=environment | {"CROWDPATH_DB": str(database)},
    )
    return time.perf_counter() - start, int(peak) / (
        1e6 if sys.platform == "darwin" else 1e6 / 1024
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=TARGET_ROWS)
    parser.add_argument("--cumulative", action="store_true", help="as running totals")
    arguments = parser.parse_args()
    rows, flags = arguments.rows, ["--cumulative"] * arguments.cumulative
    with TemporaryDirectory() as folder:
        export, database = Path(folder, "export.csv"), Path(folder, "crowdpath.db")
        people = write_export(export, rows, cumulative=arguments.cumulative)
        with open_sqlite(database) as store:
            store.save_venue(_VENUE)
            # Once, unmeasured, so that the kernels are compiled.
            write_export(small := Path(folder, "small.csv"), 16)
            load(small, database)
            store.remove_venue(_VENUE.id)
            store.save_venue(_VENUE)
            for name in ("first load", "the same file again"):
                seconds, megabytes = load(export, database, *flags)
                print(f"{name}: {rows:,} rows in {seconds:.1f} s and {megabytes:.0f} MB")
                allowed = TARGET_SECONDS * rows / TARGET_ROWS
                print_ratio(f"  time / {allowed:.3g} s", seconds / allowed, at_most=1)
                print_ratio(
                    f"  memory / {TARGET_MEGABYTES} MB", megabytes / TARGET_MEGABYTES, at_most=1
                )
            stored = sum(np.nansum(batch.counts) for batch in store.flows(_VENUE.id))
    if stored != people:
        sys.exit(f"the store holds {stored:,.0f} people, but the file has {people:,}")


if __name__ == "__main__":
    main()
