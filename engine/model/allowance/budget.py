"""The allowance of as many leaders as a budget pays for."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.model.allowance.base import Allowance
from engine.model.allowance.count import Count
from engine.model.arrays import BoolArray, FloatArray, IntArray, frozen

SUM_ROUNDING = 1e-12  # of the budget, so that 0.1 + 0.2 meets a budget of 0.3
_POWERS = 0.5, 1.0, 0.0  # Greedy ranks by gain over each of these powers of the cost.
_USUAL = 0.35  # A good leader costs about as much as this quantile of the nodes.
_STEPS = 64  # into which the budget is cut, to count the sets


@dataclass(frozen=True, eq=False)
class Budget(Allowance):
    """The sets that cost at most `amount`, required nodes included.

    Every free node has a positive cost, and can be afforded beside the required ones.

    Attributes:
        fewest: How many must lead: one, or two with a spare.
        power: Greedy ranks the nodes by their gain over this power of their cost.
    """

    costs: FloatArray
    amount: float
    fewest: int
    power: float = _POWERS[0]

    def narrowed(self, require: Iterable[int], forbid: Iterable[int]) -> Allowance:
        now = super().narrowed(require, forbid)
        assert isinstance(now, Budget)
        now = replace(now, free=frozen(now.free & (self.costs <= now._room(now.required))))
        costs, room, required = (
            np.sort(self.costs[now.free]),
            now._room(now.required),
            len(now.required),
        )
        fewest_bought = int(np.searchsorted(costs[::-1].cumsum(), room, side="right"))
        if required + fewest_bought == now.most >= self.fewest:
            return Count(now.free, now.required, now.most)
        usual = room / costs[int(_USUAL * len(costs))] if costs.size else 0
        return replace(now, size=min(required + max(int(usual), 1), now.most))

    def among(self, nodes: IntArray) -> Allowance:
        return replace(super().among(nodes), costs=self.costs[nodes])  # type: ignore[call-arg]

    @cached_property
    def most(self) -> int:
        cheapest = np.sort(self.costs[self.free]).cumsum()
        return len(self.required) + int(
            np.searchsorted(cheapest, self._room(self.required), "right")
        )

    @property
    def prices(self) -> FloatArray:
        return self.costs

    @property
    def limit(self) -> float:
        return self.amount

    @cached_property
    def relative_prices(self) -> FloatArray:
        return self.costs * (self.picks / self._room(self.required))

    @cached_property
    def only_set(self) -> tuple[int, ...] | None:
        every = (*self.required, *np.flatnonzero(self.free).tolist())
        return every if len(every) == self.most else None

    def is_enough(self, leaders: Sequence[int]) -> bool:
        return len(leaders) >= self.fewest

    def has_room_for(self, leaders: Sequence[int]) -> bool:
        return self._room(leaders) >= 0 and bool(self.may_lead[list(leaders)].all())

    def joinable(self, leaders: Sequence[int]) -> BoolArray:
        unused, room = self._unused(leaders), np.array(self._room(leaders))
        if len(leaders) + 1 < self.fewest and np.count_nonzero(unused) > 1:  # Another must follow.
            first, second = np.partition(self.costs[unused], 1)[:2]
            room = room - np.where(self.costs == first, second, first)
        return unused & (self.costs <= room)

    @property
    def first_picks(self) -> BoolArray:
        """The nodes that greedy may pick first: not the expensive ones, unless cost is ignored."""
        allowed = self.joinable(())
        modest = allowed & (self.relative_prices <= 1.5)
        return modest if self.power and modest.any() else allowed

    def filled(self, scores: FloatArray, start: tuple[int, ...] | None = None) -> tuple[int, ...]:
        leaders = self.required if start is None else start
        while (allowed := np.flatnonzero(self.joinable(leaders))).size:
            ranked = allowed[np.argsort(-scores[allowed], kind="stable")]
            fitting = np.searchsorted(self.costs[ranked].cumsum(), self._room(leaders), "right")
            leaders += tuple(ranked[: max(fitting * self.is_enough(leaders), 1)].tolist())
        return leaders

    def most_saved(self, savings: FloatArray) -> float:
        """A bound on the savings, from the knapsack in which a share of a node may be taken."""
        price = self._shadow_price(savings)
        gained = np.maximum(savings[self.free] - price * self.costs[self.free], 0).sum()
        most = gained + price * self._room(self.required)
        return float(savings[list(self.required)].sum() + most * (1 + SUM_ROUNDING))

    def decided(self, savings: FloatArray, slack: float) -> Allowance:
        surplus = np.where(self.free, savings - self._shadow_price(savings) * self.costs, 0)
        needed, useless = (np.flatnonzero(self.free & (side * surplus > slack)) for side in (1, -1))
        return self.narrowed(needed.tolist(), useless.tolist())

    def after_loss(self) -> Allowance:
        amount = self.amount - self.costs[self.free].min() + SUM_ROUNDING * self.amount
        return replace(self, amount=amount, fewest=1, budget=amount).narrowed((), ())

    def sets(self) -> Iterator[tuple[int, ...]]:
        nodes = np.flatnonzero(self.free)
        nodes = nodes[np.argsort(-self.costs[nodes], kind="stable")].tolist()
        costs = self.costs[nodes].tolist()
        # Expensive nodes come first, so the last one passed over is the most likely to fit.
        stack = [(0, self.required, self._room(self.required), math.inf)]
        while stack:
            start, leaders, room, passed = stack.pop()
            fitting = [at for at in range(start, len(nodes)) if costs[at] <= room]
            if not fitting and passed > room and self.is_enough(leaders):
                yield leaders
            for at in fitting:
                cheapest_passed = costs[at - 1] if at > start else passed
                stack.append((at + 1, (*leaders, nodes[at]), room - costs[at], cheapest_passed))

    @cached_property
    def set_count(self) -> float:
        """About how many affordable sets there are, full or not, since `sets` visits each."""
        steps = np.maximum(
            np.round(self.costs[self.free] * (_STEPS / (self._room(self.required) or 1))), 1
        )
        ways = np.eye(1, _STEPS + 1)[0]
        for step, many in zip(*np.unique(steps.astype(np.intp), return_counts=True), strict=True):
            own = np.zeros(_STEPS + 1)
            own[::step] = [
                min(math.comb(many, taken), 10**30) for taken in range(_STEPS // step + 1)
            ]
            ways = np.convolve(ways, own)[: _STEPS + 1].clip(0, 1e30)
        return float(ways.sum())

    def worth(self, gains: FloatArray) -> FloatArray:
        return gains / np.where(self.free, self.costs, 1) ** self.power

    @cached_property
    def rankings(self) -> Sequence[Allowance]:
        return [replace(self, power=power) for power in _POWERS]

    def bar_exchanges(self, leaders: Sequence[int], after: FloatArray) -> None:
        super().bar_exchanges(leaders, after)
        after[self.costs > self._room(leaders) + self.costs[list(leaders), None]] = np.inf

    def replaced(
        self, leaders: IntArray, leaving: IntArray, joining: IntArray, rng: np.random.Generator
    ) -> tuple[int, ...]:
        """`leaders` after a random kick: at most one node joins, and enough leave to pay for it.

        What is left of the budget is for greedy to spend.
        """
        kept = np.delete(leaders, leaving[: rng.integers(1, len(leaving) + 1)]).tolist()
        new = joining[: int(rng.random() < 0.6 or not kept)].tolist()
        while self._room(kept + new) < 0:
            kept.remove(int(rng.choice([node for node in kept if self.free[node]])))
        return (*kept, *new)

    def _room(self, leaders: Sequence[int]) -> float:
        return self.amount * (1 + SUM_ROUNDING) - float(self.costs[list(leaders)].sum())

    def _shadow_price(self, savings: FloatArray) -> float:
        """The saving for each unit of cost at which the budget runs out."""
        costs = self.costs[self.free]
        ratios = savings[self.free] / costs
        top = (
            np.argpartition(-ratios, min(self.most, len(ratios) - 1))[: self.most + 1]
            if ratios.size
            else ratios.astype(np.intp)
        )
        order = top[np.argsort(-ratios[top], kind="stable")]
        last = int(np.searchsorted(costs[order].cumsum(), self._room(self.required), "right"))
        return max(float(ratios[order[last]]), 0.0) if last < len(order) else 0.0
