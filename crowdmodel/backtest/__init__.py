"""Scores forecasts on a venue's own history. Each sees only the reports before it."""

from crowdmodel.backtest.crowds import Comparison, Quantity, backtest_crowds
from crowdmodel.backtest.doors import Score, Scorecard, backtest, spread_times

__all__ = [
    "Comparison",
    "Quantity",
    "Score",
    "Scorecard",
    "backtest",
    "backtest_crowds",
    "spread_times",
]
