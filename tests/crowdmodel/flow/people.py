"""People who pass doors one by one, and counters that report them. Times are seconds."""

import numpy as np

from crowdmodel import Crowd, FlowReports, Model, Tally
from tests.building import venue
from tests.crowdmodel.crowds import ms

MINUTE, HOUR, DAY = 60, 3600, 86400


def flow_venue(*parts, **settings):
    return venue(*parts, model=Model.FLOW, **settings)


def poisson(rate, start, end, seed=0):
    draw = np.random.default_rng(seed)
    return np.sort(draw.uniform(start, end, draw.poisson(rate * (end - start))))


def served(arrivals, rate, closed=(0, 0)):
    """When each passes a door that serves so many a second, first in and first out."""
    passed = [-np.inf]
    for time in np.sort(arrivals):
        time = max(time, passed[-1] + 1 / rate)
        passed.append(closed[1] if closed[0] <= time < closed[1] else time)
    return np.array(passed[1:])


def counted(until, interval, biases=None, seed=0, **crossings):
    """Each keyword is a door, with its forward times or with a pair of forward and backward.

    `biases` gives doors that miss or double 2% of the people, and err by that share besides."""
    draw, edges = np.random.default_rng(seed), np.arange(0, until + 1, interval)
    figures = []
    for id, times in crossings.items():
        ways = times if isinstance(times, tuple) else (times, [])
        counts = np.array([np.histogram(each, edges)[0] for each in ways])
        if biases and id in biases:
            bias = np.broadcast_to(biases[id], 2)[:, None]
            counts += draw.binomial(counts, 0.02 + np.maximum(bias, 0)) - draw.binomial(
                counts, 0.02 + np.maximum(-bias, 0)
            )
        figures.append(np.pad(counts.T.astype(float), ((0, 0), (0, 2)), constant_values=np.nan))
    place = np.arange(len(crossings), dtype=np.int32).repeat(len(edges) - 1)
    times = np.tile(ms(0) + edges[1:] * 1000, len(crossings))
    return FlowReports(tuple(crossings), place, times, np.concatenate(figures)).merged()


def inside(entered, left, time):
    return int((np.asarray(entered) <= time).sum() - (np.asarray(left) <= time).sum())


def crowd_at(plan, flows, seconds, counts=None, **options):
    counts = counts and counts.between(until=ms(seconds))
    return Crowd(Tally.empty(plan).advanced(flows.between(until=ms(seconds)), counts), **options)
