"""A small venue, random reports for it, and ways to compare what a store gives back."""

import numpy as np
import pytest

from crowdmodel.instants import MINUTE, SECOND, to_millis
from crowdmodel.populations.evidence import Basis, bases_of
from crowdmodel.populations.tally import Tally
from crowdmodel.reports import FlowReports, PopulationReports
from crowdmodel.reports.samples import QUARTER_HOUR, quarter_start
from tests.building import START, door, flows, head_counts, room, venue


def museum(venue_id, *, without=(), **settings):
    """outside ⇄ front ⇄ lobby ⇄ arch ⇄ hall → turnstile → shop"""
    parts = [
        room("lobby", name="Lobby"),
        room("hall", x=10, width=30),
        room("shop", x=40, capacity=50),
        door("front", None, "lobby", y=5, name="Front door", report_interval=10),
        door("arch", "lobby", "hall", x=10, y=5, report_interval=10),
        door("turnstile", "hall", "shop", x=40, y=5, oneway=True, report_interval=10),
    ]
    return venue(*(part for part in parts if part.id not in without), id=venue_id, **settings)


def millis(seconds):
    return to_millis(START) + round(seconds * SECOND)


def random_reports(plan, seed, steps=60, step=10):
    """Every door reports at each step, and some partition is counted now and then."""
    random = np.random.default_rng(seed)
    times = range(0, steps * step, step)
    crossings = [
        (id_, time, random.poisson(4), random.poisson(2)) for time in times for id_ in plan.door_ids
    ]
    counted = [(random.choice(plan.partition_ids).item(), t, random.poisson(9)) for t in times[::7]]
    return flows(*crossings), head_counts(*counted)


def rows(batches):
    """Tuples of place, seconds and figures, with None for those missing, less any at the end."""
    listed = []
    for batch in [batches] if isinstance(batches, FlowReports | PopulationReports) else batches:
        for place, time, figures in zip(batch.place, batch.time, batch.figures, strict=True):
            shown = [None if np.isnan(figure) else figure for figure in figures.tolist()]
            while shown[-1] is None:
                shown.pop()
            listed.append((batch.ids[place], (time - millis(0)) / SECOND, *shown))
    return listed


def samples_of(plan, flows, head_counts=None):
    """Straight from the tally at each minute, for a history with no long silence."""
    head_counts = head_counts or PopulationReports.none()
    end = int(max([*flows.time, *head_counts.time]))
    first = quarter_start(int(min([*flows.time, *head_counts.time])))
    expected = {}
    for start in range(first, quarter_start(end), QUARTER_HOUR):
        minutes = range(start, start + QUARTER_HOUR, MINUTE)
        people = np.array(list(Tally.empty(plan).trace(flows, head_counts, minutes)))
        last = tally_of(plan, *(each.between(until=minutes[-1]) for each in (flows, head_counts)))
        for row in np.flatnonzero(bases_of(last) != Basis.UNKNOWN):
            expected[plan.partition_ids[row], start, "mean"] = people[:, row].mean()
            expected[plan.partition_ids[row], start, "peak"] = people[:, row].max()
    return pytest.approx(expected)


def stored_samples(store, venue_id):
    return {
        (chunk.ids[place], time, name): figure
        for chunk in store.samples(venue_id)
        for place, time, figures in zip(chunk.place, chunk.time, chunk.figures, strict=True)
        for name, figure in zip(("mean", "peak"), figures, strict=False)
    }


def populations(state):
    return dict(zip(state.venue.partition_ids, state.tally.populations.tolist(), strict=True))


def tally_of(plan, flows=None, head_counts=None):
    """Straight from the reports, with no store."""
    return Tally.empty(plan).advanced(flows, head_counts)


def assert_same_tally(found, expected):
    assert found.time == expected.time
    np.testing.assert_allclose(found.populations, expected.populations, atol=1e-9)
    np.testing.assert_equal(found.history.to_arrays(), expected.history.to_arrays())
    np.testing.assert_equal(dict(found.history.days), dict(expected.history.days))
