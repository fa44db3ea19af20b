"""What becomes of decoded messages, on a real store and within this process."""

import json
import random
import re
import shlex
import sqlite3
from argparse import Namespace
from concurrent.futures import Future
from contextlib import ExitStack, closing
from queue import SimpleQueue
from threading import Event, current_thread

import pytest

from crowdmodel.instants import DAY, SECOND
from crowdpath.cli import main
from crowdpath.commands.ingest.intake import open_intake
from crowdpath.commands.ingest.outcomes import MessageOutcome, Status
from crowdpath.commands.ingest.recording import state_file
from crowdpath.settings import Settings
from graphstore import LongWriteError, Store, StoreRefusedError, StoreUnavailableError
from loaders.messages.message import Message
from loaders.messages.native import Topics
from tests.building import flows
from tests.crowdpath.ingest.devices import counter, write_devices
from tests.crowdpath.ingest.processes import held_by_another_writer
from tests.fixtures.servers import PATIENCE, wait_until
from tests.graphstore.museum import millis, museum, rows

FORMATS = "".join(
    f'[format.{kind}]\nkind = "{kind}"\ndevice = "device"\ntime = "time"\nid = "id"\n{figures}\n'
    for kind, figures in [
        *((kind, 'in = "a"\nout = "b"') for kind in ("period", "total", "person")),
        ("head-count", 'count = "a"\nwait = "b"'),
    ]
)
NOW = 3600


class Site:
    """The museum with some sensors, each given by its format, its device and more keys."""

    def __init__(self, store, environment, folder):
        self._store, self._folder, self._running = store, folder, ExitStack()
        self._settings = Settings.from_environment(environment | {"CROWDPATH_STORE_TIMEOUT": "0.1"})

    def start(self, *sensors):
        self.stop()
        tables = []
        for format_, device, *more in sensors:
            place = {"partition": "hall"} if format_ == "head-count" else {"door": "front"}
            tables += counter(format=format_, device=device, venue="m", **place | dict(*more))
        devices = write_devices(self._folder, FORMATS, *tables)
        flags = Namespace(
            devices=devices, discover=False, venue=None, state=None, metrics_port=None
        )
        opened = open_intake(flags, self._settings, Topics("crowdpath"), "mqtt", "test")
        self._intake = self._running.enter_context(opened)
        self._intake.record([])

    def stop(self):
        self._running.close()

    def results(self, *messages):
        decoded = [self._intake.decode(each) for each in messages]
        recorded = iter(
            self._intake.record([e for e in decoded if not isinstance(e, MessageOutcome)])
        )
        return [each if isinstance(each, MessageOutcome) else next(recorded) for each in decoded]

    def send(self, *messages):
        results = self.results(*messages)
        return [(e.result(PATIENCE) if isinstance(e, Future) else e).status for e in results]

    @property
    def flows(self):
        return [row[1:] for row in rows(self._store.flows("m"))]

    @property
    def head_counts(self):
        return [row[1:] for row in rows(self._store.head_counts("m"))]


@pytest.fixture
def site(sqlite_store, sqlite_env, tmp_path):
    sqlite_store.save_venue(museum("m", timezone="Europe/Berlin"))
    site = Site(sqlite_store, sqlite_env, tmp_path)
    yield site
    site.stop()


def sent(format_, body, arrival=NOW, **settings):
    return Message("", json.dumps(body).encode(), format_, arrival=millis(arrival), **settings)


def figure(format_, device, seconds, a, b=None, arrival=NOW, id=None, **settings):
    time = millis(seconds) if isinstance(seconds, int | float) else seconds
    body = {"device": device, "time": time, "a": a, "b": b, "id": id}
    return sent(format_, body, arrival, **settings)


def ours(seconds, people, door="front"):
    body = json.dumps({"time": millis(seconds), "in": people})
    return Message(f"crowdpath/m/flows/{door}", body.encode())


