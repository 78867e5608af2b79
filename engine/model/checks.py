"""Checks of the plain numbers that users pass."""

import math
from decimal import Decimal
from numbers import Integral, Real

import numpy as np

from engine.model.errors import InputError

_SMALLEST, _LARGEST = 1e-100, 1e100  # squares and products must stay within floating point


def as_float(value: object) -> float | None:
    """A real number of any type as a float, infinite if it is too large. Otherwise None."""
    value = _unwrapped(value)
    if not isinstance(value, Real | Decimal):
        return None
    try:
        return float(value)
    except OverflowError:
        return -math.inf if value < 0 else math.inf
    except ValueError:  # a signalling NaN
        return math.nan


def as_int(value: object) -> int | None:
    """A whole number of any integer type as an int. Otherwise None."""
    value = _unwrapped(value)
    if not isinstance(value, Integral) or isinstance(value, bool):
        return None
    return None if math.isinf(as_float(value) or 0) else int(value)


def shown(value: object) -> str:
    """A value as text for a message: its repr, or "too large" if it overflows a float."""
    beyond = isinstance(value, Real) and not isinstance(value, float)
    return "too large" if beyond and math.isinf(as_float(value) or 0) else repr(value)


def whole(value: object, name: str, least: int, most: int | None = None) -> int:
    """`value` as an int, if it is a whole number in the range. The refusal calls it `name`."""
    number = as_int(value)
    if number is not None and least <= number and (most is None or number <= most):
        return number
    allowed = f", {least} or more" if most is None else f" from {least} to {most:,}"
    raise InputError(f"The {name} is {shown(value)}. Give a whole number{allowed}.")


def switch(value: object, name: str) -> bool:
    """`value` as a bool, if it is True or False. The refusal calls it `name`."""
    if isinstance(value, bool | np.bool_):
        return bool(value)
    raise InputError(f"The setting {name} is {shown(value)}. Give True or False.")


def positive(value: object, name: str) -> float:
    """`value` as a float, if it is between 1e-100 and 1e100. The refusal calls it `name`."""
    number = as_float(value)
    if number is not None and _SMALLEST <= number <= _LARGEST:
        return number
    raise InputError(
        f"The {name} is {shown(value)}. Give a positive number, between {_SMALLEST:g} and "
        f"{_LARGEST:g}."
    )


def _unwrapped(value: object) -> object:
    """The number inside a NumPy array of no dimensions, and any other value unchanged."""
    return value.item() if isinstance(value, np.ndarray) and value.ndim == 0 else value
