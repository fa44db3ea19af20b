"""From the name in a setting or flag to a forecaster."""

import importlib
from collections.abc import Callable, Mapping

from crowdmodel.errors import InvalidInputError
from crowdmodel.forecasters.best_per_door import BestPerDoor
from crowdmodel.forecasters.protocol import Forecaster
from crowdmodel.forecasters.recent_mean import RecentMean
from crowdmodel.forecasters.weekly_profile import WeeklyProfile

BUILT_IN: Mapping[str, Callable[[], Forecaster]] = {
    "recent-mean": RecentMean,
    "weekly-profile": WeeklyProfile,
    "auto": BestPerDoor,
}


def forecaster_named(name: str) -> Forecaster:
    """A built-in forecaster, or `package.module:Class`, which is imported and called."""
    if name in BUILT_IN:
        return BUILT_IN[name]()
    module, _, attribute = name.partition(":")
    if not attribute.isidentifier() or not all(map(str.isidentifier, module.split("."))):
        known = ", ".join(BUILT_IN)
        raise InvalidInputError(f"no forecaster {name!r}: use {known} or package.module:Class")
    try:
        forecaster = getattr(importlib.import_module(module), attribute)()
    except (ImportError, AttributeError, TypeError) as error:
        raise InvalidInputError(f"cannot load the forecaster {name!r}: {error}") from error
    if not isinstance(forecaster, Forecaster):
        raise InvalidInputError(f"the forecaster {name!r} needs the methods `rates` and `reach`")
    return forecaster
