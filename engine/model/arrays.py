"""Array types and small array tools that the whole engine shares."""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

FloatArray: TypeAlias = NDArray[np.float64]
IntArray: TypeAlias = NDArray[np.intp]
BoolArray: TypeAlias = NDArray[np.bool_]

EPSILON = float(np.finfo(np.float64).eps)

_STRIP_ENTRIES = 2**15

_Array = TypeVar("_Array", bound=NDArray[Any])


def strips(rows: int, columns: int) -> list[slice]:
    """Slices of the columns, each small enough to stay in cache through several operations."""
    width = max(_STRIP_ENTRIES // rows, 512)
    return [slice(start, start + width) for start in range(0, columns, width)]


def highest(values: FloatArray, count: float) -> IntArray:
    """The indices of at least `count` of the highest values, from the highest down."""
    places = np.arange(len(values))
    if (rest := len(values) - 1 - int(min(count, len(values)))) > 0:
        places = np.flatnonzero(~(values < np.partition(values, rest)[rest]))
    return places[np.argsort(-values[places], kind="stable")]


def frozen(array: _Array) -> _Array:
    """The same array, made read-only so that it can be shared and cached."""
    array.flags.writeable = False
    return array


class PlainFields:
    """A base for dataclasses, which turns NumPy scalars in their fields into Python's own types."""

    def __post_init__(self) -> None:
        vars(self).update({name: _plain(value) for name, value in vars(self).items()})


def _plain(value: object) -> object:
    if type(value) is tuple:
        return tuple(map(_plain, value))
    return value.item() if isinstance(value, np.generic) else value
