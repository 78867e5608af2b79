"""Compiles the few loops that NumPy cannot express. Numba makes this folder slow to import."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])
# Sums may be reordered, so that they use vector instructions. Infinity and NaN keep their meaning.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "fastmath": {"reassoc", "contract", "nsz"},
    "error_model": "numpy",
}


def compiled(function: _Function) -> _Function:
    """The function as machine code, which is made at its first call and then kept on disk."""
    try:
        return cast(_Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # There is no folder that the code can be written to.
        return cast(_Function, numba.njit(**_OPTIONS)(function))
