"""Our own venue file."""

from loaders.plans.venue_file.reader import read_venue
from loaders.plans.venue_file.writer import write_venue

__all__ = ["read_venue", "write_venue"]
