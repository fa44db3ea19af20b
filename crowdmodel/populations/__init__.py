"""The present: how many people each partition holds, given the reports so far."""
