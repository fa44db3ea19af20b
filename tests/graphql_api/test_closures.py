from tests.graphql_api.station import ACROSS, EAST, stamp


def test_a_closure_turns_routes_away_until_it_is_removed(station):
    id = station.close('door: "n2", reason: "Wet floor"')
    assert station.path() == "s1 → s2"
    closures = "closures { id door { id } partition { id } from until reason }"
    assert station.ask(f"venue(id: $v) {{ {closures} }}")["closures"] == [
        {
            "id": id,
            "door": {"id": "n2"},
            "partition": None,
            "from": None,
            "until": None,
            "reason": "Wet floor",
        }
    ]
    assert station.change(f'removeClosure(venue: $v, id: "{id}")') == id
    assert station.path() == "n1 → n2"
    assert station.error(f'removeClosure(venue: $v, id: "{id}")', "mutation").startswith(
        "NOT_FOUND"
    )


def test_a_closure_is_judged_when_the_walker_gets_there(any_station):
    any_station.close(f'door: "n2", from: "{stamp(60)}", until: "9999-12-31T23:59:59Z"')
    assert any_station.path(f'{ACROSS}, departAt: "{stamp(0)}"') == "n1 → n2"
    assert any_station.path(f'{ACROSS}, departAt: "{stamp(50)}"') == "s1 → s2"


def test_a_closed_lift_leaves_no_step_free_way_and_shows_on_the_heat_map(any_station):
    any_station.close('partition: "lift"')
    trip = f'from: {EAST}, to: {{partition: "gallery"}}, walker: {{stepFree: true}}'
    assert any_station.path(trip) in ("CLOSED", "NO_STEP_FREE_ROUTE")
    heat = any_station.ask("heatMap(venue: $v) { partitionIds closed }")
    assert [id for id, closed in zip(*heat.values(), strict=True) if closed] == ["lift"]


def test_a_closure_with_an_id_can_be_sent_again(station):
    station.close('id: "works", door: "n1"')
    station.close('id: "works", door: "s1"')
    assert station.ask("venue(id: $v) { closures { door { id } } }") == {
        "closures": [{"door": {"id": "s1"}}]
    }


def test_a_bad_closure_is_refused(any_station):
    def error(closure):
        field = f"addClosure(venue: $v, closure: {{{closure}}}) {{ id }}"
        return any_station.error(field, "mutation").partition(":")[0]

    assert error('door: "nowhere"') == "NOT_FOUND"
    assert error('door: "n1", partition: "hall"') == "BAD_USER_INPUT"
    assert error('reason: "of nothing"') == "BAD_USER_INPUT"
    assert error(f'door: "n1", from: "{stamp(9)}", until: "{stamp(1)}"') == "BAD_USER_INPUT"
    assert any_station.ask("venue(id: $v) { closures { id } }") == {"closures": []}
