"""The spectral bound: by interlacing, k leaders remove at most the k slowest modes from J."""

import math
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from engine.bounds.cheap import degree_bound
from engine.bounds.precision import precision_notices
from engine.bounds.slow_modes import SlowModes, slow_modes
from engine.linalg.algebra import Algebra
from engine.model.allowance import Allowance
from engine.model.arrays import EPSILON, FloatArray
from engine.model.errors import Stopped
from engine.model.network import Network
from engine.model.results import Certificate
from engine.model.settings import NOISE_FREE
from engine.model.work import costs

WHOLE_SPECTRUM = 1_500  # nodes, up to which every eigenvalue is found
WHOLE_IF_NEEDED = 5_000  # nodes, up to which every eigenvalue is found if there are many leaders
WEIGHTED_NODES = 3_000  # the most nodes with an importance, which needs every eigenvalue
_MOST_MODES = 128
_MOST_ENTRIES = 5e7  # nodes × modes
_STAGE = "Finding the slowest modes"

# Like its kernel, a network's slow modes are cached while the network lives.
_known: WeakKeyDictionary[Network, dict[int, SlowModes]] = WeakKeyDictionary()


class Spectrum:
    """Gives the spectral bound for any number of leaders, and finds the eigenvalues only once."""

    def __init__(self, algebra: Algebra) -> None:
        self._algebra, self._problem, self._monitor = algebra, algebra.problem, algebra.monitor

    def bound(self, allowance: Allowance) -> Certificate:
        """J ≥ Σ 1/λᵢ over all but the smallest eigenvalues, one for each leader to be chosen."""
        n, count = self._problem.nodes, allowance.most
        even = self._problem.importance.is_even
        if not even or n <= WHOLE_SPECTRUM or (count > _MOST_MODES and n <= WHOLE_IF_NEEDED):
            known = ("_values" if even else "_weighted_values") in vars(self)
            work = costs.eigenpairs(n) / 3 + costs.inverse(n) * (not even)
            if known or self._monitor.may_begin(work):
                return self._from_tail(count) if even else self._from_importance(allowance)
            if not even:
                return self._from_degrees(allowance, "There was no time to find the eigenvalues")
        try:
            return self._from_trace(allowance)
        except Stopped:
            return self._from_degrees(allowance, "The slowest modes were not found in time")

    @cached_property
    def _values(self) -> FloatArray:
        """The eigenvalues of Σ⁻¹ with only the required leaders, or of L if there are none."""
        problem = self._problem
        matrix, required = problem.network.laplacian.toarray(), list(problem.required)
        if problem.mode == NOISE_FREE:
            matrix = np.delete(np.delete(matrix, required, axis=0), required, axis=1)
        else:
            matrix[required, required] += 1 / problem.softness[required]
        return np.linalg.eigvalsh(matrix).astype(np.float64)

    def _from_tail(self, count: int) -> Certificate:
        """Σ 1/λᵢ over all but the smallest eigenvalues, from the whole spectrum."""
        error = eigenvalue_error(self._values)
        tail = np.maximum(self._values[count - len(self._problem.required) :], 0)
        value = float((1 / (tail + error)).sum())
        margin = float((1 / np.maximum(tail, error / 2)).sum()) - value
        notices = precision_notices("spectral", value, margin)
        return Certificate(name="spectral", value=value, notices=notices)

    @cached_property
    def _weighted_values(self) -> FloatArray:
        """The eigenvalues of Ω^½RΩ^½, in rising order."""
        rooted = self._problem.importance.rooted
        return np.linalg.eigvalsh(rooted(rooted(self._algebra.pseudoinverse).T)).astype(np.float64)

    def _from_importance(self, allowance: Allowance) -> Certificate:
        """The bound with an importance: the sum of all but the k − 1 largest `_weighted_values`."""
        values, n, count = self._weighted_values, self._problem.nodes, allowance.most
        margin = 100 * n * count * EPSILON * self._algebra.kernel.extent
        value = max(
            float(values[: n - count + 1].sum()) - margin, degree_bound(self._problem, allowance)
        )
        notices = precision_notices("spectral", value, margin)
        return Certificate(name="spectral", value=value, notices=notices)

    def _from_trace(self, allowance: Allowance) -> Certificate:
        """The bound for a large network: tr R minus its k − 1 largest eigenvalues.

        If fewer were found, the last stands for the rest, which are no larger.
        """
        count = allowance.most
        kernel, modes = self._algebra.kernel, self._slow_modes(count - 1)
        missing = max(count - 1 - len(modes.values), 0)
        silenced = modes.values[: count - 1].sum() + missing * modes.values[-1:].sum()
        margin = 100 * self._problem.nodes * EPSILON * kernel.trace
        value = float(kernel.trace - silenced - margin)
        if not (modes.certified or self._algebra.estimated):
            return self._from_degrees(allowance, "The slowest modes could not be certified")
        if value <= 0:
            return self._from_degrees(allowance, "The slowest modes are not known well enough")
        notices = precision_notices("spectral", value, margin)
        if missing:
            notices += (
                f"The spectral bound uses the {len(modes.values)} slowest modes, and the last "
                "stands for the rest. It is weaker than it could be.",
            )
        return Certificate(
            name="spectral",
            value=value,
            converged=modes.converged,
            certified=not self._algebra.estimated,
            notices=notices,
        )

    def _slow_modes(self, needed: int) -> SlowModes:
        """Upper bounds on the largest eigenvalues of R: `needed` of them, if the limits allow.

        The number is rounded up to one of a few sizes, so that the bound for one count of leaders
        does not depend on which counts were asked for before it.
        """
        if not needed:
            return SlowModes(np.empty(0), certified=True, converged=True)
        wanted = next(size for size in (4, 10, 20, 40, 80, math.inf) if size >= needed)
        wanted = int(min(wanted, _MOST_MODES, _MOST_ENTRIES // self._problem.nodes))
        known = _known.setdefault(self._problem.network, {})
        if wanted not in known:
            self._report(0)
            kernel = self._algebra.kernel.watched(lambda _: self._report(None))
            known[wanted] = slow_modes(kernel, wanted, self._report)
        return known[wanted]

    def _report(self, done: float | None) -> None:
        monitor = self._monitor
        if monitor.should_stop() if done is None else monitor.should_stop(_STAGE, done):
            raise Stopped

    def _from_degrees(self, allowance: Allowance, cause: str) -> Certificate:
        """The weak bound from the degrees, with a notice that gives the `cause` of falling back."""
        value = degree_bound(self._problem, allowance)
        notice = f"{cause}, so the bound rests on the degrees alone. It holds, but it is weak."
        return Certificate(name="spectral", value=value, converged=False, notices=(notice,))


def eigenvalue_error(values: FloatArray) -> float:
    """How far LAPACK's eigenvalues of a symmetric matrix can be from the true ones."""
    return 8 * len(values) * EPSILON * float(values[-1])
