"""One page that shows a plan as it was read, and writes corrections for what is clicked."""

from loaders.plans.preview.page import write_preview

__all__ = ["write_preview"]
