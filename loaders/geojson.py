"""The public names for reading and writing a venue file."""

from loaders.plans.venue_file import read_venue, write_venue

__all__ = ["read_venue", "write_venue"]
