"""Simulated crowds whose truth is known, and the models' errors on them. See docs/accuracy.md."""
