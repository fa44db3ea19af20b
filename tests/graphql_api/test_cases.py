"""Real floor plans, loaded with the command line, against answers worked out independently."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize("name", ["airport-plain", "airport", "mall"])
def test_a_case_gets_its_expected_answers(shared, server, name, venue_id, tmp_path):
    case = shared / "cases" / name

    def load(*words):
        command = [sys.executable, "-m", "crowdpath", "load", *words]
        subprocess.run(command, env=server.environment, check=True)

    load("venue", case / "venue.geojson", "--id", venue_id, "--model", "paper")
    for kind in ("flows", "populations"):
        if (case / f"{kind}.csv").exists():
            load(kind, case / f"{kind}.csv", "--venue", venue_id)
    server.answer("{ venues { id } }", headers={"Cache-Control": "no-cache"})
    # The checker takes the venue's id from the case, and reads nothing else of the plan.
    (tmp_path / "venue.geojson").write_text(f'{{"venue": {{"id": "{venue_id}"}}}}')
    (tmp_path / "expected.json").symlink_to(case / "expected.json")

    command = [sys.executable, shared / "check", f"{server.url}/graphql", tmp_path]
    checked = subprocess.run(command, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr
    assert f"ok   {venue_id} SHORTEST" in checked.stdout
