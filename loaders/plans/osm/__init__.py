"""OpenStreetMap's Simple Indoor Tagging: .osm, .osm.pbf, Overpass output and GeoJSON exports."""

from loaders.plans.osm.reader import read_osm

__all__ = ["read_osm"]
