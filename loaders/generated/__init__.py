"""Venues and crowds that are made up: the demo airport and the paper's synthetic building."""
