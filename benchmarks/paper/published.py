"""The figures in the paper's two comparison tables: Java on a 2.3 GHz Core i5."""

from typing import NamedTuple


class Published(NamedTuple):
    milliseconds: float
    kilobytes: float
    hit_percent: float
    relative_error: float


SYNTHETIC = {
    "FPQ": Published(584, 115, 98, 4.37e-8),
    "FPQ-G": Published(585, 112, 98, 4.37e-8),
    "FPQ-PP": Published(208, 111, 98, 4.37e-8),
    "FPQ-NT": Published(25, 12, 95, 8.09e-8),
    "FPQ-GTG": Published(2857, 278, 98, 4.37e-8),
    "FPQ-A": Published(189, 14, 94, 0.1233),
    "LCPQ": Published(446, 182, 83, 0.0128),
    "LCPQ-G": Published(461, 192, 83, 0.0128),
    "LCPQ-PP": Published(131, 144, 83, 0.0129),
    "LCPQ-NT": Published(20, 7, 60, 0.1113),
    "LCPQ-GTG": Published(2532, 257, 83, 0.0128),
    "LCPQ-A": Published(163, 8, 87, 0.1256),
}

MALL_PARTITIONS = 977
"""By which a folder is known to hold the paper's mall."""

MALL = {
    "FPQ": Published(1900, 367, 99, 1.86e-15),
    "FPQ-G": Published(1997, 393, 99, 1.86e-15),
    "FPQ-PP": Published(67, 61, 99, 1.86e-15),
    "FPQ-NT": Published(11, 1, 98, 4.38e-14),
    "FPQ-GTG": Published(25559, 669, 99, 1.86e-15),
    "FPQ-A": Published(53, 2, 98, 0.1492),
    "LCPQ": Published(992, 307, 88, 0.0546),
    "LCPQ-G": Published(1047, 341, 88, 0.0546),
    "LCPQ-PP": Published(28, 30, 88, 0.0546),
    "LCPQ-NT": Published(10, 1, 67, 0.6606),
    "LCPQ-GTG": Published(13895, 568, 88, 0.0546),
    "LCPQ-A": Published(45, 2, 90, 0.062),
}
