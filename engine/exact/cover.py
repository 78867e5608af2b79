"""The cover bound's search for the highest level that no allowed set can reach.

At one level it takes turns: a linear program proposes shares that meet the conditions so far, and
the criterion adds conditions where a set rounded from them fails. If no shares are left, that is a
proof. A set that reaches the level is a better answer. The program alone goes first, on levels
found by bisection. Then branching climbs on from there.
"""

import math
from collections.abc import Callable, Iterator
from itertools import cycle
from typing import NamedTuple

import numpy as np

from engine.bounds.cover.conditions import ROUNDING, Condition, other_set, rows_at
from engine.bounds.cover.program import ProgramError, Relaxation, Rows
from engine.exact.tree import STAGE, Tree
from engine.heuristics.rounding import draw
from engine.linalg.stacked import indicators
from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray
from engine.model.choice import TIE
from engine.model.problem import Problem
from engine.model.results import Certificate
from engine.model.work import costs
from engine.model.work.progress import Monitor

_CLOSE = 0.005  # The bisection ends when its levels are within this share of each other.
_STALLED = 0.004, 3  # The linear program is given up if it moves less than this in so many rounds.
_CROWDS = 1, 2, 4  # times the shares, for the sets that are examined in turn
_LEARN_EVERY = 8  # branches
_FIRST_WORK = 0.6  # for branching at one level; it doubles as the levels get harder


class Failure(NamedTuple):
    """About the objective of some leaders, and conditions that they break."""

    objective: float
    conditions: list[Condition]


# It is given leaders, the shares that they were drawn from, and the level.
Examiner = Callable[[tuple[int, ...], FloatArray, float], Failure]


