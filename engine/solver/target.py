"""The fewest leaders that reach a target, and the count below which none can.

The optimum falls with each added leader, so a lower bound above the target at one count rules out
every smaller count too. Each count is solved by the plan, as in `select`.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Protocol

from engine.linalg.algebra import most_leaders
from engine.model.allowance import Allowance, Count
from engine.model.choice import TIE
from engine.model.errors import InputError
from engine.model.problem import Problem
from engine.model.results import Result
from engine.model.settings import AUTO
from engine.model.wording import counted
from engine.model.work import quotas
from engine.model.work.progress import Monitor
from engine.plans.best_so_far import stop_notice
from engine.solver.goal import Target

_STAGE = "Finding how many leaders reach the target"
_HASTY_STEP = 3  # times the leaders so far
_FIRST_PICKS = 16  # A target that so few reach is spared the test of whether any can.


class Request(Protocol):
    """What the search needs of a connected problem, or of one in pieces."""

    problem: Problem
    monitor: Monitor
    work_limit: float
    close_call: float

    def solve(self, allowance: Allowance) -> Result: ...

    def least_work(self, allowance: Allowance) -> float: ...

    def most_affordable(self) -> int:
        """The most leaders that can be chosen in a bearable wait."""

    def floor(self, allowance: Allowance) -> float:
        """A bound for which nothing need be solved."""

    def reach_floor(self, allowance: Allowance) -> float:
        """A bound for the price of a few factorizations."""

    def reachable(self, allowance: Allowance) -> float | None:
        """An objective that can be had, if it can be found for that price."""

    def quick_objective(self, allowance: Allowance) -> float:
        """About that of leaders that cost little to find."""

    def quick_floor(self, allowance: Allowance) -> float:
        """A bound for much less than `solve` costs."""


def fewest(request: Request, target: Target, *, proves: bool = True) -> Result:
    """The result for the fewest leaders found that reach the target.

    Unless it `proves`, the first that do will serve.
    """
    problem, monitor, level = request.problem, request.monitor, target.level
    least = problem.counts[0]
    most = max(min(most_leaders(problem.widest), problem.counts[-1]), least)
    most = problem.counts[-1] if problem.in_pieces else most
    if most < problem.counts[-1] and (floor := request.floor(Count.of(problem, most))) > level:
        raise out_of_reach(problem, target, most, floor, None)
    counts = range(least, max(request.most_affordable(), least) + 1)
    quick = _quick_count(request, target, counts)

    # The method asked for settles the count, for as long as that is a short wait.
    request.work_limit, request.close_call = quotas.TARGET / 4, level
    quota = monitor.meter.allow(math.inf if monitor.limited else quotas.TARGET)
    known: dict[int, Result] = {}

    def solved(count: int) -> Result:
        if count not in known:
            with monitor.share(1 / 3):
                known[count] = request.solve(Count.of(problem, count))
        return known[count]

    def is_too_slow(count: int) -> bool:
        slow = request.least_work(Count.of(problem, count)) > quotas.SEARCH / 5
        late = monitor.overdue or quota.exceeded or (slow and monitor.expired)
        return late and count not in known

    def reached(count: int) -> bool:
        return count >= quick if is_too_slow(count) else solved(count).objective <= level

    def possible(count: int) -> bool:
        if is_too_slow(count):
            return monitor.overdue or request.quick_floor(Count.of(problem, count)) <= level
        return proved_floor(solved(count)) <= level

    solved(quick)
    found = solved(
        count := first_count(reached, counts if proves else range(quick, counts.stop), quick)
    )
    if found.objective > level:
        raise not_reached(problem, target, found, counts[-1])
    if proves:
        least = first_count(lambda k: k == count or possible(k), range(least, count + 1), count)
    found = replace(found, fewest_possible=least, stages=monitor.log, **target.fields)
    return marked_if_stopped(found, monitor) if proves and least < count else found


def marked_if_stopped(result: Result, monitor: Monitor) -> Result:
    """For a search that has not proved its answer. Its last count may have been solved in full."""
    if not monitor.expired:
        return result
    notices = tuple(dict.fromkeys([*result.notices, stop_notice(monitor)]))
    return replace(result, stopped=True, notices=notices)


def proved_floor(result: Result) -> float:
    """No set of as many leaders is below this. An optimal one may be a tie above the least."""
    if result.optimal:
        return result.objective * (1 - 2 * TIE)
    return (result.lower_bound or 0.0) if result.certified else 0.0


def _quick_count(request: Request, target: Target, counts: range) -> int:
    """How many leaders a quick method needs, or the most if it needs more."""
    problem, monitor, steps = request.problem, request.monitor, list[float]()

    @cache
    def objective(count: int) -> float:
        monitor.checkpoint(_STAGE, count / counts[-1])
        quota = monitor.meter.allow(math.inf)
        found = request.quick_objective(Count.of(problem, count))
        steps.append(quota.spent)
        return found

    def scoring_work(count: int) -> float:
        """What the next count may cost: a score, or the cheapest count but the first."""
        return max(request.least_work(Count.of(problem, count)) / 2, min(steps[1:], default=0))

    count, before, checked = counts[0], counts[0] - 1, False
    objective(count)  # The first may have a model to build.
    hurry_after = monitor.elapsed + max(monitor.remaining / 2, quotas.GRACE)
    while objective(count) > target.level:
        if not checked and count >= min(counts[0] + _FIRST_PICKS, counts[-1]):
            most, checked = Count.of(problem, counts[-1]), True
            if (floor := request.reach_floor(most)) > target.level:
                raise out_of_reach(problem, target, most.size, floor, request.reachable(most))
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


def first_count(holds: Callable[[int], bool], counts: range, guess: int) -> int:
    """The first count at which `holds`, or the last if none: gallop from the guess, then bisect."""
    low, high, stride = counts[0] - 1, counts[-1], 1
    if holds(guess):
        high = guess
        while high - stride > low and holds(high - stride):
            high, stride = high - stride, 2 * stride
        low = max(low, high - stride)
    else:
        low = guess
        while low + stride < high and not holds(low + stride):
            low, stride = low + stride, 2 * stride
        high = min(high, low + stride)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def not_reached(problem: Problem, target: Target, found: Result, most: int) -> InputError:
    """Why the last result falls short. Only a proof makes that an impossibility."""
    count, method = len(found.leaders), problem.settings.method
    if count < most:
        return stopped_short(target, count, found.objective)
    if (floor := proved_floor(found)) > target.level:
        floor = found.objective if found.optimal else floor
        return out_of_reach(problem, target, count, floor, found.objective)
    remedy = "give a time limit" if method == AUTO else "choose the method auto"
    return InputError(
        f"The method {method} did not reach {target.wanted}: with {counted(count, 'leader')} it "
        f"gave {target.reached(found.objective)}. Other leaders may. {target.easing}, or {remedy}."
    )


def stopped_short(target: Target, count: int, objective: float) -> InputError:
    return InputError(
        f"The work was stopped before {target.wanted} was reached: {counted(count, 'leader')} "
        f"gave {target.reached(objective)}. Let it run for longer."
    )


def out_of_reach(
    problem: Problem, target: Target, most: int, floor: float, objective: float | None
) -> InputError:
    """It is proved that `most` leaders give `floor` or more. Some give `objective`."""
    if most == problem.counts[-1]:
        limit, remedy = "allowed", "allow more or stronger leaders"
    elif most == most_leaders(problem.nodes):
        limit, remedy = "that fit in memory", "use a coarser network"
    else:
        limit, remedy = "that a few minutes allow", "give a time limit"
    outcome = target.at_best(floor)
    if objective is not None and objective <= floor * (1 + 1e-6):
        outcome = f"{target.reached(objective)} at best"
    elif objective is not None:
        outcome += f", and {target.reached(objective)} can be reached"
    wanted = target.wanted[0].upper() + target.wanted[1:]
    return InputError(
        f"{wanted} is out of reach: even {counted(most, 'leader')}, the most {limit}, "
        f"{'gives' if most == 1 else 'give'} {outcome}. {target.easing}, or {remedy}."
    )
