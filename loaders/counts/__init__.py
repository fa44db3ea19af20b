"""Flow reports, head counts and events, from and to tables."""

from loaders.counts.events import read_events
from loaders.counts.reader import read_flows, read_populations
from loaders.counts.reading import CountReading, EventReading
from loaders.counts.writing import write_events, write_flows, write_populations, write_samples

__all__ = [
    "CountReading",
    "EventReading",
    "read_events",
    "read_flows",
    "read_populations",
    "write_events",
    "write_flows",
    "write_populations",
    "write_samples",
]
