"""Waits, intervals and alerts, at a checkpoint on the flow model."""

from dataclasses import replace

import pytest

from crowdmodel import CrowdType, Model
from tests.building import door, room, venue
from tests.fixtures.servers import wait_until
from tests.graphql_api.station import from_now, stamp

NOW = f'at: "{stamp(600)}"'


def checkpoint_plan(id):
    return venue(
        room("line", width=40, crowd=CrowdType.QUEUE),
        room("hall", 40, capacity=100),
        door("in", None, "line", 0, 5, report_interval=60, oneway=True),
        door("desk", "line", "hall", 40, 5, report_interval=60, oneway=True),
        door("out", "hall", None, 50, 5, report_interval=60, oneway=True),
        id=id,
        model=Model.FLOW,
    )


@pytest.fixture
def checkpoint(any_station):
    any_station.store.save_venue(checkpoint_plan(any_station.id))
    wait_until(lambda: any_station.ask("waitTimes(venue: $v) { known }"))
    return any_station


def queue(checkpoint, served, doors=("in", "desk", "out")):
    """For ten minutes 300 people are in the line, and so many a minute come and are served."""
    checkpoint.report_counts(stamp(0), line=300, hall=0)
    times = range(60, 601, 60)
    checkpoint.report_flows(*[(id, stamp(time), served, 0) for time in times for id in doors])


def board(checkpoint, fields, when=NOW):
    (line,) = checkpoint.ask(f"waitTimes(venue: $v, {when}) {{ {fields} }}")
    return line


def wait_series(checkpoint, fields, partition="line"):
    span = f'from: "{stamp(300)}", until: "{stamp(900)}", step: 300, asOf: "{stamp(600)}"'
    return checkpoint.ask(f'waitSeries(venue: $v, partition: "{partition}", {span}) {{ {fields} }}')


def test_the_wait_is_the_people_ahead_over_the_rate_of_service(checkpoint):
    queue(checkpoint, served=10)
    fields = "partition { id } door { id } wait moving peopleAhead serviceRate known stale"
    assert board(checkpoint, fields) == {
        "partition": {"id": "line"},
        "door": None,
        "wait": pytest.approx(1800, rel=0.1),
        "moving": True,
        "peopleAhead": pytest.approx(300, rel=0.05),
        "serviceRate": pytest.approx(10 / 60, rel=0.1),
        "known": True,
        "stale": False,
    }
    both = "wide: waitInterval { low high } narrow: waitInterval(coverage: 0.5) { low high }"
    wait, wide, narrow = board(checkpoint, f"wait {both}").values()
    assert wide["low"] < narrow["low"] < wait < narrow["high"] < wide["high"]


def test_a_queue_that_is_not_moving_says_so(checkpoint):
    queue(checkpoint, served=0)
    checkpoint.report_flows(*[(id, stamp(60), 10, 0) for id in ("in", "desk", "out")])
    standing = {"wait": None, "moving": False, "waitInterval": None}
    assert board(checkpoint, "wait moving waitInterval { low }") == standing
    assert wait_series(checkpoint, "wait moving waitInterval { low }")[:2] == [standing] * 2
    alerts = f'crowdAlerts(venue: $v, asOf: "{stamp(600)}") {{ measure status value }}'
    assert checkpoint.ask(alerts) == [{"measure": "WAIT", "status": "OVER", "value": None}]


def test_a_series_of_waits_agrees_with_the_board(checkpoint):
    queue(checkpoint, served=10)
    samples = wait_series(checkpoint, "time wait forecast")
    assert [sample["forecast"] for sample in samples] == [False, False, True]
    for sample in samples:
        when = f'at: "{sample["time"]}", asOf: "{stamp(600)}"'
        assert sample["wait"] == pytest.approx(board(checkpoint, "wait", when)["wait"], rel=0.02)
    assert [sample["wait"] for sample in wait_series(checkpoint, "wait", "hall")] == [None, 0, 0]


def test_the_papers_model_does_not_pass_off_a_long_queue_as_no_wait(checkpoint):
    checkpoint.store.save_venue(replace(checkpoint_plan(checkpoint.id), model=Model.PAPER))
    queue(checkpoint, served=10)
    unknown = {"wait": None, "known": False, "moving": True}
    assert board(checkpoint, "wait known moving") == unknown
    assert wait_series(checkpoint, "wait known moving") == [unknown] * 3


