"""CR2, the paper's convex relaxation for noise-free leaders, solved by ADMM."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from engine.bounds.cr2.admm import Admm
from engine.bounds.cr2.relaxation import Relaxation
from engine.bounds.cr2.start import cold_guess, warm_guess
from engine.model.arrays import EPSILON, FloatArray, IntArray, frozen
from engine.model.errors import InputError
from engine.model.problem import Problem
from engine.model.results import Certificate
from engine.model.wording import counted
from engine.model.work.progress import Monitor

_STAGE = "Lower bound (CR2)"
_PROVE_EVERY = 10  # iterations; the lower and upper bounds together cost about three


@dataclass(frozen=True, eq=False)
class CR2History:
    """How ADMM converged: arrays of one length, with an entry for each iteration.

    Attributes:
        iteration: From 0, the starting point, to the last.
        primal_residual: The distance between ADMM's two copies of Y.
        dual_residual: How far the multipliers are from balancing the gradient.
        objective: The relaxed objective at the best feasible point so far. CR2 is no higher.
        bound: The best certified bound so far. CR2 is no lower.
    """

    iteration: IntArray
    primal_residual: FloatArray
    dual_residual: FloatArray
    objective: FloatArray
    bound: FloatArray


@dataclass(frozen=True, eq=False, kw_only=True)
class CR2Certificate(Certificate):
    """The CR2 bound with the relaxed solution, which is feasible even if not converged.

    It is `result.certificate` after `select(..., mode="noise-free", bound="cr2")`.

    Attributes:
        matrix: Y*, the relaxation of yyᵀ.
        followers: y*, each node's share of being a follower.
        eigenvalues: The eigenvalues of Y*, largest first.
        eigenvectors: Column i belongs to eigenvalue i. Its largest entry in size is positive.
        history: The residuals and both bounds at each iteration of ADMM.

    Example:
        >>> import engine
        >>> lattice = engine.generate("lattice:5x5")
        >>> result = engine.select(lattice, 3, mode="noise-free", method="greedy", bound="cr2")
        >>> result.certificate.matrix.shape
        (25, 25)
        >>> result.certificate.rank_for(0.95)
        2
    """

    matrix: FloatArray = field(repr=False)
    followers: FloatArray = field(repr=False)
    eigenvalues: FloatArray = field(repr=False)
    eigenvectors: FloatArray = field(repr=False)
    history: CR2History = field(repr=False)

    @property
    def cumulative_share(self) -> FloatArray:
        """Entry i is the share of tr Y* that the i + 1 largest eigenvalues hold."""
        sums = np.cumsum(self.eigenvalues)
        return np.asarray(sums / sums[-1])

    @property
    def effective_rank(self) -> float:
        """exp(−Σ pᵢ ln pᵢ) with p = λ / Σλ. It is r when r eigenvalues are equal and the rest 0."""
        shares = self.eigenvalues[self.eigenvalues > 0] / self.eigenvalues.sum()
        return math.exp(-float(shares @ np.log(shares)))

    @property
    def rank_one_distance(self) -> float:
        """‖Y* − λ₁v₁v₁ᵀ‖ / ‖Y*‖ in the Frobenius norm. No matrix of rank one is nearer."""
        return float(np.linalg.norm(self.eigenvalues[1:]) / np.linalg.norm(self.eigenvalues))

    def rank_for(self, share: float) -> int:
        """The fewest eigenvalues that hold this share of tr Y*, from 0 to 1."""
        if not 0 <= share <= 1:
            raise InputError(f"The share is {share!r}. Give a number from 0 to 1.")
        rounding = len(self.eigenvalues) * EPSILON
        return int(np.searchsorted(self.cumulative_share, share - rounding)) + 1


def cr2_bound(
    problem: Problem,
    count: int,
    monitor: Monitor,
    *,
    warm: Certificate | None = None,
    tolerance: float = 1e-3,
    max_iterations: int = 3000,
) -> CR2Certificate:
    """A lower bound on the noise-free J of any `count` leaders, valid wherever it is stopped.

    It has converged once a feasible point shows it to be within tolerance × (value + count) of
    the optimum of CR2. `warm` is the certificate for a nearby count on the same network.
    """
    relaxation = Relaxation(problem.network.laplacian.toarray(), count)
    start = None
    if isinstance(warm, CR2Certificate):
        start = warm_guess(relaxation, warm.matrix, 1 - warm.followers)
    admm = Admm(relaxation, start or cold_guess(relaxation))

    best, value, gap = relaxation.centre, -math.inf, 1.0
    rows, iteration = [], 0
    while True:
        done = math.log(max(gap, EPSILON)) / math.log(min(max(tolerance, EPSILON), 0.5))
        stop = monitor.should_stop(_STAGE, done) or iteration >= max_iterations
        if stop or iteration % _PROVE_EVERY == 0:
            lower = admm.lower()
            value = max(value, lower - count - 4 * EPSILON * (lower + count))
            best = min(best, admm.feasible(), key=lambda point: point.trace)
            gap = min(best.trace / (value + count) - 1, 1.0) if value > -count else 1.0
        rows.append((iteration, *admm.residuals, best.trace - count, value))
        converged = best.trace <= (1 + tolerance) * (value + count)
        # Under huge weights, all that there is to gain is lost in rounding value + count.
        if stop or converged or tolerance * best.trace < EPSILON * count:
            break
        admm.step()
        iteration += 1

    eigenvalues, eigenvectors = np.linalg.eigh(best.matrix)
    eigenvectors *= np.sign(eigenvectors[np.abs(eigenvectors).argmax(axis=0), range(problem.nodes)])
    steps, *columns = (frozen(np.array(column)) for column in zip(*rows, strict=True))
    notice = (
        f"CR2 had not converged after {counted(iteration, 'iteration')}. The bound holds, but "
        f"the relaxation's optimum may be up to {best.trace - count - value:.3g} higher."
    )
    return CR2Certificate(
        name="cr2",
        value=value,
        converged=converged,
        iterations=iteration,
        relaxed=frozen(best.shares),
        notices=() if converged else (notice,),
        matrix=frozen(best.matrix),
        followers=frozen(1 - best.shares),
        eigenvalues=frozen(np.maximum(eigenvalues[::-1], 0)),
        eigenvectors=frozen(eigenvectors[:, ::-1].copy()),
        history=CR2History(steps, *columns),
    )
