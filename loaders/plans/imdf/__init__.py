"""Indoor Mapping Data Format (OGC 20-094), as a folder or a zip."""

from loaders.plans.imdf.reader import is_imdf, read_imdf

__all__ = ["is_imdf", "read_imdf"]
