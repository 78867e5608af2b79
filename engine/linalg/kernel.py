"""`Kernel`: R and Q = R², all that the heuristics and most bounds need to know of a network."""

from __future__ import annotations

import copy
import threading
from abc import ABC, abstractmethod
from collections import OrderedDict
from collections.abc import Callable, Sequence
from typing import NamedTuple, Self

import numpy as np

from engine.model.arrays import FloatArray, frozen
from engine.model.importance import Importance

_KEPT_ENTRIES = 4e7  # the most numbers in the cache of columns
_BATCH_WORK = 1.0  # the work of the solves between two chances to stop


class Inertia(NamedTuple):
    """At most `below` eigenvalues of L are less than `shift`. Rounding is allowed for."""

    below: int
    shift: float


class Kernel(ABC):
    """The diagonals and columns of R = L⁺ and Q = R². They do not depend on the leaders.

    With an importance ω, R is recentred so that Rω = 0, and Q = RΩR.

    Attributes:
        trace: tr ΩR.
        diagonal, square_diagonal: diag R and diag Q.
        mean_diagonal: The mean of R's diagonal, which is the scale of its entries.
        shift: μ, where the kernel is that of L − μI.
        trace_error: Half-width of a 95% interval around `trace`. If it is not 0, the diagonals
            are estimates too. Columns never are.
        solve_work: What one product with R costs, in the unit of `engine.model.work.costs`.
    """

    importance: Importance
    trace: float
    mean_diagonal: float
    trace_error = 0.0
    shift = 0.0
    diagonal: FloatArray
    square_diagonal: FloatArray
    solve_work = 0.0

    @property
    def mass(self) -> float:
        """Σω, the total importance. It is n where every node counts the same."""
        return self.importance.mass

    @property
    def extent(self) -> float:
        """The size of the terms that cancel in the fast formula for J. It is tr R if ω = 1."""
        return max(self.trace, self.mass * self.mean_diagonal)

    def _set_diagonal(self, diagonal: FloatArray) -> None:
        """Store diag R, with its mean and tr ΩR."""
        self.diagonal, self.mean_diagonal = diagonal, float(diagonal.mean())
        self.trace = max(self.importance.total(diagonal), 0.0)

    @abstractmethod
    def fill(self, nodes: Sequence[int], r: FloatArray, q: FloatArray) -> None:
        """Write the nodes' columns of R and of Q as the rows of two k×n arrays."""

    @abstractmethod
    def apply(self, rows: FloatArray) -> FloatArray:
        """R times each row of a k×n array."""

    def unsolved(self, nodes: Sequence[int]) -> int:
        """How many solves `fill` would need for these nodes."""
        return 0

    def inertia(self, shift: float, report: Callable[[float], None]) -> Inertia | None:
        """Count the eigenvalues of L below about `shift`, if this back end can."""
        return None

    def watched(self, checkpoint: Callable[[float], None]) -> Self:
        """A view of this kernel that tells `checkpoint` the share done during a long product."""
        return self


class SolvingKernel(Kernel):
    """A kernel that finds each column by a linear solve, and caches the most recently used."""

    _least_batch = 1

    def __init__(self, nodes: int, importance: Importance | None) -> None:
        self._nodes, self._cache_size = nodes, _KEPT_ENTRIES / nodes
        self.importance = importance or Importance.even(nodes)
        self._cache: OrderedDict[tuple[int, int], FloatArray] = OrderedDict()
        self._lock = threading.Lock()
        self._checkpoint: Callable[[float], None] = lambda _: None

    @abstractmethod
    def _solve(self, rows: FloatArray) -> FloatArray:
        """A solution of L x = row for each row. The rows sum to zero."""

    def watched(self, checkpoint: Callable[[float], None]) -> Self:
        view = copy.copy(self)
        view._checkpoint = checkpoint
        return view

    def apply(self, rows: FloatArray) -> FloatArray:
        batch = max(int(_BATCH_WORK / self.solve_work), self._least_batch)
        if len(rows) <= batch:
            products = self._solve(self.importance.balanced(rows))
            products -= self.importance.means(products)
            return products
        products, done = np.empty(rows.shape), 0
        for part in np.array_split(rows, -(-len(rows) // batch)):
            self._checkpoint(done / len(rows))
            products[done : (done := done + len(part))] = self.apply(part)
        return products

    def fill(self, nodes: Sequence[int], r: FloatArray, q: FloatArray) -> None:
        for power, rows in ((1, r), (2, q)):
            for at, column in enumerate(self.columns(nodes, power)):
                rows[at] = column

    def unsolved(self, nodes: Sequence[int]) -> int:
        with self._lock:
            return sum((power, node) not in self._cache for power in (1, 2) for node in nodes)

    def columns(self, nodes: Sequence[int], power: int = 1) -> list[FloatArray]:
        """The nodes' columns of R (`power` 1) or Q (`power` 2). They are cached, so read-only."""
        with self._lock:
            found = {
                node: self._cache[power, node] for node in nodes if (power, node) in self._cache
            }
        if new := [node for node in nodes if node not in found]:
            if power == 1:
                rows = np.zeros((len(new), self._nodes))
                rows[np.arange(len(new)), new] = 1
            else:
                rows = self.importance.weighted(np.array(self.columns(new)))
            found |= zip(new, (frozen(row.copy()) for row in self.apply(rows)), strict=True)
        with self._lock:
            for node, column in found.items():
                self._cache[power, node] = column
                self._cache.move_to_end((power, node))
            self._cache_size = max(self._cache_size, 2 * len(nodes) + 2)
            while len(self._cache) > self._cache_size:
                self._cache.popitem(last=False)
        return [found[node] for node in nodes]
