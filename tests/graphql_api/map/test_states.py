import re

import pytest
from playwright.sync_api import expect

from crowdmodel.venue.plan import Coordinates
from graphstore import open_sqlite
from tests.building import door, room, venue
from tests.fixtures.servers import Server
from tests.graphql_api.map.museum import PARTS, expect_look, shape


def test_an_empty_store_says_what_to_do_and_shows_the_first_venue_loaded(visit, tmp_path):
    file = tmp_path / "empty.db"
    with Server({"CROWDPATH_DB": str(file)}) as server, open_sqlite(file) as store:
        page = visit(server)
        expect(page.locator("#notice")).to_contain_text("crowdpath load venue")
        store.save_venue(venue(*PARTS))
        expect(shape(page, "lobby")).to_be_visible()
        expect(page.locator("#notice")).to_contain_text("No counts yet")
        page.close()


def test_an_unknown_venue_is_named_and_another_can_be_picked(museum, visit):
    page = visit(museum.server, venue="atlantis")
    expect(page.locator("#notice")).to_contain_text("There is no venue “atlantis”")
    page.get_by_role("combobox", name="Venue").select_option(museum.id)
    expect(shape(page, "lobby")).to_be_visible()


def test_a_slow_answer_shows_as_loading(museum, visit):
    held = []
    page = visit(museum.server, prepare=lambda page: page.route("**/graphql", held.append))
    expect(page.locator("#notice")).to_have_text("Loading the floor plan…")
    expect(page.get_by_role("combobox", name="Start")).to_be_disabled()
    page.unroute_all()
    expect(page.locator(".room").first).to_be_visible()


def test_a_plan_that_is_replaced_or_removed_is_followed(museum):
    page = museum.open()
    museum.build(*PARTS, room("annexe", 20, -10))
    expect(shape(page, "annexe")).to_be_visible()
    museum.store.remove_venue(museum.id)
    expect(page.locator("#notice")).to_contain_text("There is no venue")


def test_a_lost_connection_says_so_and_mends_itself(museum):
    lines, network = [], {"up": True}

    def relay(line):
        if network["up"]:
            line.connect_to_server()
            lines.append(line)
        else:
            line.close()

    museum.count("lobby", 0)
    page = museum.open(prepare=lambda page: page.route_web_socket("**/graphql", relay))
    network["up"] = False
    lines.pop().close()
    expect(page.locator("#notice")).to_contain_text("Connection lost")
    expect_look(page, "lobby", "empty stale")

    museum.count("lobby", 800)
    network["up"] = True
    expect_look(page, "lobby", "shade-3")
    expect(page.locator("#notice")).to_be_empty()


def test_a_wgs84_plan_keeps_its_proportions_with_north_up(museum):
    # At 60° north, a degree of longitude is half as long as one of latitude.
    museum.build(
        room("south", 12.5, 60, 0.0004, 0.0002),
        room("north", 12.5, 60.0002, 0.0004, 0.0002),
        door("between", "south", "north", 12.5002, 60.0002),
        coordinates=Coordinates.WGS84,
    )
    page = museum.open()
    north, south = (shape(page, id).bounding_box() for id in ("north", "south"))
    assert south["width"] == pytest.approx(south["height"], rel=0.01)
    assert north["y"] + north["height"] == pytest.approx(south["y"], abs=4)


def test_a_one_way_door_points_into_the_room_that_it_leads_to(museum):
    page = museum.open()
    outline = page.locator("#doors .one-way").get_attribute("d")
    tip, *base = [(float(x), float(y)) for x, y in re.findall(r"([-\d.]+) ([-\d.]+)", outline)]
    assert base[0][1] == pytest.approx(base[1][1], abs=0.1)
    assert tip[1] > base[0][1]  # south, into the cloakroom


def test_the_page_and_its_files_carry_a_strict_policy(sqlite_server):
    for path in ("/", "/map/main.js"):
        policy = sqlite_server.http.get(path).headers["Content-Security-Policy"]
        assert "default-src 'none'; script-src 'self'" in policy
        assert "unsafe" not in policy
    assert sqlite_server.http.get("/map/missing.js").status_code == 404
