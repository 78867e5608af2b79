"""A linear program in the nodes' shares x. HiGHS solves it.

Huangfu and Hall, "Parallelizing the dual revised simplex method" (2018).
"""

from typing import Any

import highspy
import numpy as np
from scipy import sparse

from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray, IntArray
from engine.model.work import costs
from engine.model.work.progress import Monitor

Rows = sparse.csr_array
_BETWEEN_STOPS = 0.3  # the work of one run of HiGHS, between two chances to stop
_MOST_RUNS = 20  # in one solve
_INFINITE = highspy.kHighsInf


class ProgramError(ArithmeticError):
    """HiGHS refused a part of the linear program, or broke down on it."""

    notice = (
        "The linear program of the cover bound broke down, which weights or gains of very "
        "different sizes can cause. The bound holds, but it is weaker than it could be."
    )


class Program:
    """A linear program that begins with shares x for these `nodes`, within the allowance.

    Every call to HiGHS is checked, and one that fails raises `ProgramError`.
    """

    def __init__(self, allowance: Allowance, monitor: Monitor, nodes: IntArray) -> None:
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._monitor, scale = monitor, allowance.limit or 1.0
        _check(self._highs.setOptionValue("output_flag", False))
        _check(self._highs.setOptionValue("presolve", "off"))
        self._prices = np.where(allowance.may_lead, allowance.prices / scale, 0)
        most = allowance.limit / scale + 1e-6
        _check(self._highs.addRow(-_INFINITE, most, 0, np.zeros(0, np.int32), np.zeros(0)))
        self.add_shares(allowance, nodes, Rows((0, len(nodes))))

    def add_shares(self, allowance: Allowance, nodes: IntArray, entries: Rows) -> None:
        """Add a variable for the share of each node, with its `entries` in the rows so far."""
        new = sparse.vstack([Rows(self._prices[nodes][None]), entries], format="csr").tocsc()
        limits = (allowance.shares(x)[nodes] for x in (0.0, 1.0))
        columns = new.nnz, new.indptr[:-1], new.indices, new.data
        _check(self._highs.addCols(len(nodes), np.zeros(len(nodes)), *limits, *columns))

    def add_column(self, cost: float, most: float = _INFINITE) -> None:
        """Add a variable from 0 to `most`, with this cost in the objective that is minimised."""
        _check(self._highs.addCol(cost, 0.0, most, 0, np.zeros(0, np.int32), np.zeros(0)))

    def add_rows(self, rows: Rows, least: FloatArray) -> None:
        """Add the constraints rows·variables ≥ least."""
        entries = rows.nnz, rows.indptr[:-1], rows.indices, rows.data
        _check(self._highs.addRows(len(least), least, np.full(len(least), _INFINITE), *entries))

    def limit_columns(self, columns: IntArray, least: FloatArray, most: FloatArray) -> None:
        _check(self._highs.changeColsBounds(len(columns), columns, least, most))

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