@pytest.mark.parametrize("seed", range(3))
def test_sensors_of_one_door_add_up_in_any_order_twice_and_across_a_restart(site, seed):
    sensors = ("period", "a"), ("period", "b", {"flip": True}), ("total", "c"), ("person", "d")
    messages = [
        *(figure("period", "a", seconds, 5, 1) for seconds in (60, 120)),
        *(figure("period", "b", seconds, 2, 30) for seconds in (60, 120)),
        *(figure("total", "c", 60 * n, 1000 + 100 * n, 500) for n in range(3)),
        *(figure("person", "d", 60, 1, 0, id=person) for person in range(3)),
    ] * 2
    random.Random(seed).shuffle(messages)
    for part in (messages[:7], messages[7:]):
        site.start(*sensors)
        assert set(site.send(*part)) == {Status.STORED}
    assert site.flows == [(60, 5 + 30 + 100 + 3, 1 + 2), (120, 5 + 30 + 100, 1 + 2)]


def test_a_shared_register_that_shows_zeros_for_a_while_adds_nobody(site):
    site.start(("total", "a"), ("total", "b"))
    totals = [900, 910, 920, *[0] * 20, 950, 960]
    for minute, total in enumerate(totals):
        site.send(figure("total", "a", 60 * minute, total))
    assert sum(people for _, people in site.flows) == 60


def test_the_zones_of_one_room_add_up_though_they_report_apart(site):
    site.start(("head-count", "a"), ("head-count", "b"))
    reports = [("a", 0, 10, 60), ("b", 5, 3), ("b", 25, 4, 90), ("a", 20, 7, 30)]
    site.send(*(figure("head-count", *each) for each in reports))
    assert site.head_counts == [(0, 10, 60), (5, 13, 60), (20, 10, 30), (25, 11, 90)]


def test_a_figure_that_a_message_leaves_out_stays_in_the_sum(site):
    site.start(("period", "a"), ("period", "b"), ("head-count", "c"), ("head-count", "d"))
    periods = [("a", 0, 5, 1), ("b", 0, 7, None), ("b", 0, None, 2)]
    counts = [("c", 0, 10), ("d", 5, 3), ("c", 10, None, 60), ("c", 10.5, 11)]
    site.send(*(figure("period", *each) for each in periods))
    site.send(*(figure("head-count", *each) for each in counts[:3]))
    assert site.flows == [(0, 5 + 7, 1 + 2)]
    assert site.head_counts[-1] == (10, 10 + 3, 60)
    site.send(figure("head-count", *counts[3]), figure("head-count", "d", 20, 4, 30))
    assert site.head_counts[-2:] == [(10, 11 + 3, 60), (20, 11 + 4, 60)]


def test_people_with_no_id_add_up_unless_the_time_tells_a_repeat(site):
    site.start(("person", "a"))
    site.send(*[figure("person", "a", 5, 1)] * 3, *[figure("person", "a", 7.25, 1)] * 2)
    assert site.flows == [(5, 3), (7.25, 1)]


def test_people_of_one_message_add_up_unless_they_have_one_id(site):
    site.start(("gate", "a"))
    passages = [{"way": "entry"}] * 3 + [{"way": "exit", "number": 7}] * 2
    message = sent("gate", {"serial": "a", "at": millis(1.5), "passages": passages})
    site.send(message, message)
    assert site.flows == [(1.5, 3, 1)]


def test_a_person_who_was_not_stored_counts_once_when_sent_again(site, sqlite_env):
    site.start(("person", "a"))
    with held_by_another_writer(sqlite_env):
        assert site.send(figure("person", "a", 5, 1)) == [Status.UNAVAILABLE]
    site.send(figure("person", "a", 5, 1))
    assert site.flows == [(5, 1)]


def test_thinning_keeps_the_last_figure(site):
    site.start(("head-count", "a"), ("total", "b", {"every": 10}))
    counts = [figure("head-count", "a", n / 5, n) for n in range(12)]
    totals = [figure("total", "b", n / 5, 100 + n) for n in range(12)]
    for _ in range(2):
        for message in counts + totals:
            site.send(message)
        assert site.head_counts == [(0, 4), (1, 9), (2, 11)]
        assert site.flows == [(0, None, None, 100), (0.2, 11, None, 111)]


