"""OpenStreetMap's Simple Indoor Tagging: .osm, .osm.pbf, Overpass output and GeoJSON exports."""

from loaders.plans.osm.reader import is_osm, read_osm

__all__ = ["is_osm", "read_osm"]
