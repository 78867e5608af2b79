"""The type by which `components` and `tables` know a network.

`Network` calls those two modules, so they cannot import it.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import InitVar, dataclass
from typing import Protocol

import numpy as np
from scipy import sparse

from engine.model.arrays import FloatArray, IntArray
from engine.model.network.typed import AsTyped


# As a frozen dataclass, the protocol has read-only fields, and mypy can check `replace` on it.
@dataclass(frozen=True, match_args=False)
class NetworkData(Protocol):
    """The fields of a `Network` that change with its set of nodes. `Network` describes each."""

    labels: tuple[str, ...]
    weights: sparse.csr_array[np.float64]
    positions: FloatArray | None
    columns: Mapping[str, FloatArray]
    notices: tuple[str, ...]
    originals: Sequence[Hashable] | None
    ids: Sequence[str] | None
    _typed: AsTyped
    _built: InitVar[bool]

    @property
    def degrees(self) -> FloatArray: ...

    @property
    def _component_of(self) -> IntArray: ...
