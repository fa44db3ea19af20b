"""An invented airport terminal, and simulated passengers for its door counters."""

from loaders.demo.counters import demo_reports
from loaders.demo.terminal import TELLING_TRIP, demo_venue

__all__ = ["TELLING_TRIP", "demo_reports", "demo_venue"]
