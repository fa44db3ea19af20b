"""How well the reports settle each present population."""

from typing import NamedTuple

import numpy as np

from crowdmodel.arrays import Flags, Floats
from crowdmodel.instants import NEVER
from crowdmodel.populations.evidence import Basis, bases_of
from crowdmodel.populations.flow.layout import most_people
from crowdmodel.populations.flow.ledger import FlowLedger
from crowdmodel.populations.tally import Tally
from crowdmodel.venue import OUTSIDE

_ESTIMATE_ERROR, _FEW_PEOPLE = 0.7, 3.0
"""An estimate is taken to err by this share of itself, and by a few people more."""


class Uncertainty(NamedTuple):
    """By partition."""

    is_estimate: Flags
    deviations: Floats
    """People."""


def uncertainty_of(tally: Tally) -> Uncertainty:
    """A population is only an estimate if it is a share of a zone, if people can come or go
    unseen or past a dead counter, if it is more than can be there, or if it rests on a measured
    wait alone."""
    ledger, venue, people = tally.ledger, tally.venue, tally.populations
    zones, bases = ledger.zones, bases_of(tally)
    unseen = ~ledger.has_counter & (venue.door_sides == OUTSIDE).any(axis=1)
    is_uncounted = np.isnan(tally.history.counts).all(axis=1) & ~venue.wrong_way_arcs.reshape(-1, 2)
    one_sided = is_uncounted.any(axis=1) & (tally.history.last_times != NEVER)
    is_estimate = zones.shared | zones.with_any(unseen | one_sided) | (people >= most_people(venue))
    is_estimate &= bases != Basis.COUNTED
    deviations = np.zeros(len(people))
    if isinstance(ledger, FlowLedger):
        deviations, is_doubtful = ledger.uncertainty()
        is_estimate |= is_doubtful
    is_estimate &= bases != Basis.UNKNOWN
    typical = zones.total(people)[zones.of] / zones.sizes[zones.of]
    wide = _ESTIMATE_ERROR * np.maximum(people, typical / 2) + _FEW_PEOPLE
    return Uncertainty(is_estimate, np.where(is_estimate, np.hypot(deviations, wide), deviations))
