"""Scores forecasts on a venue's own history. Each sees only the reports before it."""

from crowdmodel.backtest.crowds import Comparison, Subject, backtest_crowds
from crowdmodel.backtest.doors import Score, Scorecard, backtest, spread_times

__all__ = [
    "Comparison",
    "Score",
    "Scorecard",
    "Subject",
    "backtest",
    "backtest_crowds",
    "spread_times",
]
