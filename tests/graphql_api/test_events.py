from tests.graphql_api.station import stamp

FIELDS = "id time partition { id } kind people"


def add(station, *events):
    listed = " ".join(f"{{{event}}}" for event in events)
    return station.change(f"addEvents(venue: $v, events: [{listed}]) {{ {FIELDS} }}")


def train(id, seconds, partition="lobby"):
    return f'id: "{id}", time: "{stamp(seconds)}", partition: "{partition}", kind: "arrival"'


def timetable(station, more=""):
    field = f'events(venue: $v, from: "{stamp(0)}", {more}) {{ nodes {{ id }} }}'
    return " ".join(event["id"] for event in station.ask(field)["nodes"])


def test_events_are_added_moved_and_cancelled(station):
    add(station, train("b", 600) + ", people: 80", train("a", 300), train("c", 900, "hall"))
    assert timetable(station) == "a b c"
    late = f'id: "b", time: "{stamp(1200)}"'
    assert station.change(f"moveEvent(venue: $v, {late}) {{ {FIELDS} }}") == {
        "id": "b",
        "time": stamp(1200),
        "partition": {"id": "lobby"},
        "kind": "arrival",
        "people": 80,
    }
    station.change('moveEvent(venue: $v, id: "a", partition: "hall") { id }')
    assert (timetable(station), timetable(station, 'partition: "hall"')) == ("a c b", "a c")
    assert station.change('cancelEvent(venue: $v, id: "c")') == "c"
    assert timetable(station) == "a b"


def test_a_span_includes_both_its_ends_and_comes_in_pages(any_station):
    add(any_station, *(train(id, 60 * step) for step, id in enumerate("abcde", start=-1)))
    assert timetable(any_station, f'until: "{stamp(120)}"') == "b c d"
    assert timetable(any_station, "first: 2") == "b c"


def test_an_event_with_no_id_gets_one(any_station):
    (added,) = add(any_station, f'time: "{stamp(0)}", partition: "hall", kind: "talk"')
    assert timetable(any_station) == added["id"]


def test_a_wrong_event_is_named_and_nothing_is_stored(any_station):
    def error(field):
        return any_station.error(field, "mutation")

    both = f"[{{{train('a', 0)}}}, {{{train('b', 0)}, people: -1}}]"
    refusal = error(f"addEvents(venue: $v, events: {both}) {{ id }}")
    assert refusal.startswith("BAD_USER_INPUT: the event 'b'")
    assert timetable(any_station) == ""
    assert error('moveEvent(venue: $v, id: "a") { id }').startswith("NOT_FOUND")
    assert error('cancelEvent(venue: $v, id: "a")').startswith("NOT_FOUND")
