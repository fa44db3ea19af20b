"""`crowdpath ingest mqtt` as a process, on a real broker."""

import json

import httpx
import neo4j
import pytest

from crowdmodel.instants import now
from crowdpath.cli import main
from devtools.ports import free_port
from tests.building import at, flows
from tests.crowdpath.ingest.devices import SAMPLES, Sample, expected_of, prepare, stored_in
from tests.crowdpath.ingest.processes import held_by_another_writer
from tests.fixtures.servers import PATIENCE, wait_until
from tests.graphstore.museum import museum, populations, rows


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
        *(entering(venue_id, 30, person=person) for person in (31, 32, 33, 31)),
    )
    address = f"http://127.0.0.1:{port}"
    with httpx.Client(base_url=address, timeout=PATIENCE, trust_env=False) as http:
        wait_until(lambda: 'total{outcome="stored"} 11.0' in http.get("/metrics").text)
    running.await_log("rejected a message", times=4)
    assert populations(store.follow(venue_id))["lobby"] == 100 + 32 + 3 + 3
    assert running.stop() == 0
    for told in ("not JSON", "no door 'hatch'", "no venue 'nowhere'", "in the future"):
        assert told in running.log
    assert running.log.endswith("stopped; messages stored: 11, rejected: 4\n")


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


def test_a_message_that_always_times_out_on_neo4j_does_not_stop_the_others(
    broker, ingest, neo4j_server, neo4j_store, neo4j_env, venue_id
):
    neo4j_store.save_venue(museum(venue_id))
    # Neo4j plans the queries of a write now, and not within the short timeout.
    for seconds in (0, 10):
        neo4j_store.add_flows(venue_id, flows(("front", seconds, 1, None)))
    running = ingest(neo4j_env | {"CROWDPATH_STORE_TIMEOUT": "0.5"}).await_log("subscribed")
    login = "neo4j", neo4j_server.password
    with (
        neo4j.GraphDatabase.driver(neo4j_server.uri, auth=login) as other,
        other.session() as session,
        session.begin_transaction() as unfinished,
    ):
        # This locks the key of that one report, so its write takes longer than any timeout.
        cypher = "CREATE (:FlowReport {venue: $venue, door: 'front', time: datetime($time)})"
        unfinished.run(cypher, venue=venue_id, time=at(5).isoformat()).consume()
        broker.publish(entering(venue_id, 5, 50))
        running.await_log("set aside a message")
        broker.publish(entering(venue_id, 20))
        await_lobby(neo4j_store, venue_id, 3)
        unfinished.rollback()
    assert running.stop() == 0
    assert "gave no answer in time" in running.log.partition("set aside a message")[2]
    assert rows(neo4j_store.flows(venue_id)) == [("front", time, 1) for time in (0, 10, 20)]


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


def test_a_wrong_store_that_answers_late_loses_nothing(
    broker, ingest, sqlite_store, sqlite_env, tmp_path
):
    sqlite_store.save_venue(museum("m"))
    astray = ingest({"CROWDPATH_DB": str(tmp_path / "unmounted" / "crowdpath.db")})
    astray.await_log("subscribed")
    broker.publish(*(entering("m", second) for second in range(50)))
    astray.await_log("keeping the messages")
    (tmp_path / "unmounted").mkdir()
    assert astray.process.wait(PATIENCE) == 1
    assert astray.log.endswith("load it first\n")
    ingest(sqlite_env)
    await_lobby(sqlite_store, "m", 50)


def test_samples_give_their_counts_also_when_sent_twice(
    broker, ingest, sqlite_store, sqlite_env, tmp_path
):
    samples = [each for each in SAMPLES if not each.is_named_by_path]
    devices, started = prepare(samples, sqlite_store, "m", tmp_path), now()
    sqlite_store.save_venue(museum("last"))
    running = ingest(sqlite_env, "--devices", devices).await_log("subscribed to #")
    messages = [(topic or "any/topic", body) for each in samples for topic, body in each.messages]
    for turn in (1, 2):
        broker.publish(*messages, entering("last", turn))
        await_lobby(sqlite_store, "last", turn)
        assert stored_in(sqlite_store, "m", started) == expected_of(samples)
    assert running.stop() == 0
    assert "rejected: 0" in running.log


def test_discovery_leaves_the_sessions_messages_alone(broker, ingest, sqlite_store, sqlite_env):
    sqlite_store.save_venue(museum("m"))
    ingest(sqlite_env).await_log("subscribed").stop()
    discovering = ingest(sqlite_env, "--discover").await_log("subscribed")
    broker.publish(entering("m", 0, 7), *Sample("meraki-mv-sense").messages)
    wait_until(lambda: 'channel = "600000000000000001"' in discovering.output)
    assert discovering.stop() == 0
    assert rows(sqlite_store.flows("m")) == []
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


def test_tls_and_a_login_that_may_not_read(broker, ingest, sqlite_store, sqlite_env):
    sqlite_store.save_venue(museum("m"))
    login = sqlite_env | {"MQTT_USERNAME": broker.USERNAME, "MQTT_PASSWORD": broker.PASSWORD}
    trusting = "--ca-file", broker.certificate
    denied = ingest(login, *trusting, "--warn-after", 1, url=broker.tls_url).await_log("subscribed")
    broker.publish(entering("m", 0))
    denied.await_log("that its access list lets us read").kill()
    assert rows(sqlite_store.flows("m")) == []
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
        (["--broker", "mqtt://127.0.0.1:1", "--topic", "a/#/b"], "must be like site/+/counts"),
        (["--broker", "mqtts://127.0.0.1:1", "--ca-file", "missing.pem"], "missing.pem"),
    ],
)
def test_bad_flags_are_explained(capsys, flags, message):
    assert main(["ingest", "mqtt", *flags]) == 1
    error = capsys.readouterr().err
    assert message in error
    assert "s3cret" not in error
