"""What a door usually counts at a local time of the week, and how far single days stray from it."""

from dataclasses import dataclass
from zoneinfo import ZoneInfo

import numpy as np

from crowdmodel.arrays import Floats, Ints
from crowdmodel.forecasters.memo import once_a_day
from crowdmodel.forecasters.past_weeks import WEEK, PastWeeks, are_alike
from crowdmodel.forecasters.seasons import season_factors
from crowdmodel.kernels import inlined, kernel
from crowdmodel.reports.half_hours import KEPT_DAYS, SLOTS_A_DAY, Means
from crowdmodel.reports.history import FlowHistory

# What an earlier day weighs, where the same weekday weighs 1.
_MOST_WEIGHT_OF_A_LIKE_DAY = 0.6
_WEIGHT_OF_ANOTHER_DAY = 0.01
_HALF_LIFE_DAYS = 14.0

_TRIM = 0.2
"""The share of the weight that is left out at each end, so that one odd day changes nothing."""

_LAST_DAY = WEEK
"""The row for the last day learnt from, without that day: what was expected of it."""


@dataclass(frozen=True, eq=False)
class Profile:
    """Both arrays are (rows, slots of a day, series), in counts a report; NaN if no day says."""

    usual: Means
    """A trimmed, weighted mean of the earlier days."""
    spread: Means
    """Their weighted mean distance from it."""
    end: int
    """The local slot after the last one learnt from."""

    def cells(self, local_slots: Ints) -> tuple[Ints, Ints]:
        """Where these are in the arrays."""
        days, slots_of_day = np.divmod(local_slots, SLOTS_A_DAY)
        in_last_day = (self.end - SLOTS_A_DAY <= local_slots) & (local_slots < self.end)
        return np.where(in_last_day, _LAST_DAY, days % WEEK), slots_of_day


@once_a_day
def profile_of(history: FlowHistory, zone: ZoneInfo) -> Profile:
    past = PastWeeks.of(history.slots, zone, with_today=False)
    series, slots = past.means.shape
    usual, spread = np.full((2, WEEK + 1, SLOTS_A_DAY, series), np.nan, np.float32)
    most_days = KEPT_DAYS + 2
    room = np.empty(most_days), np.empty(most_days, np.int64), np.empty(most_days)
    recency = np.exp2(np.arange(most_days) / _HALF_LIFE_DAYS)
    _combine_days(past.means, season_factors(past), past.first_day, recency, *room, usual, spread)
    return Profile(usual, spread, past.first_slot + slots)


@inlined
def trimmed_mean(ascending: Floats, weights: Floats, size: int, trim: float) -> float:
    """The weighted mean of the first `size` values, without `trim` of the weight at each end."""
    whole = 0.0
    for index in range(size):
        whole += weights[index]
    low, high = trim * whole, (1 - trim) * whole
    below = total = 0.0
    for index in range(size):
        above = below + weights[index]
        total += ascending[index] * max(min(above, high) - max(below, low), 0.0)
        below = above
    return total / (high - low)


@inlined
def insert_sorted(ascending: Floats, beside: Floats | Ints, size: int, value: float) -> int:
    """Insert among the first `size` values. Gives the place, which is made free in `beside` too."""
    while size and ascending[size - 1] > value:
        ascending[size], beside[size] = ascending[size - 1], beside[size - 1]
        size -= 1
    ascending[size] = value
    return size


@kernel
def _combine_days(
    means: Means,
    factors: Floats,
    first_day: int,
    recency: Floats,
    counts: Floats,
    days: Ints,
    weights: Floats,
    usual: Means,
    spread: Means,
) -> None:
    slots = means.shape[1]
    for series in range(len(means)):
        for slot in range(min(SLOTS_A_DAY, slots)):
            size, last_day = 0, first_day + (slots - 1 - slot) // SLOTS_A_DAY
            for day in range(first_day, last_day + 1):
                count = means[series, (day - first_day) * SLOTS_A_DAY + slot]
                if not np.isnan(count):
                    count *= factors[series, day - first_day]
                    days[insert_sorted(counts, days, size, count)] = day
                    size += 1
            for row in range(WEEK + 1 if size else 0):
                weekday, until = (last_day, last_day) if row == _LAST_DAY else (row, last_day + 1)
                _weigh(counts, days, size, weekday, until, weights)
                for index in range(size):
                    weights[index] *= recency[days[index] - first_day]
                middle = trimmed_mean(counts, weights, size, _TRIM)
                distance = whole = 0.0
                for index in range(size):
                    distance += weights[index] * abs(counts[index] - middle)
                    whole += weights[index]
                usual[row, slot, series], spread[row, slot, series] = middle, distance / whole


@inlined
def _weigh(
    counts: Floats, days: Ints, size: int, weekday: int, until: int, weights: Floats
) -> None:
    """How much each day before `until` says about a day with the weekday of `weekday`.

    The other days of its kind weigh variance / (variance + gap²), where the gap is between their
    mean and that of the same weekdays. So noise is averaged over up to 20 days, yet a peak that
    comes every Monday stays whole.
    """
    same = like = 0
    of_same = of_like = squares_of_same = squares_of_like = 0.0
    for index in range(size):
        count, day = counts[index], days[index]
        if day >= until:
            weights[index] = 0.0
        elif (day - weekday) % WEEK == 0:
            weights[index] = 1.0
            same, of_same, squares_of_same = same + 1, of_same + count, squares_of_same + count**2
        elif are_alike(day, weekday):
            weights[index] = np.nan
            like, of_like, squares_of_like = like + 1, of_like + count, squares_of_like + count**2
        else:
            weights[index] = _WEIGHT_OF_ANOTHER_DAY
    pull = 1.0
    if same and like:
        gap = of_like / like - of_same / same
        variance = squares_of_like / like - (of_like / like) ** 2
        if same > 1:
            variance = (variance + squares_of_same / same - (of_same / same) ** 2) / 2
        pull = variance / (variance + gap**2) if variance > 0 else 0.0
    for index in range(size):
        if np.isnan(weights[index]):
            weights[index] = _MOST_WEIGHT_OF_A_LIKE_DAY * pull
