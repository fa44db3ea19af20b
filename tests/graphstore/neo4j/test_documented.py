"""The Cypher in docs/neo4j.md, on the demo."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from crowdmodel.instants import MINUTE, to_millis
from loaders.generated.demo import demo_reports, demo_venue
from tests.fixtures.stores import open_from
from tests.graphstore.museum import millis, tally_of
from tests.graphstore.neo4j.conftest import analyst

PAGE = (Path(__file__).parents[3] / "docs" / "neo4j.md").read_text()
EXAMPLES = re.findall(r"```cypher\n(.*?)```", PAGE, re.DOTALL)
VENUE = replace(demo_venue(), id="documented-demo")
FLOWS, HEAD_COUNTS = demo_reports(millis(0))


def populations_at(time):
    tally = tally_of(VENUE, FLOWS.between(until=time), HEAD_COUNTS.between(until=time))
    return dict(zip(VENUE.partition_ids, tally.populations, strict=True))


@pytest.fixture(scope="module")
def ask(neo4j_server):
    """Runs the one example that holds some text."""

    def ask(text):
        (example,) = [each for each in EXAMPLES if text in each]
        return cypher(example.replace("'demo'", repr(VENUE.id)))

    patient = neo4j_server.environment | {"CROWDPATH_STORE_TIMEOUT": "60"}
    with open_from(patient) as store, analyst(neo4j_server) as cypher:
        store.save_venue(VENUE)
        store.add_reports(VENUE.id, FLOWS, HEAD_COUNTS)
        yield ask
        store.remove_venue(VENUE.id)


@pytest.mark.parametrize("example", EXAMPLES, ids=range(len(EXAMPLES)))
def test_every_example_answers(ask, example):
    rows = ask(example)
    assert rows
    assert None not in rows[0]


def test_the_series_agrees_with_the_model(ask):
    series = ask("AS steps")
    assert len(series) > 30
    for time, people in series[::7]:
        assert people == pytest.approx(populations_at(to_millis(time))["security-a"])


def test_the_past_ranking_agrees_with_the_model(ask):
    expected = populations_at(FLOWS.time.max() - 5 * MINUTE)
    ranking = ask("AS nets")
    assert [people for _, people, _ in ranking] == pytest.approx([expected[r[0]] for r in ranking])
    densest = max(
        people / area for people, area in zip(expected.values(), VENUE.areas, strict=True)
    )
    assert ranking[0][2] == pytest.approx(densest, abs=0.005)
