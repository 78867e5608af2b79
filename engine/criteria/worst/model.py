"""The worst node among a working set, quick enough to search on. Nothing is proved with it.

R is held whole on that set, so each variance there is exact. On a network of moderate size the
set is every node. On a large one it is a sample, which grows toward the nodes that matter.
"""

from functools import cached_property, lru_cache

import numpy as np

from engine.criteria.worst.terms import Terms
from engine.heuristics.minimax import Leaders, Worth, norms
from engine.linalg.algebra import Algebra
from engine.linalg.dense import DenseKernel
from engine.model.arrays import BoolArray, FloatArray, IntArray
from engine.model.work import costs

_BATCH = 64  # columns of R at once
_SAMPLE = 48  # terms by which all candidates are ranked
_SHORTLIST, _MOST_TERMS = 24, 1_500  # the best of those are ranked again, by the highest terms
_ALL_AT_ONCE = 30_000  # terms × candidates, up to which nothing is sampled


def resistances(algebra: Algebra, rows: IntArray, columns: IntArray) -> FloatArray:
    """The block of R = L⁺ at these rows and columns."""
    kernel, block = algebra.kernel, np.empty((len(rows), len(columns)))
    if isinstance(kernel, DenseKernel):
        return kernel.matrix[np.ix_(rows, columns)]
    for start in range(0, len(rows), _BATCH):
        algebra.monitor.checkpoint("Finding the resistances", start / len(rows))
        units = np.zeros((len(batch := rows[start : start + _BATCH]), algebra.problem.nodes))
        units[np.arange(len(batch)), batch] = 1
        block[start : start + _BATCH] = kernel.apply(units)[:, columns]
    algebra.monitor.meter.add(len(rows) * algebra.kernel.solve_work / 3)
    return block


class WorstModel:
    """The `MaxOfTerms` for the sorted `nodes`, which are numbered by their place in that list."""

    def __init__(self, algebra: Algebra, nodes: IntArray, matrix: FloatArray) -> None:
        self._algebra, self.nodes, self._matrix = algebra, nodes, matrix
        problem, self._meter = algebra.problem, algebra.monitor.meter
        self._importance, self._softness = problem.importance.values[nodes], problem.softness[nodes]
        self._losses, self._diagonal = problem.losses, matrix.diagonal().copy()
        self._state = lru_cache(maxsize=4)(self._new_state)
        self._rng = np.random.default_rng(problem.settings.seed)

    def grown(self, more: IntArray) -> "WorstModel":
        """A new model that holds the nodes `more` as well."""
        nodes = np.union1d(self.nodes, more)
        old = np.isin(nodes, self.nodes)
        matrix = np.empty((len(nodes), len(nodes)))
        matrix[np.ix_(old, old)] = self._matrix
        matrix[~old] = resistances(self._algebra, nodes[~old], nodes)
        matrix[:, ~old] = matrix[~old].T
        return WorstModel(self._algebra, nodes, matrix)

    def terms(self, leaders: Leaders) -> FloatArray:
        if len(leaders) < self._losses.fewest_leaders:
            return np.array([np.inf])
        return self._state(leaders)[0].values

    def influence(self, leaders: Leaders) -> FloatArray:
        return self._state(leaders)[1]

    def norms_after_joining(
        self, leaders: Leaders, allowed: BoolArray, power: int, worth: Worth
    ) -> FloatArray:
        if len(leaders) < self._losses.fewest_leaders:
            return np.where(allowed, self._worst_alone, np.inf)
        terms, candidates = self._state(leaders)[0], np.flatnonzero(allowed)
        values, found = terms.values, np.full(len(allowed), np.inf)
        counting = np.flatnonzero(values > 0)
        if not counting.size:
            return np.where(allowed, 0, np.inf)
        if len(counting) * len(candidates) > _ALL_AT_ONCE and len(candidates) > _SHORTLIST:
            sample, weights = self._sample(values)
            rough = self._norms(terms, sample, slice(None), min(power, 32), weights)
            candidates = candidates[
                np.argpartition(-worth(rough)[candidates], _SHORTLIST)[:_SHORTLIST]
            ]
            counting = np.argpartition(-values, min(_MOST_TERMS, len(counting)) - 1)[:_MOST_TERMS]
        found[candidates] = self._norms(terms, counting, candidates, power)
        return found

    def _norms(
        self,
        terms: Terms,
        rows: IntArray,
        nodes: IntArray | slice,
        power: int,
        weights: FloatArray | None = None,
    ) -> FloatArray:
        after = terms.after_joining(rows, nodes)
        work = costs.peak_terms(len(after), after.shape[1], len(terms.lifts))
        self._meter.add(work * (1.5 if self._losses else 1))
        return norms(after, power, weights)

    def _sample(self, values: FloatArray) -> tuple[IntArray, FloatArray]:
        """A sample for estimating a norm: indices drawn by value⁸, and a weight for each."""
        shares = (values / values.max()).clip(0) ** 2
        shares *= shares
        shares *= shares
        totals = shares.cumsum()
        marks = (self._rng.random() + np.arange(_SAMPLE)) * (totals[-1] / _SAMPLE)
        drawn = np.union1d(np.searchsorted(totals, marks).clip(0, len(values) - 1), values.argmax())
        return drawn, np.maximum(totals[-1] / (_SAMPLE * np.maximum(shares[drawn], 1e-30)), 1)

    @cached_property
    def _worst_alone(self) -> FloatArray:
        """The objective with each node as the only leader, from its resistance to every other."""
        own, found = self._diagonal, np.empty(len(self.nodes))
        for start in range(0, len(own), _BATCH):
            at = slice(start, start + _BATCH)
            apart = (own + self._softness)[at, None] + own - 2 * self._matrix[at]
            found[at] = (apart * self._importance).max(axis=1)
        return found

    def _new_state(self, leaders: Leaders) -> tuple[Terms, FloatArray]:
        """The terms and the leaders' influence, by the formulas of `linalg.bordered`."""
        chosen, matrix = list(leaders), self._matrix
        self._meter.add(costs.peak_state(len(matrix), len(chosen)))
        u = np.vstack([np.full(len(matrix), self._algebra.kernel.mean_diagonal), matrix[chosen]])
        bordered = np.column_stack([np.append(0, u[0, chosen]), u[:, chosen]])
        bordered[1:, 1:] += np.diag(self._softness[chosen])
        try:
            inverse = np.linalg.inv(bordered)
        except np.linalg.LinAlgError:  # Rounding has made two leaders one.
            inverse = np.linalg.pinv(bordered)
        h, lifts = inverse @ u, np.zeros((1, len(matrix)))
        if self._losses:
            lifts = h[1:] / np.sqrt(np.maximum(inverse.diagonal()[1:, None], 1e-100))

        def block(rows: IntArray, columns: IntArray | slice) -> FloatArray:
            whole = matrix[rows] if isinstance(columns, slice) else matrix[columns][:, rows].T
            return np.asarray(whole - u[:, rows].T @ h[:, columns])

        diagonal = np.maximum(self._diagonal - np.einsum("an,an->n", u, h), 0)
        return Terms(self._importance, self._softness, diagonal, lifts, block), h[1:]
