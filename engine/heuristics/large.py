"""The search for large networks, where single swaps would creep a node at a time.

It searches on the surrogate, a cheap approximation of J from the slowest modes of the network:
first among a sample of the nodes, then among those near the leaders found. Passes that move all
the leaders at once then correct the result on the true J.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from engine.heuristics.greedy import best_next, best_single
from engine.heuristics.local_search import LocalSearch
from engine.heuristics.search import STAGE, rounds_for, search
from engine.heuristics.swap import allowed_exchanges, descend
from engine.linalg.algebra import Algebra
from engine.linalg.modes import Modes
from engine.linalg.state import LeaderState
from engine.linalg.surrogate import Surrogate
from engine.model.allowance import Allowance
from engine.model.arrays import IntArray
from engine.model.choice import TIE, Choice
from engine.model.work import quotas
from engine.model.work.pace import Patience

_SAMPLE = 1_200  # nodes
_NEAR = 3_000  # nodes, around all the leaders together
_ZOOMS = 8  # the most searches among the nodes near the leaders
_ENDED_EARLY = (
    "The search ended while swaps still helped a little, to keep the wait short. More may help: "
    "give a time limit."
)


def surrogate_search(
    algebra: Algebra,
    allowance: Allowance,
    modes: Modes,
    start: tuple[int, ...],
    work: float,
    rng: np.random.Generator,
    patience: Patience,
) -> tuple[int, ...]:
    """The best leaders on the surrogate after about `work`, from `start` or else from greedy's."""
    monitor, leaders = algebra.monitor, start or allowance.required

    def among(nodes: IntArray, work: float) -> tuple[int, ...]:
        model = Surrogate(algebra, modes, np.union1d(nodes, np.array(leaders, np.intp)))
        allowed, descent = allowance.among(model.nodes), LocalSearch(monitor, quotas.SEARCH + work)
        places = tuple(np.searchsorted(model.nodes, leaders).tolist())
        state = model.state(places or (best_single(model, allowed.first_picks),))
        while (joinable := allowed.joinable(state.leaders)).any():
            state = state.joined(best_next(state, allowed, joinable))
        swapped = Choice(descend(model, allowed, state, descent).leaders)
        rounds = rounds_for(model, allowed, work)
        found = search(model, allowed, swapped, rounds, rng, monitor, patience=patience)
        return tuple(model.nodes[list(found.leaders)].tolist())

    # The surrogate can be far off beside a weak link. The leaders found until then are kept.
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        leaders = among(spread_sample(algebra, max(_SAMPLE, 20 * allowance.size), rng), work)
        for _ in range(_ZOOMS):
            if monitor.should_stop(STAGE, 1):
                break
            before, size = leaders, max(_NEAR // len(leaders), 10)
            leaders = among(np.concatenate([ball(algebra, node, size) for node in leaders]), 0)
            if leaders == before:
                break
    return leaders


def move_together(
    algebra: Algebra,
    allowance: Allowance,
    leaders: tuple[int, ...],
    work: float,
    least_gain: float = 0.0,
) -> Choice:
    """Give every leader its best exchange at once, until none helps or `work` is spent.

    It also ends when all the moves together would lower J by less than the share `least_gain`.
    Moves that spoil each other are thinned out, down to the best one alone.
    """
    driver = LocalSearch(algebra.monitor, stage="Moving the leaders")

    def passes(state: LeaderState, most: int) -> Iterator[Choice]:
        while most:
            yield Choice(state.leaders)
            while (allowed := allowance.joinable(state.leaders)).any():
                state = algebra.joined(state, best_next(state, allowance, allowed))
            moves, gain = _best_moves(allowance, state)
            moves = moves if gain >= least_gain * state.objective else []
            out_of_work = bool(moves) and driver.quota.spent > work
            most = 0 if out_of_work else min(2 * most, len(moves))
            while most:
                taken = dict(moves[:most])
                algebra.monitor.meter.add((most - 1) * algebra.kernel.solve_work * 2 / 3)
                after = algebra.state(tuple(taken.get(node, node) for node in state.leaders))
                if after.objective < state.objective * (1 - TIE):
                    state = after
                    break
                most //= 2
        yield Choice(state.leaders, notices=(_ENDED_EARLY,) * out_of_work)

    return driver.descend(Choice(leaders), passes(algebra.state(leaders), len(leaders)))


def _best_moves(allowance: Allowance, state: LeaderState) -> tuple[list[tuple[int, int]], float]:
    """Pairs of a leader and the best node to exchange it for, and the sum of all such gains.

    The most helpful come first. Several leaders can be drawn to one gap, so only one may move to a
    node that another leader influences more.
    """
    state, after = allowed_exchanges(allowance, state)
    places = after.argmin(axis=1)
    values = after[np.arange(len(places)), places]
    nearest = np.abs(state.influence(places)).argmax(axis=0)
    moves: dict[int, int] = {}
    far = False
    for at in np.argsort(values, kind="stable").tolist():
        leaves = bool(nearest[at] != at)
        if values[at] < state.objective * (1 - TIE) and not (leaves and far):
            tried = {int(places[at]): state.leaders[at]} | moves
            if allowance.has_room_for([*{*state.leaders}.difference(tried.values()), *tried]):
                moves.setdefault(int(places[at]), state.leaders[at])
                far |= leaves
    gain = float(np.maximum(state.objective - values, 0).sum())
    return [(leader, place) for place, leader in moves.items()], gain


def spread_sample(algebra: Algebra, size: int, rng: np.random.Generator) -> IntArray:
    """About `size` free nodes drawn at random, each the best connected of a few neighbours."""
    problem, diagonal = algebra.problem, algebra.kernel.diagonal + algebra.problem.softness
    nodes = rng.choice(np.flatnonzero(problem.free), min(size, problem.free.sum()), replace=False)
    links, costs = problem.network.weights, np.where(problem.free, diagonal, np.inf)
    around = (links.indices[links.indptr[node] : links.indptr[node + 1]] for node in nodes)
    choices = (np.append(node, others) for node, others in zip(nodes, around, strict=True))
    best = np.array([each[costs[each].argmin()] for each in choices])
    if problem.costs is None:
        return best
    # The best connected may be costly, so a third stay as they were drawn, and a third are cheap.
    cheap = np.argsort(
        np.where(problem.free, problem.costs, np.inf) + 1e-9 * rng.random(problem.nodes)
    )
    return np.concatenate(
        [best[: size // 3], nodes[size // 3 : 2 * size // 3], cheap[: min(size // 3, len(nodes))]]
    )


def ball(algebra: Algebra, centre: int, size: int) -> IntArray:
    """About `size` nodes, those that are the fewest hops from `centre`."""
    links, found = algebra.problem.network.weights, {centre: None}
    for node in (queue := [centre]):
        around = links.indices[links.indptr[node] : links.indptr[node + 1]][:size].tolist()
        queue += [other for other in around if other not in found]
        found.update(dict.fromkeys(around))
        if len(found) >= size:
            break
    return np.array(list(found))