@pytest.mark.parametrize(
    "clock", ["1970-01-01T00:05:00Z", "2000-01-01 00:00", 0.0 + DAY, "0001-01-01"]
)
def test_a_wrong_clock_gives_way_to_the_arrival_of_the_first_delivery(site, caplog, clock):
    site.start(("period", "a"))
    site.send(
        *(figure("period", "a", clock, n, arrival=at) for n, at in [(4, 10), (4, 15), (2, 20)])
    )
    assert site.flows == [(10, 4), (20, 2)]
    assert caplog.text.count("device 'a' has a wrong clock") == 1


def test_a_second_figure_for_one_time_is_a_correction_and_a_third_a_stopped_clock(site):
    site.start(("period", "a"))
    site.send(*(figure("period", "a", 0, n, arrival=300 * at) for at, n in enumerate([4, 5, 2, 2])))
    assert site.flows == [(0, 5), (600, 2), (900, 2)]


def test_without_a_clock_no_message_replaces_another_and_a_retained_one_is_no_news(site):
    site.start(("period", "a"))
    site.send(*(figure("period", "a", None, 3, is_retained=old) for old in (True, False, False)))
    assert site.flows == [(NOW, 3), (NOW + 0.001, 3)]


def test_a_bad_message_does_not_move_the_arrivals_of_those_before_it(site):
    site.start(("period", "a"), ("head-count", "b"))
    sensors = ("period", "a"), ("head-count", "b")
    clockless = [figure(*each, None, n, arrival=60 * n) for n in (1, 2) for each in sensors]
    site.send(*clockless, ours(0, 1, "hatch"))
    assert site.flows == site.head_counts == [(60, 1), (120, 2)]


def test_a_correction_that_waited_for_the_store_is_no_stopped_clock(site, sqlite_env):
    site.start(("period", "a"))
    site.send(figure("period", "a", 0, 4, arrival=0))
    messages = figure("period", "a", 0, 4, arrival=200), figure("period", "a", 0, 5, arrival=300)
    with held_by_another_writer(sqlite_env):
        assert site.send(*messages) == [Status.UNAVAILABLE] * 2
    site.send(*messages)
    assert site.flows == [(0, 5)]


def test_a_time_with_no_offset_is_the_venues(site):
    site.start(("period", "a"))
    site.send(figure("period", "a", "2026/03/02 11:01:00", 4))
    assert site.flows == [(60, 4)]


def test_people_told_of_in_two_ways_are_counted_in_one(site):
    def uplink(seconds, **fields):
        return sent(
            "chirpstack", {"deviceInfo": {"devEui": "a"}, "time": millis(seconds), "object": fields}
        )

    for seconds, total in [(0, 100), (600, 109)]:
        site.start(("chirpstack", "a"))
        messages = uplink(seconds, line_1_period_in=9), uplink(seconds + 2, line_1_total_in=total)
        site.send(*messages[:: -1 if seconds else 1])
    assert site.flows == [(0, 9), (600, 9)]


def test_a_bad_message_leaves_no_trace_among_good_ones(site):
    site.start()
    outcomes = site.send(ours(0, 1), ours(1, 2, "hatch"), ours(2, 3), ours(0, 4))
    assert outcomes == [Status.STORED, Status.REJECTED, Status.STORED, Status.STORED]
    assert site.flows == [(0, 4), (2, 3)]


def test_a_store_that_has_lost_its_venues_is_waited_for(site, sqlite_store):
    site.start()
    sqlite_store.remove_venue("m")
    assert site.send(ours(0, 1)) == [Status.UNAVAILABLE]


OLD = -30 * DAY / SECOND


@pytest.fixture
def on_old_reports(monkeypatch):
    """Has the store call something before it writes a report from `OLD`."""
    add_reports = Store.add_reports

    def install(trouble):
        def troubled(store, venue_id, flows, head_counts, *, quick=False, **more):
            if (flows.time == millis(OLD)).any():
                trouble(quick)
            return add_reports(store, venue_id, flows, head_counts, quick=quick, **more)

        monkeypatch.setattr(Store, "add_reports", troubled)

    return install


