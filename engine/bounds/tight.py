"""The tight bound: `Perspective` for the slow modes, and tr(LΣ) ≥ n − k for the fast ones."""

from dataclasses import replace
from functools import partial

import numpy as np

from engine.bounds.perspective import Perspective
from engine.bounds.precision import precision_notices
from engine.bounds.spectral import eigenvalue_error
from engine.model.allowance import Count
from engine.model.arrays import FloatArray
from engine.model.problem import Problem
from engine.model.results import Certificate
from engine.model.work.progress import Monitor

_GRID = (0.5, 0.25, 0.75, 0.0, 1.0)  # values of μλₖ₊₁
_REFINEMENTS = (1 / 8, 1 / 16, 1 / 32)
_TOLERANCE = 2e-5


def tight_bound(problem: Problem, count: int, monitor: Monitor) -> Certificate:
    """The best over μ of min tr(A C) + μ(n − k) − Σ (μλᵢ − 1)₊/λᵢ, with A = (I − μL)₊."""
    search = _Search(problem, count, monitor)
    for level in _GRID:
        search.attempt(level)
    for step in _REFINEMENTS:
        centre = search.best_level
        search.attempt(centre - step)
        search.attempt(centre + step)
    best = search.tried[search.best_level]
    iterations = sum(certificate.iterations for certificate in search.tried.values())
    return replace(best, converged=best.converged and not search.stopped, iterations=iterations)


class _Search:
    """The search for the μ with the highest bound. `tried` has a bound for each level μλₖ₊₁."""

    def __init__(self, problem: Problem, count: int, monitor: Monitor) -> None:
        self._problem, self._count, self._monitor = problem, count, monitor
        self._perspective = Perspective(problem)
        self._values, self._vectors = np.linalg.eigh(self._perspective.laplacian)
        grounded, error = self._perspective.grounded, eigenvalue_error(self._values)
        if not grounded:
            self._values[0] = 0
        self._first_kept = self._values[count - len(problem.required) * grounded]
        # The computed eigenpairs are exact for a matrix within this share of L.
        self._relative_error = error / max(float(self._values[0 if grounded else 1]), error)
        self._x: FloatArray | None = None
        self.tried: dict[float, Certificate] = {}
        self.stopped = False

    @property
    def best_level(self) -> float:
        return max(self.tried, key=lambda level: self.tried[level].value)

    def attempt(self, level: float) -> None:
        """Find the bound at μ = level/λₖ₊₁, or at μ = 0 if the eigenpairs are too inexact."""
        rough = self._relative_error > 0.01
        level = 0.0 if rough else level
        if self.stopped or level in self.tried or not 0 <= level <= 1:
            return
        mu = level and level / self._first_kept
        kept = 1 - mu * self._values
        root = self._vectors[:, kept > 0] * np.sqrt(kept[kept > 0]) if mu else None
        found = self._perspective.minimum(
            Count.of(self._problem, self._count),
            partial(self._should_stop, len(self.tried)),
            slack=self._perspective.largest_slack,
            root=root,
            start=self._x,
            tolerance=_TOLERANCE,
        )
        self._x = found.x
        gained = mu * (self._problem.nodes - self._count)
        clipped = float((-kept[kept < 0] / self._values[kept < 0]).sum())
        margin = 4 * self._relative_error * (abs(found.bound) + gained + clipped) if mu else 0.0
        value = float(found.bound + gained - clipped - margin)
        self.tried[level] = Certificate(
            name="tight",
            value=value,
            converged=found.converged,
            iterations=found.iterations,
            relaxed=Count.of(self._problem, self._count).shares(found.x),
            notices=precision_notices("tight", value, np.inf if rough else margin),
        )

    def _should_stop(self, done: int, fraction: float) -> bool:
        share = (done + fraction) / (len(_GRID) + 2 * len(_REFINEMENTS))
        self.stopped = self._monitor.should_stop("Solving the tight bound", share)
        return self.stopped
