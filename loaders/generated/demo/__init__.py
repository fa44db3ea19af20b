"""An invented airport terminal, and simulated passengers for its door counters."""

from loaders.generated.demo.counters import REPORT_INTERVAL, demo_reports
from loaders.generated.demo.terminal import DEMO_ID, TELLING_TRIP, demo_venue

__all__ = ["DEMO_ID", "REPORT_INTERVAL", "TELLING_TRIP", "demo_reports", "demo_venue"]
