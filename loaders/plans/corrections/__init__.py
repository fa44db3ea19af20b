"""Applying the mapping file: its settings, then its categories, and last its corrections."""

from loaders.plans.corrections.categories import recategorised
from loaders.plans.corrections.changes import corrected
from loaders.plans.corrections.settings import with_mapped_settings

__all__ = ["corrected", "recategorised", "with_mapped_settings"]
