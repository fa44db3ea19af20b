"""Work that is done once for an immutable part of a history, and freed with that part."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Concatenate, ParamSpec, Protocol, TypeVar
from weakref import WeakKeyDictionary

from crowdmodel.reports.history import FlowHistory

_Result = TypeVar("_Result")
_Rest = ParamSpec("_Rest")


class _Decorator(Protocol):
    def __call__(
        self, function: Callable[Concatenate[FlowHistory, _Rest], _Result], /
    ) -> Callable[Concatenate[FlowHistory, _Rest], _Result]: ...


def _kept_with(part_of: Callable[[FlowHistory], object]) -> _Decorator:
    """Like `functools.cache`, but it keeps no old history alive. Results must not be changed."""

    def decorate(
        function: Callable[Concatenate[FlowHistory, _Rest], _Result], /
    ) -> Callable[Concatenate[FlowHistory, _Rest], _Result]:
        by_part: WeakKeyDictionary[object, dict[Hashable, _Result]] = WeakKeyDictionary()

        @wraps(function)
        def cached(history: FlowHistory, /, *rest: _Rest.args, **named: _Rest.kwargs) -> _Result:
            results, key = by_part.setdefault(part_of(history), {}), (*rest, *named.items())
            if key not in results:
                results[key] = function(history, *rest, **named)
            return results[key]

        return cached

    return decorate


once_a_version = _kept_with(lambda history: history)

once_a_slot = _kept_with(lambda history: history.slots.finished)
"""For a function that reads only the finished slots and days."""

once_a_day = _kept_with(lambda history: history.slots.days)
"""For a function that reads only the finished days."""
