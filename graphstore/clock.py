"""The wall clock."""

import time

from crowdmodel.instants import Millis


def now() -> Millis:
    return time.time_ns() // 1_000_000
