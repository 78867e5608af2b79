"""Projections onto a capped simplex, and onto the positive semidefinite cone."""

from __future__ import annotations

import math

import numpy as np
from scipy.linalg.lapack import ssyevd

from engine.model.arrays import FloatArray

_MAX_STEPS = 100
_SINGLE_FROM, _SINGLE_UP_TO = 110, 30.0  # rows, and the size of an entry, for single precision
_SPARE_VECTORS = 4  # eigenvectors tracked beyond the positive ones, to see the next ones cross zero


def capped_simplex(
    point: FloatArray,
    total: float,
    ease: FloatArray | None = None,
    shift: float = 0.0,
    prices: FloatArray | float = 1.0,
) -> tuple[FloatArray, float]:
    """Project `point` onto {0 ≤ z ≤ 1, Σ price·z = total}. Return z and the sum's multiplier t.

    The distance that is minimised is Σ (z − point)²/ease, so `ease` is how readily each entry
    moves, and an entry whose ease is 0 stays. The solution is z = clip(point − t·ease·price, 0, 1).
    Its sum falls piecewise linearly in t, and Newton's method, kept inside a bracket, ends on the
    root. `shift` is a guess at t; the multiplier of a nearby point saves most of the steps.
    """
    ease = (np.ones_like(point) if ease is None else ease) * prices
    low, high = -math.inf, math.inf
    for _ in range(_MAX_STEPS):
        nearest = np.clip(point - shift * ease, 0, 1)
        excess = float((nearest * prices).sum()) - total
        if abs(excess) <= 1e-13 * point.size:
            break
        low, high = (shift, high) if excess > 0 else (low, shift)
        slope = float(np.vdot(ease * prices, (nearest > 0) & (nearest < 1)))
        newton = shift + excess / slope if slope else math.inf
        if not low < newton < high:
            # Bisect among the kinks, not in t, which can span any number of decades.
            free = ease > 0
            kinks = np.stack([point[free] - 1, point[free]]) / ease[free]
            kinks = kinks[(low < kinks) & (kinks < high)]
            newton = float(np.median(kinks)) if kinks.size else (low + high) / 2
            if not low < newton < high:
                break
        shift = newton
    return nearest, shift


def positive_root(matrix: FloatArray) -> FloatArray:
    """F such that FFᵀ is the positive semidefinite matrix nearest to a symmetric one."""
    return _root(*np.linalg.eigh(matrix))


def rough_positive_root(matrix: FloatArray) -> FloatArray:
    """`positive_root` to about five decimals, which on a larger matrix takes far less time."""
    if len(matrix) < _SINGLE_FROM or not np.abs(matrix).max() < _SINGLE_UP_TO:
        return positive_root(matrix)
    values, vectors, failed = ssyevd(matrix.astype(np.float32).T, overwrite_a=True)
    if failed:
        return positive_root(matrix)
    return _root(values.astype(np.float64), vectors.astype(np.float64))


class TrackedCone:
    """Projects a slowly changing matrix A onto the positive semidefinite cone, call after call.

    The leading eigenvectors V of the last call give the next ones by a Rayleigh–Ritz step on [V,
    AV]. With r positive eigenvalues that costs O(n²r) and not O(n³). The first call is exact, as is
    any where r is not small.
    """

    def __init__(self) -> None:
        self._leading: FloatArray | None = None

    def root(self, matrix: FloatArray) -> FloatArray:
        """F such that FFᵀ is about the positive semidefinite matrix nearest to `matrix`."""
        if self._leading is None:
            values, vectors = np.linalg.eigh(matrix)
        else:
            basis = np.linalg.qr(np.hstack([self._leading, matrix @ self._leading])).Q
            values, vectors = np.linalg.eigh(basis.T @ (matrix @ basis))
            vectors = basis @ vectors
        followed = int(np.count_nonzero(values > 0)) + _SPARE_VECTORS
        self._leading = vectors[:, -followed:] if followed < 0.3 * len(matrix) else None
        return _root(values, vectors)


def _root(values: FloatArray, vectors: FloatArray) -> FloatArray:
    return np.asarray(vectors[:, values > 0] * np.sqrt(values[values > 0]))
