import re

from playwright.sync_api import expect

from crowdmodel.venue.plan import Closure
from tests.graphql_api.map.museum import TRIP, expect_look, search, shape


def test_a_new_count_recolours_its_room_and_slows_the_route(museum):
    museum.count("lobby", 0)
    page = museum.open(**TRIP)
    expect_look(page, "lobby", "empty")
    expect(page.locator(".fastest .contact")).to_have_text(re.compile("^0 people"))
    museum.count("lobby", 800)
    expect_look(page, "lobby", "shade-3")
    expect(page.locator(".fastest .contact")).to_have_text(re.compile("^10 people"))


def test_unknown_empty_and_closed_each_look_different(museum):
    museum.count("lobby", 0)
    museum.store.add_closure(museum.id, Closure(id="repairs", partition="cloakroom"))
    page = museum.open()
    looks = {"vault": "unknown", "lobby": "empty", "cloakroom": "closed"}
    for partition, look in looks.items():
        expect_look(page, partition, look)
    fills = {shape(page, id).evaluate("room => getComputedStyle(room).fill") for id in looks}
    assert len(fills) == 3


def test_the_slider_goes_from_the_past_into_the_forecast(museum):
    museum.admit_ten_a_minute()
    page = museum.open(inspect="partition:lobby")
    people = page.locator("#details .figures strong")
    expect(people).to_have_text("200 people")

    # The slider stops at whole minutes, which lie up to one report before the museum's.
    page.get_by_role("slider").fill("-10")
    expect(page.locator("#tense")).to_contain_text("as counted")
    expect(people).to_have_text(re.compile("^(90|100) people"))
    expect_look(page, "lobby", "shade-1")

    page.get_by_role("slider").fill("30")
    expect(page.locator("#tense")).to_contain_text("forecast")
    expect(people).to_have_text(re.compile("^(490|500) people"))
    expect_look(page, "lobby", "shade-2")
    page.get_by_label("Colour by").select_option(label="People per m²")
    expect_look(page, "lobby", "shade-4")

    page.get_by_role("slider").fill("-30")
    expect(page.locator("#notice")).to_contain_text("No counts this early")
    page.get_by_role("button", name="Live").click()
    expect(people).to_have_text("200 people")


def test_a_partition_and_a_door_chart_their_history_and_forecast(museum):
    museum.admit_ten_a_minute()
    page = museum.open()
    shape(page, "lobby").click()
    chart = page.locator("#details").get_by_role("img")
    expect(chart).to_have_accessible_name(re.compile("People. At most (490|500)"))
    expect(chart.locator(".reported[d*=L], .forecast[d*=L]")).to_have_count(2)
    # Twenty of the thirty minutes were counted, and the rest is not drawn as empty.
    counted, forecast = (chart.locator(line).bounding_box() for line in (".reported", ".forecast"))
    assert 0.55 < counted["width"] / forecast["width"] < 0.8

    lobby = shape(page, "lobby").bounding_box()
    page.mouse.click(lobby["x"] + lobby["width"] * 0.75, lobby["y"] + lobby["height"])
    expect(page.locator("#details h2")).to_have_text("Front door")
    expect(chart).to_have_accessible_name(re.compile("a minute into Lobby.* At most 10\\."))
    expect(chart.locator(".reported[d*=L], .forecast[d*=L]")).to_have_count(4)


def test_stale_data_says_so_and_offers_its_time(museum):
    museum.admit_ten_a_minute(ending_minutes_ago=3 * 24 * 60)
    page = museum.open()
    expect(page.locator("#notice")).to_contain_text("Stale data")
    expect(shape(page, "lobby")).to_have_class(re.compile("stale"))
    page.get_by_role("button", name="Show that time").click()
    expect(page.locator("#tense")).to_contain_text("3 days ago")
    expect(shape(page, "lobby")).to_have_class(re.compile("shade-1"))


def test_a_door_that_last_reported_weeks_ago_has_an_empty_chart(museum):
    museum.admit_ten_a_minute(ending_minutes_ago=30 * 24 * 60)
    page = museum.open(inspect="door:front")
    expect(page.locator("#notice")).to_contain_text("Stale data")
    expect(page.locator("#details")).to_contain_text("No reports in this range")


def test_typing_is_not_disturbed_by_an_update(museum):
    page = museum.open(**TRIP)
    box = page.get_by_role("combobox", name="Start")
    expect(box).to_have_value("Lobby")
    box.fill("cloak")
    museum.count("lobby", 800)
    expect_look(page, "lobby", "shade-3")
    expect(box).to_have_value("cloak")
    search(page, "Start", "cloak")
    expect(box).to_have_value("Cloakroom")


def test_a_click_is_not_lost_to_an_update_in_its_middle(museum):
    page = museum.open(inspect="partition:lobby")
    expect(page.locator("#details")).to_contain_text("unknown")
    page.get_by_role("button", name="Start here").hover()
    page.mouse.down()
    museum.count("lobby", 800)
    expect_look(page, "lobby", "shade-3")
    page.mouse.up()
    expect(page.get_by_role("combobox", name="Start")).to_have_value("Lobby")
