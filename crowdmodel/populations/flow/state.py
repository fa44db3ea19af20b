"""All that the flow model keeps of the reports. Its size does not grow with their number."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from crowdmodel.arrays import Floats, Ints, Records
from crowdmodel.instants import NEVER
from crowdmodel.populations.flow import drift
from crowdmodel.populations.flow.layout import FlowLayout

ENTRY_BUCKETS = 12

_SERIES_CELLS = 2**17
_FEWEST_STEPS, _MOST_STEPS = 128, 1024
"""A small venue can afford to remember more steps."""


def _floats(*names: str) -> list[tuple[str, str]]:
    return [(name, "f8") for name in names]


ZONE = np.dtype(
    _floats(
        *drift.FIELDS,
        # People by which the filter's figure has been too low for those who then left.
        "lift",
        # In minus out, for as long as the counters may be exact.
        "balance",
        # Of the step under way.
        "entered",
        "left",
        "is_heard",
        # Of the step that closed last: see `stepping._gather`.
        "walkers",
        "unreported_in",
        "unreported_out",
        "left_early",
        "is_saturated",
        # People who may be removed as phantoms.
        "budget",
        # Fading sums of the seconds stayed and the visits made, and who is likely still there.
        "stayed",
        "visits",
        "stayers",
        "recent_peak",
        # Whether people leave as they come, or at an exit's own pace.
        "error_if_free",
        "error_if_held",
        "outflow",
        "last_walkers",
        "being_served",
        "usual_rate",
        # Sums that fade over days.
        "all_entered",
        "all_left",
        "all_lifted",
        # Sums that never fade, and whether a counter of the zone is out.
        "ever_lifted",
        "ever_left",
        "is_assumed",
        # People above what the longest stay allows, and the seconds for which there have been any.
        "overstayers",
        "overstayed",
        "was_counted",
        "heard_at",
        # Seconds since its first report.
        "age",
        "bucket",
    )
)

PARTITION = np.dtype(
    _floats(
        "weight",
        "inflow",
        "outflow",
        "is_saturated",
        # Of a queue: see `queues`.
        "left",
        "elapsed",
        "heard_at",
        "waiting",
        "served",
        "busy",
        "recent_left",
        "recent_seconds",
        "highest_rate",
        "usual_rate",
        "stopped",
        "joined",
        "may_be_empty",
        "measured_rate",
        "measured_at",
        "is_only_timed",
        "rate",
        "stopped_for",
    )
)

ARC = np.dtype(
    _floats(
        "rate",
        "smooth_rate",
        "highest_rate",
        # `heard_at` is later than `reported_at` by the zeros that the counter has left out.
        "heard_at",
        "reported_at",
        "interval",
        # Whether it has ever reported nobody. Its reports with none left out: infinite for a
        # cumulative counter, and minus that once it has left one out. Its latest evenly spaced.
        "is_regular",
        "on_time",
        "steady",
        # See `outages`. The last two are the head zone's sums when the door last counted someone.
        "all_count",
        "last_count",
        "left_when_heard",
        "is_stuck",
        "assumed",
        "head_lifted",
        "head_left",
    )
)
"""Rates are in people a second, and times in seconds."""

VENUE = np.dtype(
    [
        ("step", "i8"),
        ("first_step", "i8"),
        ("idle_steps", "i8"),
        *_floats("crossings", "contradictions", "distrust"),
    ]
)
"""`step` is the one under way, which ends at `step` × its length since the epoch.
`distrust` goes from 0, while the counters may be exact, to 1."""


class State(NamedTuple):
    """The series are circular: step k is in row k modulo their length."""

    venue: Records
    """One row."""
    zones: Records
    """With a last row for the outside."""
    entries: Floats
    """(zones, ENTRY_BUCKETS + 1): people who entered, in equal parts of the longest stay."""
    partitions: Records
    """With a last row for the outside."""
    arcs: Records
    flows: NDArray[np.float32]
    """(steps, arcs): people who passed."""
    populations: NDArray[np.float32]
    """(steps, partitions): at the end of each step."""
    reports: Ints
    """(steps,)."""

    @classmethod
    def empty(cls, layout: FlowLayout) -> State:
        partitions, zones, arcs = len(layout.partitions), len(layout.zones), len(layout.arcs)
        steps = min(max(_SERIES_CELLS // (partitions + arcs), _FEWEST_STEPS), _MOST_STEPS)
        state = cls(
            np.array([(NEVER, NEVER, 0, 0.0, 0.0, 0.0)], dtype=VENUE),
            np.zeros(zones + 1, dtype=ZONE),
            np.zeros((zones, ENTRY_BUCKETS + 1)),
            np.zeros(partitions + 1, dtype=PARTITION),
            np.zeros(arcs, dtype=ARC),
            np.zeros((steps, arcs), dtype=np.float32),
            np.zeros((steps, partitions), dtype=np.float32),
            np.zeros(steps, dtype=np.int64),
        )
        state.zones["bb"], state.zones["noise"] = drift.BIAS_VARIANCE, 1.0
        state.zones["heard_at"] = state.arcs[["heard_at", "reported_at", "interval"]] = np.nan
        state.partitions["rate"][:-1] = layout.partitions["stated_rate"]
        state.partitions["rate"][:-1][~layout.partitions["is_queue"]] = np.nan
        state.partitions["weight"][:-1] = layout.partitions["area"]
        return state

    def copy(self) -> State:
        return State._make(array.copy() for array in self)

    def closed_steps(self) -> Ints:
        """The steps that the series hold in full, oldest first."""
        step, first = int(self.venue["step"][0]), int(self.venue["first_step"][0])
        return np.arange(max(first, step - len(self.reports) + 1), step)
