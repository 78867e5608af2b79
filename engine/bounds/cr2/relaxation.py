"""The relaxation CR2, with a lower and an upper bound on its optimum. docs/cr2.md derives them.

y marks the followers, x = 1 − y the leaders, and the matrix Y relaxes yyᵀ. N_l and N_f are the
numbers of leaders and of followers.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from engine.linalg.projections import capped_simplex
from engine.model.arrays import EPSILON, FloatArray


@dataclass(frozen=True, eq=False)
class Point:
    """A feasible Y (`matrix`) and x (`shares`), and tr M⁻¹ there: an upper bound on the optimum."""

    matrix: FloatArray
    shares: FloatArray
    trace: float


@dataclass(frozen=True, eq=False)
class Relaxation:
    """Minimise tr M⁻¹, M = L∘Y + diag x, over Y ⪰ 0 and x with entries in [0, 1] and given sums.

    The sums are 1ᵀx = N_l and 1ᵀY1 = N_f². The optimum is CR2 + N_l, and so is positive.
    """

    laplacian: FloatArray
    count: int

    @property
    def nodes(self) -> int:
        return len(self.laplacian)

    @property
    def total(self) -> int:
        """N_f², the sum of the entries of Y."""
        return (self.nodes - self.count) ** 2

    @property
    def mean(self) -> float:
        """The mean entry of Y."""
        return self.total / self.nodes**2

    @property
    def diagonal(self) -> bool:
        """Whether a diagonal Y is optimal. If not, a Y with ones on its diagonal is optimal."""
        return self.total <= self.nodes

    @cached_property
    def weights(self) -> FloatArray:
        return np.maximum(-self.laplacian, 0)

    @cached_property
    def centre(self) -> Point:
        """The feasible point that treats all nodes alike."""
        return self.feasible(np.eye(self.nodes), np.zeros(self.nodes))

    def inverse(self, matrix: FloatArray, shares: FloatArray) -> FloatArray | None:
        """C = M⁻¹, or None where M is not positive definite."""
        system = self.laplacian * matrix
        system.flat[:: self.nodes + 1] += shares
        factor, failed = lapack.dpotrf(system.T, lower=True, overwrite_a=True)
        if failed:
            return None
        root, _ = lapack.dtrtri(factor, lower=True, overwrite_c=True)
        return np.asarray(root.T @ root)

    def lower(self, inverse: FloatArray, root: FloatArray) -> float:
        """(tr C)² / max [⟨CCᵀ, M⟩ + ⟨FFᵀ, Y⟩], the maximum taken over the two simplices.

        This is a lower bound on the optimum for any matrices C (`inverse`) and F (`root`) at all,
        so their accuracy matters only to its strength. Rounding errors are allowed for.
        """
        square, multiplier = inverse @ inverse.T, root @ root.T
        own = square.diagonal()
        most = _largest(square * self.laplacian + multiplier, self.total)
        most += _largest(own, self.count)
        # Cauchy–Schwarz bounds the terms of each product by the diagonals, whatever cancels.
        norms = np.sqrt(own)
        size = norms @ np.abs(self.laplacian) @ norms + own.sum()
        size += np.sqrt(multiplier.diagonal()).sum() ** 2
        rounding = 4 * (self.nodes + root.shape[1] + 4) * EPSILON
        trace = inverse.trace() - rounding * np.abs(inverse.diagonal()).sum()
        most += rounding * size
        return float(trace**2 / most) if trace > 0 and 0 < most < math.inf else 0.0

    def feasible(self, gram: FloatArray, shares: FloatArray) -> Point:
        """A point that meets every constraint, near a matrix Y ⪰ 0 and a vector x.

        Adding 11ᵀ or I and scaling rows with their columns all keep Y positive semidefinite.
        """
        n, shares = self.nodes, capped_simplex(shares, self.count)[0]
        if self.diagonal:
            matrix = np.diag(capped_simplex(gram.diagonal(), self.total)[0])
        else:
            matrix = gram - min(gram.min(), 0.0) + EPSILON * np.eye(n)
            norms = np.sqrt(matrix.diagonal())
            matrix /= np.outer(norms, norms)
            other = np.eye(n) if matrix.sum() > self.total else np.ones((n, n))
            matrix += (self.total - matrix.sum()) / (other - matrix).sum() * (other - matrix)
        matrix = np.clip(matrix, 0, 1)
        inverse = self.inverse(matrix, shares)
        if inverse is None:
            return Point(matrix, shares, math.inf)
        # An error δM moves tr M⁻¹ by ⟨C², δM⟩, and Cholesky's δM is of the order of ε diag M.
        scale = self.laplacian.diagonal() * matrix.diagonal() + shares
        error = n * EPSILON * (inverse**2).sum(axis=1) @ scale
        return Point(matrix, shares, float(inverse.trace() + error))


def _largest(values: FloatArray, count: int) -> float:
    """The sum of the `count` largest entries."""
    return float(np.partition(values, -count, axis=None)[-count:].sum())
