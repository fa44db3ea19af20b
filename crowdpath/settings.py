"""Every setting, read from the environment."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from crowdmodel.errors import InvalidInputError
from crowdmodel.instants import SECOND, Millis
from graphstore import Store, open_neo4j, open_sqlite
from graphstore.opening import DEFAULT_TIMEOUT

_COMMAND_TIMEOUT = 300.0
"""Seconds. A command can afford to wait for a long load, its own or another's."""

_MOST_SECONDS = 7 * 24 * 3600
_SENT_AS_TEXT = (
    *("NEO4J_URI", "NEO4J_USERNAME", "NEO4J_PASSWORD", "NEO4J_DATABASE"),
    *("MQTT_USERNAME", "MQTT_PASSWORD"),
)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """A variable that is empty counts as not set."""

    neo4j_uri: str | None = field(default=None, repr=False)
    neo4j_username: str = "neo4j"
    neo4j_password: str | None = field(default=None, repr=False)
    neo4j_database: str | None = None
    neo4j_ca_file: Path | None = None
    sqlite_path: Path = Path("crowdpath.db")
    store_timeout: float | None = None
    """Seconds."""
    write_token: str | None = field(default=None, repr=False)
    read_tokens: tuple[str, ...] = field(default=(), repr=False)
    staff_tokens: tuple[str, ...] = field(default=(), repr=False)
    ingest_token: str | None = field(default=None, repr=False)
    allowed_origins: tuple[str, ...] = ()
    horizon: Millis | None = None
    forecaster: str = "auto"
    mqtt_username: str | None = None
    mqtt_password: str | None = field(default=None, repr=False)

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> Self:
        given = {name: value for name, value in environment.items() if value.strip()}
        for name in _SENT_AS_TEXT:
            if (value := given.get(name, "")).encode(errors="ignore").decode() != value:
                raise InvalidInputError(f"{name} holds bytes that are not UTF-8")
        origins = _items(given, "CROWDPATH_ALLOWED_ORIGINS")
        horizon = _seconds(given, "CROWDPATH_HORIZON")
        return cls(
            neo4j_uri=given.get("NEO4J_URI"),
            neo4j_username=given.get("NEO4J_USERNAME", cls.neo4j_username),
            neo4j_password=given.get("NEO4J_PASSWORD"),
            neo4j_database=given.get("NEO4J_DATABASE"),
            neo4j_ca_file=_path(given, "NEO4J_CA_FILE"),
            sqlite_path=_path(given, "CROWDPATH_DB") or cls.sqlite_path,
            store_timeout=_seconds(given, "CROWDPATH_STORE_TIMEOUT"),
            write_token=given.get("CROWDPATH_WRITE_TOKEN"),
            read_tokens=_tokens(given, "CROWDPATH_READ_TOKENS"),
            staff_tokens=_tokens(given, "CROWDPATH_STAFF_TOKENS"),
            ingest_token=given.get("CROWDPATH_INGEST_TOKEN"),
            allowed_origins=tuple(origin.rstrip("/") for origin in origins),
            horizon=None if horizon is None else round(horizon * SECOND),
            forecaster=given.get("CROWDPATH_FORECASTER", cls.forecaster),
            mqtt_username=given.get("MQTT_USERNAME"),
            mqtt_password=given.get("MQTT_PASSWORD"),
        )


def open_store(settings: Settings | None = None, *, serving: bool = False) -> Store:
    """Neo4j if `NEO4J_URI` is set, or else the SQLite file. A server gives up on it sooner."""
    settings = settings or Settings.from_environment()
    timeout = settings.store_timeout or (DEFAULT_TIMEOUT if serving else _COMMAND_TIMEOUT)
    if settings.neo4j_uri is None:
        return open_sqlite(settings.sqlite_path, timeout=timeout)
    return open_neo4j(
        settings.neo4j_uri,
        username=settings.neo4j_username,
        password=settings.neo4j_password,
        database=settings.neo4j_database,
        trusted_certificate=settings.neo4j_ca_file,
        timeout=timeout,
    )


def _items(given: Mapping[str, str], name: str) -> tuple[str, ...]:
    return tuple(given.get(name, "").replace(",", " ").split())


def _tokens(given: Mapping[str, str], name: str) -> tuple[str, ...]:
    tokens = _items(given, name)
    # `"$OLD,$NEW"` with both unset must not open the server to everyone.
    if name in given and not tokens:
        raise InvalidInputError(f"{name} holds commas but no token")
    if not all(token.isascii() and token.isprintable() for token in tokens):
        raise InvalidInputError(f"{name} must be printable ASCII, as an HTTP header is")
    return tokens


def _path(given: Mapping[str, str], name: str) -> Path | None:
    try:
        return Path(given[name]).expanduser() if name in given else None
    except RuntimeError:
        raise InvalidInputError(f"{name} is {given[name]!r}, but there is no such home") from None


def _seconds(given: Mapping[str, str], name: str) -> float | None:
    if name not in given:
        return None
    try:
        seconds = float(given[name])
    except ValueError:
        seconds = math.nan
    if not 0 < seconds <= _MOST_SECONDS:
        raise InvalidInputError(
            f"{name} must be a number of seconds above 0 and up to {_MOST_SECONDS:,}, "
            f"not {given[name]!r}"
        )
    return seconds
