"""Populations and flows: past, present and forecast."""
