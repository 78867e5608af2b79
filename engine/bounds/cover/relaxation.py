"""The linear program that asks whether any shares x satisfy a set of cuts."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from engine.bounds.cover.program import Program, Rows
from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray, IntArray
from engine.model.work import costs
from engine.model.work.progress import Monitor

_CHECKED = 1e-9  # what the check of a dual vector allows for its own rounding
_LEAST_VIOLATION = 2e-3  # by how much a cut in the pool must be violated to enter the program
_AT_ONCE = 60  # the most cuts, or nodes, that enter together
_ALL_NODES_UP_TO = 600  # On more, a node enters the program only when its share would help.


class Relaxed(NamedTuple):
    """The solution of a `Relaxation`, and what its dual vector proves.

    Attributes:
        shares, reach: x, and the z with Ax ≥ z. The shares satisfy every cut if z ≥ 1.
        savings, need: Every set that satisfies the cuts has Σ savings ≥ need.
        impossible: Whether no allowed set has that much, so that none satisfies the cuts.
    """

    shares: FloatArray
    reach: float
    savings: FloatArray
    need: float
    impossible: bool


class Relaxation:
    """max z subject to Ax ≥ z, where each row of A is a cut and x holds the shares.

    Each solve starts where the last ended. Most cuts never bind, so they wait in a pool outside the
    program until some shares violate them. On a large network most nodes wait outside too. The
    proof is checked on all the nodes.
    """

    def __init__(self, allowance: Allowance, monitor: Monitor, start: tuple[int, ...]) -> None:
        self._monitor, self._allowance, nodes = monitor, allowance, len(allowance.free)
        self._program = Program(allowance, monitor, none := np.zeros(0, np.intp))
        self._program.add_column(-1.0, most=2.0)  # z is the first variable.
        self._all, self._inside = Rows((0, nodes)), Rows((0, nodes))
        self._places, self._nodes = none, none  # the pool's rows, and the nodes, in the program
        self._column_of = np.zeros(nodes, np.intp)  # 0 for a node that is outside
        self._shares, self._rng = allowance.even_shares, np.random.default_rng(0)
        self._add_nodes(np.arange(nodes) if nodes <= _ALL_NODES_UP_TO else np.array(start))

    @property
    def size(self) -> int:
        return int(self._all.shape[0])

    def add(self, rows: Rows) -> None:
        self._all = Rows(sparse.vstack([self._all, rows]))

    def coverage(self, shares: FloatArray) -> FloatArray:
        """Ax: the left side of each cut at these shares."""
        self._monitor.meter.add(costs.sparse_pass(self._all.nnz // 8))
        return np.asarray(self._all @ shares)

    def solve(self, allowance: Allowance) -> Relaxed:
        """Solve within this allowance. The dual proof is checked here, and does not trust HiGHS."""
        least, most, before = allowance.shares(0.0), allowance.shares(1.0), self._allowance
        changed = (allowance.free != before.free) | (allowance.may_lead != before.may_lead)
        if (nodes := self._nodes[changed[self._nodes]]).size:
            self._program.limit_columns(self._column_of[nodes], least[nodes], most[nodes])
        self._allowance = allowance
        self._add_nodes(np.array(allowance.required, np.intp))
        if not self._places.size:
            self._add_violated(np.inf)
        while True:
            columns, duals = self._program.solve()
            savings, need = np.asarray(duals @ self._inside), float(duals.sum()) * (1 - _CHECKED)
            self._shares, reach = np.zeros(len(least)), float(columns[0])
            self._shares[self._nodes] = columns[1:]
            self._shares = self._shares.clip(least, most)
            saved = allowance.most_saved(savings)
            found = Relaxed(self._shares, reach, savings, need, saved < need)
            if found.impossible or self._monitor.expired:
                return found
            # How far z can still rise matters only as far as it decides whether z reaches 1.
            may_rise = saved - reach > max(_LEAST_VIOLATION, (reach - 1) / 4)
            grew = may_rise and self._add_nodes(self._promising(savings))
            if not (self._add_violated(reach - _LEAST_VIOLATION) or grew):
                return found

    def _promising(self, savings: FloatArray) -> IntArray:
        """Nodes outside the program that save more for their price than one with a share does.

        The best of them are often neighbours, so they are drawn at random.
        """
        allowance, inside = self._allowance, self._column_of > 0
        if not (outside := np.flatnonzero(allowance.free & ~inside)).size:
            return outside
        self._monitor.meter.add(costs.sparse_pass(self._inside.nnz // 8 + 3 * len(savings)))
        worth = savings / np.where(allowance.free, allowance.prices, np.inf)
        margin = worth[allowance.free & inside & (self._shares < 1)].max(initial=0)
        outside = outside[worth[outside] > margin * (1 + _LEAST_VIOLATION / 2)]
        keys = (worth[outside] - margin) * self._rng.random(len(outside))
        best = outside[np.argsort(-worth[outside], kind="stable")[:1]]
        return np.union1d(best, outside[np.argsort(-keys)[:_AT_ONCE]])

    def _add_nodes(self, nodes: IntArray) -> bool:
        """Give these nodes a share in the program. Return whether any had none."""
        if (nodes := nodes[self._column_of[nodes] == 0]).size:
            self._program.add_shares(self._allowance, nodes, Rows(self._inside[:, nodes]))
            self._column_of[nodes] = 1 + len(self._nodes) + np.arange(len(nodes))
            self._nodes = np.append(self._nodes, nodes)
            self._monitor.meter.add(30 * costs.sparse_pass(self._inside.nnz // 100))
        return bool(nodes.size)

    def _add_violated(self, reach: float) -> bool:
        """Add the cuts that the latest shares violate most. Return whether there were any."""
        coverage = self.coverage(self._shares)
        coverage[self._places] = np.inf
        violated = np.flatnonzero(coverage < reach)
        if (violated := violated[np.argsort(coverage[violated], kind="stable")][:_AT_ONCE]).size:
            rows = Rows(self._all[violated])
            self._inside = Rows(sparse.vstack([self._inside, rows]))
            self._places = np.append(self._places, violated)
            with_z = sparse.hstack([Rows(-np.ones((len(violated), 1))), rows[:, self._nodes]])
            self._program.add_rows(Rows(with_z), np.zeros(len(violated)))
            self._monitor.meter.add(30 * costs.sparse_pass(self._inside.nnz // 100))
        return bool(violated.size)
