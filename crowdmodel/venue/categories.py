"""The categories that the model gives a meaning to. A venue may use any others besides."""

import re
from functools import lru_cache

STEPPED_CATEGORIES = frozenset({"stairs", "escalator"})
"""Partitions that are not step-free, unless they say otherwise."""

CONVEYED_CATEGORIES = frozenset({"escalator", "elevator", "movingwalkway"})
"""Partitions whose `speed` is a machine's, and so the same for every walker."""

TOILET_CATEGORIES = frozenset({"toilet", "toilets", "restroom", "restrooms", "wc"})
"""Partitions that a route does not pass through, unless they say otherwise."""

_OWN_CATEGORIES = STEPPED_CATEGORIES | CONVEYED_CATEGORIES | {"room", "corridor", "ramp"}


@lru_cache(maxsize=1024)
def category_key(category: str) -> str:
    """What two spellings of one category share: `Moving walkway` and `moving_walkway` are one."""
    return re.sub(r"[\s_-]+", "", category).casefold()


def normal_category(category: str) -> str:
    """The model's own spelling of a category that it knows. Any other stays as it was written."""
    key = category_key(category)
    return key if key in _OWN_CATEGORIES else category
