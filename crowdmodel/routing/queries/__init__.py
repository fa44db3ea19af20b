"""Answers that take several runs of the planner: alternatives, departures, and why not."""
