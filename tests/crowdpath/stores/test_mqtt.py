"""`crowdpath ingest mqtt` as a process, on a real broker."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing, contextmanager

import httpx
import pytest

from devtools.ports import free_port
from tests.building import at
from tests.crowdpath.stores.mosquitto import Mosquitto
from tests.fixtures.servers import PATIENCE, environment_with, wait_until
from tests.graphstore.museum import museum, populations, rows


class Ingest:
    def __init__(self, log, environment, flags):
        self._log = log
        with log.open("w") as file:
            command = [sys.executable, "-m", "crowdpath", "ingest", "mqtt", *map(str, flags)]
            self.process = subprocess.Popen(command, env=environment_with(environment), stderr=file)

    @property
    def log(self):
        return self._log.read_text()

    def await_log(self, text, times=1):
        wait_until(lambda: self.log.count(text) >= times or self.process.poll() is not None)
        assert self.log.count(text) >= times, self.log
        return self

    def stop(self):
        self.process.terminate()
        return self.process.wait(PATIENCE)

    def kill(self):
        self.process.kill()
        self.process.wait()


@pytest.fixture
def broker(tmp_path):
    program = shutil.which("mosquitto") or shutil.which("mosquitto", path="/usr/sbin")
    if not program:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Mosquitto is not installed")
    broker = Mosquitto(program, tmp_path / "mosquitto")
    broker.start()
    yield broker
    broker.stop()


@pytest.fixture
def ingest(broker, tmp_path):
    def start(environment, *flags, url=broker.url):
        process = Ingest(tmp_path / "ingest.log", environment, ["--broker", url, *flags])
        processes.callback(process.kill)
        return process

    with ExitStack() as processes:
        yield start


@contextmanager
def held_by_another_writer(sqlite_env):
    with closing(sqlite3.connect(sqlite_env["CROWDPATH_DB"])) as connection:
        connection.execute("BEGIN IMMEDIATE")
        yield


def entering(venue_id, seconds, people=1, **more):
    report = {"door": "front", "time": at(seconds).isoformat(), "forward": people, **more}
    return f"crowdpath/{venue_id}/flows", json.dumps(report)


def await_lobby(store, venue_id, people):
    wait_until(lambda: populations(store.follow(venue_id))["lobby"] == people)


def test_good_messages_are_stored_and_bad_ones_counted(broker, ingest, store, store_env, venue_id):
    store.save_venue(museum(venue_id))
    port = free_port()
    running = ingest(store_env, "--metrics-port", port).await_log("subscribed")
    head_count = json.dumps({"time": at(0).isoformat(), "count": 100})
    half_bad = f"[{entering(venue_id, 5, 50)[1]}, {entering(venue_id, 5, door='hatch')[1]}]"
    broker.publish(
        (f"crowdpath/{venue_id}/populations/lobby", head_count),
        (f"crowdpath/{venue_id}/flows", "{not json"),
        (f"crowdpath/{venue_id}/flows", half_bad),
        entering("nowhere", 0),
        entering(venue_id, 3e9),
        *(entering(venue_id, 10 + i, n, cumulative=True) for i, n in enumerate([980, 1000, 0, 12])),
        entering(venue_id, 20, 5),
        entering(venue_id, 20, 3),
    )
    with httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False) as http:
        wait_until(lambda: 'total{outcome="stored"} 7.0' in http.get("/metrics").text)
    running.await_log("rejected a message", times=4)
    assert populations(store.follow(venue_id))["lobby"] == 100 + 32 + 3
    assert running.stop() == 0
    for told in ("not JSON", "no door 'hatch'", "no venue 'nowhere'", "in the future"):
        assert told in running.log
    assert running.log.endswith("stopped; messages stored: 7, rejected: 4\n")


@pytest.mark.parametrize("protocol", ["5", "3.1.1"])
def test_nothing_is_lost_to_a_kill_before_the_store_has_it(
    broker, ingest, sqlite_store, sqlite_env, protocol
):
    sqlite_store.save_venue(museum("m"))
    hasty = sqlite_env | {"CROWDPATH_STORE_TIMEOUT": "0.1"}
    first = ingest(hasty, "--protocol", protocol).await_log("subscribed")
    with held_by_another_writer(sqlite_env):
        broker.publish(*(entering("m", second) for second in range(50)))
        first.await_log("keeping the messages").kill()
    broker.publish(entering("m", 50))
    assert rows(sqlite_store.flows("m")) == []

    second = ingest(sqlite_env, "--protocol", protocol)
    await_lobby(sqlite_store, "m", 51)
    assert second.stop() == 0

    third = ingest(sqlite_env, "--protocol", protocol)
    broker.publish(entering("m", 51))
    await_lobby(sqlite_store, "m", 52)
    third.stop()
    assert third.log.endswith("messages stored: 1, rejected: 0\n")


def test_it_outlasts_the_broker_and_the_store_being_away(broker, ingest, sqlite_store, sqlite_env):
    sqlite_store.save_venue(museum("m"))
    broker.stop()
    running = ingest(sqlite_env | {"CROWDPATH_STORE_TIMEOUT": "0.1"}, "--venue", "m")
    running.await_log("cannot reach the broker")
    broker.start()
    running.await_log("subscribed")
    with held_by_another_writer(sqlite_env):
        broker.publish(entering("m", 0), entering("other", 0))
        running.await_log("keeping the messages")
        broker.stop()
        broker.start()
        broker.publish(entering("m", 10))
    await_lobby(sqlite_store, "m", 2)
    assert "rejected" not in running.log


def test_a_start_on_the_wrong_store_loses_nothing(
    broker, ingest, sqlite_store, sqlite_env, tmp_path
):
    sqlite_store.save_venue(museum("m"))
    ingest(sqlite_env).await_log("subscribed").stop()
    broker.publish(entering("m", 0, 7))
    astray = ingest({"CROWDPATH_DB": str(tmp_path / "typo.db")})
    assert astray.process.wait(PATIENCE) == 1
    assert astray.log.endswith("typo.db; load it first\n")
    ingest(sqlite_env)
    await_lobby(sqlite_store, "m", 7)


def test_a_store_that_is_away_at_the_start_is_told_of(ingest):
    running = ingest({"NEO4J_URI": f"bolt://127.0.0.1:{free_port()}"})
    running.await_log("cannot reach Neo4j").await_log("subscribed")


@pytest.mark.parametrize("protocol", ["5", "3.1.1"])
def test_a_retained_report_does_not_undo_its_correction(
    broker, ingest, sqlite_store, sqlite_env, protocol
):
    sqlite_store.save_venue(museum("m"))
    broker.publish(entering("m", 0, 70), retain=True)
    first = ingest(sqlite_env, "--protocol", protocol)
    await_lobby(sqlite_store, "m", 70)
    broker.publish(entering("m", 0, 7))
    await_lobby(sqlite_store, "m", 7)
    first.stop()
    ingest(sqlite_env, "--protocol", protocol).await_log("subscribed")
    broker.publish(entering("m", 10))
    wait_until(lambda: len(rows(sqlite_store.flows("m"))) == 2)
    assert rows(sqlite_store.flows("m")) == [("front", 0, 7), ("front", 10, 1)]


def test_what_stops_a_start_is_named(broker, ingest, sqlite_store, sqlite_env):
    sqlite_store.save_venue(museum("m"))
    for flags, message in (
        (["--venue", "M"], "there is no venue 'M' in the SQLite file"),
        (["--metrics-port", broker.port], f"cannot serve metrics on 127.0.0.1:{broker.port}"),
    ):
        assert ingest(sqlite_env, *flags).await_log(message).process.wait(PATIENCE) == 1


def test_tls_and_a_login(broker, ingest, sqlite_store, sqlite_env):
    sqlite_store.save_venue(museum("m"))
    login = sqlite_env | {"MQTT_USERNAME": broker.USERNAME, "MQTT_PASSWORD": broker.PASSWORD}
    trusting = "--ca-file", broker.certificate
    ingest(login, *trusting, url=broker.tls_url).await_log("subscribed").kill()
    ingest(login, url=broker.tls_url).await_log("certificate verify failed").kill()

    refused = ingest(login | {"MQTT_PASSWORD": "s3cret"}, *trusting, url=broker.tls_url)
    assert refused.process.wait(PATIENCE) == 1
    assert refused.log.endswith("refused the connection: Not authorized\n")
    assert "s3cret" not in refused.log


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--broker", "http://127.0.0.1:1"], "--broker must be like"),
        (["--broker", "mqtt://127.0.0..1:1"], "--broker must be like"),
        (["--broker", "mqtt://127.0.0.1:1", "--prefix", "$share/a/b"], "must be like site/"),
        (["--broker", "mqtt://me:s3cret@127.0.0.1:1"], "takes no login"),
        (["--broker", "mqtt://127.0.0.1:1", "--prefix", "a/#"], "must be like site/counters"),
        (["--broker", "mqtts://127.0.0.1:1", "--ca-file", "missing.pem"], "missing.pem"),
    ],
)
def test_bad_flags_are_explained(crowdpath, sqlite_env, flags, message):
    result = crowdpath(sqlite_env, "ingest", "mqtt", *flags)
    assert result.status == 1
    assert message in result.err
    assert "s3cret" not in result.err
