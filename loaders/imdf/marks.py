"""Some tools stamp one attribute on every feature. Believing it would empty the venue."""

from collections.abc import Callable

from loaders.imdf.archive import Feature
from loaders.notes import Notes

_MOST_BELIEVABLE_SHARE = 0.9


def believable(
    features: list[Feature], is_marked: Callable[[Feature], bool], claim: str, notes: Notes
) -> set[str]:
    """The ids of the marked features, or none if nearly all are marked."""
    marked = [feature.id for feature in features if is_marked(feature)]
    if len(marked) <= _MOST_BELIEVABLE_SHARE * len(features):
        return set(marked)
    notes.warn(f"{len(marked):,} of {len(features):,} {claim}, which is ignored as a mistake")
    return set()
