"""CAD drawings in DXF. It imports nothing, so that `parsing` starts quickly."""
