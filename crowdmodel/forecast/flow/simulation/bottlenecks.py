"""Where people wait: served queues, and doors that jam."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Flags, Floats, Ints
from crowdmodel.forecast.flow.series import RecentSteps
from crowdmodel.populations.flow.ledger import FlowLedger
from crowdmodel.populations.flow.stepping import NARROWEST_RATE

_IN_REACH = 0.4
"""Of its capacity. A door that has never carried as much is not expected to jam."""

_BUSY = 0.6
"""Of its capacity, with a crowd before it."""

CROWD = 10.0
"""People, besides those who are still walking to the door."""

_LEAST_SHARE = 0.01
_PRIOR_SECONDS = 20.0
_SHORTEST_BLOCK = 30.0
_SHORTEST_RESUMPTION, _LONGEST_RESUMPTION = 60.0, 1800.0


def resumption(stopped_for: Floats) -> Floats:
    """Seconds until what has stood so long is expected to move: as long again, within limits."""
    return np.clip(stopped_for, _SHORTEST_RESUMPTION, _LONGEST_RESUMPTION) * (stopped_for > 0)


class Jams(NamedTuple):
    """The arcs that may jam."""

    arcs: Ints
    rates: Floats
    """People a second that each passes while it is jammed."""
    jammed: Flags
    """(steps, these arcs)."""
    idle_stays: Floats
    """Seconds that each visitor of the zone before it has spent there while it was not busy."""
    blocked_for: Floats
    """Seconds for which it has passed none of the people who came to it, or 0."""

    @classmethod
    def of(cls, ledger: FlowLedger, series: RecentSteps, shares: Floats, any_door: bool) -> Jams:
        """`shares` are the turning shares. With `any_door`, a crowd may come that none has seen."""
        layout, plans, step = ledger.layout, ledger.layout.arcs, ledger.layout.step
        highest, is_stated = ledger.state.arcs["highest_rate"], ~np.isnan(plans["capacity"])
        capacities = np.maximum(np.nan_to_num(plans["capacity"], nan=NARROWEST_RATE), highest)
        zones = np.append(layout.zones, layout.zones[:1])[plans["tail"]]
        possible = shares >= _LEAST_SHARE
        possible &= ~zones["is_queue"] & ~zones["is_open"]
        blocked_for = _blocked_for(ledger, series, shares, possible)
        fastest = highest.max(initial=0.0)
        in_reach = (highest >= _IN_REACH * capacities) | (
            is_stated & (any_door | (capacities < fastest))
        )
        arcs = np.flatnonzero(possible & (in_reach | (blocked_for > 0)))

        tails, flows = plans["tail"][arcs], series.flows[:, arcs]
        walking = series.entered_within(tails, zones["walk"][arcs])
        waiting = series.people[:, tails] - walking
        is_busy = flows >= _BUSY * capacities[arcs] * step
        # Where people stay, most of a crowd is not waiting for the door.
        staying = np.where(is_busy, 0, waiting).sum(axis=0) / np.maximum((~is_busy).sum(axis=0), 1)
        staying = np.where(zones["is_walked_through"][arcs], 0, staying)
        jammed = is_busy & (waiting >= CROWD + 2 * staying + walking)
        throughout = jammed & np.roll(waiting >= CROWD, 1, axis=0)
        rates = ((flows * throughout).sum(axis=0) + _PRIOR_SECONDS * capacities[arcs]) / (
            throughout.sum(axis=0) * step + _PRIOR_SECONDS
        )
        jammed[-1] |= blocked_for[arcs] > 0
        # With no width to go by, a door has a limit only once a crowd has been seen to stand at it.
        stood = jammed.sum(axis=0) * step
        kept = is_stated[arcs] | (stood >= _SHORTEST_BLOCK) | (blocked_for[arcs] > 0)
        idle = (waiting * ~is_busy).sum(axis=0) * step / (series.left[:, tails].sum(axis=0) + 1)
        return cls(arcs[kept], rates[kept], jammed[:, kept], idle[kept], blocked_for[arcs[kept]])


def _blocked_for(
    ledger: FlowLedger, series: RecentSteps, shares: Floats, possible: Flags
) -> Floats:
    """By arc. It is blocked if those who should have passed it are all still before it."""
    layout, blocked_for = ledger.layout, np.zeros(len(shares))
    tails = layout.arcs["tail"]
    zones = np.append(layout.zones, layout.zones[:1])[tails]
    is_heard = ledger.state.arcs["heard_at"] >= series.ends[-1] - layout.step
    suspects = possible & zones["is_walked_through"] & is_heard & (series.flows[-1] == 0)
    suspects &= np.append(series.people[-1], 0)[tails] * shares >= CROWD
    arcs = np.flatnonzero(suspects)
    arcs = arcs[series.flows[:, arcs].any(axis=0)]
    own, columns, flows = tails[arcs], np.arange(len(arcs)), series.flows[:, arcs]
    last = len(series) - 1 - (flows[::-1] > 0).argmax(axis=0)
    since = np.arange(len(series))[:, None] - last
    # Those of the last report may all have come in at its very end.
    walks, unsure = zones["walk"][arcs], np.fmax(ledger.state.arcs["interval"][arcs], layout.step)
    walking = series.entered_within(own, walks + np.maximum(walks / 2, unsure))[-1]
    waiting = series.people[-1, own] - walking
    came = shares[arcs] * ((series.entered[:, own] * (since >= 0)).sum(axis=0) - walking)
    # A crowd that was standing there before says nothing about this door.
    came *= series.people[-1, own] - series.people[last, own] >= came / 2
    was_jammed = flows[last, columns] + flows[last - 1, columns] >= CROWD
    was_jammed &= (series.left[:, own] * (since > 0)).sum(axis=0) < CROWD
    expected, seconds = np.maximum(came, waiting * was_jammed), series.ends[-1] - series.ends[last]
    is_blocked = (seconds >= _SHORTEST_BLOCK) & (expected >= CROWD) & (expected <= 1.5 * waiting)
    blocked_for[arcs] = seconds * is_blocked
    return blocked_for
