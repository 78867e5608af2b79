"""The fast state: Σ as R minus a term of rank k + 1, with Σ itself never formed.

With S the leaders, U = [1, R_S] and the bordered matrix B = [[0, 1ᵀ], [1, R_SS + diag s_S]],

    Σ = R − U B⁻¹ Uᵀ,    J = tr R − tr(B⁻¹ UᵀU).

V = RU = [0, Q_S] supplies the terms of Σ². The column of ones is scaled to the size of R's
entries, which leaves Σ as it is and keeps B well balanced. Arrays hold these columns as rows.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.linalg.kernel import Kernel
from engine.linalg.state import LeaderState, Removal
from engine.model.arrays import FloatArray, IntArray, strips


@dataclass(frozen=True, eq=False)
class BorderedState(LeaderState):
    """Σ = R − U B⁻¹ Uᵀ, built in O(nk²) and extended by one leader in O(nk).

    Attributes:
        u, v: Uᵀ and Vᵀ = (RU)ᵀ, each (k + 1)×n.
        gram: UᵀU.
    """

    kernel: Kernel
    u: FloatArray
    v: FloatArray
    b_inverse: FloatArray
    gram: FloatArray

    @staticmethod
    def of(kernel: Kernel, softness: FloatArray, leaders: tuple[int, ...]) -> BorderedState:
        n, k, chosen = len(softness), len(leaders), np.array(leaders)
        u, v = np.empty((k + 1, n)), np.empty((k + 1, n))
        u[0], v[0] = kernel.mean_diagonal, 0
        kernel.fill(leaders, u[1:], v[1:])
        b = np.empty((k + 1, k + 1))
        b[:, 1:] = u[:, chosen]
        b[0, 0], b[1:, 0] = kernel.shift * kernel.mass * kernel.mean_diagonal**2, u[0, 0]
        b.reshape(-1)[k + 2 :: k + 2] += softness[chosen]
        b_inverse, gram = np.linalg.inv(b).astype(np.float64, copy=False), _gram(kernel, v, leaders)

        diagonal, squares = kernel.diagonal.copy(), kernel.square_diagonal.copy()
        for at in strips(k, n):
            h = b_inverse @ u[:, at]
            diagonal[at] -= np.einsum("an,an->n", h, u[:, at])
            squares[at] += np.einsum("an,an->n", h, gram @ h - 2 * v[:, at])
        objective = kernel.trace - float(np.vdot(b_inverse, gram))
        return BorderedState(
            leaders, softness, objective, diagonal, squares, kernel, u, v, b_inverse, gram
        )

    def joined(self, node: int) -> BorderedState:
        leaders, (u, v) = (*self.leaders, node), map(_with_extra_row, (self.u, self.v))
        self.kernel.fill([node], u[-1:], v[-1:])
        weights = self.b_inverse @ self.u[:, node]
        pulled = self.v[:, node] - self.gram @ weights
        explained, spread = np.array([weights, self.b_inverse @ pulled]) @ self.u
        column, square_column = u[-1] - explained, v[-1] - weights @ self.v - spread
        pivot = self.softness[node] + column[node]
        gain = float(square_column[node] / pivot)

        border = np.append(weights, -1.0)
        b_inverse = np.outer(border, border / pivot)
        b_inverse[:-1, :-1] += self.b_inverse
        scaled = column / pivot
        return BorderedState(
            leaders,
            self.softness,
            self.objective - gain,
            self.diagonal - scaled * column,
            self.square_diagonal + scaled * (gain * column - 2 * square_column),
            self.kernel,
            u,
            v,
            b_inverse,
            _gram(self.kernel, v, leaders),
        )

    def removal(self) -> Removal:
        rows = self.b_inverse[1:]
        h, pulled = rows @ self.u, rows @ self.gram
        spread, through = np.empty_like(h), pulled @ self.b_inverse
        for at in strips(*h.shape):
            spread[:, at] = rows @ self.v[:, at] - through @ self.u[:, at]
        return Removal(h, spread, *self._loss_terms())

    def times_sigma(self, rows: FloatArray) -> FloatArray:
        return self.kernel.apply(rows) - (rows @ self.u.T) @ self.b_inverse @ self.u

    def influence(self, nodes: IntArray | slice) -> FloatArray:
        return self.b_inverse[1:] @ self.u[:, nodes]

    def _loss_terms(self) -> tuple[FloatArray, FloatArray]:
        rows = self.b_inverse[1:]
        return self.b_inverse.diagonal()[1:], np.einsum("ab,ab->a", rows @ self.gram, rows)


def _gram(kernel: Kernel, v: FloatArray, leaders: tuple[int, ...]) -> FloatArray:
    """UᵀU, read off the leaders' columns of Q with no product."""
    gram = np.zeros((len(v), len(v)))
    gram[0, 0], gram[:, 1:] = kernel.mean_diagonal**2 * kernel.mass, v[:, list(leaders)]
    return (gram + gram.T) / 2


def _with_extra_row(rows: FloatArray) -> FloatArray:
    """A copy of the array with one more row, which is not initialised."""
    grown = np.empty((len(rows) + 1, rows.shape[1]))
    grown[:-1] = rows
    return grown
