"""A cache of bounded size, which drops the least recently used value."""

from collections import OrderedDict
from collections.abc import Callable
from threading import Lock
from typing import Generic, TypeVar

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


class LruCache(Generic[_Key, _Value]):
    """Keeps the values used last. It is thread-safe, and a look never waits for a `make`."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._values: OrderedDict[_Key, _Value] = OrderedDict()
        self._lock = Lock()

    def get(self, key: _Key) -> _Value | None:
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
            return self._values.get(key)

    def put(self, key: _Key, value: _Value) -> _Value:
        with self._lock:
            self._values[key] = value
            if len(self._values) > self._size:
                self._values.popitem(last=False)
        return value

    def items(self) -> list[tuple[_Key, _Value]]:
        with self._lock:
            return list(self._values.items())

    def get_or_make(self, key: _Key, make: Callable[[], _Value]) -> _Value:
        value = self.get(key)
        return self.put(key, make()) if value is None else value
