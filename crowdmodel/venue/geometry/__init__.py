"""Positions and distances inside partitions."""
