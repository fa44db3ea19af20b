"""Opening a store. Nothing is touched until its first use."""

from pathlib import Path

from graphstore.sqlite.database import SqliteDatabase
from graphstore.store import Store

DEFAULT_TIMEOUT = 4.0
"""Seconds to wait for any one answer, or for another writer."""


def open_sqlite(path: Path | str, *, timeout: float = DEFAULT_TIMEOUT) -> Store:
    return Store(SqliteDatabase(Path(path), timeout))


def open_neo4j(
    uri: str,
    *,
    username: str = "neo4j",
    password: str | None = None,
    database: str | None = None,
    trusted_certificate: Path | None = None,
    timeout: float = DEFAULT_TIMEOUT,
) -> Store:
    """`neo4j://` routes within a cluster, and `+s` after the scheme adds TLS."""
    # The driver takes a third of a second to import, which the embedded store is spared.
    from graphstore.neo4j.connection import Neo4jConnection
    from graphstore.neo4j.database import Neo4jDatabase

    credentials = None if password is None else (username, password)
    return Store(
        Neo4jDatabase(Neo4jConnection(uri, credentials, database, trusted_certificate, timeout))
    )
