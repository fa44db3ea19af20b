"""Changing a venue. Its one lock is held only for moments, so live counts never wait long.

A short write (`reports`) does everything under the lock. A long write (`long_writes`) prepares
without the lock, commits in one short transaction, and leaves a `backlog` that is worked off in
short turns. The head records the backlog, so any process can take it over after a crash.
"""
