"""The search for the multipliers Y with the highest bound. Any Y is valid, so it may be rough.

The bound is concave in Y but has a kink wherever two nodes tie for the k-th largest saving. So that
sum is smoothed, its slopes being the shares x, and L-BFGS maximises the bound on a working set of
the nodes that matter.
"""

from __future__ import annotations

import math

import numpy as np

from engine.bounds.heat.smoothing import Array, minimised, soft_top
from engine.bounds.heat.split import Split, SplitAtNodes
from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray, IntArray


def fit_multipliers(split: Split, nodes: IntArray, shares: FloatArray) -> tuple[FloatArray, float]:
    """The multipliers Y that suit these shares, and the relaxed J there, which is not a bound."""
    part, root = split.at(nodes), math.sqrt(split.problem.importance.mass)
    inverse, weighted = (
        np.linalg.inv(_curvature(part, shares)),
        part.factor * (shares / part.diagonal),
    )
    right = weighted @ part.target.T
    right[-1, -1] -= root
    plain, own = inverse @ right, np.zeros(len(nodes))
    multipliers = plain
    for turn in range(3):
        savings, wanted = part.savings(part.target - multipliers.T @ part.factor)
        if turn < 2:
            own += 0.8 * (wanted - own)
            multipliers = plain + inverse @ ((weighted * own) @ part.basis.T)
    cost = np.vdot(multipliers[:-1], multipliers[:-1]) + 2 * root * multipliers[-1, -1]
    return multipliers, split.trace - float(cost + shares @ savings)


def ascend_multipliers(
    split: Split,
    start: FloatArray,
    nodes: IntArray,
    shares: FloatArray,
    allowance: Allowance,
    smoothing: float,
    evaluations: int,
) -> tuple[FloatArray, FloatArray]:
    """Better multipliers Y than `start`, and their shares, in about `evaluations` of the bound.

    The required nodes come first in `nodes`. The step is whitened by the curvature, scaled to about
    1 and taken in single precision.
    """
    part, required, count = split.at(nodes), len(allowance.required), allowance.size
    prices = allowance.relative_prices[nodes[required:]]
    whiten = np.linalg.inv(np.linalg.cholesky(_curvature(part, shares)))
    unit = float(shares @ part.diagonal) / count
    weight = math.sqrt(split.problem.importance.mass / split.problem.nodes)  # a typical √ω
    slope = 2 * whiten[:, :-1] @ start[:-1]
    slope[:, -1] += 2 * math.sqrt(split.problem.importance.mass) * whiten[:, -1]
    slope, bend = (
        _single_precision(slope / (math.sqrt(unit) * weight)),
        _single_precision(whiten[:, :-1] @ whiten[:, :-1].T),
    )
    part = SplitAtNodes(
        _single_precision((part.target - start.T @ part.factor) / (unit * weight)),
        _single_precision(whiten @ part.factor / math.sqrt(unit)),
        _single_precision(part.basis),
        _single_precision(part.diagonal / unit),
        _single_precision(part.rest / (unit * weight)),
        _single_precision(part.square_rest / (unit * weight) ** 2),
        _single_precision(part.caps / weight),
        part.noise_free,
    )
    latest = shares.copy()

    def loss(step: Array) -> tuple[float, Array]:
        fit = part.target - step.T @ part.factor
        savings, own = part.savings(fit)
        top, latest[required:] = soft_top(
            savings[required:], prices, count - required, smoothing / (unit * weight**2)
        )
        fit += own * part.basis
        bent, pulls = bend @ step, _single_precision(2 * latest / part.diagonal)
        value = top + float(savings[:required].sum()) + float(np.vdot(step, slope + bent))
        return value, slope + 2 * bent - (part.factor * pulls) @ fit.T

    latest[:required] = 1
    step = minimised(loss, np.zeros_like(slope), evaluations)
    return start + math.sqrt(unit) * weight * (whiten.T @ step), latest


def _curvature(part: SplitAtNodes, shares: FloatArray) -> FloatArray:
    """B diag(x/d) Bᵀ + diag(1, …, 1, 0): half the Hessian in Y of minus the bound, at fixed x."""
    matrix = (part.factor * (shares / part.diagonal)) @ part.factor.T
    return np.asarray(matrix + np.diag(np.append(np.ones(len(matrix) - 1), 0)))


def _single_precision(array: FloatArray) -> Array:
    """The array as float32. Tiny values go to zero, since processors are slow on subnormal ones."""
    return np.where(np.abs(array) > 1e-12, array, 0).astype(np.float32)
