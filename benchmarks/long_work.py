"""A live counter beside long work: `python -m benchmarks.long_work FOLDER [--neo4j]`.

Another process writes one report twice a second, with the API's timeout. Meanwhile this one loads
a history for the folder's floor plan, adds a report older than all of it, switches the venue's
model, and prunes the history. No live write may fail, take over 2 seconds, or be lost.
"""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from multiprocessing import get_context
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np

from benchmarks.measuring import seconds_of
from crowdmodel.instants import HOUR, SECOND, Millis, now, to_datetime
from crowdmodel.reports import FlowReports
from crowdmodel.venue import Venue
from crowdmodel.venue.plan import Model
from crowdpath.settings import Settings, open_store
from devtools.neo4j_server import Neo4jServer
from graphstore import StoreUnavailableError
from loaders.plans.venue_file import read_venue

_SLOWEST_ALLOWED = 2.0
_LIVE_SECONDS = 0.5
_REPORT_INTERVAL: Millis = 10 * SECOND


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="with a venue.geojson")
    parser.add_argument("--reports", type=int, default=3_000_000)
    parser.add_argument("--neo4j", action="store_true", help="start one, instead of using SQLite")
    arguments = parser.parse_args()
    venue = replace(read_venue(arguments.folder / "venue.geojson"), model=Model.FLOW)
    with tempfile.TemporaryDirectory() as home:
        if arguments.neo4j:
            with Neo4jServer(Path(home)) as server:
                measure(server.environment, venue, arguments.reports)
        else:
            measure({"CROWDPATH_DB": str(Path(home, "crowdpath.db"))}, venue, arguments.reports)


def measure(environment: dict[str, str], venue: Venue, reports: int) -> None:
    end = now() - HOUR
    history = _history(venue, reports, end)
    older = replace(history[:1], time=history.time[:1] - HOUR)
    with open_store(Settings.from_environment(environment)) as store:
        store.save_venue(venue)
        works: dict[str, Callable[[], object]] = {
            f"load {len(history):,} reports": lambda: store.add_flows(venue.id, history),
            "a report older than all": lambda: store.add_flows(venue.id, older),
            "switch the model": lambda: store.save_venue(replace(venue, model=Model.PAPER)),
            "prune them": lambda: store.prune(venue.id, end),
        }
        print(f"{'':<26}{'seconds':>9}{'live writes':>13}{'failed':>8}{'median':>8}{'slowest':>9}")
        acknowledged = 0
        with _live_counter(environment, venue) as writes_since:
            for what, work in works.items():
                seconds, writes = seconds_of(work), writes_since()
                failed = int(np.isnan(writes).sum())
                acknowledged += len(writes) - failed
                median, slowest = np.nanmedian(writes), np.nanmax(writes)
                verdict = "MISSED" if failed or slowest > _SLOWEST_ALLOWED else "met"
                figures = f"{len(writes):>13}{failed:>8}{median:>8.2f}{slowest:>9.2f}"
                print(f"{what:<26}{seconds:>9.1f}{figures}  {verdict}", flush=True)
        stored = sum(map(len, store.flows(venue.id, after=end)))
        print(f"acknowledged live reports that are lost: {max(acknowledged + 1 - stored, 0)}")


def _history(venue: Venue, reports: int, end: Millis) -> FlowReports:
    """Every door reports every 10 seconds."""
    doors, rows = len(venue.doors), np.arange(reports)
    figures = np.full((reports, len(FlowReports.COLUMNS)), np.nan)
    figures[:, :2] = np.random.default_rng(0).poisson(1, (reports, 2))
    times = end - (reports // doors - rows // doors) * _REPORT_INTERVAL
    return FlowReports(venue.door_ids, (rows % doors).astype(np.int32), times, figures)


@contextmanager
def _live_counter(environment: dict[str, str], venue: Venue) -> Iterator[Callable[[], list[float]]]:
    """Gives a call for the seconds of each write since the last call, with NaN for a failure."""
    context = get_context("spawn")
    ours, theirs = context.Pipe()
    live = Settings.from_environment(environment | {"CROWDPATH_STORE_TIMEOUT": "4"})
    process = context.Process(target=_count, args=(live, venue.id, venue.door_ids[0], theirs))
    process.start()

    def writes_since() -> list[float]:
        ours.send(None)
        writes: list[float] = ours.recv()
        return writes

    try:
        writes_since()  # The first write loads the kernels.
        yield writes_since
    finally:
        process.kill()
        process.join()


def _count(settings: Settings, venue_id: str, door: str, asked: Connection) -> None:
    writes: list[float] = []
    with open_store(settings) as store:
        while True:
            start = time.perf_counter()
            try:
                store.add_flows(venue_id, FlowReports.of([(door, to_datetime(now()), 1, 0)]))
                writes.append(time.perf_counter() - start)
            except StoreUnavailableError:
                writes.append(np.nan)
            if asked.poll():
                asked.recv()
                asked.send(writes)
                writes = []
            time.sleep(max(start + _LIVE_SECONDS - time.perf_counter(), 0))


if __name__ == "__main__":
    main()
