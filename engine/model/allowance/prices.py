"""What each leader costs, and the amounts that can be spent. A count is a budget at unit prices."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.model.allowance.base import Allowance
from engine.model.allowance.budget import SUM_ROUNDING, Budget
from engine.model.allowance.count import Count
from engine.model.arrays import BoolArray, FloatArray, IntArray
from engine.model.problem import Problem
from engine.model.wording import counted

_AMOUNT_RATIO = 1.01  # between neighbouring amounts, where the prices differ
_COARSE_RATIO = 1.1
_LESS = 1 - 10 * SUM_ROUNDING  # A budget that is this share of a cost buys only what is cheaper.


@dataclass(frozen=True, eq=False)
class PriceList:
    """The price of each node, for a whole problem or for one of its components.

    An amount that is spent always includes the price of the `required` nodes.

    Attributes:
        by_cost: Whether the prices are the user's costs. If not, each is 1 and amounts are counts.
        fewest: How many leaders a component needs.
        least: The least amount that pays for enough leaders.
        noun: What is bought. For links, read "candidate" for "node" throughout.
    """

    free: BoolArray
    required: tuple[int, ...]
    prices: FloatArray
    by_cost: bool
    fewest: int
    least: float
    noun: str = "leader"

    @staticmethod
    def of(problem: Problem, *, by_cost: bool) -> PriceList:
        """The problem's costs, or unit prices."""
        prices, least = np.ones(problem.nodes), float(problem.counts[0])
        if by_cost:
            assert problem.costs is not None
            prices = np.where(problem.free | problem.leading, problem.costs, 1)
            least = problem.cost_of(problem.cheapest_leaders())
        fewest = problem.losses.fewest_leaders
        return PriceList(problem.free, problem.required, prices, by_cost, fewest, least)

    def of_component(self, nodes: IntArray, required: tuple[int, ...]) -> PriceList:
        """The prices in one component. `required` is by place in `nodes`, as the result is."""
        free, prices = self.free[nodes], self.prices[nodes]
        cheapest = sorted(prices[free].tolist())[: max(self.fewest - len(required), 0)]
        least = math.fsum([*prices[list(required)].tolist(), *cheapest])
        return PriceList(free, required, prices, self.by_cost, self.fewest, least)

    def cost(self, leaders: Iterable[int]) -> float:
        """What these leaders cost together."""
        return math.fsum(self.prices[list(leaders)].tolist())

    def allowance(self, spend: float) -> Allowance:
        """The sets that this amount pays for: a `Count` wherever that allows the same sets."""
        if not self.by_cost:
            return Count(self.free, self.required, round(spend))
        budget = Budget(self.free, self.required, 0, self.prices, self.usable(spend), self.fewest)
        return replace(budget.narrowed((), ()), budget=spend)

    def phrase(self, spend: float) -> str:
        """An amount in words: '3 leaders', or 'a budget of 12.5'."""
        return f"a budget of {spend:.6g}" if self.by_cost else counted(round(spend), self.noun)

    @cached_property
    def are_equal(self) -> bool:
        """Whether all the nodes that may be chosen have one price."""
        return bool((self.prices[self.free] == self.typical).all())

    @cached_property
    def typical(self) -> float:
        """The median price of the nodes that may be chosen."""
        return float(np.median(self.prices[self.free])) if self.free.any() else 1.0

    @cached_property
    def unit(self) -> float:
        """The step between the amounts that sets can cost, or 0 if there is no such step."""
        if self.are_equal:
            return self.typical
        prices = self.prices[self.free]
        whole = (prices % 1 == 0).all() and prices.max() < 2**53
        return float(np.gcd.reduce(prices.astype(np.int64))) if whole else 0.0

    @cached_property
    def amounts(self) -> FloatArray:
        """Rising amounts from the least to the price of every node, at which bounds are kept.

        At equal prices there is one for each count. Otherwise they are about 1% apart.
        """
        prices, base = self.prices[self.free], self._required_cost
        if self.are_equal:
            extras = self.unit * np.arange(len(prices) + 1)
        else:
            steps = math.log(prices.sum() / prices.min(), _AMOUNT_RATIO)
            extras = np.geomspace(prices.min(), prices.sum(), math.ceil(steps) + 1)
            extras = self.unit * np.round(extras / self.unit) if self.unit else extras
        amounts = np.unique(base + extras)
        return np.append(self.least, amounts[amounts > self.least * (1 + SUM_ROUNDING)])

    def usable(self, spend: float) -> float:
        """`spend` without the odd part that no set can use."""
        if not self.unit:
            return spend
        steps = float(np.floor((spend * (1 + SUM_ROUNDING) - self._required_cost) / self.unit))
        return self._required_cost + self.unit * steps if math.isfinite(steps) else spend

    def rounded_up(self, spend: float) -> float:
        """`spend` itself at equal prices, and otherwise the next of amounts that are 10% apart."""
        if self.are_equal or spend <= 0:
            return spend
        coarse = _COARSE_RATIO ** math.ceil(math.log(spend, _COARSE_RATIO))
        return min(max(self.usable(coarse), spend), float(self.amounts[-1]))

    def above(self, spends: FloatArray) -> FloatArray:
        """For each usable amount, the least that a more expensive set can cost."""
        return np.maximum(spends + self.unit, spends * (1 + SUM_ROUNDING))

    def cheaper_than(self, cost: float) -> FloatArray:
        """The `amounts` below `cost`, ending with an amount that pays for every cheaper set."""
        highest = self.usable(min(cost * _LESS, cost - self.unit / 2))
        if cost <= self.least or highest < self.least * (1 - SUM_ROUNDING):
            return np.zeros(0)
        return np.append(self.amounts[self.amounts < highest * _LESS], highest)

    @cached_property
    def _required_cost(self) -> float:
        return self.cost(self.required)
