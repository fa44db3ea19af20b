"""The Cypher in docs/neo4j.md, on the demo, against what the API answers."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from crowdmodel.crowd import Crowd
from crowdmodel.instants import MINUTE, to_datetime, to_millis
from loaders.generated.demo import demo_reports, demo_venue
from tests.fixtures.stores import open_from
from tests.graphstore.museum import millis
from tests.graphstore.neo4j.conftest import analyst

PAGE = (Path(__file__).parents[3] / "docs" / "neo4j.md").read_text()
EXAMPLES = re.findall(r"```cypher\n(.*?)```", PAGE, re.DOTALL)
VENUE = replace(demo_venue(), id="documented-demo")
END = millis(0)

COUNT = """query($venue: ID!, $at: DateTime!, $end: DateTime!) {
  populations(venue: $venue, at: $at, asOf: $end, partitions: ["security-a"]) { count } }"""
WAITS = """query($venue: ID!, $at: DateTime!) {
  waitTimes(venue: $venue, at: $at, asOf: $at) { partition { name } door { id } wait } }"""


@pytest.fixture(scope="module")
def cypher(neo4j_server):
    patient = neo4j_server.environment | {"CROWDPATH_STORE_TIMEOUT": "60"}
    with open_from(patient) as store, analyst(neo4j_server) as cypher:
        store.save_venue(VENUE)
        store.add_reports(VENUE.id, *demo_reports(END))
        store.show_outlook(Crowd(store.follow(VENUE.id).tally))
        yield lambda text: cypher(text.replace("'demo'", repr(VENUE.id)))
        store.remove_venue(VENUE.id)


@pytest.fixture
def api(cypher, server_on_neo4j):
    def ask(query, **times):
        times = {name: to_datetime(time).isoformat() for name, time in times.items()}
        (answer,) = server_on_neo4j.query(query, venue=VENUE.id, **times).values()
        return answer

    return ask


def example_with(text):
    (example,) = [each for each in EXAMPLES if text in each]
    return example


@pytest.mark.parametrize("example", EXAMPLES, ids=range(len(EXAMPLES)))
def test_every_example_answers(cypher, example):
    rows = cypher(example)
    assert rows
    # The demo has no last week.
    assert None not in (rows[0][:-1] if "lastWeek" in example else rows[0])


def test_the_busiest_hours_agree_with_the_api(cypher, api):
    first = "MATCH (s:PopulationSample {venue: 'demo', partition: 'security-a'}) RETURN min(s.time)"
    minutes = range(to_millis(cypher(first)[0][0].to_native()), END, MINUTE)
    people = [api(COUNT, at=at, end=END)[0]["count"] for at in minutes]
    ((_, mean, peak),) = cypher(example_with("AS hour"))
    assert mean == pytest.approx(np.mean(people), abs=0.06)
    assert peak == pytest.approx(max(people), abs=0.51)


def test_the_queues_agree_with_the_api(cypher, api):
    waits = {w["partition"]["name"]: w["wait"] for w in api(WAITS, at=END) if not w["door"]}
    queues = cypher(example_with("AS soon"))
    assert {queue: minutes for queue, minutes, *_ in queues} == pytest.approx(
        {queue: seconds / 60 for queue, seconds in waits.items()}, abs=0.06
    )
    forecast = cypher("MATCH (p:Partition {venue: 'demo', id: 'security-a'}) RETURN p.forecast15")
    assert forecast[0][0] == pytest.approx(api(COUNT, at=END + 15 * MINUTE, end=END)[0]["count"])
