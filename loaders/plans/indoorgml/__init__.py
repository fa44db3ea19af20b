"""IndoorGML 1.0 (OGC 14-005): cells, and a graph of the transitions between them."""

from loaders.plans.indoorgml.reader import is_indoorgml, read_indoorgml

__all__ = ["is_indoorgml", "read_indoorgml"]
