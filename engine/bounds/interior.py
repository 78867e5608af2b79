"""A primal-dual interior-point method for a convex f on {0 ≤ x ≤ 1, pᵀx = k}, with prices p.

The steps are those of Mehrotra, "On the implementation of a primal-dual interior point method"
(1992).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dpotrf, dpotrs

from engine.model.arrays import FloatArray

_MAX_ITERATIONS = 80
_TO_BOUNDARY = 0.99
_MAX_HALVINGS = 12


class Point(NamedTuple):
    """f and its derivatives at one x. `error` is the most that rounding adds to a bound there."""

    value: float
    gradient: FloatArray
    hessian: Callable[[], FloatArray]
    error: float


class Minimum(NamedTuple):
    """A `bound` ≤ min f that holds even if the method has not converged, and the x that gave it."""

    bound: float
    x: FloatArray
    converged: bool
    iterations: int


def tangent_bound(point: Point, x: FloatArray, prices: FloatArray, count: int) -> float:
    """f − gᵀx + min gᵀy over the feasible y: the least value of f's tangent plane at x.

    g is the gradient at x. Since f is convex, this is a lower bound on min f.
    """
    order = np.argsort(point.gradient / prices)
    taken = np.clip((count - prices[order].cumsum()) / prices[order] + 1, 0, 1)
    smallest = point.gradient[order] @ taken
    return float(point.value - point.gradient @ x + smallest - point.error)


def minimise(
    function: Callable[[FloatArray], Point],
    prices: FloatArray,
    count: int,
    should_stop: Callable[[float], bool],
    *,
    start: FloatArray | None = None,
    tolerance: float = 1e-6,
) -> Minimum:
    """Minimise f = `function` until the tangent bound is within `tolerance` × |f| of f.

    `should_stop` is told the share of the work done. `start` is an earlier solution.
    """
    size, total = len(prices), float(prices.sum())
    x = np.full(size, count / (total or 1))
    if start is not None:
        x = 0.1 * x + 0.9 * start
    point = function(x)
    best, best_x = tangent_bound(point, x, prices, count), x
    first_gap = max(point.value - best, np.finfo(float).tiny)
    below = above = np.empty(0)

    for iteration in range(_MAX_ITERATIONS):
        gap, wanted = point.value - best, tolerance * abs(point.value)
        if gap <= wanted + 2 * point.error or count in (0, total):
            return Minimum(best, best_x, gap <= wanted, iteration)
        if should_stop(np.log(first_gap / gap) / np.log(max(first_gap / wanted, 2))):
            break
        if iteration == 0:
            below, above = gap / (2 * size) / x, gap / (2 * size) / (1 - x)
        step = _newton_step(point, x, prices, below, above, gap)
        if step is None:
            break
        dx, d_below, d_above, barrier = step
        moved = _line_search(function, point, x, dx, barrier)
        if moved is None:
            break
        x, point = moved
        length = min(1.0, _TO_BOUNDARY * _longest_step((below, d_below), (above, d_above)))
        below, above = below + length * d_below, above + length * d_above
        if (bound := tangent_bound(point, x, prices, count)) > best:
            best, best_x = bound, x
    return Minimum(best, best_x, False, iteration)


def _newton_step(
    point: Point,
    x: FloatArray,
    prices: FloatArray,
    below: FloatArray,
    above: FloatArray,
    gap: float,
) -> tuple[FloatArray, FloatArray, FloatArray, float] | None:
    """Mehrotra's predictor-corrector step, or None if the Hessian is not positive definite.

    `below` and `above` are the multipliers of x ≥ 0 and x ≤ 1. Returns the steps of x, `below` and
    `above`, and the weight of the barrier.
    """
    room, size = 1 - x, len(x)
    hessian = point.hessian()
    hessian.reshape(-1)[:: size + 1] += below / x + above / room
    factor, failed = dpotrf(hessian.T, overwrite_a=True, clean=False)
    if failed:
        return None
    along_prices = dpotrs(factor, prices)[0]

    def direction(low: FloatArray | float, high: FloatArray | float) -> list[FloatArray]:
        """The step that aims at x∘below = low and (1 − x)∘above = high."""
        dx = dpotrs(factor, low / x - high / room - point.gradient)[0]
        dx -= along_prices * (dx @ prices / (along_prices @ prices))
        return [dx, (low - below * dx) / x - below, (high + above * dx) / room - above]

    dx, d_below, d_above = direction(0.0, 0.0)
    primal = min(1.0, _longest_step((x, dx), (room, -dx)))
    dual = min(1.0, _longest_step((below, d_below), (above, d_above)))
    now = x @ below + room @ above
    then = (x + primal * dx) @ (below + dual * d_below)
    then += (room - primal * dx) @ (above + dual * d_above)
    # The barrier may not fall far below the true gap, or x would stick to the boundary too early.
    barrier = max(float(now * (then / now) ** 3), 1e-3 * gap) / (2 * size)

    step = direction(barrier - primal * dx * d_below, barrier + primal * dx * d_above)
    if (point.gradient - barrier / x + barrier / room) @ step[0] >= 0:
        step = direction(barrier, barrier)
    return step[0], step[1], step[2], barrier


def _line_search(
    function: Callable[[FloatArray], Point],
    point: Point,
    x: FloatArray,
    dx: FloatArray,
    barrier: float,
) -> tuple[FloatArray, Point] | None:
    """Halve the step until f plus the barrier falls. Return the new x and its point, or None."""
    merit = point.value - barrier * np.log(x * (1 - x)).sum()
    length = min(1.0, _TO_BOUNDARY * _longest_step((x, dx), (1 - x, -dx)))
    for _ in range(_MAX_HALVINGS):
        trial = x + length * dx
        if (slack := trial * (1 - trial)).min() > 0:
            there = function(trial)
            if there.value - barrier * np.log(slack).sum() <= merit + point.error:
                return trial, there
        length /= 2
    return None


def _longest_step(*pairs: tuple[FloatArray, FloatArray]) -> float:
    """The longest step that keeps each pair's vector non-negative along the pair's direction."""
    steepest = min(float((change / value).min()) for value, change in pairs)
    return -1 / steepest if steepest < 0 else np.inf
