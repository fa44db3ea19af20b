"""The panel of waits, alerts and counters, and what the charts add to their lines."""

import re
from dataclasses import replace

from playwright.sync_api import expect

from crowdmodel.instants import MINUTE, to_datetime
from crowdmodel.reports.events import Event
from crowdmodel.venue.plan import Model
from tests.graphql_api.map.museum import PARTS, expect_level


def test_an_alert_appears_and_leads_to_its_place(museum):
    museum.count("gallery", 1)
    page = museum.open()
    page.get_by_text("Waits and alerts").click()
    expect(page.locator("#status")).to_contain_text("No place is over its limit")
    museum.count("gallery", 9_000)
    expect(page.locator("#alert-count")).to_have_text("1 alert")
    page.get_by_role("list", name="Alerts").get_by_role("button", name="Galerie Été").click()
    expect_level(page, "Upstairs")
    expect(page.locator("#details h2")).to_have_text("Galerie Été")


def test_a_queue_shows_its_wait_and_a_silent_counter_is_listed(museum):
    served = [replace(each, service_rate=0.1) if each.id == "coats" else each for each in PARTS]
    museum.build(*served, model=Model.FLOW)
    museum.admit_ten_a_minute(ending_minutes_ago=30)
    museum.report_wait("cloakroom", 300)
    page = museum.open(status="true", inspect="partition:cloakroom")
    expect(page.get_by_role("list", name="Waits now")).to_contain_text(
        re.compile("Cloakroom.*5 min")
    )
    expect(page.locator("#details .wait")).to_contain_text("5 min")
    expect(page.get_by_role("list", name="Counters")).to_contain_text(
        re.compile("Front door.*Silent")
    )


def test_a_chart_draws_the_interval_and_the_events(museum):
    museum.admit_ten_a_minute()
    soon = to_datetime(museum.now + 15 * MINUTE)
    events = [Event(id=id, time=soon, partition=id, kind="tour") for id in ("lobby", "gallery")]
    museum.store.add_events(museum.id, events)
    page = museum.open(inspect="partition:lobby")
    chart = page.locator("#details .chart")
    expect(chart.locator(".event")).to_have_count(2)
    band, line, event = (
        chart.locator(each).bounding_box() for each in (".band", ".forecast", ".event.here")
    )
    assert band["y"] < line["y"]
    assert 0.4 < (event["x"] - line["x"]) / line["width"] < 0.6

    page.get_by_label("Time range").select_option(label="±1 day")
    expect(chart).to_contain_text(re.compile("Mon|Tue|Wed|Thu|Fri|Sat|Sun"))
