"""Finding leaders for the worst node, on a model of the network."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from engine.criteria.worst.model import WorstModel, resistances
from engine.criteria.worst.score import terms_of
from engine.heuristics.degree import at_random
from engine.heuristics.large import ball, spread_sample
from engine.heuristics.minimax import GREEDY_POWER, POWERS, Leaders, MinimaxSearch
from engine.model.arrays import BoolArray, FloatArray, IntArray
from engine.model.choice import Choice, Move
from engine.model.work import costs, quotas
from engine.plans.stages import SEARCHING, search_patience, swap_work
from engine.plans.task import Context, Task, is_known, once

_ALL_NODES_UP_TO = 6_000  # R then takes 290 MB
_SAMPLE = 200, 2_000  # nodes, at the least and at the most
_ZOOMS, _BALL, _NEW_WORST = 3, 5, 24
_IN_HASTE = "Greedy was stopped after {:,} leaders. The rest are drawn at random."
_SAMPLE_USED_UP = (
    "On so large a network, leaders for the worst node come from a sample, which held only {:,}. "
    "The rest are drawn at random. The criterion variance places many leaders better."
)


@dataclass
class _Shared:
    """What all counts share: the model, and greedy's order on it."""

    model: WorstModel
    moves: list[Move] = field(default_factory=list)


