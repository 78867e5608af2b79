"""Lower bounds on the time constant t = 1/λ. docs/variants.md derives them.

Interlacing: k leaders silence at most k modes, so t is at least the k-th largest eigenvalue of R.

Heat: under an even push, leaders take shares q ≥ 0 of the flow, and t ≥ n qᵀ(R + diag s + Q/t)q.
The heat split bounds that form from below for every q with k entries.
"""

import math
from collections.abc import Callable

import numpy as np

from engine.bounds.cheap import worst_node_degree_bound
from engine.bounds.heat.smoothing import Array, minimised, soft_top
from engine.bounds.heat.split import Split
from engine.linalg.algebra import Algebra
from engine.linalg.kernel import Kernel
from engine.linalg.modes import Modes
from engine.model.allowance import Allowance
from engine.model.arrays import EPSILON, FloatArray
from engine.model.problem import Problem
from engine.model.results import Certificate
from engine.model.work import quotas

_FIRST_TIME, _TIME_STEP, _MOST_TIMES = 0.7, 1.25, 7  # in units of θ_k; between the times tried
_SMOOTHINGS = 0.1, 0.01, 0.001  # shares of a leader's mean saving
_EVALUATIONS = 25
_MORE_VECTORS, _POWER_STEPS = 8, 12  # for the modes that the required nodes leave


def from_degrees(problem: Problem, allowance: Allowance) -> float:
    """A lower bound on 1/λ from the degrees: the better of two Rayleigh quotients.

    One test vector is a single node, and the other is 1 on all the followers.
    """
    importance, slack = problem.importance, 4 * problem.nodes * EPSILON
    mass = importance.mass * (1 - slack) - allowance.most_saved(importance.values)
    links = allowance.most_saved(problem.network.degrees) * (1 + slack)
    return max(worst_node_degree_bound(problem, allowance), mass / links)


def interlacing_bound(
    problem: Problem, kernel: Kernel, modes: Modes, allowance: Allowance
) -> Certificate:
    """The k-th largest eigenvalue of R. Rough modes will do, as a Ritz value is never above it."""
    value, count = from_degrees(problem, allowance), allowance.most
    if count <= len(modes.values):
        margin = ((100 + 4 * problem.nodes) * EPSILON + 4 * modes.defect) * kernel.extent
        value = max(value, float(modes.values[count - 1]) - margin)
    return Certificate(name="spectral", value=value, certified=not kernel.trace_error)


def grounded_interlacing(algebra: Algebra, allowance: Allowance, modes: Modes) -> float:
    """Interlacing on Σ of the required nodes alone: p more leaders silence at most p modes."""
    rooted, wanted = algebra.problem.importance.rooted, allowance.most - len(allowance.required)
    size = wanted + 1 + _MORE_VECTORS
    if size * algebra.problem.nodes > quotas.MOST_MODE_ENTRIES / 4 or algebra.estimated:
        return 0.0
    state, lots = algebra.careful(allowance.required), np.random.default_rng(0)
    more = lots.standard_normal((max(size - len(modes.values), 1), algebra.problem.nodes))
    block, values = np.vstack([modes.vectors[:size], more]), np.zeros(0)
    for _ in range(_POWER_STEPS):
        basis = np.linalg.qr(block.T).Q.T
        block = rooted(state.times_sigma(rooted(basis)))
        values = np.linalg.eigvalsh(block @ basis.T)[::-1].astype(np.float64)
        if algebra.monitor.should_stop():
            break
    margin = (1e4 + 4 * algebra.problem.nodes) * EPSILON * float(values[0])
    return float(values[wanted]) - margin if wanted < len(values) else 0.0


