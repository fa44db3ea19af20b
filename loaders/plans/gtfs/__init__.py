"""One station of a GTFS feed with pathways, as a folder or a zip."""

from loaders.plans.gtfs.reader import is_gtfs, read_gtfs

__all__ = ["is_gtfs", "read_gtfs"]
