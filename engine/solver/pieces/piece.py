"""One component, and what is known of its optimum at each count. It is found out on demand."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from engine.bounds.minorant import Minorant
from engine.model.allowance import Allowance, Count
from engine.model.arrays import BoolArray, FloatArray, IntArray
from engine.model.choice import TIE, Score
from engine.model.importance import Importance
from engine.model.network import Network, component_of, part_of
from engine.model.problem import Problem
from engine.model.results import Certificate
from engine.model.work import costs
from engine.model.work.progress import Monitor
from engine.plans import stages
from engine.plans.brute_force import BruteForce
from engine.plans.task import Limits, Task
from engine.solver.connected import Connected, solver_of
from engine.solver.limits import check_wait
from engine.solver.pieces.tiny import MOST_NODES, Tiny

_ALL_AT_ONCE = 8  # nodes, up to which every count is solved from the start

# A part is kept while the whole lives, and with it its factor.
_parts: WeakKeyDictionary[Network, dict[int, Network]] = WeakKeyDictionary()


class Found(NamedTuple):
    """Leaders by their places in the piece."""

    objective: float
    leaders: tuple[int, ...]


class Piece:
    """Its tables have an entry for each of `counts`.

    Attributes:
        matters: Whether any of its nodes count. If not, its objective is 0 even with no leader.
        found: The best leaders known, by their number.
        floors: No set of so many has a lower objective.
        solved, bounded: The counts for which the method, and the bound, have done what they can.
        relaxed: The shares of leadership behind a floor.
        work_limit: What "auto" may spend on one count.
    """

    def __init__(
        self, whole: Problem, nodes: IntArray, tiny: Tiny | None, monitor: Monitor, method: str
    ) -> None:
        self.nodes, self._whole, self._tiny = nodes, whole, tiny
        self._monitor, self._method = monitor, method
        self.matters = bool(whole.importance.values[nodes].any())
        self._free = whole.free[nodes]
        self._required = tuple(np.flatnonzero(whole.leading[nodes]).tolist())
        least = max(len(self._required), self.matters * (1 + whole.settings.spare))
        self.counts = range(least, len(self._required) + int(self._free.sum()) + 1)
        self.found: dict[int, Found] = {}
        self._quick: dict[int, float] = {}
        self._scored: tuple[tuple[int, ...], Score] | None = None
        self.floors = np.zeros(len(self.counts))
        self.solved: set[int] = set()
        self.bounded: set[int] = set()
        self.relaxed: dict[int, FloatArray] = {}
        self.certified, self.work_limit = True, math.inf
        self.notices: tuple[str, ...] = ()
        if len(nodes) <= _ALL_AT_ONCE and monitor.remaining > 0 and whole.costs is None:
            for count in self.counts:
                self._try_every_set(count)

    def quick(self, count: int) -> float:
        """The objective of leaders that cost little to find: the best, or the greedy ones."""
        if self._tiny and self.matters and self._monitor.remaining <= 0:
            if count not in self.found:
                self.found[count] = Found(*self._tiny.greedy(count))
        elif not self._try_every_set(count) and count not in self.found:
            task = self.task(Count.of(self.problem, count))
            if (leaders := task.allowance.only_set) is not None:
                self.found[count] = Found(self._context.objective(leaders), leaders)
            else:
                check_wait(self._context, [task.allowance])
                choice = task.choice("greedy")
                self.found[count] = Found(task.rough_objective(choice), choice.leaders)
        return self._quick.setdefault(count, self.found[count].objective)

    def guess(self, count: int) -> float:
        """`quick`, or when time is up, the objective at a lower count scaled down."""
        if self._tiny or not self.matters or self._monitor.remaining > 0:
            return self.quick(count)
        known = max((each for each in self._quick if each <= count), default=self.counts[0])
        return self.quick(known) * known / count

    def quick_floor(self, count: int) -> float:
        """A floor for which nothing large need be solved."""
        if self._try_every_set(count):
            return self.found[count].objective
        return self.floor(Count.of(self.problem, count))

    def floor(self, allowance: Allowance) -> float:
        """The same, for any allowance."""
        return self._context.floor(allowance)

    def every_offer(self) -> list[tuple[float, float, tuple[int, ...]]] | None:
        """By rising cost, each set that beats all cheaper ones, if there are few sets to try."""
        assert self._whole.costs is not None
        costs, free = self._whole.costs[self.nodes], np.flatnonzero(self._free)
        if not self.matters:
            return [(math.fsum(costs[list(self._required)]), 0.0, self._required)]
        if self._tiny is None or len(free) > _ALL_AT_ONCE:
            return None
        leading = np.repeat(self._whole.leading[self.nodes][None], 2 ** len(free), axis=0)
        leading[:, free] = np.arange(len(leading))[:, None] >> np.arange(len(free)) & 1
        values, spent = self._tiny.values(leading), np.where(leading, costs, 0).sum(axis=1)
        order = np.lexsort((values, spent))
        kept = order[values[order] < np.append(np.inf, np.minimum.accumulate(values[order])[:-1])]
        return [(spent[at], values[at], tuple(np.flatnonzero(leading[at]).tolist())) for at in kept]

    def known(self) -> FloatArray:
        """The objectives that have been found, and infinity between them."""
        table = np.full(max(self.found) - self.counts[0] + 1, np.inf)
        for count, found in self.found.items():
            table[count - self.counts[0]] = found.objective
        return table

    def solve(self, count: int) -> None:
        """By the method and with the bound that were asked for."""
        if self._try_every_set(count):
            return
        task = self.task(Count.of(self.problem, count))
        stages.solve(task)
        self.found[count] = Found(task.best.objective, task.best.leaders)
        self.solved.add(count)
        self._note(task, task.best.certificate)
        if task.best.optimal:
            self._raise(count, task.best.objective * (1 - TIE / 4))

    def bound(self, count: int) -> None:
        """Raise the floor at this count, for less than `solve` costs."""
        if self._try_every_set(count):
            return
        task = self.task(Count.of(self.problem, count))
        if stages.zero_error_set(task) is not None:
            self.bounded.add(count)
        elif task.named_bound:
            self._note(task, task.certificate(task.named_bound))
        else:
            self._note(task, task.solver.quick_bound(task))

    def objective(self, leaders: IntArray) -> float:
        """For the price of one factorization, however many lead. Infinite if that is too much."""
        chosen = tuple(leaders.tolist())
        if self._tiny or not self.matters:
            return self.score(chosen).objective if self.matters else 0.0
        return math.inf if self._context.algebra.estimated else self._context.objective(chosen)

    def intact_values(self, leading: BoolArray) -> FloatArray:
        """Of a tiny piece, for each row that marks leaders in the whole network."""
        assert self._tiny is not None
        rows, back = np.unique(leading[:, self.nodes], axis=0, return_inverse=True)
        return (
            self._tiny.intact_values(rows)[back.reshape(-1)]
            if self.matters
            else np.zeros(len(leading))
        )

    @property
    def is_tiny(self) -> bool:
        return self._tiny is not None

    def score(self, leaders: tuple[int, ...]) -> Score:
        size = len(self.nodes)
        if not leaders:
            return Score(0.0, np.full(size, np.inf), np.zeros(size), np.zeros(0))
        if self._scored is None or self._scored[0] != leaders:  # Most pieces keep theirs.
            found = self._tiny.score(leaders) if self._tiny else self._context.score(leaders, True)
            self._scored = leaders, found
        score = self._scored[1]
        return (
            score
            if self.matters
            else Score(0.0, score.variances, np.zeros(size), np.zeros(len(leaders)))
        )

    @cached_property
    def problem(self) -> Problem:
        whole, nodes = self._whole, self.nodes
        kept = _parts.setdefault(whole.network, {})
        if (first := int(nodes[0])) not in kept:
            kept[first] = part_of(whole.network, nodes)
        barred = np.setdiff1d(np.flatnonzero(~self._free), self._required)
        return replace(
            whole,
            network=kept[first],
            whole_network=kept[first],
            softness=whole.softness[nodes],
            importance=Importance(whole.importance.values[nodes] + (not self.matters)),
            required=self._required,
            forbidden=tuple(barred.tolist()),
            notices=(),
            costs=None if whole.costs is None else whole.costs[nodes],
            settings=whole.settings if self.matters else replace(whole.settings, spare=0),
        )

    @cached_property
    def _context(self) -> Connected:
        return Connected(self.problem, self._monitor, self._method)

    def task(self, allowance: Allowance) -> Task:
        return Task(self._context, allowance, Limits(self.work_limit), allowance.only_set or ())

    def _try_every_set(self, count: int) -> bool:
        """Find the optimum outright, if that is cheap. Whether it is known now."""
        if count in self.solved and count in self.bounded:
            return True
        if not self.matters:
            ranked = np.flatnonzero(self._free)[: count - len(self._required)].tolist()
            self.found[count] = Found(0.0, (*self._required, *ranked))
        elif self._tiny is not None and self._tiny.takes(count):
            self.found[count] = Found(*self._tiny.best(count))
            self._raise(count, self.found[count].objective * (1 - TIE / 4))
        else:
            return False
        self.solved.add(count)
        self.bounded.add(count)
        return True

    def _note(self, task: Task, certificate: Certificate | None) -> None:
        self._monitor.meter.add(costs.PIECE_SET_UP)
        if certificate is not None:
            self.bounded.add(count := task.allowance.size)
            self.certified &= certificate.certified
            self.notices += tuple(set(certificate.notices).difference(self.notices))
            self._raise(count, certificate.value)
            if certificate.relaxed is not None:
                self.relaxed[count] = certificate.relaxed
            for minorant, most in task.solver.minorants(task):
                self._spread(minorant, most)

    def _raise(self, count: int, floor: float) -> None:
        """Fewer leaders do no better."""
        fewer = self.floors[: count - self.counts[0] + 1]
        np.maximum(fewer, floor, out=fewer)

    def _spread(self, minorant: Minorant, count: int) -> None:
        """A minorant holds at every count, with a margin for rounding that grows in step."""
        counts, savings = np.array(self.counts), minorant.savings
        saved = np.append(0, np.cumsum(-np.sort(-savings[self._free])))
        saved = saved[counts - len(self._required)] + savings[list(self._required)].sum()
        margins = minorant.margin * np.maximum(counts / count - 1, 0) + TIE / 4 * abs(
            minorant.constant
        )
        np.fmax(self.floors, minorant.constant - saved - margins, out=self.floors)


def pieces_of(problem: Problem, monitor: Monitor, method: str) -> list[Piece]:
    """Each component, in the order of its first node."""
    numbers, weights = component_of(problem.network), problem.network.weights
    groups = np.split(np.argsort(numbers, kind="stable"), np.cumsum(np.bincount(numbers))[:-1])
    solver, pieces = solver_of(problem), []
    alike: dict[bytes, Tiny] = {}
    for nodes in sorted(groups, key=lambda nodes: nodes[0]):
        tiny = None
        if len(nodes) <= MOST_NODES:
            block = np.zeros((len(nodes), len(nodes)))
            for row, node in zip(block, nodes.tolist(), strict=True):
                span = slice(weights.indptr[node], weights.indptr[node + 1])
                row[nodes.searchsorted(weights.indices[span])] = weights.data[span]
            figures = block, problem.softness[nodes], problem.importance.values[nodes]
            roles = problem.leading[nodes], problem.free[nodes]
            key = b"".join(each.tobytes() for each in (*figures, *roles))
            if (tiny := alike.get(key)) is None:
                network = BruteForce(
                    solver, problem.losses, block, figures[1], Importance(figures[2])
                )
                required = tuple(np.flatnonzero(roles[0]).tolist())
                tiny = alike[key] = Tiny(network, roles[1], required)
        pieces.append(Piece(problem, nodes, tiny, monitor, method))
    return pieces
