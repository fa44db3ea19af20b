"""Populations after the data time, by the paper's model or by the flow model."""
