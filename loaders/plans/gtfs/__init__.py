"""One station of a GTFS feed with pathways, as a folder or a zip."""

from loaders.plans.gtfs.reader import read_gtfs

__all__ = ["read_gtfs"]