class CoverTree(Tree):
    """`floor` is a bound that is known already."""

    lists_ties = False

    def __init__(
        self,
        problem: Problem,
        allowance: Allowance,
        objective: Callable[[tuple[int, ...]], float],
        examine: Examiner,
        start: tuple[int, ...],
        floor: float,
        monitor: Monitor,
    ) -> None:
        super().__init__(objective, start)
        self._allowance, self._spare = allowance, bool(problem.settings.spare)
        self._objective, self._examine, self._monitor = objective, examine, monitor
        self._rng = np.random.default_rng([problem.settings.seed, allowance.size])
        self._conditions: list[Condition] = []
        self._floor, self._crowds = floor, cycle(_CROWDS)
        self._rounds = self._search()
        self._has_stepped = False  # A proof is taken up after a step, even if `floor` is one.
        self._breakdown: tuple[str, ...] = ()  # the notice, once the linear program has failed

    @property
    def finished(self) -> bool:
        return self._has_stepped and self._floor >= self._top

    @property
    def bound(self) -> float:
        return self._floor

    @property
    def step_work(self) -> float:
        return math.inf if self._breakdown else 0.0

    def certificate(self) -> Certificate:
        return Certificate(
            name="cover", value=self._floor, converged=self.finished, notices=self._breakdown
        )

    def step(self, work: float = math.inf) -> None:
        """One round."""
        self._has_stepped = True
        if self.finished:
            return
        self._monitor.report(STAGE, self._floor / self.incumbent.objective)
        try:
            next(self._rounds, None)
        except ProgramError as error:
            self._breakdown = (error.notice,)

    @property
    def _top(self) -> float:
        """The level whose proof makes the incumbent optimal."""
        return self.incumbent.objective * (1 - TIE / 2)

    def _search(self) -> Iterator[None]:
        yield from self._try_linear(self._top)
        undecided = self._top
        while (high := min(undecided, self._top)) > self._floor * (1 + _CLOSE):
            level = math.sqrt(max(self._floor, high / 4) * high)
            yield from self._try_linear(level)
            undecided = undecided if self._floor >= level else level
            if undecided < self._top * 1e-3:  # The conditions are too weak to prove anything.
                break
        share, work = 1.0, _FIRST_WORK  # the share of the gap that the next level would close
        while not self.finished:
            top, gap = self._top, self._top - self._floor
            level = top - gap * (1 - (share if gap < 0.04 * top else min(share, 0.3)))
            yield from self._try_branching(level, work)
            if self._floor >= level or self._top < top:
                share = min(1.5 * share, 1)
            else:
                share = (level - self._floor) / gap / 2.5
                work *= 1.5

    def _try_linear(self, level: float) -> Iterator[None]:
        """Until the level is proved or reached, or the program has all but stopped moving."""
        program, reaches, (least, rounds) = self._program(level), [], _STALLED
        if not program.size:
            self._learn(program, self.incumbent.leaders, self._allowance.even_shares, level)
        while program.size and level <= self._top:
            relaxed = program.solve(self._allowance)
            if relaxed.impossible:
                self._floor = level
                break
            reaches.append(relaxed.reach)
            if reaches[rounds:] and reaches[-1 - rounds] - reaches[-1] < max(
                least, (reaches[-1] - 1) / 4
            ):
                break
            self._separate(program, relaxed.shares, level)
            yield
        yield

    def _try_branching(self, level: float, work: float) -> Iterator[None]:
        """Depth first, until the level is proved or reached, or has taken its work."""
        program, quota = self._program(level), self._monitor.meter.allow(work)
        stack = [self._allowance]
        while stack and quota.left > 0 and level <= self._top:
            self.branches += 1
            stack += self._parts(program, stack.pop(), level)
            yield
        if not stack and level <= self._top:
            self._floor = level

    def _parts(self, program: Relaxation, allowance: Allowance, level: float) -> list[Allowance]:
        """What remains to be looked at of these sets, the likeliest last."""
        shares, leaders = allowance.even_shares, allowance.only_set
        if leaders is None:
            relaxed = program.solve(allowance)
            if relaxed.impossible:
                return []
            if self.branches % _LEARN_EVERY == 0:
                self._separate(program, relaxed.shares, level)
            slack = allowance.most_saved(relaxed.savings) - relaxed.need
            allowance, shares = allowance.decided(relaxed.savings, slack), relaxed.shares
            leaders = allowance.filled(shares + 1e-6 * relaxed.savings)
        enough = self._allowance.is_enough(leaders)
        if (
            enough
            and (
                program.coverage(indicators([leaders], len(shares))[0] * 1.0) >= 1 - ROUNDING
            ).all()
        ):
            self._learn(program, leaders, shares, level, exclude=True)
            return [allowance]
        if allowance.only_set is not None:
            return []
        node = int(np.where(allowance.free, np.minimum(shares, 3 * (1 - shares)), -1).argmax())
        return [allowance.narrowed([], [node]), allowance.narrowed([node], [])]

    def _separate(self, program: Relaxation, shares: FloatArray, level: float) -> None:
        """Add rows that the shares may break. Those that even a crowd breaks are the deepest."""
        self._learn(program, self._drawn(shares, next(self._crowds)), shares, level)

    def _learn(
        self,
        program: Relaxation,
        leaders: tuple[int, ...],
        shares: FloatArray,
        level: float,
        exclude: bool = False,
    ) -> None:
        """Offer these leaders, and add rows for where they fail. With `exclude`, one is sure to."""
        objective, conditions = self._examine(leaders, shares, level)
        if objective < self.incumbent.objective * (1 - TIE) and self._allowance.has_room_for(
            leaders
        ):
            self.incumbent.offer(leaders)
        rows = self._rows(conditions, level)
        if exclude and not (rows[:, list(leaders)].sum(axis=1) < 1 - 2 * ROUNDING).any():
            self.incumbent.offer(leaders)
            conditions.append(other_set(leaders, len(shares), self._objective(leaders)))
            rows = self._rows(conditions, level)
        self._conditions += conditions
        program.add(rows)

    def _program(self, level: float) -> Relaxation:
        program = Relaxation(self._allowance, self._monitor)
        program.add(self._rows(self._conditions, level))
        return program

    def _rows(self, conditions: list[Condition], level: float) -> Rows:
        self._monitor.meter.add(2 * len(conditions) * costs.sparse_pass(200))
        return rows_at(conditions, level, self._allowance, self._spare)

    def _drawn(self, shares: FloatArray, times: float) -> tuple[int, ...]:
        """A set in which each node is about as likely to be as so many times its share."""
        odds = np.minimum(times * shares, 1) * self._allowance.free
        drawn = draw(odds, int(odds.sum() + 1e-6), self._rng)
        scores = shares + 1e-9 * self._rng.random(len(shares))
        scores[drawn] += 1
        leaders = self._allowance.filled(scores)
        return leaders if times == 1 else tuple(np.union1d(leaders, drawn).astype(int).tolist())
