"""An approximation of J from the slow modes, quick enough to search on. It proves nothing.

Between two nodes that are not close, the entries of R and Q come nearly all from the slow modes,
and the diagonals are known exactly. The modes' weights fall smoothly to zero at the last mode,
since a sharp cut-off would make the entries oscillate.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from engine.linalg.algebra import Algebra
from engine.linalg.bordered import BorderedState
from engine.linalg.kernel import Kernel
from engine.linalg.modes import Modes
from engine.model.arrays import FloatArray, IntArray
from engine.model.work import costs

_FADE = 2  # the order to which the modes' part vanishes at the last of them


class Surrogate:
    """Approximate states for leaders among `nodes`. A node's number is its place in that list."""

    def __init__(self, algebra: Algebra, modes: Modes, nodes: IntArray) -> None:
        self.nodes, self._meter = nodes, algebra.monitor.meter
        self._softness = algebra.problem.softness[nodes]
        self._kernel = _SlowKernel(algebra.kernel, modes, nodes)

    def state(self, leaders: tuple[int, ...]) -> BorderedState:
        self._meter.add(self.state_work(len(leaders)))
        return BorderedState.of(self._kernel, self._softness, leaders)

    def state_work(self, count: int) -> float:
        return costs.state(len(self.nodes), count)

    def single_objectives(self) -> FloatArray:
        return self._kernel.trace + self._kernel.mass * (self._softness + self._kernel.diagonal)


class _SlowKernel(Kernel):
    """R and Q among some nodes: true on the diagonal, and from the slow modes elsewhere."""

    def __init__(self, kernel: Kernel, modes: Modes, nodes: IntArray) -> None:
        self.trace, self.mean_diagonal, self.importance = (
            kernel.trace,
            kernel.mean_diagonal,
            kernel.importance,
        )
        self.diagonal, self.square_diagonal = kernel.diagonal[nodes], kernel.square_diagonal[nodes]
        self._images = modes.images[:, nodes]
        last, orders = modes.values[-1], np.arange(_FADE)
        ratio = last / modes.values
        series = (1 - ratio[:, None]) ** orders
        # What is left out is 1/λ or 1/λ² for a fast mode, and its Taylor series for a slow one.
        self._weights = np.array(
            [
                (1 - ratio * series.sum(axis=1)) / modes.values,
                1 - ratio**2 * (series @ (orders + 1)),
            ]
        )
        self._means = np.array([_FADE * last, (orders + 1).sum() * last**2])[:, None] / self.mass
        self._kept: dict[int, FloatArray] = {}

    def fill(self, nodes: Sequence[int], r: FloatArray, q: FloatArray) -> None:
        if new := [node for node in nodes if node not in self._kept]:
            weighted = self._images[:, new].T[:, None, :] * self._weights
            found = weighted.reshape(2 * len(new), -1) @ self._images
            for node, columns in zip(new, found.reshape(len(new), 2, -1), strict=True):
                columns -= self._means
                columns[:, node] = self.diagonal[node], self.square_diagonal[node]
                self._kept[node] = columns
        for at, node in enumerate(nodes):
            r[at], q[at] = self._kept[node]

    def apply(self, rows: FloatArray) -> FloatArray:
        return np.asarray((rows @ self._images.T * self._weights[0]) @ self._images)
