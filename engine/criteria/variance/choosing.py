"""Finding leaders with a small J: greedy, swap, search and rounding, each within its quota.

Large networks are searched on the surrogate, a cheap approximation of J from the slowest modes.
"""

import math
from dataclasses import replace

import numpy as np

from engine.criteria.variance.bounding import RELAXATIONS, mode_count
from engine.heuristics.greedy import Greedy
from engine.heuristics.large import move_together, surrogate_search
from engine.heuristics.rounding import rounding
from engine.heuristics.search import LEAST_ROUNDS, has_room_to_search, rounds_for, search
from engine.heuristics.swap import swap
from engine.model.choice import Choice
from engine.model.settings import AUTO
from engine.model.work import quotas
from engine.plans.stages import greedy_choice, is_hurried, search_patience, swap_work
from engine.plans.task import Context, Task, once

_OVERLAP_ROUNDED_UP_TO = 300  # nodes; on more, its relaxation is slow to solve


@once
def _greedy_order(context: Context) -> Greedy:
    return Greedy(context.algebra)


@once
def greedy(task: Task) -> Choice:
    return greedy_choice(task, _greedy_order(task.context), lambda: Greedy(task.algebra))


@once
def swapped(task: Task) -> Choice:
    algebra, start = task.algebra, greedy(task)
    if task.method not in (AUTO, "search") or not uses_surrogate(task):
        return swap(algebra, task.allowance, start, swap_work(task, quotas.SWAP))
    work = quotas.SEARCH / 2 * task.effort  # The surrogate's search goes on from here.
    if algebra.state_work(task.allowance.size) > work / 10:
        return start
    return replace(swap(algebra, task.allowance, start, work), notices=start.notices)


@once
def searched(task: Task) -> Choice:
    if uses_surrogate(task):
        start = None if skips_greedy(task) else swapped(task)
        return _search_on_surrogate(task, start, task.effort)
    if task.method == "search":
        return _search(task, swapped(task), max(rounds(task), LEAST_ROUNDS))
    idle = quotas.IDLE_ROUNDS + quotas.IDLE_ROUNDS_A_LEADER * task.allowance.picks
    return _search(task, swapped(task), rounds(task), idle)


def skips_greedy(task: Task) -> bool:
    """Whether the surrogate chooses the first leaders. The bound needs its modes anyway."""
    if (
        task.method != AUTO
        or task.bound != AUTO
        or task.monitor.limited
        or not uses_surrogate(task)
    ):
        return False
    return task.algebra.greedy_work(task.allowance.size) > quotas.SLOW_GREEDY


def doubts_surrogate(task: Task) -> bool:
    return (
        skips_greedy(task)
        and task.best.lower_bound < (1 - quotas.DOUBTFUL_GAP) * task.best.objective
    )


def try_greedy(task: Task) -> None:
    found = _moved(task, swapped(task).leaders)
    task.best.offer(found.leaders, "search")


def search_longer(task: Task, start: Choice) -> Choice:
    if uses_surrogate(task):
        start = _search_on_surrogate(task, start, quotas.MORE_ROUNDS)
    return _search(task, start, quotas.MORE_ROUNDS * max(rounds(task), LEAST_ROUNDS))


def rounded(task: Task) -> Choice:
    """Round the relaxation that was asked for as the bound, or else the best that is quick."""
    name = task.bound
    if name not in RELAXATIONS:
        name = "overlap" if task.problem.nodes <= _OVERLAP_ROUNDED_UP_TO else "heat"
    shares = task.certificate(name).relaxed
    assert shares is not None
    choice = rounding(task.algebra, task.allowance, shares, task.rng)
    return replace(choice, notices=(f"The leaders are rounded from the {name} relaxation.",))


def rounds(task: Task) -> int:
    """How many rounds of search "auto" can afford."""
    return rounds_for(task.algebra, task.allowance, _search_work(task) * task.effort)


def uses_surrogate(task: Task) -> bool:
    """Whether to search on the surrogate, because rounds on the true J are too slow."""
    algebra, allowance = task.algebra, task.allowance
    if algebra.estimated or not has_room_to_search(allowance):
        return False
    slow = rounds_for(algebra, allowance, _search_work(task)) < quotas.ENOUGH_ROUNDS
    return slow and mode_count(task) >= 2 * allowance.size


def _search_work(task: Task) -> float:
    """The quota of a search: more under a budget, where one leader may be worth several."""
    return quotas.SEARCH * (1 if task.allowance.is_count else quotas.BUDGET_SEARCHES)


def _search(task: Task, start: Choice, rounds: int, idle: float = math.inf) -> Choice:
    limits = idle, search_patience(task)
    return search(task.algebra, task.allowance, start, rounds, task.rng, task.monitor, *limits)


def _moved(task: Task, leaders: tuple[int, ...], effort: float = 1.0) -> Choice:
    """The leaders after moves on the true J, for as long as a pass over them pays."""
    algebra, allowance = task.algebra, task.allowance
    work = min(max(quotas.SEARCH, algebra.modes_work(mode_count(task)) / 4), quotas.SWAP)
    pass_work = min(allowance.size * algebra.kernel.solve_work, 1.0) * is_hurried(task)
    least_gain = quotas.PASS_GAIN * pass_work
    return move_together(
        algebra, allowance, leaders, work * task.effort * max(effort, 1), least_gain
    )


def _search_on_surrogate(task: Task, start: Choice | None, effort: float) -> Choice:
    """The better of any `start` and the surrogate's guess, each moved until no move helps."""
    algebra, allowance, size = task.algebra, task.allowance, mode_count(task)
    modes = None if task.monitor.should_stop() else task.context.modes(size)
    if modes is None or task.monitor.should_stop():
        return start or greedy(task)
    work = effort * np.clip(algebra.modes_work(size) / 8, 0.3, 2) * quotas.SEARCH
    guess = surrogate_search(
        algebra,
        allowance,
        modes,
        start.leaders if start else (),
        work,
        task.rng,
        search_patience(task),
    )
    if start is None:
        if allowance.joinable(guess).any():  # A surrogate that breaks down at once leaves no guess.
            return greedy(task)
        return _moved(task, guess, effort)
    before = algebra.objective(start.leaders)
    found = _moved(task, guess, effort)
    # If a pass over the leaders costs more than a search, any gain is reason to trust the guess.
    margin = quotas.CLEAR_GAIN * (allowance.size * algebra.kernel.solve_work <= quotas.SEARCH)
    if algebra.objective(found.leaders) > before * (1 - margin):
        other = _moved(task, start.leaders, effort)
        found = min(other, found, key=lambda choice: algebra.objective(choice.leaders))
    return Choice(found.leaders, start.moves, greedy(task).notices + found.notices)
