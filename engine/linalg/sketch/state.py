"""The state on a sketched kernel. Its diagonals are estimates, except at a shortlist of nodes.

Subtracting from an estimated diagonal would cancel. But with h the leaders' influence on node j,
Σeⱼ = R(eⱼ − Σₐ hₐeₐ) + cⱼ1 for a constant cⱼ, so the difference can be taken inside the sketches:

    (Σ²)ⱼⱼ = ‖R(eⱼ − h)‖² + n cⱼ²,    Σⱼⱼ = (eⱼ − h)ᵀR(eⱼ − h) + Σₐ sₐhₐ².

The first formula is the same as carrying the sketches through each rank-one update.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine.linalg.bordered import BorderedState
from engine.linalg.sketch.kernel import SketchedKernel, squared_norms
from engine.linalg.state import LeaderState
from engine.model.arrays import BoolArray, FloatArray, IntArray

SHORTLIST = 12  # candidates whose diagonals are made exact at each step
_MOST_BLUR = 0.1  # the most error in a column, as a share of the resistance between the leaders


@dataclass(frozen=True, eq=False)
class SketchedState(BorderedState):
    """A state whose J is exact except for the error in tr R, which is the same for every set."""

    kernel: SketchedKernel

    @staticmethod
    def estimated(state: BorderedState, kernel: SketchedKernel) -> SketchedState:
        """A copy of `state` whose diagonals are estimated afresh from the sketches."""
        chosen, weights = list(state.leaders), state.b_inverse @ state.u
        h, offsets = weights[1:], state.u[0] * weights[0]
        squares = squared_norms(kernel.square_sketch - kernel.square_sketch[:, chosen] @ h)
        squares += kernel.mass * offsets**2
        diagonal = squared_norms(kernel.smooth_sketch - kernel.sketch[:, chosen] @ h)
        diagonal += state.softness[chosen] @ h**2 + 1 / kernel.degrees
        diagonal[chosen] = state.softness[chosen] * h[:, chosen].diagonal()
        return replace(SketchedState(**vars(state)), diagonal=diagonal, square_diagonal=squares)

    @property
    def trusted(self) -> bool:
        """Whether J exceeds its error, and the columns are exact enough to tell leaders apart."""
        own = self.u[1:, list(self.leaders)].diagonal()
        blur = self.kernel.column_error * np.abs(own * self.b_inverse.diagonal()[1:]).max()
        return bool(self.objective > self.kernel.trace_error and blur < _MOST_BLUR)

    def joined(self, node: int) -> SketchedState:
        return self.estimated(super().joined(node), self.kernel)

    def shortlist(
        self, allowed: BoolArray, cost: Callable[[LeaderState], FloatArray]
    ) -> tuple[LeaderState, BoolArray]:
        nodes = most_promising(cost(self), allowed)
        columns = np.array(self.kernel.columns(nodes.tolist()))
        columns -= (self.b_inverse @ self.u[:, nodes]).T @ self.u
        diagonal, squares = self.diagonal.copy(), self.square_diagonal.copy()
        diagonal[nodes], squares[nodes] = (
            columns[:, nodes].diagonal(),
            self.kernel.importance.squares(columns),
        )
        listed = np.zeros_like(allowed)
        listed[nodes] = True
        return replace(self, diagonal=diagonal, square_diagonal=squares), listed


def most_promising(costs: FloatArray, allowed: BoolArray) -> IntArray:
    """The `SHORTLIST` allowed nodes of lowest estimated cost."""
    nodes = np.flatnonzero(allowed)
    return nodes[np.argsort(costs[nodes], kind="stable")[:SHORTLIST]]
