"""Venues and their reports, stored in Neo4j or in one SQLite file."""

from graphstore.errors import (
    LongWriteError,
    StoreFormatError,
    StoreRefusedError,
    StoreUnavailableError,
)
from graphstore.events import MOST_EVENTS
from graphstore.opening import open_neo4j, open_sqlite
from graphstore.state import Receipt, VenueState, VenueSummary
from graphstore.store import Store
from graphstore.writing.merging import MAX_CLOCK_LEAD

__all__ = [
    "MAX_CLOCK_LEAD",
    "MOST_EVENTS",
    "LongWriteError",
    "Receipt",
    "Store",
    "StoreFormatError",
    "StoreRefusedError",
    "StoreUnavailableError",
    "VenueState",
    "VenueSummary",
    "open_neo4j",
    "open_sqlite",
]
