"""Convergence: the time constant 1/λ, the top eigenvalue of Ω^½ΣΩ^½. `_PLAN` is "auto"."""

from dataclasses import replace
from operator import attrgetter

import numpy as np

from engine.criteria import by_definition
from engine.criteria.convergence import bounds, choosing
from engine.criteria.convergence.packing import packing_bound
from engine.criteria.convergence.separation import RateOracle
from engine.criteria.convergence.spacing import is_thin
from engine.criteria.convergence.tree import RateTree, expected_work
from engine.exact.cover import SeparationOracle
from engine.exact.tree import Tree
from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray
from engine.model.importance import Importance
from engine.model.problem import Problem
from engine.model.results import Certificate
from engine.model.settings import AUTO
from engine.model.work import quotas
from engine.plans import proofs, stages
from engine.plans.cover import Cover
from engine.plans.plan import Stage
from engine.plans.task import CriterionSolver, Task, once


def _spectral(task: Task) -> Certificate:
    algebra, allowance = task.algebra, task.allowance
    modes = task.context.modes(choosing.mode_count(task))
    found = bounds.interlacing_bound(task.problem, algebra.kernel, modes, allowance)
    if not allowance.required or task.monitor.expired:
        return found
    return replace(
        found, value=max(found.value, bounds.grounded_interlacing(algebra, allowance, modes))
    )


def _heat(task: Task) -> Certificate:
    def should_stop() -> bool:
        return task.monitor.should_stop("Solving the heat bound", 0.5)

    modes = task.context.modes(choosing.mode_count(task))
    return bounds.heat_bound(task.problem, task.algebra.kernel, modes, task.allowance, should_stop)


def _quick_bound(task: Task) -> Certificate:
    """The higher of the spectral bound and the heat bound, as each can be far above the other."""
    return max(map(task.certificate, ("spectral", "heat")), key=attrgetter("value"))


def _may_pack_pockets(task: Task) -> bool:
    is_open = not (stages.is_easy(task) or task.best.optimal) and task.best.objective > 0
    return task.bound == AUTO and is_thin(task.problem) and is_open


def _pack_pockets(task: Task) -> None:
    value = packing_bound(task.problem, task.allowance.most, task.best.objective, task.monitor)
    task.best.certify(Certificate(name="cover", value=value))


def _start(task: Task) -> tuple[int, ...]:
    if leaders := stages.leaders_to_aim_at(task):
        return leaders
    swaps_do = stages.is_easy(task) or task.method in stages.SEARCHING
    return (choosing.swapped if swaps_do else choosing.searched)(task).leaders


def _oracle(task: Task) -> SeparationOracle:
    return RateOracle(
        task.algebra,
        task.best.objective if task.best.leaders else task.context.objective(_start(task)),
    )


@once
def _tree(task: Task) -> Tree:
    """The search tree: `RateTree` if it fits, else every set if that is easy, else the cover's.

    `RateTree` is preferred because it lists the ties, but it takes no importance and no budget.
    """
    if not _tree_fits(task, quotas.LONGEST):
        return by_definition.every_set(task) if stages.is_easy(task) else _COVER.tree(task)
    start = task.allowance.only_set or _start(task)
    return RateTree(task.algebra, choosing.scorer(task.context), task.allowance, start)


def _tree_applies(problem: Problem, allowance: Allowance) -> bool:
    plain = problem.importance.is_even and allowance.is_count
    return plain and problem.nodes <= choosing.WHOLE_IF_NEEDED


def _tree_fits(task: Task, work: float) -> bool:
    applies = _tree_applies(task.problem, task.allowance) and not task.algebra.estimated
    return applies and expected_work(task.allowance) <= 2 * work


def _is_easy(problem: Problem, allowance: Allowance) -> bool:
    work = expected_work if _tree_applies(problem, allowance) else by_definition.every_set_work
    return work(allowance) <= quotas.EASY


def _time_constants(sigmas: FloatArray, importance: Importance) -> FloatArray:
    weighted = importance.rooted(importance.rooted(sigmas).swapaxes(1, 2))
    return np.asarray(np.linalg.eigvalsh(weighted)[:, -1].clip(0), dtype=np.float64)


def _slowest_mode(sigma: FloatArray, importance: Importance) -> FloatArray:
    rooted = importance.rooted
    mode = sigma @ rooted(np.abs(np.linalg.eigh(rooted(rooted(sigma).T))[1][:, -1]))
    return np.asarray(mode / (mode.max() or 1))


_COVER = Cover(_oracle, _start, lambda task: quotas.LEVEL_PRODUCTS * task.algebra.product_work)
_EXACT, _PROOF, (_NEAR_PROOF, _) = proofs.branching(_tree, _tree_fits)
_PLAN = (
    stages.SWAP,
    Stage(
        "spacing",
        choosing.spaced,
        lambda task: stages.wants_search(task) and is_thin(task.problem),
        chooses=True,
    ),
    stages.EARLY_BOUND,
    Stage("pockets", _pack_pockets, _may_pack_pockets, needs_time=True),
    stages.choose("search", lambda task: stages.wants_search(task) and not task.best.optimal),
    _EXACT,
    *stages.BOUNDS,
    _PROOF,
    # A time limit buys these two, and lets the cover bound go on until it ends.
    _NEAR_PROOF,
    stages.longer_search(choosing.search_longer, lambda task, _: task.bound == AUTO),
    _COVER.stage(choosing.search_longer),
)

SOLVER = CriterionSolver(
    of_covariances=_time_constants,
    score=lambda context, leaders, exact: choosing.scorer(context).score(leaders, exact),
    objective=lambda context, leaders, exact: choosing.scorer(context).objective(leaders, exact),
    methods={
        "degree": stages.by_degree,
        "greedy": choosing.greedy,
        "swap": choosing.swapped,
        "search": choosing.searched,
        "exact": choosing.swapped,
    },
    bounds={"spectral": _spectral, "heat": _heat, "cover": _COVER.bound},
    quick_bound=_quick_bound,
    plan=_PLAN,
    degree_bound=bounds.from_degrees,
    reach_bound=lambda task: 0.0 if task.algebra.estimated else _spectral(task).value,
    greedy_work=choosing.greedy_work,
    proof_work=lambda _: quotas.COVER,
    is_easy=_is_easy,
    mode_of=_slowest_mode,
)
