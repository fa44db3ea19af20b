"""The experiments of *Towards Crowd-aware Indoor Path Planning*, repeated on this code."""
