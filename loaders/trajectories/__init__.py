"""Door flows from sparse positions, as in the paper's experiments on real data."""

from loaders.trajectories.reader import read_trajectories
from loaders.trajectories.reading import TrajectoryReading

__all__ = ["TrajectoryReading", "read_trajectories"]
