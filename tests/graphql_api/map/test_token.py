from playwright.sync_api import expect

from tests.building import door, room
from tests.fixtures.stores import open_from
from tests.graphql_api.map.museum import PARTS, Museum, expect_look, shape


def test_the_map_asks_for_a_token_and_shows_what_that_may_see(guarded_server, visit, venue_id):
    with open_from(guarded_server.environment) as store:
        museum = Museum(venue_id, store, guarded_server, visit)
        office = room("office", 20, -10, staff_only=True), door("o", "lobby", "office", 22, 0)
        museum.build(*PARTS, *office)
        museum.count("lobby", 800)
    page = visit(guarded_server, venue=venue_id)
    for token, reason in [("guess", "needs a token"), ("new-reader", "does not know that token")]:
        expect(page.get_by_role("dialog")).to_contain_text(reason)
        page.get_by_label("Token", exact=True).fill(token)
        page.keyboard.press("Enter")
    expect_look(page, "lobby", "shade-3")  # Which only the subscription tells.
    expect(shape(page, "office")).to_have_count(0)

    page.goto(f"{page.url}#token=staff")
    expect(shape(page, "office")).to_be_visible()
    assert "token" not in page.url
    page.reload()
    expect(shape(page, "office")).to_be_visible()

    page.get_by_role("button", name="Access token").click()
    page.get_by_role("button", name="Forget token").click()
    expect(page.get_by_role("dialog")).to_contain_text("needs a token")
