"""GIS layers: shapefiles, GeoPackage, and GeoJSON in no particular vocabulary."""

from loaders.plans.gis.reader import read_gis
from loaders.plans.gis.sources import is_gis

__all__ = ["is_gis", "read_gis"]
