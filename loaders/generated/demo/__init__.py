"""An invented airport terminal, its flights, and simulated passengers for its door counters."""

from loaders.generated.demo.counters import REPORT_INTERVAL, demo_reports
from loaders.generated.demo.editions import demo_venue, demo_venue_on_the_globe
from loaders.generated.demo.flights import demo_events
from loaders.generated.demo.terminal import TELLING_TRIP, bare_terminal

__all__ = [
    "REPORT_INTERVAL",
    "TELLING_TRIP",
    "bare_terminal",
    "demo_events",
    "demo_reports",
    "demo_venue",
    "demo_venue_on_the_globe",
]
