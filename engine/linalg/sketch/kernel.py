"""Estimates diag R and diag R² from sketches: matrices Y of few rows with YᵀY ≈ R, or ≈ R².

With z random signs and E the weighted incidence matrix (EEᵀ = L), Rz has covariance R² and REz has
covariance R. Two things take most of the noise out, and neither adds a bias.

As in Hutch++, the slow directions B are found first and their part is computed, so that only the
remainder is sampled. And a node differs from the weighted mean of its neighbours by a term whose
variance is known, so only that mean is sketched:

    Rᵢᵢ = (1 − 2/n)/dᵢ + (P R Pᵀ)ᵢᵢ,    P = D⁻¹W,

where W holds the weights, and D = diag d the degrees.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse

from engine.linalg.kernel import SolvingKernel
from engine.linalg.sketch.solver import Solver
from engine.model.arrays import EPSILON, FloatArray
from engine.model.importance import Importance
from engine.model.network import Network
from engine.model.work import costs

_SLOW = 32  # slow directions, whose part is computed
_SAMPLES = 32  # random vectors, which sample the remainder
_RANKING_TOLERANCE, _TRACE_TOLERANCE, _COLUMN_TOLERANCE = 1e-2, 1e-5, 1e-7


class SketchedKernel(SolvingKernel):
    """A kernel whose diagonals are estimated, and whose columns come from iterative solves.

    Each sketch has the rows of the slow directions first, and then those of the samples.

    Attributes:
        square_sketch: Y with YᵀY ≈ R².
        sketch: Y with YᵀY ≈ R.
        smooth_sketch: Y with YᵀY ≈ P R Pᵀ.
        column_error: The relative error of a column, in the energy norm.
    """

    def __init__(
        self,
        network: Network,
        seed: int,
        report: Callable[[float], None],
        importance: Importance | None = None,
    ) -> None:
        n, rng = network.nodes, np.random.default_rng(seed)
        super().__init__(n, importance)
        importance = self.importance
        self.seed, self.degrees = seed, network.degrees
        self.solve_work = costs.iterative_solve(n, network.edges)
        report(0)
        self._solver, incidence = Solver(network, lambda: report(0)), _incidence(network)

        def signs(size: int) -> FloatArray:
            return (2.0 * rng.integers(2, size=size) - 1) / math.sqrt(_SAMPLES)

        def solve(rows: FloatArray, tolerance: float, begin: float, end: float) -> None:
            for at, row in enumerate(rows):
                waiting = partial(report, begin + (end - begin) * at / len(rows))
                waiting()
                rows[at] = self._solver.solve(importance.balanced(row), tolerance, waiting)
            rows -= importance.means(rows)

        basis = importance.rooted(np.array([signs(n) for _ in range(_SLOW)]))
        solve(basis, _RANKING_TOLERANCE, 0, 0.15)
        basis = np.linalg.qr(importance.rooted(basis).T)[0].T
        probes = np.array([signs(n) for _ in range(_SAMPLES)])
        probes -= (probes @ basis.T) @ basis
        basis = importance.rooted(basis)
        self.square_sketch = np.vstack([basis, importance.rooted(probes)])
        del probes
        images = self.square_sketch[:_SLOW]
        solve(images, _COLUMN_TOLERANCE, 0.15, 0.55)
        solve(self.square_sketch[_SLOW:], _RANKING_TOLERANCE, 0.55, 0.7)

        # With CᵀRC = I, what is left of a sample y after RCCᵀy has covariance R − RCCᵀR.
        values, mix = np.linalg.eigh(basis @ images.T)
        largest = max(values[-1], self.mass / n / self.degrees.max())
        scaling = (mix / np.sqrt(np.maximum(values, _COLUMN_TOLERANCE * largest))).T
        self.sketch = np.empty_like(self.square_sketch)
        computed, samples = self.sketch[:_SLOW], self.sketch[_SLOW:]
        computed[:] = scaling @ images
        for sample in samples:
            sample[:] = incidence @ signs(network.edges)
        solve(samples, _TRACE_TOLERANCE, 0.7, 1)
        samples -= (samples @ basis.T @ scaling.T) @ computed
        self.smooth_sketch = np.array([network.weights @ row / self.degrees for row in self.sketch])

        own = (1 - 2 * importance.values / self.mass) / self.degrees
        self._set_diagonal(own + squared_norms(self.smooth_sketch))
        self.square_diagonal = squared_norms(self.square_sketch)
        from scipy.special import stdtrit  # slow to import

        # The samples are independent of each other and of B, so Student's interval applies.
        spread = importance.squares(self.smooth_sketch[_SLOW:]).std(ddof=1) * math.sqrt(_SAMPLES)
        self.trace_error = float(stdtrit(_SAMPLES - 1, 0.975) * spread)
        # The solver works with L itself, whose rounded diagonal leaks εdᵢ to ground at each node.
        self.column_error = _COLUMN_TOLERANCE + EPSILON * float(self.degrees @ self.diagonal)
        self.trace_error += 10 * self.column_error * self.extent

    def _solve(self, rows: FloatArray) -> FloatArray:
        waiting = partial(self._checkpoint, 0)
        return np.array([self._solver.solve(row, _COLUMN_TOLERANCE, waiting) for row in rows])


def _incidence(network: Network) -> sparse.csc_array[np.float64]:
    """E, the weighted incidence matrix with a column for each edge: EEᵀ = L."""
    upper = sparse.coo_array(sparse.triu(network.weights))
    values = np.outer(np.sqrt(upper.data), [1, -1]).reshape(-1)
    ends = np.column_stack([upper.row, upper.col]).reshape(-1)
    starts = np.arange(0, len(ends) + 1, 2)
    return sparse.csc_array((values, ends, starts), shape=(network.nodes, network.edges))


def squared_norms(columns: FloatArray) -> FloatArray:
    """The squared norm of each column: diag YᵀY for a sketch Y."""
    return np.asarray(np.einsum("tn,tn->n", columns, columns))
