"""What a server has worked out about a venue: its forecast, and the state of its doors."""

import math
from typing import NamedTuple, Self

import numpy as np

from crowdmodel.counters import counter_health
from crowdmodel.crowd import Crowd
from crowdmodel.instants import MINUTE, Millis
from crowdmodel.populations.flow.layout import door_capacities
from crowdmodel.populations.flow.ledger import FlowLedger


class Outlook(NamedTuple):
    """Rows for the analysts' graph."""

    time: Millis
    partitions: list[list[object]]
    doors: list[list[object]]

    @classmethod
    def of(cls, crowd: Crowd) -> Self:
        return cls(crowd.data_time, _of_partitions(crowd), _of_doors(crowd))


def _of_partitions(crowd: Crowd) -> list[list[object]]:
    """Rows of id, and the populations 15 and 60 minutes after the data time."""
    unknown = [None] * len(crowd.venue.partitions)
    ahead = [
        crowd.populations(at).tolist() if at <= crowd.horizon_end else unknown
        for at in (crowd.data_time + 15 * MINUTE, crowd.data_time + 60 * MINUTE)
    ]
    return list(map(list, zip(crowd.venue.partition_ids, *ahead, strict=True)))


def _of_doors(crowd: Crowd) -> list[list[object]]:
    """Rows of id, counter status, its reason, and the service rates forward and backward."""
    health, ledger = counter_health(crowd.tally, crowd.data_time), crowd.tally.ledger
    rates = door_capacities(crowd.venue).repeat(2)
    if isinstance(ledger, FlowLedger):
        rates = np.maximum(rates, ledger.state.arcs["highest_rate"])
    known = [None if math.isnan(rate) else rate for rate in rates.tolist()]
    rows: list[list[object]] = []
    for door, id_ in enumerate(crowd.venue.door_ids):
        counter = health.get(door)
        status = (counter.status.value, counter.reason) if counter else (None, None)
        rows.append([id_, *status, *known[2 * door : 2 * door + 2]])
    return rows
