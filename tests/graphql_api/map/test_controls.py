import pytest
from playwright.sync_api import expect

from tests.fixtures.servers import wait_until
from tests.graphql_api.map.museum import TRIP, expect_level, shape

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}


def moved(page, before):
    return wait_until(lambda: (box := shape(page, "lobby").bounding_box()) != before and box)


def test_the_mouse_pans_and_zooms_about_the_pointer(museum):
    page = museum.open()
    start = shape(page, "lobby").bounding_box()
    page.mouse.move(start["x"] + 50, start["y"] + 50)
    page.mouse.down()
    page.mouse.move(start["x"] + 130, start["y"] + 80)
    page.mouse.up()
    panned = moved(page, start)
    assert (panned["x"] - start["x"], panned["y"] - start["y"]) == pytest.approx((80, 30), abs=2)
    expect(page.locator("#details")).to_be_hidden()

    page.mouse.move(panned["x"], panned["y"])
    page.mouse.wheel(0, -200)
    zoomed = moved(page, panned)
    assert zoomed["width"] > 1.5 * panned["width"]
    assert (zoomed["x"], zoomed["y"]) == pytest.approx((panned["x"], panned["y"]), abs=4)


def test_a_trip_is_planned_by_keyboard_alone(museum):
    page = museum.open()

    def tab_to(control):
        for _ in range(40):
            page.keyboard.press("Tab")
            if control.evaluate("control => control === document.activeElement"):
                return
        pytest.fail(f"Tab never reaches {control}")

    tab_to(page.get_by_role("combobox", name="Destination"))
    page.keyboard.type("galerie")
    page.keyboard.press("Enter")
    expect_level(page, "Upstairs")
    tab_to(page.get_by_role("button", name="Ground"))
    page.keyboard.press("Enter")
    expect(shape(page, "lobby")).to_be_visible()

    tab_to(page.get_by_role("application"))
    before = shape(page, "lobby").bounding_box()
    page.keyboard.press("ArrowRight")
    assert moved(page, before)["x"] < before["x"]
    page.keyboard.press("Enter")
    expect(page.locator("#details h2")).to_have_text("Lobby")
    tab_to(page.get_by_role("button", name="Start here"))
    page.keyboard.press("Enter")
    expect(page.get_by_role("application")).to_be_focused()

    expect(page.locator(".card")).to_have_count(3)
    tab_to(page.get_by_role("radio", name="Fastest"))
    page.keyboard.press("ArrowDown")
    expect(page.get_by_role("radio", name="Least crowded")).to_be_checked()
    expect(page.get_by_role("radio", name="Least crowded")).to_be_focused()
    tab_to(page.locator(".level-change"))
    page.keyboard.press("Enter")
    expect_level(page, "Upstairs")


def test_a_phone_fits_the_page_and_taps_and_pinches(museum):
    page = museum.open(device=PHONE, **TRIP)
    expect(page.locator(".card")).to_have_count(3)
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["viewport"]["width"]
    shape(page, "vault").tap()
    expect(page.locator("#details h2")).to_have_text("Vault")
    page.locator("#details").get_by_role("button", name="Close").tap()

    before = shape(page, "lobby").bounding_box()
    screen = page.context.new_cdp_session(page)
    for kind, fingers in (("Start", (150, 210)), ("Move", (120, 240)), ("End", ())):
        points = [{"x": x, "y": 200, "id": finger} for finger, x in enumerate(fingers)]
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    assert moved(page, before)["width"] == pytest.approx(2 * before["width"], rel=0.05)
