"""Whether any shares x meet some rows: a linear program, which HiGHS solves.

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
_BETWEEN_STOPS, _MOST_SPELLS = 0.3, 20  # the work between two chances to stop, and how often
_BROKEN, _AT_ONCE = 2e-3, 60  # by how much a waiting row must be broken, and how many come in
_INFINITE = highspy.kHighsInf


class Relaxed(NamedTuple):
    """Shares x that meet every row by the factor `reach`, and what the dual vector proves.

    Attributes:
        savings, need: Every set that meets the rows has Σ savings ≥ need.
        impossible: Whether that is more than any allowed set has.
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
        """A variable from 0 to `most`, with this cost in the objective that is minimised."""
        _check(self._highs.addCol(cost, 0.0, most, 0, np.zeros(0, np.int32), np.zeros(0)))

    def add_rows(self, rows: Rows, least: FloatArray) -> None:
        """The constraints rows·columns ≥ least."""
        entries = rows.nnz, rows.indptr[:-1], rows.indices, rows.data
        _check(self._highs.addRows(len(least), least, np.full(len(least), _INFINITE), *entries))

    def limit_shares(self, nodes: IntArray, least: FloatArray, most: FloatArray) -> None:
        _check(self._highs.changeColsBounds(len(nodes), nodes, least, most))

    def solve(self) -> tuple[FloatArray, FloatArray]:
        """The columns, and the multipliers of the rows that were added. Neither need be optimal."""
        highs, entries = self._highs, self._highs.getNumNz()
        step_work = costs.simplex(1, entries) - costs.simplex(0, entries)
        steps = max(int(_BETWEEN_STOPS / step_work), 10)
        _check(highs.setOptionValue("simplex_iteration_limit", steps))
        for _ in range(_MOST_SPELLS):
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
    """A warning is no failure. It means a tiny entry dropped, or the limit of steps reached."""
    if status == highspy.HighsStatus.kError:
        raise ProgramError


class Relaxation:
    """max z with Ax ≥ z. Each solve starts where the last ended.

    Most rows never bind, so they wait outside the program until some shares break them.
    """

    def __init__(self, allowance: Allowance, monitor: Monitor) -> None:
        self._monitor, self._nodes = monitor, len(allowance.free)
        self._program, self._allowance = Program(allowance, monitor), allowance
        self._program.add_column(-1.0, most=2.0)
        self._all, self._inside = Rows((0, self._nodes)), Rows((0, self._nodes))
        self._places = np.zeros(0, dtype=np.intp)  # among all the rows, of those inside
        self._shares = allowance.even_shares

    @property
    def size(self) -> int:
        return int(self._all.shape[0])

    def add(self, rows: Rows) -> None:
        self._all = Rows(sparse.vstack([self._all, rows]))

    def coverage(self, shares: FloatArray) -> FloatArray:
        """Ax for each row."""
        self._monitor.meter.add(costs.sparse_pass(self._all.nnz // 8))
        return np.asarray(self._all @ shares)

    def solve(self, allowance: Allowance) -> Relaxed:
        """The proof is checked here, in our own arithmetic, and so does not rest on the solver."""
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
            self._bring_in(np.inf)
        while True:
            columns, duals = self._program.solve()
            savings, need = np.asarray(duals @ self._inside), float(duals.sum()) * (1 - _CHECKED)
            self._shares, reach = columns[:-1].clip(least, most), float(columns[-1])
            impossible = allowance.most_saved(savings) < need
            if impossible or self._monitor.expired or not self._bring_in(reach - _BROKEN):
                return Relaxed(self._shares, reach, savings, need, impossible)

    def _bring_in(self, reach: float) -> bool:
        """Add the waiting rows that the latest shares break most. Whether there were any."""
        coverage = self.coverage(self._shares)
        coverage[self._places] = np.inf
        broken = np.flatnonzero(coverage < reach)
        if (broken := broken[np.argsort(coverage[broken], kind="stable")][:_AT_ONCE]).size:
            rows = Rows(self._all[broken])
            self._inside = Rows(sparse.vstack([self._inside, rows]))
            self._places = np.append(self._places, broken)
            with_z = Rows(sparse.hstack([rows, Rows(-np.ones((len(broken), 1)))]))
            self._program.add_rows(with_z, np.zeros(len(broken)))
            self._monitor.meter.add(30 * costs.sparse_pass(self._inside.nnz // 30))
        return bool(broken.size)
