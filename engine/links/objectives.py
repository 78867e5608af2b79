"""Each criterion's objective of Σ + uuᵀ, and a cheap upper bound on it for the loss of every link.

The loss of a link of weight w adds uuᵀ to Σ, with u = Σb/√d. Its slack d is 1/w − bᵀΣb.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from engine.criteria.convergence.score import secular_root
from engine.links.candidates import Links
from engine.links.factored import Factored, Forms
from engine.model.arrays import FloatArray
from engine.model.choice import TIE, first_highest
from engine.model.criteria import Criterion, Quantity
from engine.model.errors import InputError
from engine.model.work import costs

WHOLE_UP_TO = 150  # nodes that count, up to which every eigenpair is found
_MODES = 12  # slow modes that bound the time constant after a loss
_MOST_RESTARTS = 12  # of the search for them; modes that crowd together are done without
_ROUGH = 1e-3  # the tolerance for the next eigenvalue, which need only be bounded
_USUAL_PRODUCTS = 25  # for one eigenvalue
_CHECKED = 32  # nodes whose estimated variance is replaced by the true one


class Objective(ABC):
    """One criterion on one Σ.

    Attributes:
        value: The objective with nothing lost.
        error: The half-width of `value`, if that is an estimate.
        most_rows: How many losses are worth scoring together.
    """

    value: float
    error = 0.0
    most_rows = 256

    def __init__(self, network: Factored) -> None:
        self._sigma, self._importance = network.sigma, network.sigma.importance
        self.variances = network.sigma.variances

    @property
    def work(self) -> float:
        """What it costs to score one loss."""
        return self._sigma.work + costs.sparse_pass(self._sigma.nodes)

    @abstractmethod
    def after(self, rows: FloatArray, sign: int = 1) -> FloatArray:
        """The objective of Σ + uuᵀ for each row u, or of Σ − uuᵀ if the `sign` is −1."""

    def upper_bounds(self, links: Links, forms: Forms, slacks: FloatArray) -> FloatArray:
        """At least the objective after the loss of each link. None rises by more than uᵀΩu."""
        return self.value + forms.squares / slacks

    def binding(self, row: FloatArray | float = 0.0) -> int | None:
        """The node that sets the objective of Σ + uuᵀ, if one node does."""
        return None


class _Total(Objective):
    """J = tr ΩΣ."""

    def __init__(self, network: Factored) -> None:
        super().__init__(network)
        self.value, self.error = network.sigma.objective, network.sigma.error

    def after(self, rows: FloatArray, sign: int = 1) -> FloatArray:
        return self.value + sign * self._importance.squares(rows)


class _Largest(Objective):
    """W = max ωⱼΣⱼⱼ."""

    def __init__(self, network: Factored) -> None:
        super().__init__(network)
        if network.estimated:
            estimates = self._importance.weighted(self.variances).copy()
            nodes = np.argsort(-estimates)[:_CHECKED]
            self.variances[nodes] = self._sigma.columns(nodes)[:, nodes].diagonal()
            self.error = float(np.abs(self._importance.weighted(self.variances) - estimates).max())
        self.value = float(self._importance.weighted(self.variances).max())

    def after(self, rows: FloatArray, sign: int = 1) -> FloatArray:
        return np.asarray(self._importance.weighted(self.variances + sign * rows**2).max(axis=1))

    def upper_bounds(self, links: Links, forms: Forms, slacks: FloatArray) -> FloatArray:
        peaks = self._importance.values.max() * forms.peaks**2
        return np.asarray(self.value + np.minimum(forms.squares, peaks) / slacks)

    def binding(self, row: FloatArray | float = 0.0) -> int:
        return first_highest(self._importance.weighted(self.variances + row**2))


class _Slowest(Objective):
    """1/λ, the largest eigenvalue of A = Ω^½ΣΩ^½, which is kept on the nodes that count."""

    most_rows = 1

    def __init__(self, network: Factored) -> None:
        super().__init__(network)
        self._nodes = np.flatnonzero(self._importance.values)
        self._roots, self._matrix = self._importance.roots[self._nodes], None
        self._estimated, size = network.estimated, len(self._nodes)
        # With leaders A has no negative entry, so the vector of ones leans toward its slowest mode.
        self._start = np.ones(size) if network.has_leaders else _drawn(size, 0)
        if size <= (_USUAL_PRODUCTS if network.estimated else WHOLE_UP_TO):
            self._matrix = self._times(np.eye(size))
        self.value = float(self.after(np.zeros((1, self._sigma.nodes)))[0])

    @property
    def work(self) -> float:
        if self._matrix is None:
            return _USUAL_PRODUCTS * super().work
        return super().work + costs.eigenpairs(len(self._nodes)) / 2

    def after(self, rows: FloatArray, sign: int = 1) -> FloatArray:
        return np.array([self._largest(row[self._nodes] * self._roots, sign) for row in rows])

    def upper_bounds(self, links: Links, forms: Forms, slacks: FloatArray) -> FloatArray:
        """The root of the secular equation, with all faster modes as slow as the next one."""
        bounds = super().upper_bounds(links, forms, slacks)
        if self._estimated or self.value <= 0:
            return bounds
        poles, vectors = self._modes
        parts = links.across(self._sigma.times(self._spread(vectors))).T ** 2
        parts = np.column_stack([parts, np.maximum(forms.squares - parts.sum(axis=1), 0)])
        self._sigma.monitor.meter.add(50 * costs.sparse_pass(parts.size))
        low = np.full(len(bounds), self.value)
        return secular_root(poles, parts, np.zeros(len(low)), -slacks, low, bounds)

    @cached_property
    def _modes(self) -> tuple[FloatArray, FloatArray]:
        """The slowest modes of A, and their eigenvalues followed by the largest of the others."""
        if self._matrix is not None:
            values, columns = np.linalg.eigh(self._matrix)
            poles = np.append(values[::-1], 0)[: _MODES + 1].clip(0, self.value)
            return poles, np.asarray(columns.T[::-1][:_MODES], dtype=np.float64)
        size = len(self._nodes)
        count = min(_MODES, size - 1)
        values, vectors = _eigenpairs(self._times, _drawn(size, 0), count, restarts=_MOST_RESTARTS)

        # A search from a new start also finds a repeated eigenvalue that the first one missed.
        def deflated(rows: FloatArray) -> FloatArray:
            return np.asarray(self._times(rows) - (rows @ vectors.T * values) @ vectors)

        rest = _eigenpairs(deflated, _drawn(size, 1), 1, tolerance=_ROUGH)[0] * (1 + 10 * _ROUGH)
        return np.append(values, rest).clip(0, self.value), vectors

    def _largest(self, added: FloatArray, sign: int) -> float:
        """The largest eigenvalue of A ± vvᵀ, with v = `added`."""
        if self._matrix is not None:
            self._sigma.monitor.meter.add(costs.eigenpairs(len(added)) / 2)
            changed = self._matrix + sign * np.outer(added, added)
            return max(float(np.linalg.eigvalsh(changed)[-1]), 0.0)

        def times(rows: FloatArray) -> FloatArray:
            return self._times(rows) + sign * np.outer(rows @ added, added)

        return float(_eigenpairs(times, self._start, 1)[0][0])

    def _times(self, rows: FloatArray) -> FloatArray:
        return self._sigma.times(self._spread(rows))[:, self._nodes] * self._roots

    def _spread(self, rows: FloatArray) -> FloatArray:
        """Ω^½ times rows on the nodes that count, as rows on all nodes."""
        spread = np.zeros((len(rows), self._sigma.nodes))
        spread[:, self._nodes] = rows * self._roots
        return spread


def _drawn(size: int, seed: int) -> FloatArray:
    return np.random.default_rng(seed).random(size)


def _eigenpairs(
    times: Callable[[FloatArray], FloatArray],
    start: FloatArray,
    count: int,
    tolerance: float = TIE / 10,
    restarts: int | None = None,
) -> tuple[FloatArray, FloatArray]:
    """The `count` largest eigenpairs of the matrix that `times` applies, with vectors as rows.

    With a limit on `restarts`, only those that have converged by then are returned.
    """
    size = len(start)
    # Scaled, because ARPACK's tolerance turns absolute for tiny eigenvalues.
    if not (scale := float(np.abs(times(start[None])).max())):
        return np.zeros(count), np.eye(count, size)
    scaled = LinearOperator(
        shape=(size, size), matvec=lambda v: times(v.reshape(1, -1)) / scale, dtype=np.float64
    )
    try:
        values, columns = eigsh(scaled, k=count, v0=start, tol=tolerance, maxiter=restarts)
    except ArpackNoConvergence as partly:
        if restarts is None:
            raise
        values, columns = partly.eigenvalues.real, partly.eigenvectors.real
    return np.asarray(scale * values, dtype=np.float64), np.asarray(columns.T, dtype=np.float64)


_OBJECTIVES: dict[Quantity, Callable[[Factored], Objective]] = {
    Quantity.TOTAL_VARIANCE: _Total,
    Quantity.ONE_VARIANCE: _Largest,
    Quantity.TIME: _Slowest,
}


def objective_of(criterion: Criterion, network: Factored) -> Objective:
    """The criterion's objective on a factored network."""
    if criterion.quantity not in _OBJECTIVES:
        raise InputError(f"Links cannot be scored by {criterion.symbol}. Choose another criterion.")
    return _OBJECTIVES[criterion.quantity](network)
