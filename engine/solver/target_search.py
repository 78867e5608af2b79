"""The fewest or the cheapest leaders that reach a target, and the amount below which none can.

Greedy finds where to start. Then the search moves along the frontier, solving each amount that it
tries as `select` would, and last looks for the highest amount whose lower bound misses the target.
"""

import bisect
import itertools
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.linalg.algebra import most_leaders
from engine.model.allowance import Count, PriceList
from engine.model.arrays import FloatArray
from engine.model.results import Result
from engine.model.work import quotas
from engine.plans.best_so_far import stop_notice
from engine.plans.task import Limits
from engine.solver.components.whole import ComponentsSolver
from engine.solver.connected import ConnectedSolver
from engine.solver.frontier import Answer, Frontier
from engine.solver.reach import Reached
from engine.solver.target import Target, not_reached, out_of_reach, stopped_short

AnySolver = ConnectedSolver | ComponentsSolver
_STAGE = "Finding how many leaders reach the target"
_HASTY_STEP = 3  # times the leaders so far
_FIRST_PICKS = 16  # A target that so few reach is spared the test of whether any can.
_LONGEST_FIRST_STRIDE = 4  # places in the list of amounts
_FINER_AMOUNTS = 64


def least_spend(solver: AnySolver, by_cost: bool, target: Target) -> Result:
    """The result for the fewest leaders found that reach the target, or the cheapest `by_cost`."""
    problem, monitor = solver.problem, solver.monitor
    counts = _counts_to_try(solver, target)
    prices = PriceList.of(problem, by_cost=False)
    by_count = Frontier(solver, prices, spreads_bounds=True)
    count = _quick_count(solver, by_count, target, counts)
    search = _Search(solver, by_count, target)
    if by_cost:
        prices = PriceList.of(problem, by_cost=True)
        # Leaders that reach the target by their number say how much is enough.
        enough = by_count.estimate(count)
        if enough.objective > target.level:
            enough = search.first_reaching(count, counts[-1])
        frontier, cost = Frontier(solver, prices, spreads_bounds=True), prices.cost(enough.leaders)
        frontier.suggest(cost, Answer(enough.choice, enough.objective))
        search = _Search(solver, frontier, target)
        best, least = search.settle(search.quick_amount(cost, target.level), math.inf)
    else:
        best, least = search.settle(count, counts[-1])
    cost, result = prices.cost(best.leaders), best.result
    assert result is not None
    monitor.record("answer", result.objective, result.lower_bound)
    result = replace(result, stages=monitor.log, seconds=monitor.elapsed, **target.fields)
    if least < cost and monitor.expired:  # Its own amount may have been solved in full.
        notices = tuple(dict.fromkeys([*result.notices, stop_notice(monitor)]))
        result = replace(result, stopped=True, notices=notices)
    if not by_cost:
        return replace(result, fewest_possible=round(least))
    # The bound for a larger budget holds for the leaders' own cost, but its ties may cost more.
    settings = result.settings | {"budget": cost}
    return replace(result, cheapest_possible=least, settings=settings, ties=(), more_ties=False)


class _Search:
    """Solves amounts of one frontier, for as long as that is a short wait."""

    def __init__(self, solver: AnySolver, frontier: Frontier, target: Target) -> None:
        self._solver, self._frontier, self._target = solver, frontier, target
        self._monitor, self._prices, self._level = solver.monitor, frontier.prices, target.level
        self._limits = Limits(quotas.TARGET / 4, close_call=target.level)
        self._reaching: dict[float, Answer] = {}  # the solutions that reach the target, by cost
        work = quotas.TARGET * (1 if self._prices.are_equal else quotas.COST_TARGETS)
        self._quota = self._monitor.meter.allow(math.inf if self._monitor.limited else work)

    def quick_amount(self, cost: float, level: float) -> float:
        """About the least amount up to `cost` whose estimate is at or below `level`."""
        amounts = [*self._prices.cheaper_than(cost).tolist(), cost]
        low, high = 0, len(amounts) - 1
        while low < high and not self._monitor.expired:
            middle = bisect.bisect(amounts, (amounts[low] + amounts[high]) / 2, low + 1, high) - 1
            reaches = self._frontier.estimate(amounts[middle]).objective <= level
            low, high = (low, middle) if reaches else (middle + 1, high)
        return amounts[high]

    def settle(self, start: float, most: float) -> tuple[Answer, float]:
        """The cheapest solution found that reaches the target, and the least amount that can.

        The search begins at the amount `start`, and goes no higher than `most`.
        """
        first = self.first_reaching(start, most)
        # Solving is expected to improve on the other estimates as it did on this one.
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
            assert answer.result is not None
            is_last = spend == amounts[-1]
            raise not_reached(self._solver.problem, self._target, answer.result, is_last)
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


