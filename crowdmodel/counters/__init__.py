"""Whether a venue's counters can be trusted, and what to do about them. It serves both models."""

from crowdmodel.counters.health import CounterHealth, CounterStatus, counter_health

__all__ = ["CounterHealth", "CounterStatus", "counter_health"]
