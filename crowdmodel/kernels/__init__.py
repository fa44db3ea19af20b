"""Helpers for the loops that numba compiles. docs/architecture.md gives their rules."""

from crowdmodel.kernels.compiling import fixed_kernel, inlined, kernel
from crowdmodel.kernels.prefetching import prefetch

__all__ = ["fixed_kernel", "inlined", "kernel", "prefetch"]