def _counts_to_try(solver: AnySolver, target: Target) -> range:
    """The counts that memory and patience allow. A target that needs more is refused at once."""
    problem = solver.problem
    least, allowed = problem.counts[0], problem.counts[-1]
    most = max(most_leaders(problem.nodes), least)
    is_capped = most < allowed and not problem.is_disconnected
    if is_capped and target.is_ruled_out_by(bound := solver.degree_bound(Count.of(problem, most))):
        raise out_of_reach(problem, target, most, bound, Reached())
    return range(least, max(solver.most_affordable(), least) + 1)


def _refuse_if_out_of_reach(solver: AnySolver, target: Target, count: int) -> None:
    """Refuse a target that `count` leaders, the most that will be tried, are proved to miss."""
    problem = solver.problem
    if not target.is_ruled_out_by(bound := solver.reach_bound(most := Count.of(problem, count))):
        return
    # If it is out of reach for all the allowed nodes together, more time would not help.
    if count < problem.counts[-1] <= most_leaders(problem.nodes):
        every = Count.of(problem, problem.counts[-1])
        if target.is_ruled_out_by(for_every := solver.degree_bound(every)):
            most, bound = every, for_every
    raise out_of_reach(problem, target, most.size, bound, solver.reachable(most))


def _quick_count(solver: AnySolver, frontier: Frontier, target: Target, counts: range) -> int:
    """How many leaders the estimates need to reach the target, or the most if they need more."""
    problem, monitor = solver.problem, solver.monitor
    works: list[float] = []  # what each estimate took

    def objective(count: int) -> float:
        if count not in frontier.estimates:
            monitor.checkpoint(_STAGE, count / counts[-1])
            quota = monitor.meter.allow(math.inf)
            frontier.estimate(count)
            works.append(quota.spent)
        return frontier.estimate(count).objective

    def scoring_work(count: int) -> float:
        """What the next count may cost: a score, or the cheapest count so far but the first."""
        return max(solver.least_work(Count.of(problem, count)) / 2, min(works[1:], default=0))

    count, before, checked = counts[0], counts[0] - 1, False
    objective(count)  # The first may have a model to build.
    hurry_after = monitor.elapsed + max(monitor.remaining / 2, quotas.GRACE)
    while objective(count) > target.level:
        if not checked and count >= min(counts[0] + _FIRST_PICKS, counts[-1]):
            _refuse_if_out_of_reach(solver, target, counts[-1])
            checked = True
        if count == counts[-1]:
            return count
        if not monitor.may_begin(scoring_work(count)):
            raise stopped_short(target, count, objective(count))
        # Greedy's picks are kept, so small steps cost little and none is wasted by going too far.
        step = 1 + (count - counts[0]) // 16
        if monitor.elapsed > hurry_after:  # Each is scored, though, and the scores add up.
            step = _HASTY_STEP * (1 + count - counts[0])
        before, count = count, min(count + step, counts[-1])
    grace_ends = monitor.elapsed + quotas.GRACE
    while count - before > 1 and not monitor.cancelled:
        middle = (before + count) // 2
        work = scoring_work(middle)
        if not (monitor.has_time_for(2 * work) or monitor.elapsed + work < grace_ends):
            break
        before, count = (before, middle) if objective(middle) <= target.level else (middle, count)
    return count
