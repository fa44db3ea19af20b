"""The small record that says where a venue stands. Readers poll it; every write replaces it."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from crowdmodel.instants import NEVER, SECOND, Millis, now
from crowdmodel.reports.samples import quarter_start
from graphstore.errors import decoding

FOREVER: Millis = -NEVER

SETTLING: Millis = 30 * SECOND
"""Reports are often this late, so no checkpoint or sample is made closer to the present."""

_MOST_CHANGES = 32


@dataclass(frozen=True, kw_only=True)
class Backlog:
    """What committed writes have left to do. Doing it changes no version, and no report."""

    staging_at: Millis | None = None
    """When a load that is not yet committed last staged a part. It identifies that load."""
    staged_until: Millis = NEVER
    """A committed load's reports up to this time are still in its staged parts."""
    staged_counters: tuple[int, ...] = ()
    """The doors, by index, of which that load has cumulative readings."""
    stale_after: Millis = NEVER
    stale_until: Millis = NEVER
    """The checkpoints between these two times are out of date, and must not be used."""
    sampled_until: Millis = NEVER
    """The samples of the quarter hours before this time are up to date."""
    surplus_samples: bool = False
    """The data time has gone back, and the samples after it are still to be deleted."""
    erased_until: Millis = NEVER
    """The pruned reports up to this time have been deleted."""
    first_day: int = 0
    """The days before it, in days since the epoch, belong to no checkpoint that is kept."""
    gone_doors: tuple[str, ...] = ()
    gone_partitions: tuple[str, ...] = ()
    """Places that the plan no longer has, whose reports and samples are still to be deleted."""
    unshown_events: bool = False
    """Some changed events are not yet in the analysts' graph."""
    worked_at: Millis = NEVER

    def is_stale(self, checkpoint: Millis) -> bool:
        return self.stale_after < checkpoint < self.stale_until


@dataclass(frozen=True, kw_only=True)
class Head:
    id: str
    name: str = ""
    partitions: int = 0
    doors: int = 0
    version: int = 0
    plan: int = 0
    """The version that wrote the plan, and the key of its blob."""
    closures: int = 0
    """Likewise."""
    events: int = 0
    """The sum of the keys of the blobs that hold the events."""
    loaded: int = 0
    """The version that committed the last staged load."""
    data_time: Millis = NEVER
    newest: Millis = NEVER
    """Of any report, even one without a count, such as a cumulative counter's first."""
    checkpoint: Millis = NEVER
    """The time of the newest one."""
    checksum: int = 0
    """Of all reports, pruned or not."""
    pruned_until: Millis = NEVER
    changes: tuple[tuple[int, Millis], ...] = ()
    """Versions with the earliest report that each changed. Both ascend."""
    backlog: Backlog = Backlog()
    removed: bool = False
    """The venue is gone, though some of its reports are still to be deleted."""

    @classmethod
    def from_json(cls, venue_id: str, text: str) -> Head:
        with decoding(venue_id, "its head"):
            fields = _with_tuples(json.loads(text))
            # Format 1 had no backlog: it deleted as it pruned, and took no samples.
            backlog = fields.get("backlog", {"erased_until": fields["pruned_until"]})
            return cls(**{**fields, "backlog": Backlog(**backlog)})

    def to_json(self) -> str:
        return json.dumps(self, default=vars, separators=(",", ":"))

    @property
    def unsampled(self) -> tuple[Millis, Millis]:
        """The start and the end of the finished quarter hours whose samples are due."""
        start = -quarter_start(-max(self.backlog.sampled_until, self.pruned_until, 0))
        return start, quarter_start(min(self.data_time, now() - SETTLING))

    def next(self) -> Head:
        """Versions follow the clock, so that a venue removed and loaded again repeats none."""
        return replace(self, version=max(self.version + 1, now() * 1000))

    def with_backlog(self, **fields: Any) -> Head:
        return replace(self, backlog=replace(self.backlog, **fields))

    def with_change_from(self, earliest: Millis) -> Head:
        """For a version that changed the reports from a time on, and so the samples too."""
        changes = [change for change in self.changes if change[1] < earliest]
        changes.append((self.version, earliest))
        if len(changes) > _MOST_CHANGES:
            # Blaming a change on a later version only makes a laggard read more. It errs least
            # between the two that lie closest together for their age.
            gaps = [(b - a) / (self.version - b + 1) for (a, _), (b, _) in pairwise(changes)]
            row = gaps.index(min(gaps))
            changes[row : row + 2] = [(changes[row + 1][0], changes[row][1])]
        sampled_until = min(self.backlog.sampled_until, quarter_start(max(earliest, 0)))
        return replace(self, changes=tuple(changes)).with_backlog(sampled_until=sampled_until)

    def with_data_time(self, time: Millis) -> Head:
        """It goes back if the newest reports lose their place or their count."""
        head, end = replace(self, data_time=time), quarter_start(max(time, 0))
        if end >= quarter_start(self.data_time):
            return head
        sampled_until = min(self.backlog.sampled_until, end)
        return head.with_backlog(sampled_until=sampled_until, surplus_samples=True)

    def first_change_since(self, earlier: Head) -> Millis:
        """The time of the earliest report that changed since an earlier head, or `FOREVER`."""
        return next((time for version, time in self.changes if version > earlier.version), FOREVER)

    def unchanged_until(self, earlier: Head) -> Millis:
        """The time up to which the reports are still as they were under an earlier head."""
        return min(self.first_change_since(earlier) - 1, earlier.newest)


def _with_tuples(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _with_tuples(each) for name, each in value.items()}
    return tuple(map(_with_tuples, value)) if isinstance(value, list) else value
