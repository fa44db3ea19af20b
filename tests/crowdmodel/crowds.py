"""Crowds from terse rows. Times are seconds after the tests' start."""

from crowdmodel.crowd import Crowd
from crowdmodel.instants import to_millis
from crowdmodel.populations.tally import Tally
from tests.building import at, flows, head_counts


def ms(seconds):
    return to_millis(at(seconds))


def tally_of(plan, flow_rows=(), count_rows=()):
    return Tally.empty(plan).advanced(flows(*flow_rows), head_counts(*count_rows))


def crowd_of(plan, flow_rows=(), count_rows=(), **options):
    return Crowd(tally_of(plan, flow_rows, count_rows), **options)


def by_id(plan, values):
    return dict(zip(plan.partition_ids, values.tolist(), strict=True))


def people(crowd, seconds, **options):
    return by_id(crowd.venue, crowd.populations(ms(seconds), **options))
