"""How each door has been doing in the last days: how busy, and whether it counts at all."""

from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

import numpy as np

from crowdmodel.arrays import Flags, Floats, Ints
from crowdmodel.forecasters.memo import once_a_slot, once_a_version
from crowdmodel.forecasters.past_weeks import WEEK, PastWeeks, local_slot
from crowdmodel.forecasters.profile import insert_sorted, profile_of, trimmed_mean
from crowdmodel.instants import DAY, NEVER, Millis
from crowdmodel.kernels import kernel
from crowdmodel.reports.half_hours import KEPT_DAYS, SLOT, SLOTS_A_DAY, Means
from crowdmodel.reports.history import FlowHistory

HIGHEST_LEVEL = 4.0
"""A door that was shut for weeks has a profile near 0, and would have any level at all."""

SHUT_AFTER: Millis = 7 * DAY
"""A door whose counter has been silent or at zero for this long is taken to be shut."""

_HALF_LIFE_DAYS = 1.5
_WEIGHT_OF_THE_USUAL = 0.2
_STEADYING_PEOPLE = 20.0
_TRIM = 0.25


@dataclass(frozen=True, eq=False)
class Lately:
    """As of the last finished slot."""

    levels: Floats
    """(doors, 2): the last days against the profile, 1 in an ordinary week."""
    last_day: Means
    """(slots of a day, series): the last 24 hours, by local time of day."""
    outages: Flags
    """(series, local slots): the last days of `PastWeeks.outages`, and then the running slot."""
    outage_slots: Ints
    """(doors, 2): for how many slots an outage that has not ended has lasted, or 0."""


@once_a_slot
def lately(history: FlowHistory, zone: ZoneInfo) -> Lately:
    past, profile = PastWeeks.of(history.slots, zone, with_today=True), profile_of(history, zone)
    series, slots = past.means.shape
    week = np.arange(max(slots - WEEK * SLOTS_A_DAY, 0), slots)
    levels, room = np.empty(series), (np.empty(WEEK + 1), np.empty(WEEK + 1))
    cells = profile.cells(past.first_slot + week)
    _level_of_days(past.means, past.reports_a_slot, profile.usual, *cells, *room, levels)
    last_day = np.full((SLOTS_A_DAY, series), np.nan, np.float32)
    last_day[week[-SLOTS_A_DAY:] % SLOTS_A_DAY] = past.means[:, week[-SLOTS_A_DAY:]].T
    outages = np.pad(past.outages, ((0, 0), (1, 0)))
    lengths = np.argmin(outages[:, ::-1], axis=1).reshape(-1, 2)
    kept = outages[:, [0, *(week + 1), -1]]
    return Lately(levels.reshape(-1, 2), last_day, kept, lengths)


@once_a_version
def stuck_since(history: FlowHistory, zone: ZoneInfo) -> Ints:
    """(doors, 2): about when each direction that is stuck at zero became so, or `NEVER`."""
    slots = lately(history, zone).outage_slots
    stuck = (slots > 0) & (history.slots.sums == 0)
    return np.where(stuck, (history.slots.running - slots) * SLOT, NEVER)


def shut(history: FlowHistory, zone: ZoneInfo) -> Flags:
    """(doors, 2): the directions that have been silent or stuck for so long that they are shut."""
    long_ago = history.slots.running * SLOT - SHUT_AFTER
    is_shut: Flags = (history.last_times[:, None] < long_ago).repeat(2, axis=1)
    if history.days:
        since = stuck_since(history, zone)
        is_shut |= (since != NEVER) & (since < long_ago)
    return is_shut


def without_outages(history: FlowHistory, zone: ZoneInfo) -> FlowHistory:
    """The history, with the zeros of a counter that was stuck missing from its `counts`."""
    return _without_outages(history, zone) or history


def local_slots_of_reports(history: FlowHistory, zone: ZoneInfo) -> tuple[Ints, Ints]:
    """The distinct local slots of the recent reports, and for each report which of those it has.

    Reports older than the kept days share one slot.
    """
    newest = history.slots.running
    ages = np.minimum(newest - history.times // SLOT, (KEPT_DAYS + 1) * SLOTS_A_DAY)
    occurs = np.bincount(ages.ravel()) > 0
    slots = [local_slot(newest - age, zone) for age in np.flatnonzero(occurs).tolist()]
    return np.array(slots), (np.cumsum(occurs) - 1)[ages]


@once_a_version
def _without_outages(history: FlowHistory, zone: ZoneInfo) -> FlowHistory | None:
    """None stands for the history itself, which its own cache would keep alive."""
    outages = lately(history, zone).outages
    if not len(doors := np.unique(np.flatnonzero(outages.any(axis=1)) // 2)):
        return None
    slots, which = local_slots_of_reports(history, zone)
    last = outages.shape[1] - 1
    columns = np.clip(last + slots - local_slot(history.slots.running, zone), 1, last)
    series, columns = 2 * doors[:, None, None] + np.arange(2), columns[which[doors], None]
    # An outage ends somewhere within the slot after its last whole one.
    in_outage = outages[series, columns] | outages[series, columns - 1]
    counts = history.counts.copy()
    counts[doors] = np.where(in_outage & (counts[doors] == 0), np.nan, counts[doors])
    return replace(history, counts=counts)


@kernel
def _level_of_days(
    means: Means,
    reports_a_slot: Floats,
    usual: Means,
    rows: Ints,
    slots_of_day: Ints,
    log_ratios: Floats,
    weights: Floats,
    levels: Floats,
) -> None:
    """A trimmed geometric mean of counted / usual, over each 24 hours of the last week.

    The later and the busier count more. One odd day is mostly trimmed away, and two are believed.
    """
    first = means.shape[1] - len(rows)
    for series in range(len(means)):
        size, usual_people = 0, 0.0
        for age, end in enumerate(range(len(rows), 0, -SLOTS_A_DAY)):
            counted = expected = 0.0
            for slot in range(max(end - SLOTS_A_DAY, 0), end):
                mean = means[series, first + slot]
                usually = usual[rows[slot], slots_of_day[slot], series]
                if not np.isnan(usually):
                    usual_people += usually * reports_a_slot[series]
                if not np.isnan(mean + usually):
                    counted += mean * reports_a_slot[series]
                    expected += usually * reports_a_slot[series]
            ratio = (counted + _STEADYING_PEOPLE) / (expected + _STEADYING_PEOPLE)
            place = insert_sorted(log_ratios, weights, size, np.log(min(ratio, HIGHEST_LEVEL)))
            weights[place] = np.sqrt(expected) * np.exp2(-age / _HALF_LIFE_DAYS)
            size += 1
        usual_weight = _WEIGHT_OF_THE_USUAL * np.sqrt(1 + usual_people / WEEK)
        weights[insert_sorted(log_ratios, weights, size, 0.0)] = usual_weight
        levels[series] = np.exp(trimmed_mean(log_ratios, weights, size + 1, _TRIM))
