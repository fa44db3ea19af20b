from dataclasses import replace

import pytest

from crowdmodel.errors import InvalidInputError, LimitExceededError, NotFoundError
from crowdmodel.venue.plan import Closure
from graphstore.writing import plans
from tests.building import at
from tests.graphstore.museum import museum

PAINT = Closure(id="paint", door="arch", start=at(0), end=at(3600), reason="Wet paint")
STOCKTAKING = Closure(id="stock", partition="shop")


def test_closures_are_added_replaced_and_removed(store, other_store, venue):
    before = other_store.follow(venue.id)
    store.add_closure(venue.id, PAINT)
    store.add_closure(venue.id, STOCKTAKING)
    after = other_store.follow(venue.id)
    assert after.closures == (PAINT, STOCKTAKING)
    assert (after.venue, after.tally) == (before.venue, before.tally)

    longer = replace(PAINT, end=None)
    store.add_closure(venue.id, longer)
    assert store.remove_closure(venue.id, "stock") == STOCKTAKING
    assert other_store.follow(venue.id).closures == (longer,)


def test_a_closure_from_the_venue_file_can_be_removed_but_not_replaced(store, venue_id, restart):
    store.save_venue(museum(venue_id, closures=(PAINT,)))
    with pytest.raises(InvalidInputError, match="already has a closure 'paint'"):
        store.add_closure(venue_id, PAINT)
    assert store.remove_closure(venue_id, "paint") == PAINT
    assert restart(venue_id).venue == museum(venue_id)


def test_a_new_plan_keeps_the_closures_of_what_remains(store, venue, restart):
    now_in_the_file = Closure(id="filed", door="front")
    for closure in (PAINT, STOCKTAKING, now_in_the_file):
        store.add_closure(venue.id, closure)
    store.save_venue(museum(venue.id, without=["shop", "turnstile"], closures=(now_in_the_file,)))
    assert restart(venue.id).closures == (PAINT,)


def test_bad_closures_are_refused(store, venue, monkeypatch):
    with pytest.raises(NotFoundError, match="no door 'hatch'"):
        store.add_closure(venue.id, replace(PAINT, door="hatch"))
    with pytest.raises(InvalidInputError, match="must end after it starts"):
        store.add_closure(venue.id, replace(PAINT, end=at(-1)))
    with pytest.raises(NotFoundError, match="no closure 'paint'"):
        store.remove_closure(venue.id, "paint")
    monkeypatch.setattr(plans, "MOST_CLOSURES", 1)
    store.add_closure(venue.id, STOCKTAKING)
    with pytest.raises(LimitExceededError, match="the limit is 1 closures"):
        store.add_closure(venue.id, PAINT)
    assert store.follow(venue.id).closures == (STOCKTAKING,)
