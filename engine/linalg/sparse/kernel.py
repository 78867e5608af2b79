"""The sparse kernel: R and Q from one sparse factor of the Laplacian."""

from collections.abc import Callable

import numpy as np

from engine.linalg.inertia import pivot
from engine.linalg.kernel import Inertia, SolvingKernel
from engine.linalg.sparse.factor import Factor
from engine.linalg.sparse.fronts import Front, Fronts
from engine.model.arrays import EPSILON, FloatArray
from engine.model.importance import Importance
from engine.model.network import Network
from engine.model.work import costs


class SparseKernel(SolvingKernel):
    """R = G − g1ᵀ − 1gᵀ + c, where G is the inverse of L with one node pinned.

    g holds the means of G's rows, and c is the mean of g.
    """

    _least_batch = 16  # solves; a smaller batch would cost nearly as much

    def __init__(
        self,
        network: Network,
        fronts: Fronts,
        report: Callable[[float], None],
        importance: Importance | None = None,
    ) -> None:
        super().__init__(network.nodes, importance)
        self.fronts, self._degrees, importance = fronts, network.degrees, self.importance
        pinned = [importance.centre(network.degrees)]
        self._factor = factor = Factor(fronts, np.zeros(network.nodes), pinned, report, importance)
        self.solve_work = costs.sparse_solve(fronts.entries)
        (g,) = factor.solve(importance.values[None] / self.mass)
        (pulled,), c = factor.solve(importance.weighted(g[None])), importance.means(g)
        self._set_diagonal(factor.diagonal - 2 * g + c)
        self.square_diagonal = factor.square_diagonal - 2 * pulled + importance.weighted(g) @ g
        self.square_diagonal -= self.mass * (g - c) ** 2

    def _solve(self, rows: FloatArray) -> FloatArray:
        return self._factor.solve(rows)

    def inertia(self, shift: float, report: Callable[[float], None]) -> Inertia:
        additions, counts = self.fronts.additions(), []
        errors = 2 * additions * EPSILON * (np.append(self._degrees[self.fronts.order], 0) + shift)

        def reach_of(front: Front, among: FloatArray, across: FloatArray, _: object) -> FloatArray:
            found = pivot(among, across, additions)
            errors[np.r_[front.pivots, front.border]] += found.errors
            counts.append(found.negatives)
            return found.reach

        self.fronts.eliminate(np.full(self._nodes, -shift), [], reach_of, report)
        return Inertia(sum(counts), shift - float(errors[:-1].max()))
