"""A small cache, for what has been worked out of the last few designs."""

from collections.abc import Callable
from typing import Generic, TypeVar

_Value = TypeVar("_Value")


class Recent(Generic[_Value]):
    """Keeps the `size` values that were asked for last."""

    def __init__(self, size: int) -> None:
        self._size, self._values = size, dict[bytes, _Value]()

    def get(self, key: bytes, make: Callable[[], _Value]) -> _Value:
        value = self._values[key] = self._values.pop(key) if key in self._values else make()
        if len(self._values) > self._size:
            del self._values[next(iter(self._values))]
        return value
