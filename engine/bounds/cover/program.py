"""The linear program that asks whether any shares x satisfy a set of cuts. HiGHS solves it.

Huangfu and Hall, "Parallelizing the dual revised simplex method" (2018).
"""

from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray, IntArray
from engine.model.work import costs
from engine.model.work.progress import Monitor

Rows = sparse.csr_array
_CHECKED = 1e-9  # what the check of a dual vector allows for its own rounding
_BETWEEN_STOPS = 0.3  # the work of one run of HiGHS, between two chances to stop
_MOST_RUNS = 20  # in one solve
_LEAST_VIOLATION = 2e-3  # by how much a cut in the pool must be violated to enter the program
_AT_ONCE = 60  # the most cuts that enter together
_INFINITE = highspy.kHighsInf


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


class ProgramError(ArithmeticError):
    """HiGHS refused a part of the linear program, or broke down on it."""

    notice = (
        "The linear program of the cover bound broke down, which weights or gains of very "
        "different sizes can cause. The bound holds, but it is weaker than it could be."
    )


class Program:
    """A linear program that begins with shares x for all the nodes, within the allowance.

    Every call to HiGHS is checked, and one that fails raises `ProgramError`.
    """

    def __init__(self, allowance: Allowance, monitor: Monitor) -> None:
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._monitor, nodes, scale = monitor, len(allowance.free), allowance.limit or 1.0
        _check(self._highs.setOptionValue("output_flag", False))
        _check(self._highs.setOptionValue("presolve", "off"))
        _check(self._highs.addVars(nodes, *(allowance.shares(x).copy() for x in (0.0, 1.0))))
        prices = np.where(allowance.may_lead, allowance.prices / scale, 0)
        most = allowance.limit / scale + 1e-6
        _check(self._highs.addRow(-_INFINITE, most, nodes, np.arange(nodes), prices))

    def add_column(self, cost: float, most: float = _INFINITE) -> None:
        """Add a variable from 0 to `most`, with this cost in the objective that is minimised."""
        _check(self._highs.addCol(cost, 0.0, most, 0, np.zeros(0, np.int32), np.zeros(0)))

    def add_rows(self, rows: Rows, least: FloatArray) -> None:
        """Add the constraints rows·variables ≥ least."""
        entries = rows.nnz, rows.indptr[:-1], rows.indices, rows.data
        _check(self._highs.addRows(len(least), least, np.full(len(least), _INFINITE), *entries))

    def limit_shares(self, nodes: IntArray, least: FloatArray, most: FloatArray) -> None:
        _check(self._highs.changeColsBounds(len(nodes), nodes, least, most))

    def solve(self) -> tuple[FloatArray, FloatArray]:
        """The variables' values, and the added rows' multipliers. Neither need be optimal."""
        highs, entries = self._highs, self._highs.getNumNz()
        step_work = costs.simplex(1, entries) - costs.simplex(0, entries)
        steps = max(int(_BETWEEN_STOPS / step_work), 10)
        _check(highs.setOptionValue("simplex_iteration_limit", steps))
        for _ in range(_MOST_RUNS):
            if highs.run() == highspy.HighsStatus.kError:  # The last basis may be to blame.
                _check(highs.clearSolver())
                _check(highs.run())
            done = max(highs.getInfo().simplex_iteration_count, 0)
            self._monitor.meter.add(costs.simplex(done, entries))
            if done < steps or self._monitor.should_stop():
                break
        solution = highs.getSolution()
        columns, duals = np.zeros(highs.getNumCol()), np.zeros(highs.getNumRow())
        columns[: len(solution.col_value)] = solution.col_value
        duals[: len(solution.row_dual)] = solution.row_dual
        return np.nan_to_num(columns), np.nan_to_num(duals[1:], posinf=0).clip(0)


def _check(status: highspy.HighsStatus) -> None:
    """Raise if HiGHS failed. A warning means only a dropped tiny entry, or the limit of steps."""
    if status == highspy.HighsStatus.kError:
        raise ProgramError


class Relaxation:
    """max z subject to Ax ≥ z, where each row of A is a cut and x holds the shares.

    Each solve starts where the last ended. Most cuts never bind, so they wait in a pool outside the
    program until some shares violate them.
    """

    def __init__(self, allowance: Allowance, monitor: Monitor) -> None:
        self._monitor, self._nodes = monitor, len(allowance.free)
        self._program, self._allowance = Program(allowance, monitor), allowance
        self._program.add_column(-1.0, most=2.0)
        self._all, self._inside = Rows((0, self._nodes)), Rows((0, self._nodes))
        self._places = np.zeros(0, dtype=np.intp)  # the pool's rows that are in the program
        self._shares = allowance.even_shares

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
        least, most = allowance.shares(0.0), allowance.shares(1.0)
        if (
            changed := np.flatnonzero(
                (allowance.free != self._allowance.free)
                | (allowance.may_lead != self._allowance.may_lead)
            )
        ).size:
            self._program.limit_shares(changed, least[changed], most[changed])
        self._allowance = allowance
        if not self._places.size:
            self._add_violated(np.inf)
        while True:
            columns, duals = self._program.solve()
            savings, need = np.asarray(duals @ self._inside), float(duals.sum()) * (1 - _CHECKED)
            self._shares, reach = columns[:-1].clip(least, most), float(columns[-1])
            impossible = allowance.most_saved(savings) < need
            if (
                impossible
                or self._monitor.expired
                or not self._add_violated(reach - _LEAST_VIOLATION)
            ):
                return Relaxed(self._shares, reach, savings, need, impossible)

    def _add_violated(self, reach: float) -> bool:
        """Add the cuts that the latest shares violate most. Return whether there were any."""
        coverage = self.coverage(self._shares)
        coverage[self._places] = np.inf
        violated = np.flatnonzero(coverage < reach)
        if (violated := violated[np.argsort(coverage[violated], kind="stable")][:_AT_ONCE]).size:
            rows = Rows(self._all[violated])
            self._inside = Rows(sparse.vstack([self._inside, rows]))
            self._places = np.append(self._places, violated)
            with_z = Rows(sparse.hstack([rows, Rows(-np.ones((len(violated), 1)))]))
            self._program.add_rows(with_z, np.zeros(len(violated)))
            self._monitor.meter.add(30 * costs.sparse_pass(self._inside.nnz // 30))
        return bool(violated.size)
