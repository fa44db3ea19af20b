import json
import re

from playwright.sync_api import expect

from tests.graphql_api.map.museum import MARKUP, TRIP, expect_level, search, shape


def test_a_trip_across_levels_is_planned_by_search(museum):
    page = museum.open()
    expect(page.locator("#trip-notice")).to_contain_text("Plan a trip")
    search(page, "Destination", "ETE")
    search(page, "Start", "lob")

    expect(page.locator(".card strong")).to_have_text(["Fastest", "Least crowded", "Shortest"])
    expect(page.locator(".fastest .distance")).to_contain_text("30 m")
    expect(page.locator("#directions")).to_contain_text("Upstairs")
    expect(page.locator("#lines .line[d^=M]")).to_have_count(3)
    expect(page.locator(".pin")).to_have_text(["A"])

    page.get_by_role("button", name="To Upstairs", exact=True).click()
    expect_level(page, "Upstairs")
    expect(page.locator(".pin")).to_have_text(["B"])
    expect(page.locator(".level-change")).to_have_text(["From Ground"])


def test_a_trip_is_planned_by_click_and_a_pin_can_be_dragged(museum):
    page = museum.open()
    page.get_by_role("button", name="Dismiss").click()
    shape(page, "lobby").click()
    page.get_by_role("button", name="Start here").click()
    shape(page, "cloakroom").click()
    page.get_by_role("button", name="End here").click()
    expect(page.get_by_role("combobox", name="Destination")).to_have_value("Cloakroom")
    expect(page.locator(".card")).to_have_count(3)

    page.locator(".pin[data-end=to]").drag_to(shape(page, "vault"))
    expect(page.get_by_role("combobox", name="Destination")).to_have_value("Point on Ground")
    expect(page.locator("#trip-notice")).to_contain_text("No route")
    expect(page.locator(".card")).to_have_count(0)


def test_step_free_takes_the_lift(museum):
    page = museum.open(**TRIP)
    expect(page.locator("#directions")).to_contain_text(re.compile("stairs", re.I))
    page.get_by_role("switch", name="Step-free").check()
    expect(page.locator("#directions")).to_contain_text(re.compile("lift", re.I))
    expect(page.locator(".fastest .distance")).to_contain_text("44 m")


def test_the_detour_limit_reins_in_the_least_crowded_route(museum):
    for partition, people in {"lobby": 0, "gallery": 0, "lift": 0, "odd": 0, "stairs": 20}.items():
        museum.count(partition, people)
    page = museum.open(**TRIP)
    expect(page.locator(".leastCrowded .distance")).to_contain_text("44 m")
    page.get_by_label("Detour limit").select_option(label="+25%")
    expect(page.locator(".leastCrowded .distance")).to_contain_text("30 m")


def test_a_name_is_text_wherever_it_shows(museum):
    page = museum.open(level=1, **{"from": "partition:gallery"})
    expect(page.locator("#labels")).to_contain_text(MARKUP)
    page.get_by_role("combobox", name="Destination").fill("onerror")
    expect(page.locator(".search").get_by_role("option")).to_contain_text([MARKUP])
    page.keyboard.press("Enter")
    expect(page.locator("#directions")).to_contain_text(MARKUP)
    shape(page, "odd").click(position={"x": 20, "y": 20})
    expect(page.locator("#details h2")).to_have_text(MARKUP)
    expect(page.locator("img[src=x]")).to_have_count(0)


def test_the_address_restores_the_view(museum):
    page = museum.open(**TRIP)
    page.get_by_role("switch").check()
    page.get_by_role("radio", name="Shortest").check()
    page.get_by_role("button", name="Upstairs", exact=True).click()
    shape(page, "odd").click()
    page.get_by_role("button", name="Zoom in").click()
    page.get_by_role("slider").fill("10")
    page.wait_for_url(re.compile("at=.*view="))
    where, time = shape(page, "odd").bounding_box(), page.locator("#time").inner_text()

    page.reload()
    expect_level(page, "Upstairs")
    expect(page.get_by_role("switch")).to_be_checked()
    expect(page.get_by_role("radio", name="Shortest")).to_be_checked()
    expect(page.locator("#details h2")).to_have_text(MARKUP)
    expect(page.locator("#time")).to_have_text(time)
    assert all(abs(at - where[side]) < 1 for side, at in shape(page, "odd").bounding_box().items())


def test_a_link_with_no_level_opens_where_its_trip_starts(museum):
    page = museum.open(**{"from": "door:arch", "to": "point:5,5,0"})
    expect(page.locator(".level-change")).to_have_text(["To Ground"])


def test_nonsense_in_the_address_is_ignored(museum):
    nonsense = {"level": "9e9", "at": "soon", "view": "1,2", "objective": "constructor", "to": "x"}
    page = museum.open(**nonsense, maxDetour="0", inspect="point:1,2,0", span="-1")
    expect_level(page, "Upstairs")
    expect(page.locator("#tense")).to_have_text("Now")
    expect(page.locator("#trip-notice")).to_contain_text("Plan a trip")


def test_a_place_that_is_gone_is_named(museum):
    page = museum.open(**TRIP | {"to": "partition:attic"})
    expect(page.locator("#trip-notice")).to_contain_text("has no partition 'attic'")


def test_show_query_gives_what_draws_the_view(museum):
    page = museum.open(**TRIP, stepFree="true")
    expect(page.locator(".card")).to_have_count(3)
    page.get_by_role("button", name="Show query").click()
    query, variables = (page.locator(f"pre.{kind}").first for kind in ("query", "variables"))
    data = museum.server.query(query.inner_text(), **json.loads(variables.inner_text()))
    assert [route["distance"] for route in data.values()] == [44, 44, 44]
    expect(page.get_by_role("dialog")).to_contain_text("subscription LiveCrowds")
