"""Counters whose forward and backward look swapped."""

import numpy as np

from crowdmodel.arrays import Flags, Floats
from crowdmodel.counters.balance import Balance
from crowdmodel.forecasters.past_weeks import WEEK, PastWeeks
from crowdmodel.reports.half_hours import SLOTS_A_DAY
from crowdmodel.reports.history import FlowHistory

_EMPTIEST_SLOT = 8
"""04:00, local time."""

_LEAST_PEOPLE = 20.0
_DRIFT = 0.04
"""Of a zone's entries plus exits: what counters get wrong without being swapped."""

_MOST_LEFT_UNEXPLAINED = 0.3


def swapped_doors(balance: Balance, history: FlowHistory, faulty: Flags) -> list[int]:
    """The doors whose swapping would explain most of what is impossible in the zones beside them.

    Impossible is that people leave before they have entered, or that a day does not add up. A
    zone beside a `faulty` counter says nothing.
    """
    counted = balance.counted
    judged = counted.enclosed & ~counted.beside(faulty)
    people, is_a_day = _people_by_slot(history, balance)
    entering, leaving = counted.entering(people), counted.leaving(people)
    inside, traffic = (entering - leaving).cumsum(axis=1), (entering + leaving).sum(axis=1)
    sides, leeway = counted.zones.door_sides, _DRIFT * traffic
    if not is_a_day:
        # Counting may have begun with the zone full, and it may be full now.
        leeway += counted.most_people

    def impossible(inside: Floats) -> Floats:
        """People by door, from the (doors, sides, slots) people inside."""
        too_few, too_many = -inside.min(axis=2), inside[:, :, -1]
        beyond_leeway = (np.maximum(too_few, too_many) - leeway[sides]).clip(0)
        people: Floats = (beyond_leeway * judged[sides]).sum(axis=1)
        return people

    forward = (people[..., 0] - people[..., 1]).cumsum(axis=1)
    before = impossible(inside[sides])
    after = impossible(inside[sides] + forward[:, None] * np.array([[2], [-2]]))
    likely = np.flatnonzero((before >= _LEAST_PEOPLE) & (after <= _MOST_LEFT_UNEXPLAINED * before))
    # One swap explains a zone, so its other doors are not named too.
    doors: list[int] = []
    explained: set[int] = set()
    for door in likely[np.argsort((after - before)[likely], kind="stable")].tolist():
        zones = {zone for zone in sides[door].tolist() if judged[zone]}
        if not zones & explained:
            doors.append(door)
            explained |= zones
    return doors


def _people_by_slot(history: FlowHistory, balance: Balance) -> tuple[Floats, bool]:
    """(doors, slots, 2): the last week's mean day if there has been a whole one, or else all."""
    past = PastWeeks.of(history.slots, balance.counted.venue.zone_info, with_today=True)
    people = past.means * past.reports_a_slot[:, None]
    reported = np.flatnonzero(~np.isnan(people).all(axis=0))
    end = people.shape[1] - (people.shape[1] - _EMPTIEST_SLOT) % SLOTS_A_DAY
    days = min((end - reported[0]) // SLOTS_A_DAY, WEEK) if len(reported) else 0
    if days > 0:
        by_day = people[:, end - days * SLOTS_A_DAY : end].reshape(-1, days, SLOTS_A_DAY)
        people = np.nansum(by_day, axis=1) / np.maximum((~np.isnan(by_day)).sum(axis=1), 1)
    else:
        people = np.c_[np.nan_to_num(people), history.slots.people.ravel()]
    return people.reshape(len(history.times), 2, people.shape[1]).swapaxes(1, 2), days > 0
