"""The overlap bound: leaders whose influence overlaps cannot both be worth their full gain."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from engine.bounds.cheap import degree_minorant
from engine.bounds.interior import minimise
from engine.bounds.overlap.ascent import Ascent, Iterate
from engine.bounds.overlap.split import Rows, Split
from engine.bounds.precision import precision_notices
from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray
from engine.model.problem import Problem
from engine.model.results import Certificate
from engine.model.work.progress import Monitor

_PROVE_EVERY = 10  # iterations between two evaluations of the bound
_STALL_WINDOW = 4  # evaluations over which the bound must rise
_TOLERANCE = 1e-3  # The rises shrink fast, and the polish makes up most of what is left.
_MAX_ITERATIONS = 600


class Overlap:
    """The best overlap bound so far for one problem and allowance, which `improve` raises."""

    def __init__(self, rows: Rows, warm: Iterate | None = None) -> None:
        self.rows, self.ascent = rows, Ascent(rows, warm)
        self.minorant = degree_minorant(rows.problem)
        self.value, self.x = self.minorant.least(rows.allowance), self.ascent.x
        self.iterations, self.converged = 0, False
        self._split: Split | None = None
        self._margin = 0.0

    def improve(
        self, iterations: int, should_stop: Callable[[float], bool], goal: float = math.inf
    ) -> None:
        """Iterate until the bound passes `goal`, or stalls too far below it to get there."""
        history = [self.value]
        # A breakdown, as with extreme weights, only ends the search: the bound so far stands.
        with np.errstate(all="raise", under="ignore"), suppress(*_BREAKDOWNS):
            for done in range(1, iterations + 1):
                if should_stop(done / iterations):
                    self._prove(self.ascent.split(), self.ascent.x)
                    return
                self.ascent.advance()
                self.iterations += 1
                if done % _PROVE_EVERY and done < iterations:
                    continue
                self._prove(self.ascent.split(), self.ascent.x)
                if self.value > goal:
                    return
                history.append(self.value)
                if self._stalled(history, goal):
                    self.converged = True
                    break
            self._polish(should_stop)

    @property
    def shares(self) -> FloatArray:
        """The relaxed solution x, for every node."""
        return self.rows.allowance.shares(self.x[self.rows.free])

    def certificate(self) -> Certificate:
        return Certificate(
            name="overlap",
            value=self.value,
            converged=self.converged,
            iterations=self.iterations,
            relaxed=self.shares,
            notices=precision_notices("overlap", self.value, self._margin),
        )

    def _stalled(self, history: list[float], goal: float) -> bool:
        window = _STALL_WINDOW if math.isinf(goal) else 2
        if self._split is None or len(history) <= window:
            return False
        wanted = _TOLERANCE * self.value if math.isinf(goal) else 0.1 * (goal - self.value)
        return history[-1] - history[-1 - window] <= wanted

    def _prove(self, split: Split | None, x: FloatArray) -> None:
        """Evaluate the bound that this split gives with the shares x, and keep it if it is best."""
        if split is None:
            return
        minorant = split.minorant(x)
        self._margin = minorant.margin
        if (value := minorant.least(self.rows.allowance)) > self.value:
            self.value, self.minorant, self._split, self.x = value, minorant, split, x

    def _polish(self, should_stop: Callable[[float], bool]) -> None:
        """Minimise over x accurately under the best split, as the ascent does so only roughly."""
        if self._split is None:
            return
        free, x = self.rows.free, self.x.copy()
        x[free] = minimise(
            self._split.point,
            self.rows.prices,
            self.rows.allowance.picks,
            lambda _: should_stop(1.0),
            start=x[free],
            tolerance=1e-5,
        ).x
        self._prove(self._split, x)


_BREAKDOWNS = (FloatingPointError, ZeroDivisionError, np.linalg.LinAlgError)


def overlap_bound(
    problem: Problem, allowance: Allowance, pseudoinverse: FloatArray, monitor: Monitor
) -> Certificate:
    """The overlap bound, iterated until it has stopped rising."""
    overlap = Overlap(Rows(problem, allowance, pseudoinverse))
    overlap.improve(_MAX_ITERATIONS, partial(monitor.should_stop, "Solving the overlap bound"))
    return overlap.certificate()
