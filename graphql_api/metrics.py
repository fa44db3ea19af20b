"""Prometheus metrics. With several workers, any of them answers for all."""

import os
from pathlib import Path

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector, mark_process_dead
from prometheus_client.registry import Collector

_SECONDS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10)


class Metrics:
    def __init__(self, gauges: Collector, workers_folder: Path | None) -> None:
        self._registry = CollectorRegistry()
        self._registry.register(gauges)
        if workers_folder:
            _forget_dead_workers(workers_folder)
            MultiProcessCollector(self._registry, str(workers_folder))  # type: ignore[no-untyped-call]
        own = None if workers_folder else self._registry
        self.latency = Histogram(
            "crowdpath_request_duration_seconds",
            "Time to answer a GraphQL request over HTTP, by its first field.",
            ["field"],
            buckets=_SECONDS,
            registry=own,
        )
        self.errors = Counter(
            "crowdpath_errors", "GraphQL answers with an error.", ["code"], registry=own
        )
        self.reports = Counter(
            "crowdpath_reports", "Reports accepted by mutations.", ["venue", "kind"], registry=own
        )
        self.subscriptions = Gauge(
            "crowdpath_subscriptions",
            "Open subscriptions.",
            multiprocess_mode="livesum",
            registry=own,
        )

    def text(self) -> bytes:
        return generate_latest(self._registry)


def _forget_dead_workers(folder: Path) -> None:
    """A worker that starts may be replacing one that was killed with subscriptions open."""
    for file in folder.glob("gauge_livesum_*.db"):
        worker = int(file.stem.rpartition("_")[2])
        try:
            os.kill(worker, 0)
        except ProcessLookupError:
            mark_process_dead(worker, str(folder))  # type: ignore[no-untyped-call]
