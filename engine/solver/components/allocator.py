"""How much each component gets of an amount, by what its frontier knows so far."""

import bisect
import heapq
import math
from collections.abc import Iterable, Sequence

import numpy as np

from engine.model.allowance import PriceList
from engine.model.allowance.budget import SUM_ROUNDING
from engine.model.work.progress import Monitor
from engine.plans.frontier import Answer, Frontier, ListedFrontier
from engine.solver.components.knapsack import Table, allocate

STAGE = "Sharing the leaders among the components"
# Rounding may let leaders cost a little more than the amount. A bound must allow for all of that.
_FOR_LEADERS, _FOR_BOUNDS = 1 + SUM_ROUNDING / 2, 1 + 2 * SUM_ROUNDING


class Allocator:
    """Shares amounts among `frontiers`, one for each component, at the whole network's `prices`.

    The objective is the sum of the components' objectives if it `adds_up`, or else the largest.
    """

    def __init__(
        self, frontiers: Sequence[Frontier], prices: PriceList, adds_up: bool, monitor: Monitor
    ) -> None:
        self.frontiers, self.prices = frontiers, prices
        self._adds_up, self._monitor = adds_up, monitor
        self._least = [float(frontier.amounts[0]) for frontier in frontiers]
        # Greedy's steps, each a component and its new amount, and what has been spent before each.
        self._steps: list[tuple[int, float]] = []
        self._spent = [math.fsum(self._least)]
        self._queue: list[tuple[float, int, float, float]] = []
        self._unqueued = list(enumerate(self._least))[::-1]

    @property
    def certified(self) -> bool:
        """Whether the components' bounds are all proofs."""
        return all(frontier.certified for frontier in self.frontiers)

    def total(self, objectives: Iterable[float]) -> float:
        """The objective of the whole network, from those of its components."""
        return math.fsum(objectives) if self._adds_up else max(objectives)

    def greedy(self, amount: float) -> list[Answer]:
        """Estimates for the components, where each step of spending goes where it helps most."""
        while self._spent[-1] < amount and (self._queue or self._unqueued):
            self._monitor.checkpoint(STAGE, self._spent[-1] / amount)
            if self._unqueued:
                self._enqueue(*self._unqueued[-1])
                self._unqueued.pop()
                continue
            _, place, spend, more = heapq.heappop(self._queue)
            self._steps.append((place, more))
            self._spent.append(self._spent[-1] + (more - spend))
            self._unqueued.append((place, more))
        taken = max(bisect.bisect(self._spent, amount * _FOR_LEADERS) - 1, 0)
        spends = dict(enumerate(self._least)) | dict(self._steps[:taken])
        for place, _ in self._steps[taken : taken + 1]:  # The step that does not fit gets the rest.
            spends[place] += max(amount - self._spent[taken], 0)
        answers = [each.estimate(spends[place]) for place, each in enumerate(self.frontiers)]
        # Estimates at unequal prices leave money unspent, which other estimates may use better.
        return answers if self.prices.are_equal else self.best_known(amount)

    def best_known(self, amount: float) -> list[Answer]:
        """The answers, one for each component, that are best together among those found so far."""
        tables = [frontier.costs_and_objectives() for frontier in self.frontiers]
        rows = allocate(tables, amount * _FOR_LEADERS, adds_up=self._adds_up)[1].tolist()
        return [[*each.answers.values()][at] for each, at in zip(self.frontiers, rows, strict=True)]

    def spends_on(self, answers: Sequence[Answer], amount: float) -> list[float]:
        """What each component may spend to improve on its answer."""
        pairs = zip(self.frontiers, answers, strict=True)
        taken = [(each.prices.cost(answer.leaders), answer.objective) for each, answer in pairs]
        return self._with_the_rest(taken, amount)

    def most_promising(self, amount: float) -> list[float]:
        """The best sharing if solving lowered each estimate as it lowered its neighbour's."""
        tables = [self._expected(frontier) for frontier in self.frontiers]
        rows = allocate(tables, amount * _FOR_LEADERS, adds_up=self._adds_up)[1].tolist()
        taken = [(costs[at], values[at]) for (costs, values), at in zip(tables, rows, strict=True)]
        return self._with_the_rest(taken, amount)

    def lower_bound(self, amount: float) -> tuple[float, list[float]]:
        """A bound for the whole network, and the components' amounts on whose bounds it rests."""
        tables = []
        for each in self.frontiers:
            affordable = each.index_of(amount - self._spent[0] + each.amounts[0]) + 2
            tables.append((each.starts[:affordable], each.lower_bounds[:affordable]))
        value, rows = allocate(tables, amount * _FOR_BOUNDS, adds_up=self._adds_up)
        pairs = zip(self.frontiers, rows.tolist(), strict=True)
        taken = [(each.amounts[at], each.lower_bounds[at]) for each, at in pairs]
        return value, self._with_the_rest(taken, amount)

    def _enqueue(self, place: int, spend: float) -> None:
        """Queue a component's next step by its gain for the money, or by how bad it is now.

        Where prices differ, one step can happen to gain nothing, so two at once are tried too.
        """
        frontier, more, steps = self.frontiers[place], spend, []
        for _ in range(1 if frontier.prices.are_equal or not self._adds_up else 2):
            if (more := frontier.step_up(last := more)) > last:
                worth = self._guess(frontier, spend)
                if self._adds_up:
                    worth = (worth - self._guess(frontier, more)) / (more - spend)
                steps.append((-worth, place, spend, more))
        if steps:
            heapq.heappush(self._queue, min(steps))

    def _guess(self, frontier: Frontier, spend: float) -> float:
        """The estimate's objective or, once time is up, that of a smaller amount scaled down."""
        if not self._monitor.expired or isinstance(frontier, ListedFrontier):
            return frontier.estimate(spend).objective
        least, extra = frontier.prices.least, frontier.prices.typical
        known = max((each for each in frontier.estimates if each <= spend), default=least)
        return frontier.estimate(known).objective * (known or extra) / (spend or extra)

    def _expected(self, frontier: Frontier) -> Table:
        """A component's offers, and what solving is expected to give beside each solved amount."""
        steps = (-1, 1) if self.prices.are_equal else (-1, -1 / 2, 1 / 2, 1)
        rows = []
        for spend in list(frontier.solution_costs):
            ratio = frontier.answers[spend].objective / (frontier.estimate(spend).objective or 1)
            for step in steps:
                other = frontier.prices.usable(spend + step * self.prices.typical)
                if frontier.amounts[0] <= other <= frontier.amounts[-1]:
                    expected = frontier.estimate(other).objective * ratio
                    rows += [(other, expected)] * (not frontier.is_solved(other))
        costs, values = frontier.costs_and_objectives()
        return np.append(costs, [r[0] for r in rows]), np.append(values, [r[1] for r in rows])

    def _with_the_rest(self, taken: Sequence[tuple[float, float]], amount: float) -> list[float]:
        """The amounts `taken`, each beside its objective, with the rest given to the neediest."""
        shares = [float(spend) for spend, _ in taken]
        rest = amount - math.fsum(shares)
        needs = {
            place: objective / (spend + self.prices.typical if self._adds_up else 1)
            for place, (spend, objective) in enumerate(taken)
            if not isinstance(self.frontiers[place], ListedFrontier)
        }
        for place in sorted(needs, key=needs.__getitem__, reverse=True):
            frontier, share = self.frontiers[place], shares[place]
            more = min(frontier.prices.usable(share + rest), float(frontier.amounts[-1]))
            if more > share * _FOR_BOUNDS:
                shares[place], rest = more, rest - (more - share)
        return shares
