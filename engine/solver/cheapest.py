"""The cheapest leaders that reach a target, and the cost below which none can.

The optimum falls as the budget grows, so a bound above the target at one budget rules out every
smaller one too.
"""

import math
from dataclasses import replace
from functools import cache

from engine.model.allowance import Budget
from engine.model.results import Result
from engine.model.work import quotas
from engine.solver.goal import Target
from engine.solver.target import Request, fewest, marked_if_stopped, proved_floor

_LESS = 1 - 1e-9  # A budget this share of a cost buys only what is cheaper.
_QUICK_STEPS, _PROOF_STEPS = 6, 7  # of bisection


def cheapest(request: Request, target: Target) -> Result:
    """The result for the cheapest leaders found that reach the target."""
    problem, monitor, level = request.problem, request.monitor, target.level
    least = problem.cost_of(problem.cheapest_leaders())
    # The fewest leaders that reach it are a start, and a target out of reach is refused there.
    with monitor.share(1 / 3):
        best = fewest(request, target, proves=False)
    quota = monitor.meter.allow(math.inf if monitor.limited else quotas.TARGET)

    @cache
    def solved(budget: float) -> Result:
        with monitor.share(1 / 3):
            return request.solve(Budget.of(problem, budget))

    def improves(budget: float) -> bool:
        nonlocal best
        if (
            budget < least
            or quota.exceeded
            or monitor.should_stop()
            or solved(budget).objective > level
        ):
            return False
        best = solved(budget)
        return True

    low, high = least, best.cost or 0.0
    for _ in range(_QUICK_STEPS * (high > low)):
        if not monitor.expired:
            middle = (low + high) / 2
            reached = request.quick_objective(Budget.of(problem, middle)) <= level
            low, high = (low, middle) if reached else (middle, high)
    improves(high)
    step = 0.0  # how far below the best cost to try, which grows while that succeeds
    while (cost := best.cost or 0.0) > least:
        if improves(max(cost * _LESS - step, least)):
            step = 2 * step + (cost - (best.cost or 0.0)) / 2
        elif step:
            step = 0.0
        else:
            break

    def is_ruled_out(budget: float) -> bool:
        if quota.exceeded or monitor.expired:
            return not monitor.overdue and request.quick_floor(Budget.of(problem, budget)) > level
        return proved_floor(solved(budget)) > level

    low = high = cost = best.cost or 0.0
    if cost * _LESS >= least and not is_ruled_out(cost * _LESS):
        low, step = least, (cost - least) / 16
        for _ in range(_PROOF_STEPS):
            middle = max(high - step, (low + high) / 2)
            low, high = (middle, high) if is_ruled_out(middle) else (low, middle)
            step *= 2
        if (unit := Budget.unit(problem)) and low > least:
            low = unit * (math.floor(low / unit) + 1)
    found = replace(
        _within_cost(best, cost),
        cheapest_possible=low,
        fewest_possible=None,
        stages=monitor.log,
        **target.fields,
    )
    return marked_if_stopped(found, monitor) if low < cost else found


def _within_cost(result: Result, cost: float) -> Result:
    """As the answer for a budget of its own cost. A bound for a count does not hold for that."""
    settings = {name: v for name, v in result.settings.items() if name != "count"} | {
        "budget": cost
    }
    if result.budget is None:
        result = replace(result, certificate=None, optimal=False)
    return replace(result, settings=settings, ties=(), more_ties=False)
