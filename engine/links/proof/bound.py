"""A lower bound on J for any k candidates. docs/links.md derives it.

For a level μ, let H hold the modes above μ, each scaled by √(1 − μ/θ). For any Y,

    J(S) ≥ 2⟨H, Y⟩ − ⟨Y, MY⟩ + remainder(μ) − Σ_{e∈S} (wₑ‖Yᵀbₑ‖² + μ·leverageₑ).

Y comes from a relaxation on a few pairs, but the proof takes it as given and checks every pair.
The modes are those of Σ with the task's `joins`, which can only lower the remainder. The rest of
the bound is for the network without them.
"""

from collections.abc import Callable, Iterator

import numpy as np

from engine.links.candidates import existing_links
from engine.links.proof.modes import Modes
from engine.links.proof.relaxation import Relaxation
from engine.links.proof.scan import highest_savings, scan_work
from engine.links.task import LinkTask, Scored
from engine.model.arrays import EPSILON, FloatArray, IntArray
from engine.model.settings import NOISE_FREE

STAGE = "Proving a lower bound"
_FIRST_LEVEL = 0.4  # of θ_{k+1}; each round then moves it half way to the best
_LEAST_ROUNDS = 4  # With fewer, the relaxation seldom beats interlacing.
_IDLE_ROUNDS = 3  # rounds with no gain, once there is no room for more ends
_TOLERANCE = 2e-3  # of the bound, below the relaxation's own value


def interlacing(modes: Modes, count: int) -> FloatArray:
    """Lower bounds for 0 to `count` links: k links can remove at most the k slowest modes."""
    counts, lowest = np.arange(count + 1), modes.values[-1]
    levels = [*modes.values[: 2 * count + 1], lowest / 2, lowest / 4]
    return np.asarray(np.max([modes.remainder(mu, count) - mu * counts for mu in levels], axis=0))


def relaxed(
    task: LinkTask, modes: Modes, best: Scored, known: float, work: float
) -> Iterator[FloatArray]:
    """Lower bounds for each number of links, after each round of the relaxation.

    The rounds start from the `best` links, and try to beat the lower bound that is `known`.
    """
    quota, objective = task.monitor.meter.allow(work), best.sigma.objective
    level = _FIRST_LEVEL * float(modes.values[min(task.count, len(modes.values) - 1)])
    used = int(np.count_nonzero(modes.values > level))
    if _LEAST_ROUNDS * (scan_work(task.candidates, used) + used * task.sigma.work) > work:
        return
    check, idle = task.stop_check(STAGE, quota), 0
    relaxation = Relaxation(task, modes, best.chosen, work, check)
    while not quota.exceeded and known < objective * (1 - 1e-10):
        attainable, best_level = relaxation.descend(level)
        bounds, promising = _proved(task, level, *relaxation.potential(level), check)
        bounds += modes.remainder(level, task.count)
        yield bounds
        idle = 0 if bounds[-1] > known else idle + relaxation.is_full
        known = max(known, bounds[-1])
        # A gap that is small already is narrowed further.
        scale = min(attainable, 20 * (objective - known))
        if attainable - known <= _TOLERANCE * scale or idle > _IDLE_ROUNDS:
            return
        relaxation.admit(promising)
        level = (level + best_level) / 2


def _proved(
    task: LinkTask, level: float, loads: FloatArray, y: FloatArray, check: Callable[[], None]
) -> tuple[FloatArray, IntArray]:
    """The bounds that Y gives, without the remainder, and the candidates that lower them most."""
    problem, leaders, grounded = task.problem, list(task.problem.leaders), 0.0
    if not leaders:
        y -= problem.importance.means(y)
    elif problem.mode == NOISE_FREE:
        y[:, leaders] = 0
    else:
        grounded = float((y[:, leaders] ** 2 / problem.softness[leaders]).sum())
    links = existing_links(problem.network)
    # ⟨Y, MY⟩ is found as a sum of squares, which cannot cancel.
    energy = grounded + float(sum(links.weights @ links.across(row) ** 2 for row in y))
    highest, promising = highest_savings(task, y, level, check)
    savings = np.append(0, np.cumsum(highest))
    sizes = 2 * float(np.abs(loads * y).sum()) + energy + savings
    margin = 4 * (y.size + problem.network.edges + 16) * EPSILON * sizes
    # A leverage is off by at most w times the error in bᵀΣb, and by at most 1.
    error = 64 * problem.nodes * EPSILON * task.candidates.heaviest * task.sigma.diagonal.max()
    margin += level * task.count * min(error, 1)
    return 2 * float((loads * y).sum()) - energy - savings - margin, promising
