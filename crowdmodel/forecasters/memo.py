"""Work that is done once for an immutable object, and freed with it."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

_Owner = TypeVar("_Owner")
_Result = TypeVar("_Result")
_Rest = ParamSpec("_Rest")


def kept_with_first_argument(
    function: Callable[Concatenate[_Owner, _Rest], _Result],
) -> Callable[Concatenate[_Owner, _Rest], _Result]:
    """Like `functools.cache`, but it keeps no old history alive. Results must not be changed."""
    by_owner: WeakKeyDictionary[_Owner, dict[Hashable, _Result]] = WeakKeyDictionary()

    @wraps(function)
    def remembering(owner: _Owner, /, *rest: _Rest.args, **named: _Rest.kwargs) -> _Result:
        results, key = by_owner.setdefault(owner, {}), (*rest, *named.items())
        if key not in results:
            results[key] = function(owner, *rest, **named)
        return results[key]

    return remembering
