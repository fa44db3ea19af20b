"""Asking for routes in few words. Every route that comes back is checked to be walkable."""

from itertools import pairwise

import shapely
from pytest import approx

from crowdmodel.routing import NoRoute, PartitionId, Preferences, Router, Trip
from tests.crowdmodel.crowds import crowd_of, ms


def trip(origin, destination, via=(), **preferences):
    """Text stands for a partition."""
    origin, destination, *via = (
        PartitionId(place) if isinstance(place, str) else place
        for place in (origin, destination, *via)
    )
    return Trip(origin, destination, tuple(via), Preferences(**preferences))


def ask(plan, origin, destination, *, crowd=None, depart=0, **options):
    crowd = crowd or crowd_of(plan)
    answer = Router(plan).route(crowd, trip(origin, destination, **options), ms(depart))
    if not isinstance(answer, NoRoute):
        assert_walkable(plan, answer)
    return answer


def way(plan, origin, destination, **options):
    return told(plan, ask(plan, origin, destination, **options))


def told(plan, answer):
    """Such as `hall → d2 → security`, or the reason why there is no route."""
    if isinstance(answer, NoRoute):
        return answer.reason.name
    ids = []
    for leg in answer.legs:
        ids += [plan.doors[leg.entry].id] if leg.entry is not None else []
        ids += [plan.partitions[leg.partition].id]
    return " → ".join(ids)


def assert_walkable(plan, route):
    legs = route.legs
    assert (legs[0].start, legs[-1].end) == (route.origin, route.destination)
    assert legs[0].entry is legs[-1].exit is None
    assert route.doors == tuple(leg.exit for leg in legs if leg.exit is not None)
    if len(route.stages) == 1:
        assert len(set(route.doors)) == len(route.doors)
    for before, after in pairwise(legs):
        assert (before.exit, before.end) == (after.entry, after.start)
        assert after.enter_at - before.enter_at == approx(before.duration * 1000, abs=1.01)
        sides = [before.partition, after.partition]
        if before.exit is None:
            assert before.partition == after.partition
        elif sides != plan.door_sides[before.exit].tolist():
            assert sides[::-1] == plan.door_sides[before.exit].tolist()
            assert not plan.doors[before.exit].oneway
    for leg in legs:
        line = shapely.LineString([(point.x, point.y) for point in leg.points()])
        outline = plan.partitions[leg.partition].outline
        assert outline.buffer(outline.length * 1e-5).covers(line) or not line.length
    steps = route.steps()
    assert (steps[0].position, steps[-1].position) == (route.origin, route.destination)
    assert all(one.points[-1] == other.position for one, other in pairwise(steps))
    for total in ("distance", "duration", "contact"):
        for parts in (legs, steps):
            assert sum(getattr(part, total) for part in parts) == approx(getattr(route, total))
