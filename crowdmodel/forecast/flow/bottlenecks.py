"""Where people wait: served queues, and doors that jam."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Flags, Floats, Ints
from crowdmodel.forecast.flow.series import Series
from crowdmodel.populations.flow.ledger import FlowLedger
from crowdmodel.populations.flow.stepping import NARROWEST_RATE

_IN_REACH = 0.4
"""Of its capacity. A door that has never carried as much is not expected to jam."""

_BUSY = 0.6
"""Of its capacity, with a crowd before it."""

_CROWD = 10.0
"""People, besides those who are still walking to the door."""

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
    blocked_for: Floats
    """Seconds for which it has passed none of the people who came to it, or 0."""

    @classmethod
    def of(cls, ledger: FlowLedger, series: Series, shares: Floats, any_door: bool) -> Jams:
        """`shares` are the turning shares. With `any_door`, a crowd may come that none has seen."""
        layout, plans, step = ledger.layout, ledger.layout.arcs, ledger.layout.step
        highest, is_stated = ledger.state.arcs["highest_rate"], ~np.isnan(plans["capacity"])
        capacities = np.maximum(np.nan_to_num(plans["capacity"], nan=NARROWEST_RATE), highest)
        zones = np.append(layout.zones, layout.zones[:1])[plans["tail"]]
        possible = shares > 0
        possible &= ~zones["is_queue"] & ~zones["is_open"]
        blocked_for = _blocked_for(ledger, series, shares, possible)
        in_reach = (highest >= _IN_REACH * capacities) | (is_stated & any_door)
        arcs = np.flatnonzero(possible & (in_reach | (blocked_for > 0)))

        tails, flows = plans["tail"][arcs], series.flows[:, arcs]
        waiting = series.people[:, tails] - series.entered_within(tails, zones["walk"][arcs])
        is_busy = flows >= _BUSY * capacities[arcs] * step
        # Where people stay, most of a crowd is not waiting for the door.
        staying = np.where(is_busy, 0, waiting).sum(axis=0) / np.maximum((~is_busy).sum(axis=0), 1)
        staying = np.where(zones["is_walked_through"][arcs], 0, staying)
        jammed = is_busy & (waiting >= _CROWD + 2 * staying)
        throughout = jammed & np.roll(waiting >= _CROWD, 1, axis=0)
        rates = ((flows * throughout).sum(axis=0) + _PRIOR_SECONDS * capacities[arcs]) / (
            throughout.sum(axis=0) * step + _PRIOR_SECONDS
        )
        jammed[-1] |= blocked_for[arcs] > 0
        # With no width to go by, a door has a limit only once a crowd has been seen to stand at it.
        stood = (jammed & (waiting >= series.people[:, tails] / 2)).sum(axis=0) * step
        kept = is_stated[arcs] | (stood >= _SHORTEST_BLOCK) | (blocked_for[arcs] > 0)
        return cls(arcs[kept], rates[kept], jammed[:, kept], blocked_for[arcs[kept]])


def _blocked_for(ledger: FlowLedger, series: Series, shares: Floats, possible: Flags) -> Floats:
    """By arc. It is blocked if those who should have passed it are all still before it."""
    layout, blocked_for = ledger.layout, np.zeros(len(shares))
    tails = layout.arcs["tail"]
    zones = np.append(layout.zones, layout.zones[:1])[tails]
    is_heard = ledger.state.arcs["heard_at"] >= series.ends[-1] - layout.step
    suspects = possible & zones["is_walked_through"] & is_heard & (series.flows[-1] == 0)
    suspects &= np.append(series.people[-1], 0)[tails] * shares >= _CROWD
    for arc in np.flatnonzero(suspects).tolist():
        zone, passed = tails[arc], np.flatnonzero(series.flows[:, arc])
        if not len(passed):
            continue
        seconds, walk = series.ends[-1] - series.ends[passed[-1]], zones["walk"][arc]
        walking = series.entered_within(np.array([zone]), np.array([1.5 * walk]))[-1, 0]
        waiting = series.people[-1, zone] - walking
        came = shares[arc] * (series.entered[passed[-1] :, zone].sum() - walking)
        was_jammed = series.flows[passed[-1] - 1 : passed[-1] + 1, arc].sum() >= _CROWD
        others_left = series.left[passed[-1] + 1 :, zone].sum()
        expected = max(came, waiting * was_jammed * (others_left < _CROWD))
        if seconds >= _SHORTEST_BLOCK and _CROWD <= expected <= 1.5 * waiting:
            blocked_for[arc] = seconds
    return blocked_for
