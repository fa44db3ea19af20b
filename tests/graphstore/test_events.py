from dataclasses import replace

import pytest

from crowdmodel.errors import InvalidInputError, LimitExceededError, NotFoundError
from crowdmodel.reports.events import Event
from tests.building import at, flows
from tests.graphstore.museum import millis, museum


def tour(number, seconds, partition="hall", **details):
    return Event(id=f"tour-{number}", time=at(seconds), partition=partition, kind="tour", **details)


def test_events_are_added_moved_and_removed(store, other_store, venue, restart):
    first, second = tour(1, 60, people=25), tour(2, 120)
    assert store.add_events(venue.id, [second, first]) == (2, 2)
    assert other_store.follow(venue.id).events == (first, second)

    delayed = replace(first, time=at(600))
    assert store.add_events(venue.id, [delayed, second]) == (2, 1)
    assert other_store.follow(venue.id).events == (second, delayed)

    assert other_store.remove_event(venue.id, second.id) == second
    assert store.follow(venue.id).events == restart(venue.id).events == (delayed,)
    with pytest.raises(NotFoundError, match="has no event 'tour-2'"):
        store.remove_event(venue.id, second.id)


@pytest.mark.parametrize(
    ("last", "error"),
    [
        (tour(3, 0, "attic"), NotFoundError),
        (tour(3, 0, people=-1), InvalidInputError),
        (tour(3, 0), LimitExceededError),
    ],
)
def test_one_refused_event_refuses_all(store, venue, monkeypatch, last, error):
    monkeypatch.setattr("graphstore.events.MOST_EVENTS", 2)
    with pytest.raises(error):
        store.add_events(venue.id, [tour(1, 0), tour(2, 0), last])
    assert store.follow(venue.id).events == ()


def test_a_new_plan_keeps_the_events_of_the_partitions_that_remain(store, venue, restart):
    store.add_events(venue.id, [tour(1, 0), tour(2, 0, "shop")])
    store.save_venue(museum(venue.id, without=["shop", "turnstile"]))
    assert restart(venue.id).events == (tour(1, 0),)


def test_pruning_keeps_the_events_that_forecasts_still_learn_from(store, venue):
    day = 86_400
    store.add_flows(venue.id, flows(*(("front", days * day, 1, 0) for days in (0, 39, 40))))
    store.add_events(venue.id, tours := [tour(days, days * day) for days in (5, 20, 41)])
    store.prune(venue.id, millis(39 * day))
    assert store.follow(venue.id).events == tuple(tours[1:])
