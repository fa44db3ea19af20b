"""Populations at the data time and after it. Times are seconds since the epoch."""

import math
import statistics
from bisect import bisect_right
from collections import defaultdict
from itertools import pairwise

from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.venue import Venue

LAST = 10
HORIZON = 2 * 3600


class Known:
    """What the reports say at the data time."""

    def __init__(self, venue: Venue, flows: FlowReports, counts: PopulationReports) -> None:
        self.venue = venue
        self.flows: dict[str, dict[float, list[float]]] = {door.id: {} for door in venue.doors}
        for place, time, pair in zip(flows.place, flows.time, flows.counts.tolist(), strict=True):
            self.flows[flows.ids[place]][int(time) / 1000] = pair
        self.counts: dict[str, dict[float, float]] = {each.id: {} for each in venue.partitions}
        for place, time, count in zip(counts.place, counts.time, counts.counts, strict=True):
            self.counts[counts.ids[place]][int(time) / 1000] = float(count)
        self.data_time = int(max([*flows.time, *counts.time], default=0)) / 1000

        self.net_flows: dict[str | None, dict[float, float]] = defaultdict(dict)
        for door in venue.doors:
            for time, (forward, backward) in self.flows[door.id].items():
                for side, sign in ((door.to_side, 1), (door.from_side, -1)):
                    net = self.net_flows[side].get(time, 0.0)
                    self.net_flows[side][time] = net + sign * (forward - backward)
        self.populations = {id_: self._population(id_) for id_ in self.counts}
        self.rates = {id_: self._rates(id_) for id_, reports in self.flows.items() if reports}

    def report_times(self, door_id: str) -> range:
        times = sorted(self.flows[door_id])
        interval = self.venue.doors[self.venue.door_index(door_id)].report_interval
        if interval is None and len(times) > 1:
            interval = statistics.median(b - a for a, b in pairwise(times[-LAST:]))
        if not times or interval is None:
            return range(0)
        last, step = int(times[-1]), round(interval)
        first = last + (int(self.data_time - last) // step + 1) * step
        return range(first, int(self.data_time + HORIZON) + 1, step)

    def steady_trend(self, partition_id: str) -> float | None:
        """NT's μ, where σ < 3."""
        net_flows = [net for _, net in sorted(self.net_flows[partition_id].items())[-LAST:]]
        if net_flows and statistics.pstdev(net_flows) < 3:
            return statistics.fmean(net_flows)
        return None

    def _population(self, partition_id: str) -> float:
        counted_at, population = max(self.counts[partition_id].items(), default=(-math.inf, 0.0))
        for time, net in sorted(self.net_flows[partition_id].items()):
            if time > counted_at:
                population = max(population + net, 0.0)
        return population

    def _rates(self, door_id: str) -> list[float]:
        recent = [pair for _, pair in sorted(self.flows[door_id].items())[-LAST:]]
        return [statistics.fmean(direction) for direction in zip(*recent, strict=True)]


class Future:
    """Algorithm 1, or with `estimator` PP or NT. It derives as far as it is asked to."""

    def __init__(self, known: Known, estimator: str = "GLOBAL") -> None:
        self.known, self.estimator = known, estimator
        self.report_times = {door.id: known.report_times(door.id) for door in known.venue.doors}
        self.times = [known.data_time]
        self.populations = [known.populations]
        self.flows: dict[tuple[str, int], list[float]] = {}
        self.trends = {}
        if estimator == "NECESSARY_TIMESTAMPS":
            self.trends = {id_: known.steady_trend(id_) for id_ in known.populations}
        self._updates = iter(sorted(set().union(*set(self.report_times.values()))))

    def population(self, partition_id: str, time: float) -> float:
        while self.times[-1] < time and (update := next(self._updates, None)):
            self._update(update)
        return self.populations[max(bisect_right(self.times, time) - 1, 0)][partition_id]

    def _update(self, time: int) -> None:
        before = self.populations[-1]
        moves = []
        for door in self.known.venue.doors:
            if time in self.report_times[door.id]:
                forward, backward = self.known.rates[door.id]
                moves.append((door.id, door.from_side, door.to_side, forward))
                moves.append((door.id, door.to_side, door.from_side, backward))
        outflows: dict[str | None, float] = defaultdict(float)
        for _, source, _, rate in moves:
            outflows[source] += rate

        after = dict(before)
        for door_id, source, target, rate in moves:
            rectified = rate
            if source is not None:
                if outflows[source] > before[source]:
                    rectified *= before[source] / outflows[source]
                after[source] -= rectified
            if target is not None:
                after[target] += rectified if self.estimator in ("GLOBAL", "LOCAL") else rate
            self.flows.setdefault((door_id, time), []).append(rectified)
        for id_, trend in self.trends.items():
            if trend is not None and id_ in outflows:
                after[id_] = before[id_] + trend
        self.times.append(time)
        self.populations.append({id_: max(count, 0.0) for id_, count in after.items()})
