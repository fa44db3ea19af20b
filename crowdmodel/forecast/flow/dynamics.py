"""How people move through a venue, as its recent counts show it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Flags, Floats
from crowdmodel.forecast.flow.bottlenecks import Jams, resumption
from crowdmodel.forecast.flow.paces import paces_of
from crowdmodel.forecast.flow.series import RecentSteps
from crowdmodel.forecast.flow.simulation import LONGEST_DELAY, FlowNetwork
from crowdmodel.populations.flow.layout import WALKING_SPEED
from crowdmodel.populations.flow.ledger import FlowLedger

_SHARE_MEMORY = 600.0
"""Seconds. Older counts still weigh a little in a turning share."""
_OLD_WEIGHT, _PRIOR_TURNS = 0.03, 0.5

_PRIOR_VISITS = 3.0
_LONGEST_WALK = 1.8
"""Against the plan's. Whatever time people take beyond that is a stay."""


class Dynamics(NamedTuple):
    network: FlowNetwork
    jams: Jams
    service_rates: Floats
    """By partition: people a second, or NaN for what is no queue or has shown no rate."""
    stopped_for: Floats
    """By partition: seconds for which a queue has not been moving, or 0."""
    paces: Floats
    """As `Ticks.paces`."""

    @classmethod
    def of(cls, ledger: FlowLedger, series: RecentSteps, has_events: bool) -> Dynamics:
        layout = ledger.layout
        tails, size = layout.arcs["tail"], len(layout.zones)
        is_free = np.append(layout.zones["is_open"], True)[tails]
        shares = _turning_shares(ledger, series) * ~is_free
        jams = Jams.of(ledger, series, shares, has_events)
        rates, stopped = ledger.queues()

        unhindered = np.ones((len(series), size), dtype=np.bool_)
        steps, columns = np.nonzero(jams.jammed)
        unhindered[steps, tails[jams.arcs[columns]]] = False
        walks = _walking_seconds(ledger, series)
        stays = _mean_stays(ledger, series, walks, unhindered)
        paces = paces_of(ledger, series, walks, unhindered)
        # A route's walker reaches a jam at the quiet pace, and must not overtake these people.
        is_narrow = jams.rates < ledger.state.arcs["highest_rate"].max(initial=0.0) / 2
        before_jams = layout.arcs[jams.arcs[is_narrow | jams.jammed.any(axis=0)]]
        zones = before_jams["tail"]
        walked = walks[zones] * paces[before_jams["tail_partition"], 0]
        is_passage = layout.zones["is_walked_through"][zones] | (stays[zones] < 3 * walked)
        stays[zones[is_passage]] = walked[is_passage]
        capacities, opens_in = np.full(len(tails), np.inf), np.zeros(len(tails))
        capacities[jams.arcs] = jams.rates
        opens_in[jams.arcs] = resumption(jams.blocked_for)
        sources = np.minimum(layout.arcs["tail_partition"], len(rates) - 1)
        is_served = np.append(layout.zones["is_queue"], False)[tails] & ~np.isnan(rates[sources])
        is_served &= shares > 0
        capacities[is_served] = (rates[sources] * shares)[is_served]
        opens_in[is_served] = resumption(stopped[sources[is_served]])
        stays[tails[is_served]] = walks[tails[is_served]]

        delays = np.minimum(np.minimum(stays, _LONGEST_WALK * walks), LONGEST_DELAY)
        network = FlowNetwork.of(
            layout, shares, capacities, opens_in, delays, stays - delays, is_served
        )
        return cls(network, jams, rates, stopped, paces)


def _turning_shares(ledger: FlowLedger, series: RecentSteps) -> Floats:
    """By arc: the share of those who leave its zone."""
    arcs, wrong_way = ledger.layout.arcs, ledger.zones.venue.wrong_way_arcs
    weights = np.exp((series.ends - series.ends[-1]) / _SHARE_MEMORY) + _OLD_WEIGHT
    seen = (weights.astype(np.float32) @ series.flows).astype(np.float64)
    # Before anybody has left, any way on is as likely as another, and the way back is not.
    is_way_back = seen.reshape(-1, 2)[:, ::-1].ravel() > seen
    turns = (seen + _PRIOR_TURNS * ~wrong_way * np.where(is_way_back, 0.01, 1)) * arcs["is_counted"]
    totals = np.bincount(arcs["tail"], turns)[arcs["tail"]]
    shares: Floats = np.divide(turns, totals, out=np.zeros(len(turns)), where=totals > 0)
    return shares


def _walking_seconds(ledger: FlowLedger, series: RecentSteps) -> Floats:
    """By zone: from where people enter to where they leave, as a root mean square."""
    layout, venue = ledger.layout, ledger.zones.venue
    size, passed = len(layout.zones), series.flows.sum(axis=0, dtype=np.float64)
    points = venue.door_points.repeat(2, axis=0)
    points = points - points.mean(axis=0) if len(points) else points

    def means(side: str) -> Floats:
        moments = (np.ones(len(points)), *points.T, (points**2).sum(axis=1))
        sums = np.array([np.bincount(layout.arcs[side], passed * m, size + 1) for m in moments])
        with np.errstate(invalid="ignore", divide="ignore"):
            means: Floats = (sums[1:] / sums[0])[:, :size]
        return means

    (x_in, y_in, square_in), (x_out, y_out, square_out) = means("head"), means("tail")
    squares = square_in + square_out - 2 * (x_in * x_out + y_in * y_out)
    is_plain = ledger.zones.total(~layout.partitions["is_plain"]) == 0
    is_measured = is_plain & (layout.zones["size"] == 1) & (squares > WALKING_SPEED**2)
    return np.where(is_measured, np.sqrt(np.abs(squares)) / WALKING_SPEED, layout.zones["walk"])


def _mean_stays(
    ledger: FlowLedger, series: RecentSteps, walks: Floats, unhindered: Flags
) -> Floats:
    """By zone, in seconds: Little's law, over the steps in which no door of it was jammed."""
    zones = ledger.layout.zones
    stayed = (series.people * unhindered).sum(axis=0) * series.layout.step
    left, entered = ((each * unhindered).sum(axis=0) for each in (series.left, series.entered))
    visits = np.where(zones["is_open"], np.maximum(entered, left), left)
    # Those who are still in a passage have stayed too, and will leave in a moment.
    visits = np.where(zones["is_walked_through"], np.maximum(visits, (entered + left) / 2), visits)
    stays: Floats = (stayed + _PRIOR_VISITS * (walks + zones["stay"])) / (visits + _PRIOR_VISITS)
    return stays
