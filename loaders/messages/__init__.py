"""Counters' live messages, decoded into reports."""
