"""A real Neo4j without Docker, for anyone who has Java and Maven."""

from devtools.neo4j_server.jars import CannotRunNeo4jError
from devtools.neo4j_server.server import Neo4jServer

__all__ = ["CannotRunNeo4jError", "Neo4jServer"]
