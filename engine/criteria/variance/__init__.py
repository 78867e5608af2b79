"""The variance, J = tr ΩΣ: the paper's criterion. `_PLAN` is what "auto" does."""

from dataclasses import replace

import numpy as np

from engine.bounds.cheap import degree_bound
from engine.criteria.variance import bounding, branching, choosing, spare
from engine.model.settings import AUTO
from engine.plans import proofs, stages
from engine.plans.plan import Stage
from engine.plans.task import CriterionSolver, Task


def _bounds_early(task: Task) -> bool:
    """Whether to bound before the search. With no time limit, the surrogate's search goes first."""
    return stages.EARLY_BOUND.when(task) and (
        task.monitor.limited or not choosing.uses_surrogate(task)
    )


def _searches(task: Task) -> bool:
    worth_it = choosing.rounds(task) > 0 or choosing.uses_surrogate(task)
    return task.method == "search" or (
        task.method == AUTO and not stages.is_easy(task) and worth_it
    )


def _heat_uses_time(task: Task) -> bool:
    too_large = not branching.fits(task, task.monitor.remaining)
    return (
        stages.uses_time(task) and task.bound == AUTO and too_large and not task.allowance.only_set
    )


_EXACT, _PROOF, (_NEAR_PROOF, _LONG_PROOF) = proofs.branching(
    branching.overlap_tree, branching.fits
)
_PLAN = (
    stages.choose("swap", lambda task: stages.SWAP.when(task) and not choosing.skips_greedy(task)),
    replace(stages.EARLY_BOUND, when=_bounds_early),
    stages.choose("search", _searches),
    stages.SPACING,
    _EXACT,
    *stages.BOUNDS,
    Stage("greedy", choosing.try_greedy, choosing.doubts_surrogate, needs_time=True, chooses=True),
    _PROOF,
    Stage("cover", bounding.try_cover, bounding.cover_may_help, needs_time=True),
    # The rest is what a time limit buys.
    _NEAR_PROOF,
    stages.longer_search(choosing.search_longer, branching.fits),
    _LONG_PROOF,
    Stage("more modes", bounding.improve_heat_bound, _heat_uses_time, needs_time=True),
    Stage("heat branching", branching.branch_on_heat, _heat_uses_time, needs_time=True),
)

SOLVER = CriterionSolver(
    of_covariances=lambda sigmas, importance: np.einsum("bii,i->b", sigmas, importance.values),
    score=lambda context, leaders, exact: context.algebra.score(leaders, exact),
    objective=lambda context, leaders, exact: context.algebra.confirmed_objective(leaders, exact),
    methods={
        "degree": stages.by_degree,
        "greedy": choosing.greedy,
        "swap": choosing.swapped,
        "search": choosing.searched,
        "rounding": choosing.rounded,
        "exact": choosing.swapped,
    },
    bounds=bounding.BOUNDS,
    quick_bound=lambda task: bounding.quick_bound(task, branching.will_beat_heat(task)),
    plan=_PLAN,
    degree_bound=degree_bound,
    reach_bound=bounding.reach_bound,
    greedy_work=lambda context, count: context.algebra.greedy_work(count),
    proof_work=branching.least_work,
    is_easy=branching.is_easy,
    minorants=bounding.minorants,
    bound_misfit=bounding.cover_misfit,
)
WITH_SPARE = spare.with_spare(SOLVER)
