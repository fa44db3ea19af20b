"""The synthetic setting of the paper's experiments, on a floor plan of our own."""

from loaders.generated.synthetic.building import synthetic_venue
from loaders.generated.synthetic.crowd import synthetic_reports

__all__ = ["synthetic_reports", "synthetic_venue"]