def test_a_late_message_holds_up_only_its_corrections_and_outlasts_a_restart(site, on_old_reports):
    writers, timed_out = SimpleQueue(), Event()

    def take_for_ever(quick):
        if quick:
            raise LongWriteError("it is late")
        writers.put(current_thread())
        timed_out.wait(PATIENCE)
        raise StoreUnavailableError("it timed out")

    site.start()
    site.send(ours(0, 1))
    on_old_reports(take_for_ever)
    late, live = site.results(ours(OLD, 70), ours(10, 2))
    first_writer = writers.get(timeout=PATIENCE)
    correction, later = site.results(ours(OLD, 7), ours(20, 3))
    assert (late.done(), correction.done()) == (False, False)
    assert live.status is later.status is Status.STORED
    assert site.flows == [(0, 1), (10, 2), (20, 3)]

    on_old_reports(lambda _: None)
    site.start()
    # Like the command, which records now and then with no message, until the store has answered.
    wait_until(lambda: not site.results() and site.flows[0] == (OLD, 7))

    # The write from before the restart knows only the 70, and must not be tried again.
    timed_out.set()
    wait_until(lambda: not first_writer.is_alive())
    assert site.flows[0] == (OLD, 7)


def test_two_processes_with_one_backlog_lose_no_message(
    site, sqlite_store, sqlite_env, tmp_path, on_old_reports
):
    """As on two brokers, with the default client id."""
    gates = SimpleQueue()

    def wait_for_the_test(quick):
        if quick:
            raise LongWriteError("it is late")
        gates.put(gate := Event())
        gate.wait(PATIENCE)

    on_old_reports(wait_for_the_test)
    site.start()
    (late,) = site.results(ours(OLD, 70))
    first = gates.get(timeout=PATIENCE)
    with ExitStack() as stack:
        other = Site(sqlite_store, sqlite_env, tmp_path)
        stack.callback(other.stop)
        other.start()
        second = gates.get(timeout=PATIENCE)
        first.set()
        late.result(PATIENCE)
        (correction,) = other.results(ours(OLD, 7))
        on_old_reports(lambda _: None)
        second.set()
        assert correction.result(PATIENCE).status is Status.STORED
    assert site.flows == [(OLD, 7)]


def test_a_start_waits_for_another_process_that_is_making_the_journal(site, tmp_path, monkeypatch):
    (tmp_path / "crowdpath-ingest").mkdir()
    with closing(sqlite3.connect(tmp_path / "crowdpath-ingest" / "journal.db")) as other:
        other.execute("BEGIN IMMEDIATE")
        monkeypatch.setattr(state_file, "sleep", lambda _: other.rollback())
        site.start()
    assert site.send(ours(0, 1)) == [Status.STORED]


def test_a_report_before_a_long_history_is_stored_from_the_backlog(site, sqlite_store):
    history = [(id_, -10 * n, 1, 1) for n in range(15_000) for id_ in ("arch", "turnstile")]
    sqlite_store.add_flows("m", flows(*history))
    site.start()
    late, live = site.results(ours(OLD, 7), ours(10, 2))
    assert late.result(PATIENCE).status is live.status is Status.STORED
    assert rows(sqlite_store.flows("m", door="front")) == [("front", OLD, 7), ("front", 10, 2)]


@pytest.mark.parametrize("error", [StoreRefusedError, StoreUnavailableError, ZeroDivisionError])
def test_a_write_that_always_fails_is_set_aside(
    site, on_old_reports, error, caplog, monkeypatch, sqlite_env
):
    def fail(_):
        raise error("it timed out")

    site.start()
    on_old_reports(fail)
    outcomes = site.send(ours(0, 1), ours(OLD, 7), ours(10, 2))
    assert outcomes == [Status.STORED, Status.SET_ASIDE, Status.STORED]
    assert site.flows == [(0, 1), (10, 2)]

    on_old_reports(lambda _: None)
    monkeypatch.setenv("CROWDPATH_DB", sqlite_env["CROWDPATH_DB"])
    command = re.search("it timed out; to try again: crowdpath (.*)", caplog.text)[1]
    assert main(shlex.split(command)) == 0
    assert site.flows[0] == (OLD, 7)