def heat_bound(
    problem: Problem,
    kernel: Kernel,
    modes: Modes,
    allowance: Allowance,
    should_stop: Callable[[], bool],
) -> Certificate:
    """The best heat bound over a few times T. Each is valid however roughly it is solved."""
    best, stopped = worst_node_degree_bound(problem, allowance), False
    if not len(modes.values):
        return Certificate(name="heat", value=best, certified=not kernel.trace_error)
    slowest = float(modes.values[: allowance.size][-1])

    def attempt(time: float, level: float) -> float:
        """A bound on t that assumes t ≤ level. The lesser of it and the level always holds."""
        nonlocal best, stopped
        if stopped := stopped or should_stop():
            return 0.0
        with np.errstate(all="ignore"):
            found = _form_bound(
                Split(problem, kernel, modes, time, 1 / level), allowance, should_stop
            )
        best = max(best, min(found, level)) if math.isfinite(found) else best
        return found

    if allowance.most == 1:
        best = max(best, _one_leader_bound(problem, kernel))
    elif (first := attempt(time := _FIRST_TIME * slowest, 2 * slowest)) > 0:
        level = max(first, slowest)
        height = attempt(time, level)
        for step in (1 / _TIME_STEP, _TIME_STEP):
            begun = time
            for _ in range(_MOST_TIMES):
                if not (found := attempt(time * step, level)) > height:
                    break
                time, height = time * step, found
            if time != begun:
                break
        if height > slowest:  # The best level is the one that equals what it gives.
            attempt(time, height)
    return Certificate(
        name="heat", value=best, converged=not stopped, certified=not kernel.trace_error
    )


def _one_leader_bound(problem: Problem, kernel: Kernel) -> float:
    """A bound for one leader i: the least of E + F/E, with E = n(Rᵢᵢ + sᵢ) and F = nQᵢᵢ.

    It needs no search, since one leader takes all of the flow q.
    """
    n, largest = kernel.mass, float(kernel.diagonal.max())
    rounding = (1e3 + 4 * problem.nodes) * EPSILON * n * largest
    mean = n * (kernel.diagonal + problem.softness)
    spread = n * np.maximum(kernel.square_diagonal - 16 * rounding * largest, 0)
    each = mean - rounding + spread / (mean + rounding)
    return float(each[list(problem.required) or problem.free].min()) * (1 - 1e3 * EPSILON)


def _form_bound(split: Split, allowance: Allowance, should_stop: Callable[[], bool]) -> float:
    """A lower bound on the heat bound's quadratic form in q, over all allowed sets S.

    It is n(2u − ‖y‖² − Σ_S wᵢ), with wᵢ = (u − aᵢ − Fᵢ·y)₊²/dᵢ, for the best y and u that are met.
    """
    problem, (factor, level, diagonal, error) = split.problem, split.terms()
    required, picks, count = list(allowance.required), allowance.picks, allowance.size
    prices = allowance.relative_prices[allowance.free]
    unit = float(np.median(diagonal)) / count
    rows = np.vstack([-factor / math.sqrt(unit), np.ones(problem.nodes)])
    level, diagonal = level / (2 * unit), diagonal / unit
    scales = 1 / np.sqrt(
        np.append(np.ones(len(factor)), 0) + count * (rows**2 / diagonal).mean(axis=1)
    )

    def parts(point: FloatArray) -> tuple[float, FloatArray, FloatArray]:
        flows = np.maximum(point @ rows + level, 0) / diagonal
        return float(point[:-1] @ point[:-1] - 2 * point[-1]), flows, flows * flows * diagonal

    def loss(scaled: Array) -> tuple[float, Array]:
        cost, flows, savings = parts(point := scaled * scales)
        top, shares = 0.0, np.zeros(0)
        if picks:
            top, shares = soft_top(savings[allowance.free], prices, picks, smoothing / count)
        slope = rows @ (allowance.shares(shares if picks else 0.0) * flows) + np.append(
            point[:-1], -1
        )
        return cost + top + float(savings[required].sum()), 2 * slope * scales

    scaled, best = np.append(np.zeros(len(factor)), 1 / scales[-1]), -math.inf
    for smoothing in _SMOOTHINGS:  # noqa: B007
        scaled = minimised(loss, scaled, _EVALUATIONS)
        cost, _, savings = parts(point := scaled * scales)
        saved = allowance.most_saved(savings)
        size = float(
            point @ point + 2 * abs(point[-1]) + saved + np.abs(point) @ np.abs(rows).max(axis=1)
        )
        best = max(best, -cost - saved - 1e3 * len(rows) * EPSILON * size)
        if should_stop():
            break
    return problem.importance.mass * (unit * best - error)
