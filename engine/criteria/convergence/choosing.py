"""Finding leaders that converge fast. A model proposes, and the true time constant decides."""

import math
from dataclasses import dataclass, replace

from engine.criteria.convergence.model import RateModel
from engine.criteria.convergence.score import WHOLE_UP_TO, RateScorer
from engine.criteria.convergence.search import RateGreedy, VarianceGreedy, search, swap
from engine.criteria.convergence.spacing import evenly_spaced, is_thin
from engine.heuristics.large import surrogate_search
from engine.model.choice import TIE, Choice
from engine.model.problem import Problem
from engine.model.settings import AUTO
from engine.model.work import costs, quotas
from engine.plans.stages import SEARCHING, greedy_choice, search_patience, swap_work
from engine.plans.task import Context, Task, once

WHOLE_IF_NEEDED = 3_000  # nodes, up to which many leaders get every mode
_LEAST_MODES = 1.3  # for each leader
_ROUNDS = 400
_SLOW_SWAPS_FROM = 200  # nodes for each leader, from which a swap moves it only a little way
_BY_VARIANCE = (
    "The time limit is too short to search by convergence, so the variance chose the leaders."
)
_TOO_MANY = (
    "So many leaders are more than convergence can search for on this network, so the variance "
    "chose the leaders."
)


@dataclass
class _Shared:
    """The greedy order and its model, shared by the counts that use `size` modes."""

    size: int = 0
    greedy: RateGreedy | None = None


@once
def _shared(context: Context) -> _Shared:
    return _Shared()


@once
def scorer(context: Context) -> RateScorer:
    return RateScorer(context.algebra)


@once
def _variance_order(context: Context) -> VarianceGreedy:
    return VarianceGreedy(context.algebra)


def mode_count(task: Task) -> int:
    """How many modes the bounds use: all that the model has, or a few if there is no model."""
    size = _model_size(task.problem, task.allowance.size)
    return min(size, quotas.MODE_COUNTS[3]) if _has_no_model(task) else size


def greedy_work(context: Context, count: int) -> float:
    nodes, algebra = context.problem.nodes, context.algebra
    size = _model_size(context.problem, count)
    if size < min(_LEAST_MODES * count, context.problem.importance.rank):
        return math.inf
    pick = costs.rate_pick(nodes, count, size, algebra.kernel.solve_work)
    return algebra.modes_work(size) + count * pick


@once
def greedy(task: Task) -> Choice:
    if _has_no_model(task):
        is_shared = task.allowance.is_plain_count(task.problem)
        order = _variance_order(task.context) if is_shared else VarianceGreedy(task.algebra)
        leaders = order.choice(task.allowance).leaders
        if _lacks_modes(task):
            return Choice(leaders, notices=(_TOO_MANY,))
        return Choice(leaders, notices=(_BY_VARIANCE,) * task.monitor.interrupted)
    return greedy_choice(task, _order(task), lambda: RateGreedy(_order(task).model))


@once
def swapped(task: Task) -> Choice:
    start = greedy(task)
    if _has_no_model(task) or task.monitor.should_stop():
        return start
    work = swap_work(task, quotas.SWAP / 2)
    return _faster(task, start, swap(_order(task).model, task.allowance, start, work))


@once
def searched(task: Task) -> Choice:
    start = task.best.choice if task.method in SEARCHING else swapped(task)
    allowance = task.allowance
    if _has_no_model(task) or task.monitor.should_stop():
        return start
    if task.problem.nodes >= _SLOW_SWAPS_FROM * allowance.size:
        # On a large mesh, the leaders that are best for J are nearly right.
        model, work = _order(task).model, quotas.SEARCH * task.effort
        guess = surrogate_search(
            task.algebra,
            allowance,
            model.modes,
            start.leaders,
            work,
            task.rng,
            search_patience(task),
        )
        found = swap(model, allowance, Choice(guess), _search_work(task))
        start = _faster(task, start, replace(start, leaders=found.leaders))
    return _search(task, start, task.effort)


def spaced(task: Task) -> None:
    """Offer evenly spaced leaders. Any left over are drawn at random by their gain in J."""
    algebra, allowance, time = task.algebra, task.allowance, task.best.objective
    leaders = evenly_spaced(
        task.problem, allowance, time, quotas.SEARCH * task.effort, task.monitor
    )
    if leaders is not None:
        gains = algebra.careful(leaders).gains() / task.rng.exponential(size=task.problem.nodes)
        task.best.offer(allowance.filled(gains, leaders), "search")


def search_longer(task: Task, start: Choice, effort: float = quotas.MORE_ROUNDS) -> Choice:
    return start if _has_no_model(task) else _search(task, start, effort)


def _model_size(problem: Problem, count: int) -> int:
    nodes, rank = problem.nodes, problem.importance.rank
    counts = *quotas.MODE_COUNTS[3::2], quotas.MODE_COUNTS[-1]
    sizes = [size for size in counts if size * nodes <= quotas.MOST_MODE_ENTRIES]
    size = next((size for size in sizes if size >= 3 * count + 12), max(sizes, default=16))
    whole = nodes <= WHOLE_UP_TO or (size < 2 * count and nodes <= WHOLE_IF_NEEDED)
    return rank if whole else min(size, rank)


def _lacks_modes(task: Task) -> bool:
    """Whether the largest model has too few modes for this number of leaders."""
    return math.isinf(greedy_work(task.context, task.allowance.size))


@once
def _has_no_model(task: Task) -> bool:
    """Whether to choose leaders by J, as a `RateModel` lacks time or modes, or is far slower.

    If one node counts, the two criteria are the same. With very many leaders on a chain or a tree,
    "auto" gains less from the model than from even spacing.
    """
    size, monitor = _model_size(task.problem, task.allowance.size), task.monitor
    if not size or _lacks_modes(task):
        return True
    if not monitor.limited:
        slow = greedy_work(task.context, task.allowance.size) > quotas.SLOW_MODEL
        return task.method == AUTO and slow and is_thin(task.problem)
    if _shared(task.context).size == size:
        return False
    return not monitor.may_begin(2 * task.algebra.modes_work(size), strictly=True)


def _order(task: Task) -> RateGreedy:
    size, shared = _model_size(task.problem, task.allowance.size), _shared(task.context)
    if shared.greedy is None or shared.size != size:
        with task.monitor.unlimited():  # With too few modes there would be no model.
            model = RateModel(task.algebra, task.context.modes(size))
        shared.size, shared.greedy = size, RateGreedy(model)
    return shared.greedy


def _search_work(task: Task) -> float:
    """The quota of a search. It is more than for J, since a pass over the exchanges sees less."""
    modes = task.algebra.modes_work(mode_count(task))
    return min(2 * quotas.SEARCH + modes, quotas.SWAP / 2) * task.effort


def _search(task: Task, start: Choice, effort: float) -> Choice:
    rounds, work = math.ceil(_ROUNDS * effort), _search_work(task) * max(effort, 1)
    model, patience = _order(task).model, search_patience(task)
    found = search(model, task.allowance, start, rounds, work, task.rng, patience)
    return _faster(task, start, found)


def _faster(task: Task, first: Choice, second: Choice) -> Choice:
    if second.leaders == first.leaders:
        return second
    before, after = (scorer(task.context).objective(each.leaders) for each in (first, second))
    return second if after < before * (1 - TIE) else first
