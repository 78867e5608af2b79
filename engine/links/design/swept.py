"""All of Σ for a large network that has no sparse factor, in single precision and in place.

Only a bound needs it, for test vectors, and no error in those spoils the proof.
"""

from collections.abc import Callable

import numpy as np

from engine.linalg.threads import threads_for_inverse
from engine.links.candidates import Links
from engine.links.design.circuit import Circuit
from engine.links.design.inverse import Inverse
from engine.model.arrays import FloatArray, IntArray
from engine.model.work import costs
from engine.model.work.meter import Meter

_BLOCK = 512  # rows
_NEGLIGIBLE = 1e-15  # Products of smaller entries would underflow, which is slow.


class Swept(Inverse):
    """Gauss–Jordan elimination by blocks. `report` is told the share done, and may raise."""

    def __init__(
        self, circuit: Circuit, links: Links, meter: Meter, report: Callable[[float], None]
    ) -> None:
        super().__init__(circuit, links, meter)
        nodes, (tails, heads, weights) = circuit.nodes, self._arcs
        self._scales = scales = self.degrees**-0.5  # so that the diagonal is 1
        scales[self.pin] = 0
        self._inverse = matrix = np.eye(nodes, dtype=np.float32)
        np.subtract.at(matrix, (tails, heads), weights * scales[tails] * scales[heads])
        blocks = [slice(start, min(start + _BLOCK, nodes)) for start in range(0, nodes, _BLOCK)]
        with threads_for_inverse(nodes):
            for pivots in blocks:  # Only the lower triangle is kept up, and it ends as −Σ.
                report(pivots.start / nodes)
                before, after = slice(pivots.start), slice(pivots.start, None)
                column = np.vstack([matrix[pivots, before].T, matrix[after, pivots]])
                column[np.abs(column) < _NEGLIGIBLE] = 0
                inverse = np.linalg.inv(column[pivots].astype(np.float64)).astype(np.float32)
                solved = column @ inverse
                solved[np.abs(solved) < _NEGLIGIBLE] = 0
                for rows in blocks:
                    matrix[rows, : rows.stop] -= solved[rows] @ column[: rows.stop].T
                matrix[pivots, before], matrix[after, pivots] = solved[before].T, solved[after]
                matrix[pivots, pivots] = -inverse
        for rows in blocks:
            matrix[: rows.start, rows] = matrix[rows, : rows.start].T
        self._pull = self._solve(self.mean[:, None]) * (not circuit.grounded)
        meter.add(costs.design_inverse(nodes) / 2)

    def columns(self, nodes: IntArray) -> FloatArray:
        columns = self._inverse[nodes].T * np.outer(-self._scales, self._scales[nodes]) - self._pull
        return np.asarray(columns - (not self.circuit.grounded) * self.mean @ columns)

    def _solve(self, columns: FloatArray) -> FloatArray:
        scaled = self._scales[:, None] * columns
        size = np.abs(scaled).max() or 1.0
        solved = self._inverse @ (scaled / size).astype(np.float32)
        return np.asarray(-size * self._scales[:, None] * solved)
