"""The cover bound's search for the highest level that no allowed set can reach.

A level is a value of the objective. A cut is a linear inequality that holds for every set that
reaches the level. At one level, a linear program proposes shares that satisfy the cuts so far. A
set is rounded from them, and the criterion's separation oracle adds cuts that this set violates. If
the program becomes infeasible, the level is a lower bound. A set that reaches the level is a better
answer. The program is first used alone, on levels found by bisection. Then branching raises the
bound from there.
"""

import math
from collections.abc import Callable, Generator, Iterator
from itertools import cycle

import numpy as np

from engine.bounds.cover.cuts import ROUNDING, Cut, exclusion_cut, rows_at
from engine.bounds.cover.program import ProgramError, Rows
from engine.bounds.cover.relaxation import Relaxation
from engine.exact.branching import branching_node
from engine.exact.tree import STAGE, Tree
from engine.heuristics.rounding import draw
from engine.linalg.stacked import indicators
from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray
from engine.model.choice import TIE
from engine.model.problem import Problem
from engine.model.results import Certificate
from engine.model.work import costs
from engine.model.work.meter import Meter
from engine.model.work.progress import Monitor

_CLOSE = 0.005  # The bisection ends when its levels are within this share of each other.
_SHORT_STEP = 0.3  # of the way to the lowest level that is not proved
_PROVED_BEFORE_THE_GOAL = 3  # levels in a row
_LEAST_MOVE, _STALL_ROUNDS = 0.004, 3  # A linear program stalls if it moves less in these rounds.
_MULTIPLES = 1, 2, 4  # of the shares, for the sets that go to the oracle in turn
_SEPARATE_EVERY = 8  # branches
_FIRST_WORK = 0.6  # for branching at one level; it grows by half after each failure


# A separation oracle takes leaders, the shares that they were drawn from, and the level. It returns
# their approximate objective, and cuts that they violate.
SeparationOracle = Callable[[tuple[int, ...], FloatArray, float], tuple[float, list[Cut]]]


