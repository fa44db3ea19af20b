"""Footways and steps that are drawn as lines."""
