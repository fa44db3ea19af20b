"""Tables as people save them: rows, headers, numbers and times, for counts and trajectories."""
