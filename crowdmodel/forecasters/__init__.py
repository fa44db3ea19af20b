"""Forecasters: the count to expect of each door's coming reports."""

from crowdmodel.forecasters.best_per_door import BestPerDoor
from crowdmodel.forecasters.intervals import prediction_interval
from crowdmodel.forecasters.naming import forecaster_named
from crowdmodel.forecasters.protocol import Forecaster
from crowdmodel.forecasters.recent_mean import RecentMean
from crowdmodel.forecasters.weekly_profile import WeeklyProfile

__all__ = [
    "BestPerDoor",
    "Forecaster",
    "RecentMean",
    "WeeklyProfile",
    "forecaster_named",
    "prediction_interval",
]
