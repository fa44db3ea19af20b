"""Some tools stamp one attribute on every feature. Believing it would empty the venue."""

from collections.abc import Callable

from loaders.notes import Notes
from loaders.plans.imdf.archive import ImdfFeature

_MOST_MARKED_SHARE = 0.9


def marked_unless_nearly_all(
    features: list[ImdfFeature], is_marked: Callable[[ImdfFeature], bool], claim: str, notes: Notes
) -> set[str]:
    """The ids of the marked features, or none if nearly all are marked."""
    marked = [feature.id for feature in features if is_marked(feature)]
    if len(marked) <= _MOST_MARKED_SHARE * len(features):
        return set(marked)
    notes.warn(f"{len(marked):,} of {len(features):,} {claim}, which is ignored as a mistake")
    return set()
