"""Our own venue file."""

from loaders.geojson.reader import read_venue
from loaders.geojson.writer import write_venue

__all__ = ["read_venue", "write_venue"]