def greedy_work(context: Context, count: int) -> float:
    nodes = _working_size(context)
    each = costs.peak_state(nodes, count // 2) + costs.peak_terms(100, nodes, count // 2)
    return count * each if count < nodes / 2 or nodes == context.problem.nodes else math.inf


@once
def greedy(task: Task) -> Choice:
    allowance = task.allowance
    if not _has_time_for_model(task):
        return Choice(at_random(allowance), notices=(_IN_HASTE.format(0),))
    shared = _shared(task.context)
    model, search = shared.model, _search(task)
    moves = shared.moves if allowance.is_plain_count(task.problem) else []
    leaders = _places(model, tuple(move.joined for move in moves[: allowance.most]))
    while len(leaders) < allowance.most:
        if leaders and task.monitor.should_stop(
            "Choosing leaders one at a time", len(leaders) / allowance.size
        ):
            chosen = (*_nodes(model, leaders), *allowance.required[len(leaders) :])
            filled = allowance.filled(task.rng.random(task.problem.nodes), chosen)
            return Choice(filled, notices=(_IN_HASTE.format(len(leaders)),))
        required = _places(model, allowance.required[len(leaders) :][:1])
        place = required[0] if required else search.next_pick(leaders, GREEDY_POWER)
        if place is None:
            if len(leaders) == allowance.may_lead[model.nodes].sum() < allowance.may_lead.sum():
                return _beyond_the_sample(task, _nodes(model, leaders))
            break
        leaders += (place,)
        moves.append(Move(int(model.nodes[place]), None, float(model.terms(leaders).max())))
    return Choice(_nodes(model, leaders), tuple(moves[: allowance.most]) * _sees_all(task))


def _beyond_the_sample(task: Task, chosen: Leaders) -> Choice:
    """`chosen` filled up with random nodes, for when the sample has no candidate left."""
    filled = task.allowance.filled(task.rng.random(task.problem.nodes), chosen)
    return Choice(filled, notices=(_SAMPLE_USED_UP.format(len(chosen)),) * (filled != chosen))


@once
def swapped(task: Task) -> Choice:
    start = greedy(task)
    if start.notices or task.monitor.should_stop():
        return start
    model, work = _shared(task.context).model, min(swap_work(task, quotas.PEAK_SEARCH), quotas.SWAP)
    found = _search(task).descend(_places(model, start.leaders), POWERS, work)
    moves = [
        Move(int(model.nodes[joined]), int(model.nodes[left or 0]), value)
        for joined, left, value in found.moves
    ]
    return _better(
        task, start, Choice(_nodes(model, found.leaders), (*start.moves, *moves) * _sees_all(task))
    )


@once
def searched(task: Task) -> Choice:
    is_under_way = task.method in SEARCHING and task.best.has_answer  # Pockets can find leaders.
    return search_longer(task, task.best.choice if is_under_way else swapped(task), task.effort)


def search_longer(task: Task, start: Choice, effort: float = quotas.MORE_ROUNDS) -> Choice:
    """Iterated local search. A model that is a sample grows around the leaders a few times."""
    if greedy(task).notices or task.allowance.only_set:
        return start
    shared, work = _shared(task.context), quotas.PEAK_SEARCH * effort
    rounds = max(effort, 1) * (
        quotas.IDLE_ROUNDS + quotas.IDLE_ROUNDS_A_LEADER * task.allowance.picks
    )
    leaders, zooms = start.leaders, 1 if _sees_all(task) else _ZOOMS
    for _ in range(zooms):
        if task.monitor.should_stop():
            break
        search = _search(task) if _sees_all(task) else _zoomed(task, leaders)
        places = _places(shared.model, leaders)
        if not _sees_all(task):
            places = search.descend(places, POWERS[3:], work / zooms / 2).leaders
        places = search.iterate(places, rounds, work / zooms, search_patience(task))
        leaders = _nodes(shared.model, places)
        start = _better(task, start, replace(start, leaders=leaders))
    return start


def _zoomed(task: Task, leaders: Leaders) -> MinimaxSearch:
    """Add the leaders' neighbours and high-variance nodes to the model, and return its search."""
    algebra, shared = task.algebra, _shared(task.context)
    values = terms_of(algebra, algebra.state(leaders), task.problem.losses).values
    worst = _drawn_by_height(
        values.reshape(-1, task.problem.nodes).max(axis=0), _NEW_WORST, task.rng, 256
    )
    near = [ball(algebra, node, _BALL) for node in leaders]
    shared.model = shared.model.grown(np.concatenate([worst, *near]))
    return _search(task)


@once
def _shared(context: Context) -> _Shared:
    algebra, problem, size = context.algebra, context.problem, _working_size(context)
    nodes = np.arange(problem.nodes)
    if size < problem.nodes:
        rng = np.random.default_rng(problem.settings.seed)
        remoteness = problem.importance.weighted(algebra.kernel.diagonal)
        remote = [_drawn_by_height(remoteness, size // 8, rng, power) for power in (4, 32)]
        parts = (
            spread_sample(algebra, 3 * size // 4, rng),
            *remote,
            np.array(problem.required, np.intp),
        )
        nodes = _with_candidates(np.unique(np.concatenate(parts)), problem.free, size // 2, rng)
    return _Shared(WorstModel(algebra, nodes, resistances(algebra, nodes, nodes)))


def _with_candidates(
    nodes: IntArray, free: BoolArray, least: int, rng: np.random.Generator
) -> IntArray:
    """The sample `nodes`, with random free nodes added until it has `least` of them.

    It can have too few, since its draws can all end at one hub.
    """
    others = np.setdiff1d(np.flatnonzero(free), nodes)
    return np.union1d(nodes, rng.permutation(others)[: max(least - int(free[nodes].sum()), 0)])


def _working_size(context: Context) -> int:
    if context.problem.nodes <= _ALL_NODES_UP_TO:
        return context.problem.nodes
    return int(np.clip(quotas.WORKING_SET / (context.algebra.product_work / 3), *_SAMPLE))


def _has_time_for_model(task: Task) -> bool:
    work = _working_size(task.context) * task.algebra.kernel.solve_work / 3
    if is_known(_shared, task.context):
        return True
    return not task.monitor.cancelled and task.monitor.may_begin(work)


def _drawn_by_height(
    values: FloatArray, size: int, rng: np.random.Generator, power: int
) -> IntArray:
    """The highest node, and `size` nodes drawn with odds of their `values` to this `power`."""
    keys = power * np.log(np.maximum(values, 1e-300)) + rng.gumbel(size=len(values))
    return np.append(np.argpartition(-keys, size)[:size], values.argmax())


def _better(task: Task, first: Choice, second: Choice) -> Choice:
    """The better of two choices by the true objective, which the model can misjudge."""
    if set(first.leaders) == set(second.leaders):
        return first
    return min(first, second, key=lambda choice: rough_objective(task, choice.leaders))


def rough_objective(task: Task, leaders: Leaders) -> float:
    algebra = task.algebra
    return float(terms_of(algebra, algebra.state(leaders), task.problem.losses).values.max())


def _search(task: Task) -> MinimaxSearch:
    model = _shared(task.context).model
    return MinimaxSearch(model, task.allowance.among(model.nodes), task.rng, task.monitor)


def _sees_all(task: Task) -> bool:
    return task.problem.nodes <= _ALL_NODES_UP_TO


def _places(model: WorstModel, nodes: Leaders) -> Leaders:
    return tuple(np.searchsorted(model.nodes, nodes).tolist())


def _nodes(model: WorstModel, places: Leaders) -> Leaders:
    return tuple(model.nodes[list(places)].tolist())
