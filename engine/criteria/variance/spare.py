"""J with a spare: its highest value after any one leader is lost."""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from engine.criteria import by_definition
from engine.criteria.variance import choosing
from engine.heuristics.minimax import POWERS, Leaders, MinimaxSearch, Worth, norms
from engine.linalg.algebra import Algebra
from engine.linalg.sparse.worst_loss import total_loss_bounds
from engine.linalg.state import LeaderState
from engine.model.arrays import BoolArray, FloatArray
from engine.model.choice import FEW_LOSSES, Choice, Score
from engine.model.losses import Losses
from engine.model.results import Certificate
from engine.model.settings import AUTO
from engine.model.work import quotas
from engine.plans import proofs, stages
from engine.plans.plan import Stage
from engine.plans.task import Context, CriterionSolver, Limits, Task, once

# The losses differ by little, so the norms must be sharp from the start.
_POWERS = POWERS[3:]


class _AfterEachLoss:
    """The `MaxOfTerms` whose terms are J without each leader."""

    def __init__(self, algebra: Algebra) -> None:
        self._algebra, self._state = algebra, lru_cache(maxsize=3)(algebra.state)

    def terms(self, leaders: Leaders) -> FloatArray:
        if len(leaders) < 2:
            return np.array([np.inf])
        return np.nan_to_num(self._state(leaders).losses(), nan=np.inf, posinf=np.inf).clip(0)

    def influence(self, leaders: Leaders) -> FloatArray:
        return self._state(leaders).influence(slice(None))

    def norms_after_joining(
        self, leaders: Leaders, allowed: BoolArray, power: int, worth: Worth
    ) -> FloatArray:
        if len(leaders) < 2:
            return np.where(allowed, self._algebra.single_objectives(), np.inf)
        state, found = self._state(leaders), np.full(len(allowed), np.inf)
        state, allowed = state.shortlist(allowed, lambda each: each.exchanges().max(axis=0))
        found[allowed] = norms(np.nan_to_num(state.exchanges()[:, allowed]).clip(0, 1e300), power)
        return found


def _confirmed(algebra: Algebra, leaders: Leaders, exact: bool) -> tuple[LeaderState, float, float]:
    """The state, the highest J after a loss, and the most that rounding can have changed that."""
    # A loss is J plus a quotient, whose digits only a careful state is sure to keep.
    if (exact or algebra.care_is_cheap) and not algebra.estimated:
        state = algebra.narrowed_if_late(algebra.careful(leaders), total_loss_bounds)
        return state, float(state.losses().max()), 0.0
    state, value, rounding = algebra.confirmed(
        leaders, lambda each: float(each.losses().max()), False, total_loss_bounds
    )
    return state, value, 0.0 if state.careful or algebra.estimated else max(rounding, 1e-7 * value)


def _score(context: Context, leaders: Leaders, exact: bool) -> Score:
    state, objective, rounding = _confirmed(context.algebra, leaders, exact)
    error = context.algebra.kernel.trace_error
    losses = state.for_each_leader(state.losses())
    intact = Score(state.objective, state.variances(), state.gains().clip(0), losses, error)
    # The new leader can be the one that is lost, which leaves the J of the intact set.
    gains = np.fmax(objective - np.maximum(state.exchanges().max(axis=0), state.objective), 0)
    return intact._replace(
        objective=objective,
        gains=gains,
        rounding=rounding,
        intact=intact,
        notices=(FEW_LOSSES,) * state.is_narrowed,
    )


def _search(task: Task) -> MinimaxSearch:
    return MinimaxSearch(_AfterEachLoss(task.algebra), task.allowance, task.rng, task.monitor)


def _may_search(task: Task) -> bool:
    """Whether there is a choice, and time for the few states that one move takes."""
    if task.allowance.only_set or task.monitor.should_stop():
        return False
    return task.monitor.may_begin(3 * task.algebra.state_work(task.allowance.size))


def _greedy(task: Task) -> Choice:
    """Greedy's leaders for the intact J. Its steps are left out, as they show that objective."""
    return replace(choosing.greedy(task), moves=())


@once
def _swapped(task: Task) -> Choice:
    start = _greedy(task)
    if not _may_search(task):
        return start
    usual = quotas.PEAK_SEARCH + task.algebra.greedy_work(task.allowance.size)
    work = min(stages.swap_work(task, usual), quotas.SWAP)
    return replace(start, leaders=_search(task).descend(start.leaders, _POWERS, work).leaders)


def _search_longer(task: Task, start: Choice, effort: float = quotas.MORE_ROUNDS) -> Choice:
    if not _may_search(task):
        return start
    idle = quotas.IDLE_ROUNDS + quotas.IDLE_ROUNDS_A_LEADER * task.allowance.picks
    work, patience = quotas.PEAK_SEARCH * effort, stages.search_patience(task)
    found = _search(task).iterate(start.leaders, max(effort, 1) * idle, work, patience)
    return replace(start, leaders=found)


@once
def _searched(task: Task) -> Choice:
    return _search_longer(task, _swapped(task), task.effort)


def _one_fewer(task: Task, intact: CriterionSolver, name: str) -> Certificate:
    """The named bound on the intact J for one leader fewer, which is what a loss leaves."""
    problem = task.problem.with_settings(spare=0, bound=name, method=AUTO)
    context = Context(problem, intact, task.monitor, "greedy")
    fewer = Task(context, task.allowance.after_loss(), Limits(task.limits.work))
    if task.monitor.expired and name != AUTO and stages.zero_error_set(fewer) is None:
        return replace(fewer.certificate(name), relaxed=None)  # Leaders would only guide it.
    with task.monitor.part("one leader fewer"):
        stages.solve(fewer)
    assert fewer.best.certificate is not None
    found = fewer.best.certificate
    return replace(found, name="branching" if found.name == "exact" else found.name, relaxed=None)


def with_spare(intact: CriterionSolver) -> CriterionSolver:
    """The solver for J with a spare, made from the solver for the intact J."""

    def proves(task: Task) -> bool:
        return task.bound == AUTO and stages.is_open(task) and not task.allowance.only_set

    exact, proof, with_time = proofs.branching(
        by_definition.every_set, by_definition.every_set_fits
    )
    return replace(
        intact,
        score=_score,
        objective=lambda context, leaders, exact: _confirmed(context.algebra, leaders, exact)[1],
        methods={
            "degree": stages.by_degree,
            "greedy": _greedy,
            "swap": _swapped,
            "search": _searched,
            "exact": _swapped,
        },
        bounds={
            name: partial(_one_fewer, intact=intact, name=name)
            for name in ("spectral", "overlap", "heat")
        },
        quick_bound=lambda task: task.certificate("heat"),
        plan=(
            stages.SWAP,
            stages.EARLY_BOUND,
            stages.choose("search", stages.wants_search),
            stages.SPACING,
            exact,
            *stages.BOUNDS,
            proof,
            stages.longer_search(_search_longer, lambda task, _: task.bound == AUTO),
            *with_time,
            Stage(
                "one fewer",
                lambda task: task.best.certify(_one_fewer(task, intact, AUTO)),
                proves,
                True,
            ),
        ),
        proof_work=lambda allowance: by_definition.every_set_work(allowance, Losses.ANY_LEADER),
        is_easy=by_definition.every_set_is_easy,
        minorants=lambda _: (),
    )
