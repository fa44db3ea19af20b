"""Flow and population reports, from and to tables."""

from loaders.counts.reader import read_flows, read_populations
from loaders.counts.reading import CountReading
from loaders.counts.writing import write_flows, write_populations

__all__ = ["CountReading", "read_flows", "read_populations", "write_flows", "write_populations"]
