"""A lower bound that is linear in the leaders, which the overlap and heat bounds both produce."""

from typing import NamedTuple

import numpy as np

from engine.model.allowance import Allowance, PriceList
from engine.model.allowance.budget import SUM_ROUNDING
from engine.model.arrays import FloatArray
from engine.model.choice import TIE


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

    def least_at(self, prices: PriceList, spends: FloatArray, count: int) -> FloatArray:
        """The bound for each amount, from the knapsack in which a share of a node may be bought.

        The margin was set for `count` leaders, and is widened in step where more can be bought.
        """
        costs, savings = prices.prices[prices.free], self.savings[prices.free].clip(0)
        # A budget may be passed by rounding. The quarter of a tie below covers that of the sums.
        rooms = spends * (1 + 10 * SUM_ROUNDING) - prices.cost(prices.required)
        order = np.argsort(-savings / costs, kind="stable")
        spent, saved = (np.append(0, each[order].cumsum()) for each in (costs, savings))
        saved = np.interp(rooms, spent, saved) + self.savings[list(prices.required)].sum()
        most = len(prices.required) + np.sort(costs).cumsum().searchsorted(rooms, "right")
        margins = self.margin * np.maximum(most / count - 1, 0) + TIE / 4 * abs(self.constant)
        return np.asarray(self.constant - saved - margins)

    def narrowed(self, allowance: Allowance, cutoff: float) -> Allowance:
        """The allowance with the nodes decided that every set of J ≤ `cutoff` has, or lacks."""
        return allowance.decided(self.savings, cutoff - self.least(allowance))
