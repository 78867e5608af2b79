"""The heat bound: the overlap bound with a split that needs no search, so it suits any size."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

import numpy as np

from engine.bounds.cheap import degree_minorant
from engine.bounds.heat.ascent import ascend_multipliers, fit_multipliers
from engine.bounds.heat.split import Split
from engine.bounds.minorant import Minorant
from engine.bounds.precision import precision_notices
from engine.linalg.kernel import Kernel
from engine.linalg.modes import Modes
from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray, IntArray
from engine.model.problem import Problem
from engine.model.results import Certificate

# The smoothing at each stage, as a share of a leader's mean saving.
_COARSE, FINE = (0.3, 0.1, 0.03), (0.01, 0.003, 0.001)
_FIRST_TIME, _TIME_STEP = 1.4, 1.25  # the first T over θ_k; the ratio of two times T tried
_EVALUATIONS = 12  # of the smoothed bound, at each stage
_WORKING = 2_000  # nodes in the working set of the ascent
_BREAKDOWNS = (FloatingPointError, ZeroDivisionError, np.linalg.LinAlgError)


class HeatSolution(NamedTuple):
    """A bound's `value`, with the minorant, shares, split and multipliers that gave it."""

    value: float
    minorant: Minorant
    shares: FloatArray
    split: Split | None = None
    multipliers: FloatArray | None = None


class Heat:
    """The best heat bound so far for one problem and allowance, which `improve` raises."""

    def __init__(
        self, problem: Problem, allowance: Allowance, should_stop: Callable[[], bool]
    ) -> None:
        self.problem, self.allowance, self._should_stop = problem, allowance, should_stop
        self._free, self._count = np.flatnonzero(allowance.free), allowance.size
        weak = degree_minorant(problem)
        self.best = HeatSolution(weak.least(allowance), weak, allowance.even_shares)
        self.stages, self.stopped, self._margin = 0, False, 0.0
        self._rng = np.random.default_rng(0)

    def improve(self, kernel: Kernel, modes: Modes, effort: float = 1.0) -> None:
        """Raise the bound with these modes: find rough shares, choose the time T, and maximise.

        `effort` scales the number of evaluations and the size of the working set.
        """
        here = self.best
        if here.split is None:
            time = _FIRST_TIME * float(modes.values[min(self._count, len(modes.values)) - 1])
            here = self.maximise(Split(self.problem, kernel, modes, time), _COARSE, here, effort)
        if here.split is None or self.stopped:
            return
        nodes = self._working_set(np.log(here.shares + 1e-12), self._working_size(1), here.shares)
        shares, time = self._shares_at(nodes, here.shares), here.split.time

        @cache
        def relaxed(steps: int) -> float:
            split = Split(self.problem, kernel, modes, time * _TIME_STEP**steps)
            return fit_multipliers(split, nodes, shares)[1]

        steps = 0
        with np.errstate(all="raise", under="ignore"), suppress(*_BREAKDOWNS):
            way = 1 if relaxed(1) > relaxed(0) else -1
            while abs(steps) < 12 and relaxed(steps + way) > relaxed(steps):
                steps += way
        stages = FINE if effort <= 1 else (*FINE, 3e-4)
        if steps or here.split.modes is not modes:
            split = Split(self.problem, kernel, modes, time * _TIME_STEP**steps)
            self.maximise(split, (_COARSE[-1], *stages), here, effort)
        else:
            self.maximise(here.split, stages, here, effort)

    def maximise(
        self, split: Split, stages: Sequence[float], start: HeatSolution, effort: float
    ) -> HeatSolution:
        """Maximise the bound over the multipliers of one split, and return the best proof met.

        `stages` gives the smoothing at each stage. A numerical breakdown, as with extreme weights,
        only ends the ascent early.
        """
        best, shares = start._replace(value=-math.inf), start.shares
        multipliers = start.multipliers if start.split is split else None
        size = self._working_size(effort)
        with np.errstate(all="raise", under="ignore"), suppress(*_BREAKDOWNS):
            if multipliers is None:
                nodes = self._working_set(np.log(shares + 1e-12), size, shares)
                multipliers = fit_multipliers(split, nodes, self._shares_at(nodes, shares))[0]
                minorant = split.minorant(multipliers, self.allowance.most)
            else:
                minorant = start.minorant
            for stage in (*stages, None):
                value, self._margin = minorant.least(self.allowance), minorant.margin
                if value > best.value:
                    best = HeatSolution(value, minorant, shares, split, multipliers)
                self.stopped = self.stopped or self._should_stop()
                if stage is None or self.stopped:
                    break
                savings = minorant.savings
                smoothing = stage * float(shares @ np.abs(savings)) / self._count
                nodes = self._working_set(
                    self._surplus(savings, shares) / (3 * smoothing), size, shares
                )
                multipliers, found = ascend_multipliers(
                    split,
                    multipliers,
                    nodes,
                    self._shares_at(nodes, shares),
                    self.allowance,
                    smoothing,
                    int(_EVALUATIONS * effort),
                )
                shares = np.zeros(self.problem.nodes)
                shares[nodes] = found
                minorant, self.stages = (
                    split.minorant(multipliers, self.allowance.most),
                    self.stages + 1,
                )
        if best.value > self.best.value:
            self.best = best
        return best

    def certificate(self, *, estimated: bool) -> Certificate:
        best = self.best
        return Certificate(
            name="heat",
            value=best.value,
            converged=not self.stopped,
            certified=not estimated,
            iterations=self.stages,
            relaxed=self.allowance.shares(best.shares[self._free]),
            notices=precision_notices("heat", best.value, self._margin),
        )

    def _surplus(self, savings: FloatArray, shares: FloatArray) -> FloatArray:
        """Each node's saving minus its price times the saving per price of the current shares."""
        if self.allowance.is_count:
            return savings
        prices, held = self.allowance.relative_prices, shares * self.allowance.free
        return savings - prices * float(held @ savings / (held @ prices))

    def _working_size(self, effort: float) -> int:
        return int(math.sqrt(effort) * max(_WORKING, 4 * self._count))

    def _working_set(self, odds: FloatArray, size: int, kept: FloatArray) -> IntArray:
        """The required nodes, then `size` free ones, drawn at random by their log `odds`.

        Drawing them spreads them out. A node with a large share in `kept` is always included.
        """
        free = self._free
        if len(free) > size:
            keys = odds[free] + self._rng.gumbel(size=len(free))
            keys[kept[free] > 2 * self.allowance.picks / size] = np.inf
            free = np.sort(free[np.argpartition(keys, -size)[-size:]])
        return np.concatenate([np.array(self.allowance.required, dtype=np.intp), free])

    def _shares_at(self, nodes: IntArray, shares: FloatArray) -> FloatArray:
        """The shares at these nodes, with the shares of all other nodes spread evenly over them."""
        part, required = shares[nodes], len(self.allowance.required)
        part[:required] = 1
        part[required:] += max(self._count - part.sum(), 1e-3) / (len(nodes) - required)
        return part
