"""The covariance Σ for given leaders, or R = L⁺ for none, behind one interface."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from engine.linalg.algebra import Algebra
from engine.linalg.backends import ALWAYS_DENSE, fronts_of, kernel_of
from engine.linalg.dense import DenseKernel
from engine.linalg.direct import DirectState
from engine.linalg.sparse.state import FactoredState
from engine.linalg.state import LeaderState
from engine.links.candidates import Links, weights_at
from engine.links.problem import LinkProblem
from engine.model.arrays import EPSILON, FloatArray, IntArray
from engine.model.importance import Importance
from engine.model.network import Network
from engine.model.work import costs
from engine.model.work.progress import Monitor

_BATCH_WORK = 0.2  # between two chances to stop


@dataclass(frozen=True, eq=False)
class Covariance:
    """Products with Σ, and the diagonals of Σ and of ΣΩΣ.

    Attributes:
        square_diagonal: Gives the diagonal of ΣΩΣ, which after an update costs solves.
        error: Half-width of a 95% interval around J; 0 unless the diagonals are estimates.
        work: What one product costs.
        matrix: Σ itself, where it is held whole.
        highest: The most that each variance has been since Σ was last factored.
        rounding: About how far the updates since then have moved J.
    """

    importance: Importance
    monitor: Monitor
    product: Callable[[FloatArray], FloatArray]
    objective: float
    diagonal: FloatArray
    square_diagonal: Callable[[], FloatArray]
    work: float
    error: float
    matrix: FloatArray | None
    highest: FloatArray
    rounding: float = 0.0

    @property
    def nodes(self) -> int:
        return len(self.diagonal)

    @property
    def variances(self) -> FloatArray:
        """The diagonal, without the negative values that rounding can leave."""
        return np.maximum(self.diagonal, 0)

    @property
    def column_errors(self) -> FloatArray:
        """About how far rounding has moved the entries in each node's column."""
        mean = self.importance.total(self.highest) / self.importance.mass
        return np.asarray(EPSILON * (self.highest + mean))

    def times(self, rows: FloatArray) -> FloatArray:
        """Σ times each row of a k×n array."""
        self.monitor.meter.add(len(rows) * self.work)
        batch = max(int(_BATCH_WORK / self.work), 1)
        if 0 < len(rows) <= batch:
            return self.product(rows)
        products = np.empty(rows.shape)
        for start in range(0, len(rows), batch):
            products[start : start + batch] = self.product(rows[start : start + batch])
        return products

    def columns(self, nodes: IntArray) -> FloatArray:
        if self.matrix is not None:
            return self.matrix[nodes]
        rows = np.zeros((len(nodes), self.nodes))
        rows[np.arange(len(nodes)), nodes] = 1
        return self.times(rows)

    def probed_squares(self, links: Links, probes: int, rng: np.random.Generator) -> FloatArray:
        """About `probes` times bᵀΣΩΣb for each link, from that many random vectors."""
        images = self.times(self.importance.rooted(rng.standard_normal((probes, self.nodes))))
        return np.asarray(sum(links.across(image) ** 2 for image in images))

    def watched(self, check: Callable[[], None]) -> Covariance:
        """A copy that calls `check` before each batch of products."""

        def product(rows: FloatArray) -> FloatArray:
            check()
            return self.product(rows)

        return replace(self, product=product)

    def resistances(self, network: Network, links: Links) -> FloatArray:
        """bᵀΣb for each link, or an upper bound on it where Σ is not held whole."""
        if self.matrix is not None:
            return np.maximum(links.forms(self.matrix), 0)
        roots = np.sqrt(self.variances)
        with np.errstate(divide="ignore"):
            direct = 1 / weights_at(network, links.first, links.second)
        return np.asarray(np.minimum((roots[links.first] + roots[links.second]) ** 2, direct))


def covariance_of(problem: LinkProblem, monitor: Monitor) -> Covariance:
    """Factor the network with the problem's leaders and gains. J must be finite."""
    network, leaders, n = problem.network, problem.leaders, problem.nodes
    importance, whole = problem.importance, costs.block_product(n, n)
    if not leaders:
        kernel = kernel_of(network, problem.settings.seed, monitor, importance)
        matrix = kernel.matrix if isinstance(kernel, DenseKernel) else None
        figures = kernel.trace, kernel.diagonal, lambda: kernel.square_diagonal
        work, error, highest = kernel.solve_work or whole, kernel.trace_error, abs(kernel.diagonal)
        return Covariance(importance, monitor, kernel.apply, *figures, work, error, matrix, highest)
    state: LeaderState
    work, error = whole, 0.0
    if n <= ALWAYS_DENSE:
        state = DirectState.of(network.weights.toarray(), importance, problem.softness, leaders)
    elif problem.is_disconnected:
        report = partial(monitor.checkpoint, "Factoring the Laplacian")
        fronts = fronts_of(network, report)
        state = FactoredState.of(problem, fronts, leaders, report)
        work = costs.sparse_solve(fronts.entries)
    else:
        algebra = Algebra(problem, monitor)
        state = algebra.state(leaders) if algebra.estimated else algebra.careful(leaders)
        work, error = algebra.kernel.solve_work or whole, algebra.kernel.trace_error
    matrix = state.sigma if isinstance(state, DirectState) else None
    diagonal = state.variances()
    figures = state.objective, diagonal, lambda: state.square_diagonal
    return Covariance(
        importance, monitor, state.times_sigma, *figures, work, error, matrix, abs(diagonal)
    )
