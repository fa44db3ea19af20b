from dataclasses import fields, replace
from datetime import time

import pytest
import shapely

from crowdmodel.errors import NotFoundError
from crowdmodel.instants import NEVER
from crowdmodel.venue.opening_hours import OpeningHours
from crowdmodel.venue.plan import Closure, Coordinates, CrowdType, Partition
from graphstore.writing import plans
from tests import building
from tests.building import at, door, flows, head_counts, room
from tests.graphstore.museum import (
    assert_same_tally,
    millis,
    museum,
    populations,
    random_reports,
    rows,
    tally_of,
)

AWKWARD = "'\"`; DROP TABLE venues; }) DETACH DELETE n // $venue ?1 %s \\u0027 駅 🚪"


def test_every_property_of_a_plan_comes_back(store, other_store, venue_id):
    hours = OpeningHours("Mo-Fr 08:00-18:00")
    lift = Partition(
        id="lift",
        level=-0.5,
        outline=shapely.box(0, 0, 0.1, 0.1).difference(shapely.box(0.01, 0.01, 0.02, 1 / 30)),
        name="Lift",
        category="elevator",
        crowd=CrowdType.QUEUE,
        area=4.5,
        capacity=8,
        length=0,
        length_per_level=3,
        speed=1.5,
        wait=20,
        seconds_per_level=3,
        step_free=False,
        staff_only=True,
        inferred=True,
        longest_stay=600,
        pass_through=False,
        names={"de": "Aufzug"},
        other_names=("Elevator",),
        ref="L1",
        keywords=("up",),
        properties={"maker": "Us"},
        opening_hours=hours,
    )
    assert all(getattr(lift, field.name) != field.default for field in fields(Partition))
    plan = building.venue(
        lift,
        door("d", None, "lift", oneway=True, step_free=False, opening_hours=hours, name="D"),
        id=venue_id,
        coordinates=Coordinates.WGS84,
        timezone="Asia/Tokyo",
        max_density=1.0,
        level_names={-0.5: "Mezzanine"},
        empty_at=time(3, 30),
        closures=(Closure(id="c", door="d", start=at(0), end=at(60.5), reason="Paint"),),
    )
    store.save_venue(plan)
    assert other_store.venue(venue_id) == plan


def test_text_stays_text(store, other_store, venue_id):
    plan = building.venue(
        room(AWKWARD, name=AWKWARD), door(AWKWARD, None, AWKWARD), id=venue_id + AWKWARD
    )
    store.save_venue(plan)
    store.add_reports(plan.id, flows((AWKWARD, 0, 3, 1)), head_counts((AWKWARD, -1, 5)))
    assert populations(other_store.follow(plan.id)) == {AWKWARD: 7}
    assert rows(other_store.flows(plan.id, door=AWKWARD)) == [(AWKWARD, 0, 3, 1)]


def test_the_longest_ids_fit(store, venue_id):
    longest = "🚪" * 256
    plan = building.venue(
        room(longest), door(longest, None, longest), id=(venue_id + longest)[:256]
    )
    store.save_venue(plan)
    assert store.add_flows(plan.id, flows((longest, 0, 3, 1))).changed == 1


@pytest.mark.parametrize("unknown", ["nowhere", "", "x" * 10_000, "\ud800", "a\0b"], ids=len)
def test_an_unknown_venue_is_not_found_and_not_created(store, unknown):
    for call in (store.venue, store.follow, store.remove_venue, store.flows):
        with pytest.raises(NotFoundError, match="there is no venue"):
            call(unknown)
    with pytest.raises(NotFoundError, match="there is no venue"):
        store.add_flows(unknown, flows(("front", 0, 1, 1)))
    assert unknown not in [venue.id for venue in store.venues()]


def test_the_list_shows_where_each_venue_stands(store, venue):
    def listed():
        return next(each for each in store.venues() if each.id == venue.id)

    before = listed()
    assert before._replace(version=0) == (venue.id, "Test", 0, NEVER, 3, 3)
    store.add_flows(venue.id, flows(("front", 10, 1, 0)))
    assert listed().data_time == millis(10)
    assert before.version < listed().version == store.follow(venue.id).version


def test_venues_never_see_each_others_data(store, venue, restart):
    twin = museum(f"{venue.id}-twin")
    store.save_venue(twin)
    reports = random_reports(venue, seed=1)
    store.add_reports(venue.id, *reports)
    assert rows(store.flows(twin.id)) == []
    store.add_reports(twin.id, *random_reports(twin, seed=2))
    store.prune(twin.id, millis(300))
    store.save_venue(museum(twin.id, without=["arch"]))
    store.remove_venue(twin.id)
    assert rows(store.flows(venue.id)) == rows(reports[0])
    assert_same_tally(restart(venue.id).tally, tally_of(venue, *reports))


