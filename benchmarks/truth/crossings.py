"""Who passed which door when. A simulation gives only this, and all truth follows from it."""

from collections.abc import Sequence

import numpy as np

from crowdmodel import Venue
from crowdmodel.arrays import Floats, Ints, Records

CROSSING = np.dtype(
    [("person", "i8"), ("time", "f8"), ("door", "i8"), ("backward", "i8"), ("stayed", "?")]
)
"""`time` is in seconds. `stayed` says that the person had stopped in the room left, by choice."""


def true_populations(venue: Venue, crossings: Records, times: Ints) -> Floats:
    """(times, partitions)."""
    changes = np.zeros((len(times) + 1, len(venue.partitions) + 1))
    row = np.searchsorted(times, crossings["time"])
    door, backward = crossings["door"], crossings["backward"]
    np.add.at(changes, (row, venue.door_sides[door, 1 - backward]), 1)
    np.add.at(changes, (row, venue.door_sides[door, backward]), -1)
    return changes.cumsum(axis=0)[:-1, :-1]


def true_trips(venue: Venue, crossings: Records, way: Sequence[str]) -> Floats:
    """(trips, 2): the start and duration of each walk through these doors with no stay between."""
    rows = crossings[np.lexsort((crossings["time"], crossings["person"]))]
    last = len(way) - 1
    firsts = np.flatnonzero(rows["door"][: len(rows) - last] == venue.door_index(way[0]))
    for step, door in enumerate(way[1:], start=1):
        later = rows[firsts + step]
        same_person = later["person"] == rows["person"][firsts]
        firsts = firsts[same_person & (later["door"] == venue.door_index(door)) & ~later["stayed"]]
    starts = rows["time"][firsts]
    return np.c_[starts, rows["time"][firsts + last] - starts][np.argsort(starts)]
