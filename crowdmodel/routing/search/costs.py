"""The time and contact of one passage through a partition: Equations 2 to 4."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from crowdmodel.arrays import Flags, Floats, Records
from crowdmodel.errors import InvalidInputError
from crowdmodel.kernels import inlined
from crowdmodel.venue import Venue
from crowdmodel.venue.categories import CONVEYED_CATEGORIES
from crowdmodel.venue.plan import CrowdType

Lag: TypeAlias = Callable[[float, CrowdType], float]
"""ρ for a load from 0 to 2. A ρ of 2 leaves the walker's own speed."""

SHORT_CUT_PENALTIES = (75.0, 100.0, 100.0)
"""What crossing a partition with `pass_through` false must save, for each `Objective`: seconds,
people met, metres. The search adds it to the cost, but a route's totals leave it out."""

EMPTY_ROOM_LAG = 2.0
_HIGHEST_LOAD = 2.0
_CONTACT_WIDTH = 1.0
_LAG_STEPS = 4096

_PARTITION = np.dtype(
    [
        ("area", "f8"),
        ("capacity", "f8"),
        ("speed", "f8"),
        ("wait", "f8"),
        ("seconds_per_level", "f8"),
        ("is_queue", "?"),
        ("is_conveyed", "?"),
        ("is_short_cut", "?"),
    ],
    align=True,
)


class PassageCost(NamedTuple):
    """What a partition charges someone who enters it at one moment."""

    wait: float
    seconds_per_metre: float
    seconds_per_level: float
    population: float
    density: float
    is_queue: bool


def partition_costs(venue: Venue) -> Records:
    partitions = np.empty(len(venue.partitions), dtype=_PARTITION)
    partitions["area"], partitions["capacity"] = venue.areas, venue.capacities
    partitions[list(_PARTITION.names or ())[2:]] = [
        (
            each.speed or math.inf,
            each.wait or 0.0,
            math.nan if each.seconds_per_level is None else each.seconds_per_level,
            each.crowd is CrowdType.QUEUE,
            each.category in CONVEYED_CATEGORIES and each.speed is not None,
            not each.allows_passing_through,
        )
        for each in venue.partitions
    ]
    return partitions


def tabulate(lag: Lag | None) -> Floats:
    """(2, steps): a lag function as kernels can use it. The paper's needs no table."""
    if lag is None:
        return np.empty((2, 0))
    loads = np.linspace(0, _HIGHEST_LOAD, _LAG_STEPS + 1).tolist()
    kinds = (CrowdType.RANDOM, CrowdType.QUEUE)
    table = np.array([[lag(load, kind) for load in loads] for kind in kinds], dtype=np.float64)
    if not ((table > 0) & (table < np.inf)).all():
        raise InvalidInputError("a lag must be finite and above 0 for each load from 0 to 2")
    return table


def slowings_of(loads: NDArray[np.float32], is_queue: Flags, lags: Floats) -> NDArray[np.float32]:
    """`slowing_of` for (partitions, times) loads."""
    loads, queues = np.minimum(loads, _HIGHEST_LOAD), is_queue[:, None]
    if lags.size:
        tabulated = np.linspace(0, _HIGHEST_LOAD, lags.shape[1])
        lag = np.where(queues, *(np.interp(loads, tabulated, row) for row in lags[::-1]))
    else:
        lag = 1 + np.exp(np.where(queues, loads, loads * loads))
    return np.asarray(lag / EMPTY_ROOM_LAG, dtype=np.float32)


@inlined
def slowing_of(partition: Any, population: float, lags: Floats) -> float:
    """ρ / 2 at the load r = min(population / capacity, 2): 1 in an empty partition."""
    load = min(population / partition.capacity, _HIGHEST_LOAD)
    return _lag(load, partition.is_queue, lags) / EMPTY_ROOM_LAG


@inlined
def passage_through(partition: Any, population: float, speed: float, slowing: float) -> PassageCost:
    """For a walker of this speed in metres a second."""
    return PassageCost(
        partition.wait * slowing,
        slowing / (partition.speed if partition.is_conveyed else min(partition.speed, speed)),
        partition.seconds_per_level * slowing,
        population,
        population / partition.area,
        partition.is_queue,
    )


@inlined
def seconds_of(passage: PassageCost, distance: float, climb: float, share: float = 1.0) -> float:
    """Equation 3: d · ρ / 2s seconds for d metres at s metres a second, plus a share of the wait.

    A lift's ride between levels replaces the walk.
    """
    if climb > 0 and not np.isnan(passage.seconds_per_level):
        return share * passage.wait + climb * passage.seconds_per_level
    return share * passage.wait + distance * passage.seconds_per_metre


@inlined
def contact_of(passage: PassageCost, distance: float) -> float:
    """Equation 4: the people met in d metres of a partition that holds P.

    That is d · 1 m · P / area, or in a queue P · min(1, 1 m / d).
    """
    if passage.is_queue:
        return passage.population * min(1.0, _CONTACT_WIDTH / distance)
    return distance * _CONTACT_WIDTH * passage.density


@inlined
def _lag(load: float, is_queue: bool, lags: Floats) -> float:
    """Equation 2: ρ = 1 + exp(r²) at the load r, or in a queue 1 + exp(r)."""
    if not lags.shape[1]:
        return 1 + math.exp(load if is_queue else load * load)
    place = load / _HIGHEST_LOAD * _LAG_STEPS
    step, row = min(int(place), _LAG_STEPS - 1), 1 if is_queue else 0
    return float(lags[row, step] + (lags[row, step + 1] - lags[row, step]) * (place - step))
