"""From the name in a setting or flag to a forecaster."""

import importlib
import importlib.util
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from types import ModuleType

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
    """A built-in forecaster, or `file.py:Class` or `package.module:Class`, which is called."""
    if name in BUILT_IN:
        return BUILT_IN[name]()
    source, _, attribute = name.rpartition(":")
    is_file, is_module = source.endswith(".py"), all(map(str.isidentifier, source.split(".")))
    if not attribute.isidentifier() or not (is_file or is_module):
        choices = f"{', '.join(BUILT_IN)}, file.py:Class or package.module:Class"
        raise InvalidInputError(f"no forecaster {name!r}: use {choices}")
    try:
        module = _run_file(Path(source)) if is_file else importlib.import_module(source)
        forecaster = getattr(module, attribute)()
    except (ImportError, AttributeError, TypeError, SyntaxError, OSError) as error:
        raise InvalidInputError(f"cannot load the forecaster {name!r}: {error}") from error
    if not isinstance(forecaster, Forecaster):
        raise InvalidInputError(f"the forecaster {name!r} needs the methods `rates` and `reach`")
    return forecaster


def _run_file(path: Path) -> ModuleType:
    # Named by its whole path, so that it hides no module, and registered, as dataclasses need.
    path = path.expanduser().resolve()
    spec = importlib.util.spec_from_file_location(str(path.with_suffix("")), path)
    assert spec is not None
    assert spec.loader is not None
    sys.modules[spec.name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