def test_saving_the_same_plan_changes_nothing(store, venue):
    before = store.follow(venue.id)
    store.save_venue(museum(venue.id))
    assert store.follow(venue.id) is before


def test_a_new_plan_keeps_the_reports_of_what_remains(store, other_store, venue):
    crossings, counted = random_reports(venue, seed=3)
    store.add_reports(venue.id, crossings, counted)
    other_store.follow(venue.id)
    smaller = museum(venue.id, without=["shop", "turnstile"])
    store.save_venue(smaller)
    crossings = flows(*(row for row in rows(crossings) if row[0] != "turnstile"))
    counted = head_counts(*(row for row in rows(counted) if row[0] != "shop"))
    assert other_store.follow(venue.id).venue == smaller
    assert_same_tally(other_store.follow(venue.id).tally, tally_of(smaller, crossings, counted))

    store.save_venue(venue)
    assert rows(store.flows(venue.id)) == rows(crossings)
    assert rows(store.head_counts(venue.id)) == rows(counted)


@pytest.mark.parametrize(
    "change",
    [
        lambda plan: replace(plan, name="Renamed"),
        lambda plan: replace(plan, empty_at=time(10, 2)),
        lambda plan: replace(plan, doors=plan.doors[::-1], partitions=plan.partitions[::-1]),
        lambda plan: replace(plan, doors=(*plan.doors, door("gap", "lobby", "shop"))),
        lambda plan: replace(plan, doors=(replace(plan.doors[0], to_side="shop"), *plan.doors[1:])),
    ],
    ids=["name", "emptying", "order", "uncounted door", "moved door"],
)
def test_a_changed_plan_counts_as_if_it_had_always_been_so(store, venue, restart, change):
    crossings, _ = random_reports(venue, seed=4)
    store.add_flows(venue.id, crossings)
    store.save_venue(change(venue))
    assert_same_tally(restart(venue.id).tally, tally_of(change(venue), crossings))


def test_a_plan_is_saved_whole_or_not_at_all(store, venue, restart, monkeypatch):
    store.add_flows(venue.id, flows(("turnstile", 0, 2, 0)))
    with monkeypatch.context() as patch:
        patch.setattr(plans, "publish", lambda *_: 1 / 0)
        for plan in (museum(venue.id, without=["turnstile"]), museum(f"{venue.id}-new")):
            with pytest.raises(ZeroDivisionError):
                store.save_venue(plan)
    assert restart(venue.id).venue == venue
    assert rows(store.flows(venue.id)) == [("turnstile", 0, 2, 0)]
    assert f"{venue.id}-new" not in [each.id for each in store.venues()]


def test_a_venue_removed_and_loaded_again_starts_afresh(store, other_store, venue):
    store.add_reports(venue.id, *random_reports(venue, seed=5))
    before = other_store.follow(venue.id)
    store.remove_venue(venue.id)
    assert venue.id not in [each.id for each in store.venues()]
    store.save_venue(venue)
    after = other_store.follow(venue.id)
    assert after.version > before.version
    assert after.tally.time == NEVER
    assert rows(store.flows(venue.id)) == rows(store.head_counts(venue.id)) == []


def test_an_interrupted_removal_is_finished_by_the_next_load(store, venue, monkeypatch):
    store.add_reports(venue.id, *random_reports(venue, seed=6))
    transaction_type = store._database.run(venue.id, type, write=False, patience=0)
    with monkeypatch.context() as patch:
        patch.setattr(transaction_type, "erase_some", lambda _: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            store.remove_venue(venue.id)
    with pytest.raises(NotFoundError):
        store.follow(venue.id)
    store.save_venue(venue)
    assert rows(store.flows(venue.id)) == []


def test_a_plan_may_shrink_below_the_doors_of_one_timestamp(store, venue_id):
    doors = [door(f"d{number:02}", None, "hall") for number in range(30)]
    store.save_venue(building.venue(room("hall"), *doors, id=venue_id))
    store.add_flows(venue_id, flows(*((each.id, 0, 1, 0) for each in doors)))
    store.save_venue(building.venue(room("hall"), doors[-1], id=venue_id))
    assert populations(store.follow(venue_id)) == {"hall": 1}
