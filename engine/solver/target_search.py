"""The fewest or the cheapest leaders that reach a target, and the amount below which none can.

Greedy finds an amount that is enough, and swaps a smaller one. Then the search moves along the
frontier, and last looks for the highest amount whose lower bound misses the target.
"""

import math
from dataclasses import replace
from functools import partial

from engine.linalg.algebra import most_leaders
from engine.model.allowance import Count, PriceList
from engine.model.errors import InputError
from engine.model.problem import Problem
from engine.model.results import Result
from engine.model.target import Target
from engine.model.work import quotas
from engine.plans.best_so_far import stop_notice
from engine.plans.frontier import Answer, Frontier
from engine.plans.least_amount import AmountSearch
from engine.solver.components.whole import ComponentsSolver
from engine.solver.connected import ConnectedSolver
from engine.solver.reach import Reached
from engine.solver.target import not_reached, out_of_reach, stopped_short
from engine.solver.trials import TrialSolver

AnySolver = ConnectedSolver | ComponentsSolver
_STAGE = "Finding how many leaders reach the target"
_HASTY_STEP = 3  # times the leaders so far
_SWAPS_SHARE = 1 / 2  # of a time limit, on finding the amount that swaps need
_FIRST_PICKS = 16  # A target that so few reach is spared the test of whether any can.


def least_spend(solver: AnySolver, by_cost: bool, target: Target) -> Result:
    """The result for the fewest leaders found that reach the target, or the cheapest `by_cost`."""
    problem, monitor = solver.problem, solver.monitor
    counts = _counts_to_try(solver, target)
    prices = PriceList.of(problem, by_cost=False)
    by_count = Frontier(solver, prices, spreads_bounds=True)
    count = _quick_count(solver, by_count, target, counts)
    refusal = partial(_refusal, problem, target)
    search = AmountSearch(solver, by_count, target, refusal)
    if by_cost:
        prices = PriceList.of(problem, by_cost=True)
        # Leaders that reach the target by their number say how much is enough.
        enough = by_count.estimate(count)
        if enough.objective > target.level:
            enough = search.first_reaching(count, counts[-1])
        frontier, cost = Frontier(solver, prices, spreads_bounds=True), prices.cost(enough.leaders)
        frontier.suggest(cost, Answer(enough.choice, enough.objective))
        search = AmountSearch(solver, frontier, target, refusal)
        start, most = search.quick_amount(cost, target.level), math.inf
    else:
        frontier, start, most = by_count, count, counts[-1]
    if isinstance(solver, TrialSolver):
        solver.bound_early(frontier, start / 2)  # Greedy often needs twice as much.
        with monitor.share(_SWAPS_SHARE):
            near = solver.least_after_swaps(prices, start)
        search = AmountSearch(solver, frontier, target, refusal)  # with its whole quota
        best, least = search.settle(near or start, most, is_near=bool(near))
        with monitor.part(f"the best with {prices.phrase(prices.cost(best.leaders))}", shown=True):
            best = solver.finished(best, prices)
    else:
        best, least = search.settle(start, most)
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


def _refusal(problem: Problem, target: Target, answer: Answer, is_last: bool) -> InputError:
    assert answer.result is not None
    return not_reached(problem, target, answer.result, is_last)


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
