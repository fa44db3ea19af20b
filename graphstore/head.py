"""The small record that says where a venue stands. Readers poll it; every write replaces it."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace

from crowdmodel.instants import NEVER, Millis, now
from graphstore.errors import decoding

_MOST_CHANGES = 32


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
    removed: bool = False
    """The venue is gone, though some of its reports are still to be deleted."""

    @classmethod
    def from_json(cls, venue_id: str, text: str) -> Head:
        with decoding(venue_id, "its head"):
            fields = json.loads(text)
            return cls(**{**fields, "changes": tuple(map(tuple, fields["changes"]))})

    def to_json(self) -> str:
        return json.dumps(vars(self), separators=(",", ":"))

    def next(self) -> Head:
        """Versions follow the clock, so that a venue removed and loaded again repeats none."""
        return replace(self, version=max(self.version + 1, now() * 1000))

    def with_change_from(self, earliest: Millis) -> Head:
        changes = [change for change in self.changes if change[1] < earliest]
        changes.append((self.version, earliest))
        if len(changes) > _MOST_CHANGES:
            # Blaming the oldest change on a later version only makes a laggard read more.
            changes[:2] = [(changes[1][0], changes[0][1])]
        return replace(self, changes=tuple(changes))

    def unchanged_until(self, earlier: Head) -> Millis:
        """The time up to which the reports are still as they were under an earlier head."""
        since = (earliest - 1 for version, earliest in self.changes if version > earlier.version)
        return min(next(since, earlier.newest), earlier.newest)
