"""Turns, languages, points of interest, snapping and closed doors."""

import re
from dataclasses import replace

from playwright.sync_api import expect

from crowdmodel.instants import MINUTE, to_datetime
from crowdmodel.venue.plan import Closure, Point, PointOfInterest
from tests.graphql_api.map.museum import MARKUP, PARTS, TRIP, search

CASH = PointOfInterest(
    id="cash",
    name="Cash machine",
    category="atm",
    position=Point(6, 14, 0),
    properties={"fee": MARKUP},
)


def test_a_step_has_its_turn_and_is_marked_on_the_plan(museum):
    page = museum.open(**{"from": "point:2,2,0", "to": "point:18,-2,0"})
    steps = page.locator("#directions button")
    steps.first.click()
    expect(steps.first).to_have_attribute("aria-current", "step")
    marked, whole = (page.locator(f"#lines {each}") for each in (".marked-step", ".chosen .line"))
    assert (
        0
        < marked.evaluate("line => line.getTotalLength()")
        < whole.evaluate("line => line.getTotalLength()")
    )
    page.get_by_role("radio", name="Shortest").check()
    search(page, "Destination", "galerie")
    expect(marked).to_have_count(0)


def test_the_language_changes_directions_and_names(museum):
    museum.build(replace(PARTS[0], names={"de": "Eingangshalle"}), *PARTS[1:])
    page = museum.open(**TRIP)
    expect(page.locator("#directions")).to_contain_text(re.compile("stairs", re.I))
    page.get_by_label("Language of names").select_option(label="Deutsch")
    expect(page.locator("#directions")).to_contain_text(re.compile("Ziel|erreich|ankommen", re.I))
    expect(page.get_by_role("combobox", name="Start")).to_have_value("Eingangshalle")
    expect(page.locator("#labels")).to_contain_text("Eingangshalle")


def test_a_point_of_interest_is_drawn_found_and_walked_to(museum):
    museum.build(*PARTS, points_of_interest=(CASH,))
    page = museum.open(**{"from": "partition:lobby"})
    page.locator(".poi").click()
    expect(page.locator("#details h2")).to_have_text("Cash machine")
    expect(page.locator("#details")).to_contain_text(f"fee: {MARKUP}")
    search(page, "Destination", "cash machnie")
    expect(page.locator("#directions li").last).to_contain_text("Cash machine")
    page.wait_for_url(re.compile("to=poi:cash"))


def test_a_pin_beside_the_floor_is_snapped_to_it(museum):
    page = museum.open(**{"from": "point:30,23,0", "to": "partition:lobby"})
    expect(page.locator("#trip-notice")).to_contain_text("Pin A is 3 m from the nearest floor")
    expect(page.locator("#lines .snap")).to_have_count(1)


def test_a_closed_door_says_why_and_can_be_waited_for(museum):
    opens = to_datetime(museum.now + 10 * MINUTE)
    museum.store.add_closure(museum.id, Closure(id="c", door="coats", end=opens, reason="Cleaning"))
    page = museum.open(**TRIP | {"to": "partition:cloakroom"})
    expect(page.locator("#trip-notice")).to_contain_text(
        re.compile(f"Lobby – Cloakroom is closed until .*{opens:%H:%M}: Cleaning")
    )
    page.get_by_role("button", name="Wait for it").click()
    expect(page.locator(".fastest .duration")).to_contain_text(re.compile("^(8|9|10) min"))
    expect(page.get_by_label("Wait at doors")).to_have_value("3600")
