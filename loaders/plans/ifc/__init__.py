"""Building models in IFC 2x3 and 4. It imports nothing, so that `parsing` starts quickly."""
