"""Populations after the data time, from each door's expected flows."""
