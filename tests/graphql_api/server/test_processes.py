"""What survives when processes are many, are killed, or lose their store."""

import itertools
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from datetime import datetime

import httpx
import psutil

from crowdmodel.instants import SECOND, to_millis
from crowdmodel.reports import PopulationReports
from graphstore.opening import DEFAULT_TIMEOUT
from tests.building import START
from tests.fixtures.servers import Server, wait_until
from tests.graphql_api.station import ACROSS, REPORT_COUNTS, from_now, stamp, station_on


def test_a_kill_during_ingest_loses_nothing_acknowledged(store_env, venue_id):
    acknowledged = []

    def ingest(station, door):
        with suppress(httpx.TransportError):
            for seconds in itertools.count(step=2):
                station.report_flows((door, stamp(seconds), 1), (door, stamp(seconds + 1), 1))
                acknowledged.append((door, seconds))

    with Server(store_env) as server, station_on(server, venue_id) as station:
        with ThreadPoolExecutor() as threads:
            counters = [threads.submit(ingest, station, door) for door in ("front", "c", "n1")]
            try:
                wait_until(lambda: len(acknowledged) >= 20)
            finally:
                server.process.kill()
        assert [counter.exception() for counter in counters] == [None] * 3
        stored = {
            (chunk.ids[door], (time - to_millis(START)) // SECOND)
            for chunk in station.store.flows(venue_id)
            for door, time in zip(chunk.place, chunk.time.tolist(), strict=True)
        }
    assert set(acknowledged) <= stored
    assert all((door, seconds ^ 1) in stored for door, seconds in stored), "half a batch"


def test_two_replicas_write_to_one_venue_lose_nothing_and_agree(station):
    def ingest(replica, parity):
        for seconds in range(parity, 40, 2):
            replica.report_flows(("front", stamp(seconds), 1, 0))

    with Server(station.server.environment) as other:
        replicas = [station, type(station)(other, station.store, station.id)]
        with ThreadPoolExecutor() as threads:
            list(threads.map(ingest, replicas, [0, 1]))
        wait_until(
            lambda: [each.count("lobby", f'at: "{stamp(39)}"') for each in replicas] == [40, 40]
        )
        trip = f'{ACROSS}, departAt: "{stamp(60)}"'
        assert replicas[0].route(trip) == replicas[1].route(trip)
        assert (
            len(
                {each.ask("heatMap(venue: $v) { planVersion }")["planVersion"] for each in replicas}
            )
            == 1
        )


def test_workers_show_a_write_at_once_share_metrics_and_end_with_their_supervisor(tmp_path):
    env = {"CROWDPATH_DB": str(tmp_path / "db")}
    with (
        Server(env, ["serve", "--workers", "2"]) as server,
        station_on(server, "station") as station,
    ):
        children = psutil.Process(server.process.pid).children()
        workers = [each for each in children if "spawn_main" in " ".join(each.cmdline())]
        server.http.headers["Connection"] = "close"
        wait_until(lambda: all(server.is_ready for _ in range(20)))
        for count in range(1, 11):
            station.report_counts(stamp(count), hall=count)
            for paused in workers:  # So that each of the two has to answer.
                paused.suspend()
                try:
                    assert station.count("hall") == count
                finally:
                    paused.resume()
        metrics = server.http.get("/metrics").text
        assert 'crowdpath_reports_total{kind="population",venue="station"} 10.0' in metrics
        assert 'crowdpath_request_duration_seconds_count{field="populations"} 20.0' in metrics
        server.process.kill()
        wait_until(lambda: not any(map(_is_alive, workers)))


def _is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def test_routes_outlast_a_frozen_and_a_killed_neo4j_and_all_recovers(own_neo4j_server, venue_id):
    neo4j = own_neo4j_server

    def write(north):
        reports = [{"partition": "north", "time": from_now(), "count": north}]
        answer = server.answer(REPORT_COUNTS, {"v": venue_id, "reports": reports})
        return answer["errors"][0]["extensions"]["code"] if "errors" in answer else "stored"

    with Server(neo4j.environment) as server, station_on(server, venue_id) as station:
        for fail, mend in [(neo4j.freeze, neo4j.thaw), (neo4j.kill, neo4j.start)]:
            wait_until(lambda: write(north=200) == "stored")
            wait_until(lambda: station.path() == "s1 → s2")
            ahead = PopulationReports.of([("cafe", datetime.fromisoformat(from_now(280)), 1)])
            station.store.add_populations(venue_id, ahead)  # A fast clock must not matter either.
            wait_until(lambda: station.ask("venue(id: $v) { dataTime }")["dataTime"] > from_now())
            fail()
            try:
                with ThreadPoolExecutor(20) as threads:
                    writes = [threads.submit(write, north=200) for _ in range(20)]
                    assert station.path() == "s1 → s2"
                    # Taking turns on the server's eight threads, they would need three deadlines.
                    late = wait(writes, timeout=2.5 * DEFAULT_TIMEOUT).not_done
                    assert not late, "a write waited out a deadline after another had"
                assert {each.result() for each in writes} == {"STORE_UNAVAILABLE"}
                wait_until(lambda: not server.is_ready)
                assert server.http.get("/readyz").json() == {"status": "STORE_UNAVAILABLE"}
                assert server.http.get("/healthz").is_success
                assert station.path() == "s1 → s2"
                assert {"id": venue_id} in server.query("{ venues { id } }")["venues"]
            finally:
                mend()
            wait_until(lambda: server.is_ready)
            wait_until(lambda: write(north=0) == "stored")
            wait_until(lambda: station.path() == "n1 → n2")
        assert server.log.count("the store answers again") >= 1
        for secret in (neo4j.environment["NEO4J_PASSWORD"], "MATCH", "Traceback"):
            assert secret not in server.log
