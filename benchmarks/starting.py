"""A server's first and later starts: `python -m benchmarks.starting FOLDER`."""

import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from benchmarks.live_venue import case_and_store, load
from benchmarks.measuring import Case, print_ratio
from crowdmodel.instants import HOUR, MINUTE, Millis
from tests.fixtures.servers import Server

_CACHE = "NUMBA_CACHE_DIR"


def main(case: Case, env: dict[str, str]) -> None:
    """`env` names an empty folder for the compiled code, as after an install."""
    load(case, env, 30 * MINUTE)
    first_seconds, _ = _start(env)
    short_seconds, short_megabytes, compiled = _starts(case, env, 30 * MINUTE)
    long_seconds, long_megabytes, _ = _starts(case, env, 5 * HOUR)
    print_ratio(f"a first start ({first_seconds:.1f} s) / a second", first_seconds / short_seconds)
    print_ratio(
        f"a second start, to ready ({short_seconds:.2f} s) / 3 s", short_seconds / 3, at_most=1
    )
    print_ratio("kernels compiled again", compiled, at_most=0)
    what = f"start with five hours of history ({long_seconds:.2f} s) / half an hour"
    print_ratio(what, long_seconds / short_seconds, at_most=1.5)
    what = f"memory with five hours of history ({long_megabytes:.0f} MB) / half an hour"
    print_ratio(what, long_megabytes / short_megabytes, at_most=1.5)


def _starts(case: Case, env: dict[str, str], history: Millis) -> tuple[float, float, int]:
    """The median seconds and megabytes of three starts, and what they compiled."""
    load(case, env, history)
    before = _compiled_files(env)
    seconds, megabytes = np.median([_start(env) for _ in range(3)], axis=0)
    return seconds, megabytes, len(_compiled_files(env) - before)


def _start(env: dict[str, str]) -> tuple[float, float]:
    start = time.perf_counter()
    with Server(env) as server:
        seconds = time.perf_counter() - start
        return seconds, psutil.Process(server.process.pid).memory_info().rss / 1e6


def _compiled_files(env: dict[str, str]) -> set[tuple[Path, int]]:
    files = Path(env[_CACHE]).rglob("*.nbc")
    return {(file, file.stat().st_mtime_ns) for file in files}


if __name__ == "__main__":
    with case_and_store(__doc__) as (case, env), tempfile.TemporaryDirectory() as cache:
        main(case, env | {_CACHE: cache})
