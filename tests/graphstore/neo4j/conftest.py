from contextlib import contextmanager

import neo4j
import pytest


@contextmanager
def analyst(server):
    """Runs Cypher as a person in Neo4j Browser would, and gives rows as lists."""
    with neo4j.GraphDatabase.driver(server.uri, auth=("neo4j", server.password)) as driver:
        yield lambda cypher, **values: [
            record.values() for record in driver.execute_query(cypher, values).records
        ]


@pytest.fixture
def store_env(neo4j_env):
    return neo4j_env


@pytest.fixture
def cypher(neo4j_server, venue_id):
    with analyst(neo4j_server) as run:
        yield lambda text: run(text, venue=venue_id)
