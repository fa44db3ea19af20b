"""The flow model's present: populations that stay true while the counters drift."""
