"""Greedy, swap and search for convergence. They lower J of the barrier that `model` defines."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from operator import itemgetter

import numpy as np

from engine.criteria.convergence.model import RateModel
from engine.heuristics.greedy import Greedy, best_single
from engine.heuristics.local_search import LocalSearch
from engine.heuristics.search import STAGE, has_room_to_search, kick
from engine.heuristics.swap import best_exchanges, follow_swaps
from engine.linalg.state import LeaderState
from engine.model.allowance import Allowance
from engine.model.arrays import BoolArray, FloatArray
from engine.model.choice import TIE, Choice, Move
from engine.model.work import quotas
from engine.model.work.pace import Patience

# How far the barrier stands below λ, as a share of it. From afar it sees many slow modes and so
# leads past a tie; from nearby it is λ alone.
_DISTANCES = 0.3, 0.08, 0.02, 0.004, 0.0005
_GREEDY_DISTANCE, _SHORTLIST = 0.05, 3
_WORK_AFTER_STOP = 1.5  # the work that may still be done after a stop, in searches
_DRIFT = 0.01  # how far above the best time constant a round may start
Leaders = tuple[int, ...]


class VarianceGreedy(Greedy):
    """Greedy for the variance, which finishes its picks after a stop if that is quick."""

    def _fill_at_once(self, leaders: Leaders, allowance: Allowance) -> tuple[Leaders, str]:
        algebra = self._algebra
        work = algebra.greedy_work(allowance.size)
        if work > _WORK_AFTER_STOP * quotas.SEARCH or not algebra.monitor.may_begin(work):
            return super()._fill_at_once(leaders, allowance)
        state = algebra.state(leaders)
        while (allowed := allowance.joinable(state.leaders)).any():
            state = algebra.joined(state, int(np.where(allowed, state.gains(), -np.inf).argmax()))
        return state.leaders, "greedy picks for the variance"

    def _state_now(self) -> LeaderState:
        return self._algebra.state(self._leaders)


class RateGreedy(VarianceGreedy):
    """Greedy for convergence: each pick is the fastest of the few that lower the barrier most."""

    def __init__(self, model: RateModel) -> None:
        self.model = model
        super().__init__(model.algebra)

    def _best_first(self, allowed: BoolArray) -> int:
        leaders = (best_single(self._algebra, allowed),)
        for _ in range(3):
            with _ignoring_breakdown():
                leaders = (best_single(self.model.barrier(leaders, 1e-6), allowed),)
        return leaders[0]

    def _best_next(self, allowance: Allowance, allowed: BoolArray) -> int:
        nodes = np.flatnonzero(allowed)
        gains = allowance.worth(self._gains())[nodes]
        nodes = nodes[np.argsort(-np.round(gains / (TIE * gains.max() or 1)), kind="stable")]
        nodes = nodes[allowance.prices[nodes] == allowance.prices[nodes[0]]]
        times = [self.model.time_constant((*self._leaders, n)) for n in nodes[:_SHORTLIST].tolist()]
        return int(nodes[np.argmax(np.array(times) <= min(times) * (1 + 1e-6))])

    def _gains(self) -> FloatArray:
        with _ignoring_breakdown():
            barrier = self.model.barrier(self._leaders, _GREEDY_DISTANCE)
            if np.isfinite(gains := barrier.state(self._leaders).gains()).all():
                return gains
        return self._algebra.state(self._leaders).gains()

    def _join(self, node: int) -> float:
        return self.model.time_constant((*self._leaders, node))


def swap(model: RateModel, allowance: Allowance, start: Choice, work: float) -> Choice:
    """Make the exchanges that lower the barrier as it nears λ, and keep the fastest set met."""
    driver, first = LocalSearch(model.algebra.monitor, work), model.time_constant(start.leaders)

    def steps() -> Iterator[tuple[Move | None, Leaders]]:
        with suppress(np.linalg.LinAlgError):
            for move, leaders in _descent(model, allowance, start.leaders, _DISTANCES):
                yield move and move._replace(objective=model.time_constant(leaders)), leaders

    def time_constant(choice: Choice) -> float:
        return choice.moves[-1].objective if len(choice.moves) > len(start.moves) else first

    with np.errstate(all="ignore"):
        return follow_swaps(driver, start, steps(), time_constant)


def search(
    model: RateModel,
    allowance: Allowance,
    start: Choice,
    rounds: int,
    work: float,
    rng: np.random.Generator,
    patience: Patience,
) -> Choice:
    """Iterated local search, for at most `rounds` rounds and `work`."""
    if not has_room_to_search(allowance):
        return start
    algebra, driver = model.algebra, LocalSearch(model.algebra.monitor, work, STAGE)
    spectral_bound = float(model.modes.values[: allowance.most][-1]) * (1 + TIE)
    spectral_bound *= (
        allowance.most <= len(model.modes.values) or algebra.problem.importance.is_even
    )

    def one_round(current: tuple[float, Leaders]) -> tuple[float, Leaders]:
        with _ignoring_breakdown():
            ends = [kick(allowance, algebra.state(current[1]), rng)]
            ranking, distances = allowance.any_ranking(rng), _DISTANCES[rng.integers(2) :]
            for move, leaders in _descent(model, ranking, ends[0], distances):
                ends += [leaders] * (move is None and leaders != ends[-1])
                if driver.should_stop():
                    break
            return min((model.time_constant(each), each) for each in ends[-3:])
        return current

    first = model.time_constant(start.leaders), start.leaders
    _, best = driver.iterate(
        first,
        one_round,
        itemgetter(0),
        rounds=rounds,
        lower_bound=spectral_bound,
        drift=_DRIFT,
        patience=patience,
    )
    return Choice(best, start.moves, start.notices)


def _descent(
    model: RateModel, allowance: Allowance, leaders: Leaders, distances: tuple[float, ...]
) -> Iterator[tuple[Move | None, Leaders]]:
    """Yield each improving exchange and the leaders after it, for each barrier distance in turn.

    A move of None marks the end of one distance.
    """
    for distance in distances:
        for _ in range(len(leaders) + 10):  # The barrier follows λ for as long as that rises.
            barrier, before = model.barrier(leaders, distance), leaders
            for move, state in best_exchanges(barrier, allowance, barrier.state(leaders)):
                yield move, (leaders := state.leaders)
            if leaders == before or distance != distances[-1]:
                break
        yield None, leaders


@contextmanager
def _ignoring_breakdown() -> Iterator[None]:
    """Leave the block quietly if the model breaks down, as it can beside a very weak link."""
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        yield
