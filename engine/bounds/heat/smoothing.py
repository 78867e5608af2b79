"""Tools to minimise the sum of the k largest of some functions: its smoothing, and L-BFGS."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from engine.model.arrays import FloatArray

Array: TypeAlias = NDArray[Any]  # in single or double precision
_MEMORY = 8  # steps that L-BFGS remembers


def soft_top(
    values: Array, prices: FloatArray, count: int, smoothing: float
) -> tuple[float, FloatArray]:
    """A smooth upper bound on max Σ x·values over shares x that cost `count`, and its gradient.

    With every price 1, that is the sum of the `count` largest values.
    """
    scaled = values.astype(np.float64) / smoothing
    ratios = scaled / prices
    level = float(np.partition(ratios, -count)[-count])
    if prices.min() < prices.max():
        order = np.argsort(-ratios)
        level = float(ratios[order[np.searchsorted(prices[order].cumsum()[:-1], count)]])
    low, high = level - 40 / prices.min(), level + 40 / prices.min()
    for _ in range(50):
        shares = 1 / (1 + np.exp(np.clip(level * prices - scaled, -40, 40)))
        paid = prices * shares
        total = float(paid.sum())
        if abs(total - count) < 1e-7 * count:
            break
        low, high = (level, high) if total > count else (low, level)
        level += float(np.log(total / count)) * total / max(float(paid @ (prices - paid)), 1e-12)
        level = level if low < level < high else (low + high) / 2
    excess = np.maximum(scaled - level * prices, 0) - np.log(np.maximum(shares, 1 - shares))
    return smoothing * (float(excess.sum()) + count * level), shares


def minimised(
    loss: Callable[[Array], tuple[float, Array]], point: Array, evaluations: int
) -> Array:
    """The point that L-BFGS with backtracking reaches from `point` in about `evaluations` calls.

    `loss` returns a value and its gradient. SciPy's L-BFGS would cost more than the loss does, on
    up to 10⁵ unknowns. After Nocedal, "Updating quasi-Newton matrices with limited storage" (1980).
    """
    (value, slope), scale = loss(point), 0.5
    pairs: list[tuple[Array, Array, float]] = []
    while evaluations > 1:
        way, weights = slope.copy(), []
        for moved, turned, product in pairs[::-1]:
            weights.append(float(np.vdot(moved, way)) / product)
            way -= weights[-1] * turned
        way *= scale
        for (moved, turned, product), weight in zip(pairs, weights[::-1], strict=True):
            way += (weight - float(np.vdot(turned, way)) / product) * moved
        length, promised = 1.0, float(np.vdot(slope, way))
        while (trial := loss(point - length * way))[0] > value - 1e-4 * length * promised:
            if (evaluations := evaluations - 1) < -3:
                loss(point)  # The caller keeps the shares of the last evaluation.
                return point
            rise = trial[0] - value + length * promised
            length *= min(max(length * promised / (2 * rise), 0.1), 0.5) if rise > 0 else 0.5
        evaluations -= 1
        moved, turned = -length * way, trial[1] - slope
        if (product := float(np.vdot(moved, turned))) > 0:
            pairs = [*pairs[1 - _MEMORY :], (moved, turned, product)]
            scale = product / float(np.vdot(turned, turned))
        point, (value, slope) = point + moved, trial
    return point
