"""The terms ωⱼΣⱼⱼ of one set of leaders, and what a new leader does to them.

With a spare there is a term for each lost leader a and each node j: ωⱼ(Σⱼⱼ + hₐⱼ²/bₐ).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.model.arrays import FloatArray, IntArray


@dataclass(frozen=True, eq=False)
class Terms:
    """A term for each node in each case. A case is one lost leader, or with no spare no loss.

    Attributes:
        lifts: A row h/√b for each case, which adds its outer product to Σ. No loss is a row of 0.
        block: Gives Σ at some rows, and at some columns or all.
    """

    importance: FloatArray
    softness: FloatArray
    diagonal: FloatArray
    lifts: FloatArray
    block: Callable[[IntArray, IntArray | slice], FloatArray]

    @cached_property
    def values(self) -> FloatArray:
        """All the terms in one row, case after case."""
        return np.asarray(self.importance * (self.diagonal + self.lifts**2)).reshape(-1)

    def after_joining(self, terms: IntArray, nodes: IntArray | slice) -> FloatArray:
        """These terms (a row each), once each of these nodes (a column each) has joined."""
        cases, places = np.divmod(terms, len(self.diagonal))
        after, pivots = self.block(places, nodes), (self.softness + self.diagonal)[nodes]
        if self.lifts.any():
            lifts = self.lifts[:, nodes][cases]
            after += self.lifts[cases, places][:, None] * lifts
            pivots = pivots + lifts**2
        after *= after
        after /= np.where(pivots > 0, pivots, np.inf)
        after *= -self.importance[places, None]
        after += self.values[terms, None]
        return after
