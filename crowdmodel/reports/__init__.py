"""What counters report, and the bounded history that is kept of it."""

from crowdmodel.reports.batches import MAX_COUNT, FlowReports, PopulationReports

__all__ = ["MAX_COUNT", "FlowReports", "PopulationReports"]
