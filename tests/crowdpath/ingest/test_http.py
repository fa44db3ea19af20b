"""`crowdpath ingest http` as a process."""

import json
import ssl
import tomllib
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

import httpx
import pytest

from crowdmodel.instants import now
from crowdpath.cli import main
from tests.building import at
from tests.certificates import make_certificate
from tests.crowdpath.ingest.devices import (
    PAGE,
    SAMPLES,
    Sample,
    counter,
    expected_of,
    prepare,
    stored_in,
    write_devices,
)
from tests.crowdpath.ingest.processes import held_by_another_writer
from tests.fixtures.servers import PATIENCE, TOKEN, wait_until
from tests.graphstore.museum import museum, populations, rows

REPORT = {"time": at(0).isoformat(), "in": 4}
FRONT = "/crowdpath/m/flows/front"


def test_samples_give_their_counts_also_when_sent_twice(
    webhook, store, store_env, venue_id, tmp_path
):
    samples = [each for each in SAMPLES if each.name not in ("frigate", "home-assistant-esphome")]
    running = webhook(store_env, "--devices", prepare(samples, store, venue_id, tmp_path))
    started = now()
    with running.client() as http:
        for _ in range(2):
            for sample in samples:
                for topic, body in sample.messages:
                    rest = "second" if sample.is_named_by_path else topic or ""
                    answer = http.post(f"/{sample.format}/{rest.lstrip('/')}", content=body)
                    assert answer.status_code == 200, (sample.name, answer.text)
            assert stored_in(store, venue_id, started) == expected_of(samples)
    assert running.stop() == 0
    assert "example" not in running.log


def test_what_each_request_is_answered(webhook, sqlite_store, sqlite_env, tmp_path):
    sqlite_store.save_venue(museum("m"))
    xl = counter(format="terabee-xl", device="a", venue="m", door="arch")
    certificate, key = make_certificate(tmp_path / "tls")
    flags = "--devices", write_devices(tmp_path, xl), "--certificate", certificate, "--key", key
    running = webhook(sqlite_env | {"CROWDPATH_STORE_TIMEOUT": "0.2"}, *flags)
    login = {"device_id": "a", "password": "s3cret"}
    stranger = json.dumps({"device_id": "b", "count_in": 1})
    with running.client(verify=ssl.create_default_context(cafile=certificate)) as http:
        for header in ("", "Bearer wrong", f"Basic {TOKEN}", f"Digest {TOKEN}", "Basic ä".encode()):
            refused = http.post(FRONT, json=REPORT, headers={"Authorization": header})
            assert (refused.status_code, refused.headers["www-authenticate"][:5]) == (401, "Basic")
        for path, body, status, text in [
            ("/xovis", '{"status_data": {}}', 200, "ignored"),
            ("/terabee-xl", json.dumps(login), 200, "ignored"),
            ("/terabee-xl", json.dumps(login | {"count_in": login}), 400, '"in" must be a number'),
            ("/terabee-xl", json.dumps(login)[:-1], 400, "not JSON"),
            ("/xovis", "{}", 400, 'must be JSON with "logics_data"'),
            ("/xovsi", "{}", 404, "start with a format: crowdpath, xovis"),
            ("/crowdpath/m", "{}", 404, "/crowdpath/VENUE/flows"),
            ("/xovis", "[" * 65 + "]" * 65, 413, "64 levels"),
            ("/xovis", " " * 1_000_001, 413, "1,000,000 bytes"),
            ("/xovis", iter([b" " * 600_000] * 2), 413, "1,000,000 bytes"),
            *[("/terabee-xl", stranger, 422, "'b' is not in the devices file")] * 2,
            ("/crowdpath/m/flows/hatch", json.dumps(REPORT), 422, "no door 'hatch'"),
        ]:
            answer = http.post(path, content=body)
            assert (answer.status_code, text in answer.text) == (status, True), answer.text
        assert http.get("/xovis").status_code == 405
        assert http.get("/healthz", headers={"Authorization": ""}).status_code == 200
        with held_by_another_writer(sqlite_env):
            assert http.post(FRONT, json=REPORT).status_code == 503
        assert rows(sqlite_store.flows("m")) == []
        upgrade = {"Connection": "Upgrade, HTTP2-Settings", "Upgrade": "h2c", "HTTP2-Settings": ""}
        assert (
            http.post(FRONT, json=REPORT, auth=("any", TOKEN), headers=upgrade).text == "stored\n"
        )
    assert rows(sqlite_store.flows("m")) == [("front", 0, 4)]
    assert running.stop() == 0
    assert running.log.count("'b' is not in the devices file") == 1
    assert running.log.count("from '127.0.0.1': its token is wrong") == 1
    assert "unknown: 2, wrong token: 4" in running.log
    assert "s3cret" not in running.log
    assert TOKEN not in running.log


