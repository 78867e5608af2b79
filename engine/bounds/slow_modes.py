"""Upper bounds on the largest eigenvalues of R, for networks too large to find them all.

A block Krylov method gives Ritz values θ, whose residuals have norm ρ: each is within ρ of an
eigenvalue of its own. That leaves open whether a larger eigenvalue was missed. So a level τ is set
just above the last value wanted, and the positive eigenvalues of L below 1/τ are counted by
inertia. If there are as many as there are θ with θ − ρ > τ, none was missed, and the i-th
eigenvalue of R is at most max(θᵢ + ρ, τ).
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.linalg.kernel import Kernel
from engine.linalg.modes import Lanczos
from engine.model.arrays import EPSILON, FloatArray

_TOLERANCE = 1e-4  # what the residuals may cost, as a share of the bound
_ATTEMPTS = 3  # each ten times more exact, while the count disagrees
_CLEARANCE = 1e-5  # between the level and the last value, as a share of it
_MOST_ITERATIONS = 60
_BLOCKS = 3  # in the basis, before it restarts


class SlowModes(NamedTuple):
    """Upper bounds on the largest eigenvalues of R: proved if `certified`, else only likely."""

    values: FloatArray
    certified: bool
    converged: bool


def slow_modes(kernel: Kernel, wanted: int, report: Callable[[float], None]) -> SlowModes:
    """Upper bounds on the `wanted` largest eigenvalues of R, from the largest down."""
    n = len(kernel.diagonal)
    clearance, too_close = _CLEARANCE, False
    for attempt in range(_ATTEMPTS):
        if not too_close:
            values, residual, converged = _ritz_values(
                kernel, wanted, _TOLERANCE / 10**attempt, lambda done: report(0.7 * done)
            )
        # A least residual covers rounding in the products, and keeps the level off an eigenvalue.
        residual = max(residual, 100 * n * EPSILON * values[0], clearance * values[-1])
        level = values[-1] + residual
        for value in values[::-1]:
            if value - residual <= level:
                level = value + residual
        inertia = kernel.inertia(1 / level, lambda done: report(0.7 + 0.3 * done))
        if inertia is None:
            break
        # A value counts only if it clears the level with the rounding in the count allowed for.
        clear = np.count_nonzero((values - residual) * inertia.shift > 1)
        if inertia.shift > 0 and inertia.below == 1 + clear:  # L's zero is counted too.
            return SlowModes(np.maximum(values + residual, 1 / inertia.shift), True, converged)
        # Small pivots blurred the count. Moving the level mends that, if nothing was missed.
        blurred = inertia.shift * level < 1 - clearance
        clearance *= 100 if blurred else 1
        too_close = blurred and inertia.below == 1 + np.count_nonzero(values > level)
    return SlowModes(values + residual, False, converged)


def _ritz_values(
    kernel: Kernel, wanted: int, share: float, report: Callable[[float], None]
) -> tuple[FloatArray, float, bool]:
    """The `wanted` largest Ritz values, their residual norm ρ, and whether ρ met its goal.

    `share` is how much of the spectral bound the residuals may cost.
    """
    n, width = len(kernel.diagonal), wanted + max(4, wanted // 4)
    space, first = Lanczos(kernel, width, (_BLOCKS - 1) * width, _BLOCKS * width), None
    for _ in range(_MOST_ITERATIONS):
        space.advance()
        values, residual = space.estimates(wanted)
        tail = kernel.trace - values.sum()
        goal = max(share * min(tail / wanted, 300 * values[-1]), n * EPSILON * values[0])
        if residual <= goal or space.exhausted:
            break
        first = first or residual
        report(np.log(first / residual) / np.log(first / goal))
    modes = space.modes(wanted)
    rows = modes.images - modes.values[:, None] * modes.vectors
    residual = float(np.sqrt(np.linalg.eigvalsh(rows @ rows.T)[-1]))
    return modes.values, residual, residual <= 2 * goal
