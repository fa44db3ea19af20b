"""The floor plan: its parts, its validation, its geometry, and when its doors are closed."""

from crowdmodel.venue.venue import DEFAULT_MAX_DENSITY, OUTSIDE, Venue

__all__ = ["DEFAULT_MAX_DENSITY", "OUTSIDE", "Venue"]
