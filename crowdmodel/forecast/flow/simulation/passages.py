"""How long people are in a zone before they reach each of its exits."""

import numpy as np

from crowdmodel.arrays import Flags, Floats, Ints, number_runs, starts_of
from crowdmodel.forecast.flow.series import RecentSteps, Table
from crowdmodel.forecast.flow.simulation.network import LONGEST_DELAY, Passages
from crowdmodel.forecast.flow.simulation.turns import WAY_BACK, Turns
from crowdmodel.kernels import kernel
from crowdmodel.populations.flow.layout import WALKING_SPEED
from crowdmodel.populations.flow.ledger import FlowLedger

_MOST_WAYS_IN = 32
"""A hall with more doors is measured from its busiest, or its pairs would be too many."""

_BRISK_WALK, _LONGEST_WALK = 1.2, 1.8
"""Against the plan's. Whatever time people take beyond the longest is a stay."""

_PRIOR_VISITS = 3.0
_TELLING_SHARE, _PRIOR_SQUARES = 0.05, 100.0
"""An exit with a smaller share, or with counts that change by less, shows no promptness."""


def walking_seconds(ledger: FlowLedger, series: RecentSteps, turns: Turns) -> tuple[Floats, Floats]:
    """By the plan: the mean walk to each arc from where its people entered, and in each zone."""
    layout, size = ledger.layout, len(ledger.layout.zones) + 1
    tails, passed = layout.arcs["tail"], series.flows.sum(axis=0, dtype=np.float64)
    is_plain = (ledger.zones.total(~layout.partitions["is_plain"]) == 0) & (
        layout.zones["size"] == 1
    )
    exits = np.flatnonzero(np.append(is_plain, False)[tails] & (turns.shares > 0))
    ways_in, ways_out = _pairs(layout.arcs["head"], passed, exits, tails[exits], size)
    people = passed[ways_in] * turns.parts[ways_in] * turns.pulls[ways_out]
    people[ways_in == ways_out ^ 1] *= WAY_BACK
    points = ledger.zones.venue.door_points
    walked = people * np.hypot(*(points[ways_in // 2] - points[ways_out // 2]).T) / WALKING_SPEED

    def means(groups: Ints, otherwise: Floats) -> Floats:
        sums, weights = (np.bincount(groups, each, len(otherwise)) for each in (walked, people))
        return np.where(sums > weights, sums / np.maximum(weights, 1e-300), otherwise)

    by_zone = means(tails[ways_out], np.append(layout.zones["walk"], 1.0))
    return means(ways_out, by_zone[tails]), by_zone[:-1]


def _pairs(heads: Ints, passed: Floats, exits: Ints, zones: Ints, size: int) -> tuple[Ints, Ints]:
    """Each of the exits with each of the busiest arcs into its zone."""
    used = np.flatnonzero(passed)
    used = used[np.lexsort((-passed[used], heads[used]))]
    counts = np.bincount(heads[used], minlength=size)
    exit_, rank = number_runs(np.minimum(counts, _MOST_WAYS_IN)[zones])
    return used[starts_of(counts)[zones[exit_]] + rank], exits[exit_]


def mean_stays(ledger: FlowLedger, series: RecentSteps, walks: Floats, unhindered: Flags) -> Floats:
    """By zone, in seconds: Little's law, over the steps in which no door of it was jammed."""
    zones = ledger.layout.zones
    stayed = (series.people * unhindered).sum(axis=0) * series.layout.step
    left, entered = ((each * unhindered).sum(axis=0) for each in (series.left, series.entered))
    visits = np.where(zones["is_open"], np.maximum(entered, left), left)
    # Those who are still in a passage have stayed too, and will leave in a moment.
    visits = np.where(zones["is_walked_through"], np.maximum(visits, (entered + left) / 2), visits)
    stays: Floats = (stayed + _PRIOR_VISITS * (walks + zones["stay"])) / (visits + _PRIOR_VISITS)
    return stays


def passages_of(
    series: RecentSteps, turns: Turns, to_exits: Floats, walks: Floats, stays: Floats
) -> Passages:
    """Share out each zone's mean stay among its exits, as a walk and a stay besides.

    On a platform, those who alight make straight for the stairs, and the time is spent by those
    who wait to board. So an exit gets less of the stay the closer its counts follow the entries.
    """
    size, shares = len(walks), turns.shares
    tails = np.minimum(series.layout.arcs["tail"], size - 1)
    delays = np.minimum(np.minimum(stays, _LONGEST_WALK * walks), LONGEST_DELAY)
    holds = stays - delays
    slow = np.minimum(to_exits * (delays / walks)[tails], LONGEST_DELAY)
    brisk = np.minimum(_BRISK_WALK * to_exits, slow)

    is_used = shares >= _TELLING_SHARE
    has_choice = np.bincount(tails, is_used, size) > 1
    arcs = np.flatnonzero(is_used & (has_choice & (holds > 0))[tails])
    lingering = np.ones(len(tails))
    lingering[arcs] = (1 - _promptness(series, turns, arcs, brisk[arcs])) ** 2
    own_delays = brisk + (slow - brisk) * lingering
    unspent = holds + np.bincount(tails, shares * (slow - own_delays), size)
    scales = unspent / np.maximum(np.bincount(tails, shares * lingering, size), 1e-9)
    return Passages(np.append(own_delays, delays), np.append(scales[tails] * lingering, holds))


def _promptness(series: RecentSteps, turns: Turns, arcs: Ints, walks: Floats) -> Floats:
    """From 0 to nearly 1: the concordance of each arc's changes from minute to minute with those
    that it would show if its people walked straight to it."""
    came, (lags, later) = turns.bound_for(arcs, series), np.divmod(walks / series.layout.step, 1)
    sums = np.zeros((2, len(arcs)))
    span = max(round(60 / series.layout.step), 1)
    _compare_changes(series.flows, arcs, came, lags.astype(np.int64), later, span, sums)
    concordance: Floats = np.maximum(2 * sums[0], 0) / (sums[1] + _PRIOR_SQUARES)
    return concordance


@kernel
def _compare_changes(
    flows: Table, arcs: Ints, came: Table, lags: Ints, later: Floats, span: int, sums: Floats
) -> None:
    """Sum x·y and x² + y² over the changes in `span` steps: x of `came`, delayed by `lags` steps
    and for the `later` part by one more, and y of the flows."""
    for row in range(span, len(flows)):
        for column in range(len(arcs)):
            arc, due = arcs[column], row - lags[column]
            if due > span:
                x = (came[due, column] - came[due - span, column]) * (1 - later[column])
                x += (came[due - 1, column] - came[due - 1 - span, column]) * later[column]
                y = flows[row, arc] - flows[row - span, arc]
                sums[0, column] += x * y
                sums[1, column] += x * x + y * y
