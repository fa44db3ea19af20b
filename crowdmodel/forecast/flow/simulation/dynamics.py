"""How people move through a venue, as its recent counts show it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Floats
from crowdmodel.forecast.flow.series import RecentSteps
from crowdmodel.forecast.flow.simulation.bottlenecks import Jams, resumption
from crowdmodel.forecast.flow.simulation.network import FlowNetwork
from crowdmodel.forecast.flow.simulation.paces import paces_of
from crowdmodel.forecast.flow.simulation.passages import mean_stays, passages_of, walking_seconds
from crowdmodel.forecast.flow.simulation.turns import Turns
from crowdmodel.populations.flow.ledger import FlowLedger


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
        turns = Turns.seen(ledger, series)
        shares, jams = turns.shares, Jams.of(ledger, series, turns.shares, has_events)
        rates, stopped = ledger.queues()

        unhindered = np.ones((len(series), size), dtype=np.bool_)
        steps, columns = np.nonzero(jams.jammed)
        unhindered[steps, tails[jams.arcs[columns]]] = False
        to_exits, walks = walking_seconds(ledger, series, turns)
        stays = mean_stays(ledger, series, walks, unhindered)
        paces = paces_of(ledger, series, walks, unhindered)
        _walk_up_to_jams(ledger, jams, walks, paces, stays)
        capacities, opens_in = np.full(len(tails), np.inf), np.zeros(len(tails))
        capacities[jams.arcs] = jams.rates
        opens_in[jams.arcs] = resumption(jams.blocked_for)
        sources = np.minimum(layout.arcs["tail_partition"], len(rates) - 1)
        is_served = np.append(layout.zones["is_queue"], False)[tails] & ~np.isnan(rates[sources])
        is_served &= shares > 0
        capacities[is_served] = (rates[sources] * shares)[is_served]
        opens_in[is_served] = resumption(stopped[sources[is_served]])
        stays[tails[is_served]] = walks[tails[is_served]]

        passages = passages_of(series, turns, to_exits, walks, stays)
        network = FlowNetwork.of(layout, turns, passages, capacities, opens_in, is_served)
        return cls(network, jams, rates, stopped, paces)


def _walk_up_to_jams(
    ledger: FlowLedger, jams: Jams, walks: Floats, paces: Floats, stays: Floats
) -> None:
    """Cut the `stays` in passages before a jam to the walk.

    A route's walker reaches the jam at the quiet pace, and must not overtake these people.
    """
    has_jammed = jams.jammed.any(axis=0)
    is_narrow = jams.rates < ledger.state.arcs["highest_rate"].max(initial=0.0) / 2
    arcs = ledger.layout.arcs[jams.arcs]
    zones = arcs["tail"]
    walked = walks[zones] * paces[arcs["tail_partition"], 0]
    is_passage = ledger.layout.zones["is_walked_through"][zones] | (stays[zones] < 3 * walked)
    # Whatever its category, a place that holds people only while its door is busy is one too.
    is_passage |= has_jammed & (jams.idle_stays < walked)
    is_passage &= is_narrow | has_jammed
    stays[zones[is_passage]] = walked[is_passage]
