"""Where a walker may not go, as a penalty of infinity on the arcs that lead there."""

from collections.abc import Collection
from functools import lru_cache

import numpy as np

from crowdmodel.arrays import Flags, Floats
from crowdmodel.routing.trip import Preferences, Walker
from crowdmodel.venue import Venue
from crowdmodel.venue.category_words import categories_meant


class Restrictions:
    def __init__(self, venue: Venue) -> None:
        self._venue = venue
        self._arc_heads = venue.door_sides[:, ::-1].ravel()
        doors = [(not door.step_free, door.staff_only) for door in venue.doors]
        stepped, staff_only = np.array(doors, dtype=np.bool_).reshape(-1, 2).T
        self._stepped = stepped.repeat(2) | self._into([p.has_steps for p in venue.partitions])
        self._staff = staff_only.repeat(2) | self._into([p.staff_only for p in venue.partitions])
        self._penalties = lru_cache(maxsize=32)(self._find_penalties)

    def penalties(self, preferences: Preferences, wanted: Collection[int] = ()) -> Floats:
        """By arc, and shared between callers. The `wanted` partitions are not avoided."""
        walker, avoided = preferences.walker, preferences.avoid_partitions
        categories = preferences.avoid_categories
        exempt = frozenset(wanted if avoided or categories else ())
        return self._penalties(walker.step_free, walker.staff, categories, avoided, exempt)

    def with_outer_doors(self, penalties: Floats, arcs: list[int], walker: Walker) -> Floats:
        """Whoever names a door to the outside as an end may use it, but for its steps."""
        usable = [
            arc
            for arc in arcs
            if penalties[arc] == np.inf and not (walker.step_free and self._stepped[arc])
        ]
        if usable:
            penalties = penalties.copy()
            penalties[usable] = 1.0
        return penalties

    def _find_penalties(
        self,
        step_free: bool,
        staff: bool,
        categories: frozenset[str],
        partition_ids: frozenset[str],
        exempt: frozenset[int],
    ) -> Floats:
        avoided = np.zeros(len(self._venue.partitions), dtype=np.bool_)
        if categories:
            stated = [each.category for each in self._venue.partitions]
            meant = categories_meant(categories, stated)
            avoided[:] = [each in meant for each in stated]
        avoided[[self._venue.partition_index(id_) for id_ in partition_ids]] = True
        avoided[list(exempt)] = False
        barred = self._venue.wrong_way_arcs | self._into(avoided)
        barred |= (self._stepped & step_free) | (self._staff & (not staff))
        return np.where(barred, np.inf, 1.0)

    def _into(self, partitions: Flags | list[bool]) -> Flags:
        # The outside's index of -1 finds the appended value.
        return np.append(partitions, False)[self._arc_heads]
