"""The dense back end, which stores all of R."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from engine.linalg.grounded import pinned_inverse
from engine.linalg.inertia import pivot
from engine.linalg.kernel import Inertia, Kernel
from engine.model.arrays import FloatArray
from engine.model.importance import Importance
from engine.model.network import Network
from engine.model.work.progress import Monitor

_SQUARE_WHOLE_UP_TO = 400  # nodes; above, the few columns of Q in use cost less than all of it


class DenseKernel(Kernel):
    """R, as the inverse of L with one node pinned, minus that inverse's row and column means."""

    def __init__(
        self, network: Network, monitor: Monitor, importance: Importance | None = None
    ) -> None:
        self.importance = importance = importance or Importance.even(network.nodes)
        report = partial(monitor.checkpoint, "Inverting the Laplacian")
        pinned = [importance.centre(network.degrees)]
        matrix = pinned_inverse(network.weights.toarray(), pinned, report)
        means = importance.means(matrix)[:, 0]
        means -= importance.means(means) / 2
        matrix -= means
        matrix -= means[:, None]
        self.matrix, self._weights = matrix, network.weights
        self._set_diagonal(matrix.diagonal().copy())
        self.square_diagonal = importance.squares(matrix)
        whole = network.nodes <= _SQUARE_WHOLE_UP_TO
        self._square = importance.weighted(matrix) @ matrix.T if whole else np.empty_like(matrix)
        self._squared = np.full(network.nodes, whole)

    def fill(self, nodes: Sequence[int], r: FloatArray, q: FloatArray) -> None:
        rows = np.array(nodes, dtype=np.intp)
        if (new := rows[~self._squared[rows]]).size:
            self._square[new] = self.importance.weighted(self.matrix[new]) @ self.matrix
            self._squared[new] = True
        r[:], q[:] = self.matrix[rows], self._square[rows]

    def apply(self, rows: FloatArray) -> FloatArray:
        return rows @ self.matrix

    def inertia(self, shift: float, report: Callable[[float], None]) -> Inertia:
        found = pivot(self._weights.toarray(), np.full((len(self.matrix), 1), -shift))
        return Inertia(found.negatives, shift - float(found.errors[:-1].max()))
