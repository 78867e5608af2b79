"""The convex function behind CR1 and the tight bound.

    f(x) = tr(A C),    C = (L + diag c)⁻¹,    cᵢ = xᵢ / (sᵢ + dᵢ (1 − xᵢ))

At a Boolean x, C is Σ whatever the slack d is. In between, a larger d makes a fractional leader
weaker, and so the bound higher. f is convex while A ⪰ 0 and diag(1/d) ⪰ L. CR1 has d = 0.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from engine.bounds.interior import Minimum, Point, minimise
from engine.linalg.grounded import grounded_inverse
from engine.model.allowance import Allowance
from engine.model.arrays import EPSILON, FloatArray
from engine.model.problem import Problem
from engine.model.settings import NOISE_FREE


class Perspective:
    """The function f of the free nodes' shares x, and its minimum.

    Required noise-free leaders are taken out of L and become ground.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        required = np.zeros(problem.nodes, dtype=np.bool_)
        required[list(problem.required)] = True
        weights = problem.network.weights.toarray()
        if problem.mode == NOISE_FREE:
            kept = ~required
            self._ground = weights[required].sum(axis=0)[kept]
            self._weights = weights[np.ix_(kept, kept)]
            self._held = np.zeros(len(self._ground))
        else:
            kept = np.ones_like(required)
            self._ground, self._weights = np.zeros(problem.nodes), weights
            self._held = required / problem.softness
        self.grounded = not kept.all()
        self._free = np.flatnonzero(problem.free[kept])
        self._softness = problem.softness[problem.free]

    @cached_property
    def laplacian(self) -> FloatArray:
        """L, without the rows and columns of required noise-free leaders."""
        return np.asarray(np.diag(self._weights.sum(axis=1) + self._ground) - self._weights)

    @cached_property
    def largest_slack(self) -> FloatArray:
        """The largest d of the form t/diag L that keeps f convex, rounded down."""
        diagonal = self.laplacian.diagonal()
        root = np.sqrt(diagonal)
        largest = np.linalg.eigvalsh(self.laplacian / np.outer(root, root))[-1]
        return np.asarray((1 - 1e-8) / (largest * diagonal[self._free]))

    def minimum(
        self,
        allowance: Allowance,
        should_stop: Callable[[float], bool],
        *,
        slack: FloatArray | float = 0.0,
        root: FloatArray | None = None,
        start: FloatArray | None = None,
        tolerance: float = 1e-6,
    ) -> Minimum:
        """min f with d = `slack` and A = root·rootᵀ ⪯ I, or A = I if there is no root."""
        picks, most = allowance.picks, allowance.most - len(allowance.required)
        return minimise(
            lambda x: self._point(x, most, slack, root),
            allowance.relative_prices[allowance.free],
            picks,
            should_stop,
            start=start,
            tolerance=tolerance,
        )

    def _point(
        self, x: FloatArray, picks: int, slack: FloatArray | float, root: FloatArray | None
    ) -> Point:
        """f at x, with its gradient and Hessian."""
        free, room = self._free, self._softness + slack * (1 - x)
        ground = self._ground + self._held
        ground[free] += x / room
        inverse = grounded_inverse(self._weights, ground)
        slope = (self._softness + slack) / room**2
        trace, squares = float(inverse.trace()), np.einsum("ij,ij->i", inverse, inverse)[free]
        error = 1e3 * len(ground) * EPSILON * (trace + picks * float((slope * squares).max()))
        value, half = trace, inverse[free]
        if root is not None:
            whole = inverse @ root
            value, half = float(np.vdot(whole, root)), whole[free]
            squares = np.einsum("ij,ij->i", half, half)

        def hessian() -> FloatArray:
            matrix: FloatArray = half @ half.T
            matrix *= inverse if len(free) == len(inverse) else inverse[np.ix_(free, free)]
            matrix *= np.outer(2 * slope, slope)
            matrix.reshape(-1)[:: len(free) + 1] -= squares * 2 * slack * slope / room
            return matrix

        return Point(value, -slope * squares, hessian, error)
