"""A sparse factor LDLᵀ that is quick to make, for the hundreds of designs that a search tries.

SuperLU finds it. Its own solve takes a column at a time, and it has no diagonal of the inverse.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from engine.links.design.compiled import compiled
from engine.model.arrays import FloatArray, IntArray

_BATCH = 64  # columns; more no longer stay in the processor's cache


class Triangular(NamedTuple):
    """L by columns, each of which begins with its diagonal; D; and each node's place in them."""

    starts: IntArray
    rows: IntArray
    lower: FloatArray
    pivots: FloatArray
    places: IntArray

    @staticmethod
    def of(matrix: sparse.csc_array[np.float64]) -> Triangular:
        """Factor a symmetric matrix. Raises LinAlgError if a pivot cancels to zero."""
        try:
            found = splu(matrix, "MMD_AT_PLUS_A", 0.0, 1, 4, options={"SymmetricMode": True})
        except RuntimeError as error:
            raise np.linalg.LinAlgError(str(error)) from None
        if (found.perm_r != found.perm_c).any():
            raise np.linalg.LinAlgError("A pivot has cancelled.")
        lower = found.L
        lower.sort_indices()
        starts, rows, places = (
            a.astype(np.intp) for a in (lower.indptr, lower.indices, found.perm_c)
        )
        return Triangular(starts, rows, lower.data, found.U.diagonal(), places)

    @property
    def products(self) -> float:
        """About how many products the factor took."""
        return float((np.diff(self.starts) ** 2.0).sum())

    def solve(self, columns: FloatArray) -> FloatArray:
        """The inverse times each column of an n×r array."""
        solved = np.empty(columns.shape)
        for start in range(0, columns.shape[1], _BATCH):
            part = slice(start, start + _BATCH)
            ordered = np.empty(solved[:, part].shape)
            ordered[self.places] = columns[:, part]
            _solve(self.starts, self.rows, self.lower, self.pivots, ordered)
            solved[:, part] = ordered[self.places]
        return solved

    def selected_inverse(self) -> FloatArray:
        """The entries of the inverse on the pattern of L, in the order of `lower`."""
        return _selected_inverse(self.starts, self.rows, self.lower, self.pivots)

    def positions(self, first: IntArray, second: IntArray) -> IntArray:
        """Where `lower` has the entries between these nodes, which the matrix must have too."""
        size, (columns, rows) = len(self.places), np.sort(self.places[[first, second]], axis=0)
        entries = np.repeat(np.arange(size) * size, np.diff(self.starts)) + self.rows
        return np.asarray(entries[:-1].searchsorted(columns * size + rows))


@compiled
def _solve(
    starts: IntArray, rows: IntArray, lower: FloatArray, pivots: FloatArray, x: FloatArray
) -> None:
    """Overwrite the columns of `x` with their products with (LDLᵀ)⁻¹."""
    size, width = x.shape
    own = np.zeros(width)
    for column in range(size):
        total = 0.0
        for each in range(width):
            own[each] = x[column, each]
            total += abs(own[each])
        for at in range(starts[column] + 1, starts[column + 1] if total else 0):
            row, factor = rows[at], lower[at]
            for each in range(width):
                x[row, each] -= factor * own[each]
    for column in range(size - 1, -1, -1):
        for each in range(width):
            own[each] = x[column, each] / pivots[column]
        for at in range(starts[column] + 1, starts[column + 1]):
            row, factor = rows[at], lower[at]
            for each in range(width):
                own[each] -= factor * x[row, each]
        for each in range(width):
            x[column, each] = own[each]


@compiled
def _selected_inverse(
    starts: IntArray, rows: IntArray, lower: FloatArray, pivots: FloatArray
) -> FloatArray:
    """The entries of (LDLᵀ)⁻¹ on the pattern of L, by Takahashi's equations."""
    size = len(pivots)
    inverse, place = np.zeros(len(lower)), np.zeros(size, dtype=np.intp)
    for column in range(size - 1, -1, -1):
        first, last = starts[column] + 1, starts[column + 1]
        for at in range(first, last):
            place[rows[at]] = at
        for at in range(first, last):
            row = rows[at]
            total = lower[at] * inverse[starts[row]]
            for other in range(starts[row] + 1, starts[row + 1]):
                mine = place[rows[other]]
                if first <= mine and mine < last:
                    total += lower[mine] * inverse[other]
                    inverse[mine] -= lower[at] * inverse[other]
            inverse[at] -= total
        total = 1 / pivots[column]
        for at in range(first, last):
            total -= lower[at] * inverse[at]
        inverse[starts[column]] = total
    return inverse