class CoverTree(Tree):
    """Raises a known `lower_bound` by cuts and branching, until it meets the incumbent.

    Args:
        cuts: Those known so far, to which new ones are added. They hold for any allowance.
        level: If this is below the incumbent, it is the only level that is tried.
        least_pace: The share of the objective that a unit of work must be likely to prove.
    """

    lists_ties = False

    def __init__(
        self,
        problem: Problem,
        allowance: Allowance,
        objective: Callable[[tuple[int, ...]], float],
        oracle: SeparationOracle,
        start: tuple[int, ...],
        lower_bound: float,
        monitor: Monitor,
        cuts: list[Cut],
        level: float = math.inf,
        least_pace: float = 0.0,
    ) -> None:
        super().__init__(objective, start)
        self._allowance, self._losses = allowance, problem.losses
        self._objective, self._oracle, self._monitor = objective, oracle, monitor
        self._rng = np.random.default_rng([problem.settings.seed, allowance.size])
        self._cuts, self._level, self._is_hopeless = cuts, level, False
        self._least_pace, self._own_meter = least_pace, Meter()  # Other stages work in between.
        self._bound, self._multiples = lower_bound, cycle(_MULTIPLES)
        self._rounds = self._search()
        self._has_stepped = False  # The caller takes up a proof only after a step.
        self._breakdown: tuple[str, ...] = ()  # the notice, once the linear program has failed

    @property
    def finished(self) -> bool:
        return self._has_stepped and self._bound >= self._goal

    @property
    def bound(self) -> float:
        return self._bound

    @property
    def step_work(self) -> float:
        return math.inf if self._breakdown or self._is_hopeless else 0.0

    def certificate(self) -> Certificate:
        return Certificate(
            name="cover", value=self._bound, converged=self.finished, notices=self._breakdown
        )

    def step(self, work: float = math.inf) -> None:
        """Solve one linear program, or look at one branch."""
        self._has_stepped = True
        if self.finished:
            return
        self._monitor.report(STAGE, self._bound / self.incumbent.objective)
        quota = self._monitor.meter.allow(math.inf)
        try:
            next(self._rounds, None)
        except ProgramError as error:
            self._breakdown = (error.notice,)
        self._own_meter.add(quota.spent)

    @property
    def _goal(self) -> float:
        """The level whose proof makes the incumbent optimal."""
        return self.incumbent.objective * (1 - TIE / 2)

    def _search(self) -> Iterator[None]:
        quota = self._own_meter.allow(math.inf)
        reach = 0.0
        if self._level < self._goal:
            reach = yield from self._try_linear(self._level)
        if self._bound < self._level < self._goal:
            yield from self._begin_branching(quota.spent, reach)
            yield from self._try_branching(self._level, math.inf)
        self.shows_progress = False
        yield from self._begin_branching((yield from self._bisect()))
        share, work = 1.0, _FIRST_WORK  # the share of the gap that the next level would close
        while not self.finished:
            goal, gap = self._goal, self._goal - self._bound
            level = goal - gap * (1 - (share if gap < 0.04 * goal else min(share, 0.3)))
            yield from self._try_branching(level, work)
            if self._bound >= level or self._goal < goal:
                share = min(1.5 * share, 1)
            else:
                share = (level - self._bound) / gap / 2.5
                work *= 1.5

    def _begin_branching(self, level_work: float, reach: float = 0.0) -> Iterator[None]:
        """Let the caller end the work here, or judge its pace from now on.

        Where the linear program's `reach` leaves it a whole leader to spare, branching is long.
        """
        picks = self._allowance.picks
        is_far = self._least_pace > 0 and reach * (picks - 1) >= picks
        self._is_hopeless, self.shows_progress = is_far or self._is_too_dear(level_work), True
        yield

    def _is_too_dear(self, level_work: float) -> bool:
        """Whether branching cannot pay, where one level without it costs so much."""
        return level_work * self._least_pace > _CLOSE

    def _bisect(self) -> Generator[None, None, float]:
        """Find the highest level that the linear program proves alone.

        Low levels have small pockets, which are cheap, so the goal is tried only after some.
        Returns the work of the last level, which the next is likely to need too.
        """
        undecided, tried, proved, work = math.inf, 0, 0, 0.0
        while not self.finished and undecided > self._goal * 1e-3:  # Or the cuts prove nothing.
            high, is_dear = min(undecided, self._goal), self._is_too_dear(work)
            low = max(self._bound, high / (4 if tried else 2))
            level = low * (high / low) ** (_SHORT_STEP if is_dear and proved == tried else 0.5)
            # A level is about as likely to be proved as those before it.
            likely_gain = (level - self._bound) * (proved + 0.5) / (tried + 1) / self._goal
            is_close = high <= self._bound * (1 + _CLOSE)
            is_going_well = proved == _PROVED_BEFORE_THE_GOAL and not is_dear
            if undecided > self._goal and (is_close or is_going_well):
                level = self._goal
            elif is_close or likely_gain < self._least_pace * work:
                break
            quota = self._own_meter.allow(math.inf)
            yield from self._try_linear(level)
            tried, proved, work = tried + 1, proved + (self._bound >= level), quota.spent
            undecided = undecided if self._bound >= level else level
        return work

    def _try_linear(self, level: float) -> Generator[None, None, float]:
        """Add cuts until the level is proved or reached, or the linear program has stalled.

        Returns the program's last reach, which must fall below 1 for a proof.
        """
        program, reaches, rounds = self._program(level), [], _STALL_ROUNDS
        if not program.size:
            self._add_cuts(program, self.incumbent.leaders, self._allowance.even_shares, level)
        while program.size and level <= self._goal:
            relaxed = program.solve(self._allowance)
            if relaxed.impossible:
                self._bound = level
                break
            reaches.append(relaxed.reach)
            moved = reaches[-1 - rounds] - relaxed.reach if reaches[rounds:] else math.inf
            if moved < max(_LEAST_MOVE, (relaxed.reach - 1) / 4):
                break
            self._separate(program, relaxed.shares, level)
            yield
        yield
        return reaches[-1] if reaches else 0.0

    def _try_branching(self, level: float, work: float) -> Iterator[None]:
        """Branch depth first, until the level is proved or reached, or `work` is spent."""
        program, quota = self._program(level), self._own_meter.allow(work)
        stack = [self._allowance]
        while stack and quota.left > 0 and level <= self._goal:
            self.branches += 1
            stack += self._children(program, stack.pop(), level)
            yield
        if not stack and level <= self._goal:
            self._bound = level

    def _children(self, program: Relaxation, allowance: Allowance, level: float) -> list[Allowance]:
        """The branches of this allowance that may still reach the level, the likeliest last."""
        shares, leaders = allowance.even_shares, allowance.only_set
        if leaders is None:
            relaxed = program.solve(allowance)
            if relaxed.impossible:
                return []
            if self.branches % _SEPARATE_EVERY == 0:
                self._separate(program, relaxed.shares, level)
            slack = allowance.most_saved(relaxed.savings) - relaxed.need
            allowance, shares = allowance.decided(relaxed.savings, slack), relaxed.shares
            leaders = allowance.filled(shares + 1e-6 * relaxed.savings)
        meets_cuts = program.coverage(indicators([leaders], len(shares))[0] * 1.0) >= 1 - ROUNDING
        if meets_cuts.all() and self._allowance.is_enough(leaders):
            self._add_cuts(program, leaders, shares, level, exclude=True)
            return [allowance]
        if allowance.only_set is not None:
            return []
        node = branching_node(allowance, shares)
        return [allowance.narrowed([], [node]), allowance.narrowed([node], [])]

    def _separate(self, program: Relaxation, shares: FloatArray, level: float) -> None:
        """Draw a set at random, with a multiple of the shares as odds, and add cuts it violates.

        The cuts that even an oversized set violates are the deepest.
        """
        odds = np.minimum((times := next(self._multiples)) * shares, 1) * self._allowance.free
        drawn = draw(odds, int(odds.sum() + 1e-6), self._rng)
        scores = shares + 1e-9 * self._rng.random(len(shares))
        scores[drawn] += 1
        leaders = self._allowance.filled(scores)
        if times > 1:
            leaders = tuple(np.union1d(leaders, drawn).astype(int).tolist())
        self._add_cuts(program, leaders, shares, level)

    def _add_cuts(
        self,
        program: Relaxation,
        leaders: tuple[int, ...],
        shares: FloatArray,
        level: float,
        exclude: bool = False,
    ) -> None:
        """Offer these leaders, and add the oracle's cuts. With `exclude`, a cut must bar them."""
        objective, cuts = self._oracle(leaders, shares, level)
        is_better = objective < self.incumbent.objective * (1 - TIE)
        if is_better and self._allowance.has_room_for(leaders):
            self.incumbent.offer(leaders)
        rows = self._rows(cuts, level)
        if exclude and not (rows[:, list(leaders)].sum(axis=1) < 1 - 2 * ROUNDING).any():
            self.incumbent.offer(leaders)
            cuts.append(exclusion_cut(leaders, len(shares), self._objective(leaders)))
            rows = self._rows(cuts, level)
        self._cuts += cuts
        program.add(rows)

    def _program(self, level: float) -> Relaxation:
        program = Relaxation(self._allowance, self._monitor, self.incumbent.leaders)
        program.add(self._rows(self._cuts, level))
        return program

    def _rows(self, cuts: list[Cut], level: float) -> Rows:
        self._monitor.meter.add(2 * len(cuts) * costs.sparse_pass(200))
        return rows_at(cuts, level, self._allowance, self._losses)
