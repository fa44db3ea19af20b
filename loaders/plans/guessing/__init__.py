"""What GIS layers, models and drawings leave to convention: categories, levels and units."""
