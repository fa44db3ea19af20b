"""The steps of docs/storage.md, under a running server."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.building import flows
from tests.fixtures.servers import Server, wait_until
from tests.fixtures.stores import open_from
from tests.graphstore.museum import museum

PAGE = (Path(__file__).parents[3] / "docs" / "storage.md").read_text()
SECTION = PAGE.partition("\n## Backups")[2].partition("\n## ")[0]
STEPS = [block.splitlines() for block in re.findall(r"```sh\n(.*?)```", SECTION, re.DOTALL)]

LOBBY = """query($venue: ID!) {
  populations(venue: $venue, at: "2026-03-02T10:00:30Z", partitions: ["lobby"]) { count } }"""
REPORT = """mutation($venue: ID!) { reportFlows(venue: $venue,
  reports: [{door: "front", time: "2026-03-02T10:00:20Z", forward: 1}]) { accepted } }"""


def back_up_and_restore(environment, venue_id, run, back_up, restore):
    def add(*report):
        with open_from(environment | {"CROWDPATH_STORE_TIMEOUT": "60"}) as store:
            store.save_venue(museum(venue_id))
            store.add_flows(venue_id, flows(report))

    def serves(people):
        answer = server.answer(LOBBY, {"venue": venue_id})
        return server.is_ready and answer["data"] == {"populations": [{"count": people}]}

    add("front", 30, 5, 0)
    with Server(environment) as server:
        for step in back_up:
            run(shlex.split(step))
        add("front", 10, 70, 0)
        wait_until(lambda: serves(75))
        for step in restore:
            run(shlex.split(step))
        wait_until(lambda: serves(5))
        assert "restored from a backup" in server.log
        wait_until(lambda: "errors" not in server.answer(REPORT, {"venue": venue_id}))
        wait_until(lambda: serves(6))


@pytest.mark.skipif(not shutil.which("sqlite3"), reason="needs the sqlite3 command")
def test_sqlite(sqlite_env, venue_id, tmp_path):
    def run(words):
        subprocess.run(words, cwd=tmp_path, check=True)

    back_up_and_restore(sqlite_env, venue_id, run, *STEPS[:2])


def test_neo4j(own_neo4j_server, venue_id, tmp_path):
    def run(words):
        if words[0] == "neo4j":
            getattr(own_neo4j_server, words[1])()
        else:
            own_neo4j_server.admin(*(word.replace("backups", str(tmp_path)) for word in words[1:]))

    back_up_and_restore(own_neo4j_server.environment, venue_id, run, *STEPS[2:])
