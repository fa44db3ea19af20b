import signal
import socket
import subprocess
import sys

import pytest

from tests.building import flows
from tests.fixtures.servers import PATIENCE, Server, environment_with, wait_until
from tests.graphql_api.station import station_on


def test_a_server_without_a_token_and_with_a_faulty_forecaster(tmp_path):
    env = {
        "CROWDPATH_DB": str(tmp_path / "db"),
        "CROWDPATH_WRITE_TOKEN": "",
        "CROWDPATH_HORIZON": "600",
        "CROWDPATH_FORECASTER": "tests.graphql_api.server.faulty_forecaster:Faulty",
    }
    with (
        Server(env) as server,
        station_on(server, "good") as good,
        station_on(server, "bad") as bad,
    ):
        for header in ("Bearer ", "Bearer None"):
            answer = server.answer(
                'mutation { removeVenue(id: "x") }', headers={"Authorization": header.strip()}
            )
            assert answer["errors"][0]["extensions"] == {"code": "UNAUTHENTICATED"}

        good.store.add_flows("good", flows(("front", 0, 1, 0)))
        wait_until(lambda: good.count("lobby") == 1 + 60)

        bad.store.add_flows("bad", flows(("front", 0, 500, 0)))
        answer = server.answer(
            '{ heatMap(venue: "bad") { counts } }', headers={"Cache-Control": "no-cache"}
        )
        assert answer["errors"][0]["extensions"] == {"code": "INTERNAL_SERVER_ERROR"}
        assert "RuntimeError at server/faulty_forecaster.py" in server.log
        for secret in ("MATCH", "password", "Traceback"):
            assert secret not in f"{answer} {server.log}"
        assert server.is_ready

        with server.socket() as subscriber:
            subscriber.subscribe('subscription { populationUpdates(venue: "good") { time } }')
            subscriber.next()
            server.process.send_signal(signal.SIGTERM)
            assert server.process.wait(PATIENCE) == 0


@pytest.fixture
def taken_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


@pytest.fixture
def deaf_port():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield reserved.getsockname()[1]


def failure(tmp_path, *words, **env):
    ran = subprocess.run(
        [sys.executable, "-m", "crowdpath", "serve", *words],
        env=environment_with({"CROWDPATH_DB": str(tmp_path / "db"), **env}),
        capture_output=True,
        text=True,
        timeout=PATIENCE,
    )
    assert "Traceback" not in ran.stderr
    return f"{ran.returncode} {ran.stderr.splitlines()[-1]}"


def test_a_port_in_use_is_named(tmp_path, taken_port):
    message = failure(tmp_path, "--port", str(taken_port))
    assert message.startswith(f"1 crowdpath: cannot listen on 127.0.0.1 port {taken_port}")


def test_an_unreachable_store_stops_the_start(tmp_path, deaf_port):
    neo4j = {"NEO4J_URI": f"bolt://127.0.0.1:{deaf_port}", "NEO4J_PASSWORD": "unshown"}
    message = failure(tmp_path, "--port", "0", **neo4j)
    assert message.startswith("1 crowdpath: ")
    assert "unshown" not in message


def test_a_wrong_call_is_status_2(tmp_path):
    assert failure(tmp_path, "--workers", "0").startswith("2 crowdpath serve: error")
