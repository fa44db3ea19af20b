"""Apollo Client, and the reference implementations of both protocols, as outside judges."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.building import room, venue
from tests.fixtures.servers import PATIENCE
from tests.graphql_api.station import ACROSS, from_now


@pytest.fixture(scope="module")
def clients(tmp_path_factory):
    if not (shutil.which("node") and shutil.which("npm")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "NOT TESTED: Apollo, the graphql-http audits and graphql-ws need node and npm"
        )
    folder = tmp_path_factory.mktemp("clients")
    shutil.copytree(Path(__file__).with_name("clients"), folder, dirs_exist_ok=True)
    install = ["npm", "install", "--no-package-lock", "--ignore-scripts", "--no-audit", "--no-fund"]
    subprocess.run([*install, "--prefer-offline"], cwd=folder, check=True, timeout=5 * PATIENCE)
    return folder


def test_every_graphql_http_audit_passes(clients, sqlite_server):
    command = ["node", clients / "audit.js", f"{sqlite_server.url}/graphql"]
    results = json.loads(subprocess.check_output(command, timeout=PATIENCE))
    assert [result for result in results if result["status"] != "ok"] == []
    assert len(results) == 61


@pytest.mark.parametrize(
    ("field", "first", "second"),
    [
        ("populationUpdates(venue: $v) { counts }", [0] * 8, [0, 300, 0, 0, 0, 0, 0, 0]),
        (f"routeUpdates(venue: $v, {ACROSS}) {{ reason }}", "INITIAL", "BETTER_ROUTE"),
    ],
    ids=["populations", "route"],
)
def test_graphql_ws_receives_updates(clients, any_station, field, first, second):
    address = f"{any_station.server.url.replace('http', 'ws', 1)}/graphql"
    text = f"subscription($v: ID!) {{ update: {field} }}"
    command = ["node", clients / "subscribe.js", address, text, any_station.id]
    with subprocess.Popen(command, stdout=subprocess.PIPE, bufsize=0) as client:
        try:
            events = [client.stdout.readline()]
            any_station.report_counts(from_now(), north=300)
            events.append(client.communicate(timeout=PATIENCE)[0])
        finally:
            client.kill()
    assert [[*json.loads(event)["data"]["update"].values()] for event in events] == [
        [first],
        [second],
    ]


@pytest.mark.parametrize(
    ("link", "requests"),
    [
        ("plain", ["POST text", "POST text"]),
        ("batch", ["POST text,text"]),
        ("persisted", ["GET hash", "POST text", "GET hash"]),
        ("both", ["POST hash,hash", "POST text,text"]),
    ],
)
def test_apollo_is_answered_and_keeps_two_venues_apart(clients, any_station, link, requests):
    other = f"{any_station.id}-2"
    any_station.store.save_venue(venue(room("hall", name="Aula"), id=other))
    address = f"{any_station.server.url}/graphql"
    command = ["node", clients / "apollo.js", address, link, any_station.id, other]
    printed = json.loads(subprocess.check_output(command, timeout=PATIENCE))
    assert printed == {"names": ["Hall", "Aula"], "requests": requests}
