"""A simulated crowd, the counters that watch it, and the questions to ask about it."""

import csv
import json
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from benchmarks.truth.counting import counted_flows
from benchmarks.truth.crossings import true_populations, true_trips
from crowdmodel import Event, FlowReports, Model, Venue, to_datetime
from crowdmodel.arrays import Floats, Ints, Records
from crowdmodel.instants import SECOND
from loaders.counts import write_flows
from loaders.geojson import write_venue

START = 1_778_457_600
"""Seconds since the epoch at which every world's clock starts: Monday 11 May 2026, 00:00 UTC."""


def event_at(seconds: float, partition: str, kind: str, people: float | None = None) -> Event:
    time = to_datetime(round(seconds) * SECOND)
    return Event(
        id=f"{partition}-{seconds:.0f}", time=time, partition=partition, kind=kind, people=people
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class World:
    """Times are seconds since the epoch."""

    name: str
    source: str
    plan: Venue
    crossings: Records
    first_report: int
    report_interval: int
    asked_at: range
    """The times as of which the models are asked."""
    seconds_ahead: tuple[int, ...]
    ways: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """The doors of each way whose duration is asked."""
    rivals: tuple[str, ...] = ()
    """Ways between the same two doors, between which a route must choose."""
    events: tuple[Event, ...] = ()
    counted: Collection[str] | None = None
    """The doors that have a counter, if not all do."""
    error_seed: int | None = None
    """Makes the counters err."""
    delivered: Callable[[FlowReports], FlowReports] | None = None
    """Gives the reports that arrive, if not all do."""

    def variant(self, suffix: str, **changes: object) -> "World":
        return replace(self, name=f"{self.name}-{suffix}", **changes)

    @cached_property
    def venue(self) -> Venue:
        """The plan, with its counters stated."""
        doors = tuple(
            replace(door, report_interval=self.report_interval)
            if door.id in self._counted
            else door
            for door in self.plan.doors
        )
        return replace(self.plan, id=self.name, name=self.name, doors=doors, model=Model.FLOW)

    @cached_property
    def flows(self) -> FlowReports:
        errors = None if self.error_seed is None else np.random.default_rng(self.error_seed)
        times = self._report_times(self.first_report)
        flows = counted_flows(self.plan, self.crossings, times, self._counted, errors)
        return self.delivered(flows) if self.delivered else flows

    @cached_property
    def trips(self) -> Mapping[str, Floats]:
        """For each way, the start and duration of each true walk along it."""
        return {name: true_trips(self.plan, self.crossings, way) for name, way in self.ways.items()}

    def populations(self, times: Ints) -> Floats:
        """(times, partitions): the truth."""
        return true_populations(self.plan, self.crossings, times)

    def write(self, folder: Path) -> None:
        """The files that `crowdpath load` takes, with the truth and the questions beside them."""
        (folder / "truth").mkdir(parents=True, exist_ok=True)
        write_venue(self.venue, folder / "venue.geojson")
        write_flows(self.flows, folder / "flows.csv")
        if self.events:
            events = ((e.time.isoformat(), e.partition, e.kind, e.people) for e in self.events)
            _write_csv(folder / "events.csv", "time,partition,kind,people", events)
        times = self._report_times(self.asked_at.start)
        populations = (
            (time, partition, int(count))
            for time, counts in zip(times, self.populations(times), strict=True)
            for partition, count in zip(self.plan.partition_ids, counts, strict=True)
        )
        _write_csv(folder / "truth/populations.csv", "time,partition,count", populations)
        trips = sorted(
            (round(start, 1), way, round(duration, 1))
            for way, walks in self.trips.items()
            for start, duration in walks[walks[:, 0] >= times[0]].tolist()
        )
        _write_csv(folder / "truth/trips.csv", "start,way,duration", trips)
        facts = {
            "source": self.source,
            "reportInterval": self.report_interval,
            "secondsAhead": self.seconds_ahead,
            "intervalsAhead": self.intervals_ahead,
            "populationsAt": list(self.asked_at),
            "tripsAt": list(self.asked_at),
            "ways": self.ways,
            "rivals": self.rivals,
            "targets": {},
        }
        (folder / "world.json").write_text(json.dumps(facts))

    @property
    def intervals_ahead(self) -> int:
        """How far ahead the intervals of populations are judged."""
        return self.seconds_ahead[len(self.seconds_ahead) // 2]

    @property
    def _counted(self) -> Collection[str]:
        return self.plan.door_ids if self.counted is None else self.counted

    def _report_times(self, first: int) -> Ints:
        last = self.asked_at[-1] + self.seconds_ahead[-1]
        return np.arange(first, last + 1, self.report_interval)


def _write_csv(path: Path, header: str, rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(","), *rows])