def test_a_measured_wait_wins(checkpoint):
    queue(checkpoint, served=10)
    report = f'{{partition: "line", time: "{stamp(600)}", wait: 900}}'
    checkpoint.change(f"reportWaits(venue: $v, reports: [{report}]) {{ accepted }}")
    assert board(checkpoint, "wait")["wait"] == pytest.approx(900, rel=0.05)


def test_waits_are_sent_when_they_change(checkpoint):
    with checkpoint.server.socket() as socket:
        socket.subscribe(
            "subscription($v: ID!) { waitUpdates(venue: $v) { peopleAhead } }",
            v=checkpoint.id,
        )
        assert socket.next() == [{"peopleAhead": 0}]
        checkpoint.report_counts(from_now(), line=40)
        assert socket.next() == [{"peopleAhead": pytest.approx(40, abs=2)}]


def test_a_count_has_an_interval_that_widens_ahead_also_in_a_series(checkpoint):
    queue(checkpoint, served=10)
    fields, known = "count countInterval { low high }", f'asOf: "{stamp(600)}"'
    span = f'from: "{stamp(0)}", until: "{stamp(1200)}", step: 600, {known}'
    past, now, later = checkpoint.ask(
        f'populationSeries(venue: $v, partition: "line", {span}) {{ {fields} }}'
    )
    assert past == {"count": 300, "countInterval": None}
    widths = [each["countInterval"]["high"] - each["countInterval"]["low"] for each in (now, later)]
    assert widths[0] < widths[1]
    asked = f'partitions: ["line"], at: "{stamp(1200)}", {known}'
    assert checkpoint.ask(f"populations(venue: $v, {asked}) {{ {fields} }}") == [later]
    wrong = checkpoint.error("populations(venue: $v) { countInterval(coverage: 90) { low } }")
    assert wrong.startswith("BAD_USER_INPUT: coverage must be")


def test_a_place_with_an_uncounted_exit_is_an_estimate_and_names_the_exit(checkpoint):
    plan = checkpoint_plan(checkpoint.id)
    doors = (*plan.doors[:2], replace(plan.doors[2], report_interval=None))
    checkpoint.store.save_venue(replace(plan, doors=doors))
    queue(checkpoint, served=10, doors=("in", "desk"))
    fields = "estimated populations { estimated uncountedOuterDoors { id } }"
    assert checkpoint.ask(f"heatMap(venue: $v, {NOW}) {{ {fields} }}") == {
        "estimated": [False, True],
        "populations": [
            {"estimated": False, "uncountedOuterDoors": []},
            {"estimated": True, "uncountedOuterDoors": [{"id": "out"}]},
        ],
    }


def test_an_event_is_in_the_forecast_whatever_the_as_of(checkpoint):
    queue(checkpoint, served=10)
    later = f'at: "{stamp(960)}", asOf: "{stamp(300)}"'
    before = checkpoint.count("line", later)
    coach = f'{{time: "{stamp(780)}", partition: "line", kind: "arrival", people: 200}}'
    checkpoint.change(f"addEvents(venue: $v, events: [{coach}]) {{ id }}")
    assert checkpoint.count("line", later) > before + 50


def test_an_alert_does_not_flicker_for_a_subscriber_or_for_one_who_polls(checkpoint):
    alerts = "crowdAlerts(venue: $v, load: 1, within: 0) { partition { id } status }"
    over = [{"partition": {"id": "hall"}, "status": "OVER"}]
    with checkpoint.server.socket() as socket:
        socket.subscribe(f"subscription($v: ID!) {{ {alerts} }}", v=checkpoint.id)
        assert socket.next() == []
        checkpoint.report_counts(from_now(), hall=102)
        assert socket.next() == over
        for people in (98, 101, 97):
            checkpoint.report_counts(from_now(), hall=people)
            assert checkpoint.ask(alerts) == over
        checkpoint.report_counts(from_now(), hall=20)
        assert socket.next() == [{"partition": {"id": "hall"}, "status": "EASING"}]


@pytest.mark.parametrize("wrong", ["within: -1", "within: 1e300", "load: 0", "confidence: 50"])
def test_an_impossible_alert_is_refused_by_name(any_station, wrong):
    refusal = any_station.error(f"crowdAlerts(venue: $v, {wrong}) {{ key }}")
    assert refusal.startswith("BAD_USER_INPUT")
    assert wrong.partition(":")[0] in refusal