def test_a_kill_loses_no_person_who_was_acknowledged(webhook, sqlite_store, sqlite_env):
    sqlite_store.save_venue(museum("m"))
    people, acknowledged, unanswered = count(), [], []

    def push(running):
        with running.client() as http:
            for person in people:
                try:
                    http.post(FRONT, json=REPORT | {"in": 1, "person": person}).raise_for_status()
                except httpx.TransportError:
                    unanswered.append(person)
                    return
                acknowledged.append(person)

    first = webhook(sqlite_env).await_log("listening")
    with ThreadPoolExecutor(4) as devices:
        pushing = [devices.submit(push, first) for _ in range(4)]
        try:
            wait_until(lambda: len(acknowledged) > 40)
        finally:
            first.kill()
    assert [each.exception() for each in pushing] == [None] * 4
    assert populations(sqlite_store.follow("m"))["lobby"] >= len(acknowledged)

    with webhook(sqlite_env).client() as http:
        for person in unanswered + acknowledged[-5:]:
            http.post(FRONT, json=REPORT | {"in": 1, "person": person}).raise_for_status()
    assert rows(sqlite_store.flows("m")) == [("front", 0, len(acknowledged) + len(unanswered))]


def test_discovery_prints_each_channel_once_and_stores_nothing(webhook, sqlite_env):
    running = webhook(sqlite_env, "--discover", "--venue", "m")
    odd = 'a"\\\x1b[2J\n[[counter]]😀'
    with running.client() as http:
        for _, body in Sample("xovis-fw5-logics").messages:
            http.post("/xovis", content=body).raise_for_status()
        http.post("/fiware", json={"id": odd, "type": "CrowdFlowObserved", "peopleCount": 1})
    assert running.stop() == 0
    xovis = {"format": "xovis", "device": "02:00:00:AA:00:01", "venue": "m"}
    assert tomllib.loads(running.output)["counter"] == [
        xovis | {"channel": "North door", "door": "DOOR", "flip": False},
        xovis | {"channel": "Lobby", "partition": "PARTITION"},
        {"format": "fiware", "device": odd, "venue": "m", "door": "DOOR", "flip": False},
    ]
    assert "\x1b" not in running.output
    assert not Path(sqlite_env["CROWDPATH_DB"]).exists()


def test_what_stops_a_start_is_named(sqlite_store, sqlite_env, tmp_path, monkeypatch, capsys):
    sqlite_store.save_venue(museum("m"))
    monkeypatch.setenv("CROWDPATH_DB", sqlite_env["CROWDPATH_DB"])
    assert main(["ingest", "http"]) == 1
    assert "set CROWDPATH_INGEST_TOKEN" in capsys.readouterr().err
    monkeypatch.setenv("CROWDPATH_INGEST_TOKEN", TOKEN)
    devices = tmp_path / "devices.toml"
    devices.write_text(counter(format="xovis", device="a", venue="m", door="hatch"))
    for flags, message in [
        (["--devices", devices], "line 2: venue 'm' has no door 'hatch'"),
        (["--certificate", devices], "cannot read a PEM certificate"),
    ]:
        assert main(["ingest", "http", "--port", "0", *map(str, flags)]) == 1
        assert message in capsys.readouterr().err


def test_a_wrong_store_that_answers_late_stops_it(webhook, sqlite_env, tmp_path):
    running = webhook(sqlite_env | {"CROWDPATH_DB": str(tmp_path / "unmounted" / "crowdpath.db")})
    with running.client() as http:
        assert http.post(FRONT, json=REPORT).status_code == 503
    (tmp_path / "unmounted").mkdir()
    assert running.process.wait(PATIENCE) == 1
    assert running.log.endswith("load it first\n")


@pytest.mark.parametrize(("source", "page"), [("http", "devices.md"), ("mqtt", "mqtt.md")])
def test_every_flag_is_documented(source, page, capsys):
    with pytest.raises(SystemExit):
        main(["ingest", source, "--help"])
    lines = capsys.readouterr().out.splitlines()
    flags = [line.split()[0] for line in lines if line.startswith("  --")]
    text = PAGE + (Path(__file__).parents[3] / "docs" / page).read_text()
    assert [flag for flag in flags if f"`{flag}" not in text] == []
    assert "--discover" in flags
