"""For plans that draw their walls, as models and drawings do: floors, gaps and doorways.

All of it works on one level, in metres.
"""
