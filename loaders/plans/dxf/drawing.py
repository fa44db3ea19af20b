"""What is kept of a drawing, in its own unit."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
"""As (n, 2)."""


@dataclass
class DxfLayer:
    outlines: list[Points] = field(default_factory=list)
    """Closed lines. Each ends where it began."""
    islands: list[Points] = field(default_factory=list)
    """The closed lines around the holes in its hatches."""
    lines: list[Points] = field(default_factory=list)
    hinges: list[Points] = field(default_factory=list)
    """The centre of each arc with its first point, which is how the swing of a door is drawn."""
    texts: list[tuple[str, Points]] = field(default_factory=list)


@dataclass
class DxfDrawing:
    unit: float | None = None
    """Metres, as the file states it."""
    layers: defaultdict[str, DxfLayer] = field(default_factory=lambda: defaultdict(DxfLayer))
    references: list[str] = field(default_factory=list)
    """The other drawings that it inserts, which are never opened."""
    unread: set[tuple[str, str]] = field(default_factory=set)
    """The layers and kinds of the solids and of other programs' objects, which give no lines."""
