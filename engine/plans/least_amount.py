"""The search along a frontier for the least amount that reaches a target: leaders or links."""

import bisect
import itertools
import math
from collections.abc import Callable
from typing import Protocol

import numpy as np

from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray
from engine.model.errors import InputError
from engine.model.target import Target
from engine.model.work import quotas
from engine.model.work.progress import Monitor
from engine.plans.frontier import Answer, Frontier
from engine.plans.task import Limits

_LONGEST_FIRST_STRIDE = 4  # places in the list of amounts
_FINER_AMOUNTS = 64


class Searchable(Protocol):
    """What the search asks of the solver behind its frontier."""

    @property
    def monitor(self) -> Monitor: ...

    def check(self, allowances: list[Allowance]) -> None:
        """Refuse allowances that cannot be solved."""

    def least_work(self, allowance: Allowance) -> float:
        """The least that solving for this allowance costs."""


def trial_limits(target: Target) -> Limits:
    """The limits on each amount that is tried for this target."""
    return Limits(quotas.TARGET / 4, close_call=target.level)


class AmountSearch:
    """Solves amounts of one frontier, for as long as that is a short wait.

    Args:
        refusal: Words the error for an answer that misses the target, and is told whether its
            amount was the last that could be tried.
        work: What the search may spend where there is no time limit, if not `quotas.TARGET`.
    """

    def __init__(
        self,
        solver: Searchable,
        frontier: Frontier,
        target: Target,
        refusal: Callable[[Answer, bool], InputError],
        work: float | None = None,
    ) -> None:
        self._refusal = refusal
        self._solver, self._frontier, self._target = solver, frontier, target
        self._monitor, self._prices, self._level = solver.monitor, frontier.prices, target.level
        self._limits = trial_limits(target)
        self._reaching: dict[float, Answer] = {}  # the solutions that reach the target, by cost
        if work is None:
            work = quotas.TARGET * (1 if self._prices.are_equal else quotas.COST_TARGETS)
        self._quota = self._monitor.meter.allow(math.inf if self._monitor.limited else work)

    def quick_amount(self, cost: float, level: float) -> float:
        """About the least amount up to `cost` whose estimate is at or below `level`."""
        amounts = [*self._prices.cheaper_than(cost).tolist(), cost]
        low, high = 0, len(amounts) - 1
        while low < high and not (self._monitor.expired or self._quota.exceeded):
            middle = bisect.bisect(amounts, (amounts[low] + amounts[high]) / 2, low + 1, high) - 1
            reaches = self._frontier.estimate(amounts[middle]).objective <= level
            low, high = (low, middle) if reaches else (middle + 1, high)
        return amounts[high]

    def settle(self, start: float, most: float, *, is_near: bool = False) -> tuple[Answer, float]:
        """The cheapest solution found that reaches the target, and the least amount that can.

        The search begins at the amount `start`, and goes no higher than `most`. If that start
        `is_near` the least, the estimates are not asked where to go next.
        """
        first = self.first_reaching(start, most)
        guess = math.inf
        if not is_near:  # Solving should improve on the other estimates as it did on this one.
            gain = max(self._frontier.estimate(start).objective / (first.objective or 1), 1)
            guess = self.quick_amount(self._cost, self._level * gain)
        # A solution can cost less than its amount, which opens new amounts just below its cost.
        missed = 0.0
        for rounds in itertools.count():
            cheaper = self._prices.cheaper_than(cost := self._cost)
            if rounds > 1 and cheaper.size:  # Sets lie so close that the usual amounts miss many.
                between = np.linspace(min(missed, cheaper[-1]), cheaper[-1], _FINER_AMOUNTS)
                cheaper = np.union1d(cheaper, [self._prices.usable(each) for each in between])
            amounts = np.append(cheaper, cost)
            place = self._first_place(self._is_enough, amounts, int(cheaper.searchsorted(guess)))
            guess, missed = math.inf, float(amounts[max(place - 1, 0)])
            if self._cost == cost:
                place = self._first_place(self._is_possible, amounts, len(cheaper))
            if self._cost == cost:
                break
        starts = [self._prices.least, *self._prices.above(cheaper).tolist()]
        return self._reaching[cost], starts[place] if place < len(cheaper) else cost

    def first_reaching(self, start: float, most: float) -> Answer:
        """The solution for `start` or, if that misses the target, for an amount up to `most`."""
        amounts = self._frontier.amounts
        amounts = np.append(start, amounts[(amounts > start) & (amounts <= most)])

        def will_do(spend: float) -> bool:
            reaches = self._solved(spend).objective <= self._level
            return reaches or (spend > start and self._monitor.overdue)

        spend = float(amounts[self._first_place(will_do, amounts, 0)])
        if (answer := self._solved(spend)).objective > self._level:
            raise self._refusal(answer, spend == amounts[-1])
        return answer

    @property
    def _cost(self) -> float:
        """The least that a solution so far pays to reach the target."""
        return min(self._reaching)

    def _is_enough(self, spend: float) -> bool:
        """Whether leaders within this amount are found that reach the target."""
        if spend < self._cost and not (self._is_ruled_out(spend) or self._is_too_slow(spend)):
            self._solved(spend)
        return spend >= self._cost

    def _is_possible(self, spend: float) -> bool:
        """Whether no bound that is worth its work rules this amount out."""
        if spend < self._cost and not self._is_ruled_out(spend):
            if not self._is_too_slow(spend):
                self._solved(spend)
            elif not self._monitor.overdue:
                self._frontier.bound(spend, self._limits)
        return not self._is_ruled_out(spend)

    def _solved(self, spend: float) -> Answer:
        if spend in self._frontier.solution_costs:
            answer = self._frontier.answers[spend]
        else:
            self._solver.check([self._prices.allowance(spend)])
            with self._monitor.part(f"trying {self._prices.phrase(spend)}", 1 / 3, shown=True):
                answer = self._frontier.solve(spend, self._limits)
                outcome = "reached" if answer.objective <= self._level else "missed"
                self._monitor.record(outcome, answer.objective, self._monitor.log[-1].bound)
        if answer.objective <= self._level:
            self._reaching.setdefault(self._prices.cost(answer.leaders), answer)
        return answer

    def _is_ruled_out(self, spend: float) -> bool:
        """Whether it is proved that this amount cannot reach the target."""
        bound = self._frontier.lower_bound(spend)
        return self._frontier.certified and self._target.is_ruled_out_by(bound)

    def _is_too_slow(self, spend: float) -> bool:
        slow = self._solver.least_work(self._prices.allowance(spend)) > quotas.SEARCH / 5
        late = self._monitor.overdue or self._quota.exceeded or (slow and self._monitor.expired)
        return late and spend not in self._frontier.solution_costs

    def _first_place(self, holds: Callable[[float], bool], amounts: FloatArray, guess: int) -> int:
        """The place of the first amount at which `holds`, or the last if there is none.

        The search gallops from the place `guess`, in steps of about half a price, and then bisects.
        """
        near = np.abs(amounts - amounts[guess]) < self._prices.typical / 2
        low, high, stride = -1, len(amounts) - 1, min(int(near.sum()), _LONGEST_FIRST_STRIDE)
        if holds(float(amounts[guess])):
            high = guess
            while high - stride > low and holds(float(amounts[high - stride])):
                high, stride = high - stride, 2 * stride
            low = max(low, high - stride)
        else:
            low = guess
            while low + stride < high and not holds(float(amounts[low + stride])):
                low, stride = low + stride, 2 * stride
            high = min(high, low + stride)
        return bisect.bisect_left(amounts.tolist(), True, min(low + 1, high), high, key=holds)
