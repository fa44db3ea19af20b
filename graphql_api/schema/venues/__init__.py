"""Venues, their places and their closures."""
