"""A lower bound that is linear in the leaders, which the overlap and heat bounds both produce."""

from typing import NamedTuple

from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray


class Minorant(NamedTuple):
    """J(S) ≥ constant − Σ savings over S, for every allowed set S.

    `margin` is how far the bound was lowered to cover rounding.
    """

    constant: float
    savings: FloatArray
    margin: float

    def least(self, allowance: Allowance) -> float:
        """The minorant's least value over the allowed sets, which is a lower bound on J."""
        return self.constant - allowance.most_saved(self.savings)

    def narrowed(self, allowance: Allowance, cutoff: float) -> Allowance:
        """The allowance with the nodes decided that every set of J ≤ `cutoff` has, or lacks."""
        return allowance.decided(self.savings, cutoff - self.least(allowance))
