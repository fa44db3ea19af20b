"""How fast each queue will be served. Desks open and close, so today's rate does not last."""

import numpy as np

from crowdmodel.arrays import Floats, Ints
from crowdmodel.forecast.flow.series import RecentSteps
from crowdmodel.populations.flow.ledger import FlowLedger

_HALF_LIFE = 900.0
"""Seconds in which a rate gets halfway to the one that is expected later."""

_HEADROOM = 1.15
"""A queue is usually served faster than people usually leave it, as it is sometimes empty."""

_IDLE_PEOPLE = 2.0

_SHORT_WAIT = 60.0
"""Seconds. A queue is short while its people would be served within the walk and so much more."""

_PRIOR_VISITS = 10.0
_NEWTON_STEPS = 5


class Service:
    """Rates are in people a second, by queue."""

    def __init__(self, ledger: FlowLedger, series: RecentSteps, rates: Floats) -> None:
        """`rates` are the present ones by partition, with NaN for what is no served queue."""
        self.queues: Ints = np.flatnonzero(~np.isnan(rates))
        self.now: Floats = rates[self.queues]
        self.short_stays: Floats = _short_stays(series, self.queues, self.now)
        self._tails, self._size = ledger.layout.arcs["tail_partition"], len(rates) + 1
        own = ledger.state.partitions[self.queues]
        # While nobody waits the rate is only the demand, so it may do all that it has ever done.
        highest = self._by_queue(ledger.state.arcs["highest_rate"]) / _HEADROOM
        self._later = np.maximum(self.now, np.where(own["waiting"] < _IDLE_PEOPLE, highest, 0))

    def ahead(self, leads: Floats, usual_flows: Floats | None = None) -> Floats:
        """(leads, queues), given each arc's usual people a second at those times, if known."""
        later = self._later
        if usual_flows is not None:
            later = np.maximum(later, _HEADROOM * self._by_queue(usual_flows))
        rates: Floats = later + (self.now - later) * np.exp2(-leads / _HALF_LIFE)[:, None]
        return rates

    def _by_queue(self, by_arc: Floats) -> Floats:
        return np.bincount(self._tails, by_arc, self._size)[self.queues].astype(np.float64)


def _short_stays(series: RecentSteps, queues: Ints, rates: Floats) -> Floats:
    """Seconds that each queue takes at the least, since being served takes time too.

    While it was short, the mean of max(this, people / rate) is the stay that Little's law gives.
    It is 0 where the counters do not show it.
    """
    own = series.layout.partitions["zone"][queues]
    zones, people = series.layout.zones[own], series.people[:, own]
    longest = zones["walk"] + _SHORT_WAIT
    waits = people / rates
    is_short = (waits <= longest) & (zones["size"] == 1) & ~zones["is_open"]
    # Whoever else seems to be there is more likely a miscount.
    stayed = np.minimum(people, series.entered_within(own, longest)) * series.layout.step
    visits = (series.entered[:, own] + series.left[:, own]) / 2
    stays: Floats = longest
    for _ in range(_NEWTON_STEPS):
        is_held = waits > stays
        unexplained = (stayed - visits * waits * is_held).sum(axis=0, where=is_short)
        unheld = visits.sum(axis=0, where=is_short & ~is_held)
        stays = np.maximum(unexplained, 0) / (unheld + _PRIOR_VISITS)
    return stays
