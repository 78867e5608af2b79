"""The solver of a problem in pieces.

Greedy gives a first sharing of the leaders. Then two tables take turns with the allocation: the
objectives that are known or expected, and the floors. Whatever entry the best allocation rests on
is worked out, until it rests on none that is open. The allocation of the floors is the bound.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from engine.exact.every_set import EverySet
from engine.heuristics.degree import degree
from engine.model.allowance import Allowance
from engine.model.arrays import BoolArray, FloatArray, frozen
from engine.model.choice import TIE, Choice, Score
from engine.model.problem import Problem
from engine.model.results import Certificate, Result
from engine.model.settings import AUTO, GIVEN, NONE
from engine.model.work import costs, quotas
from engine.model.work.meter import Quota
from engine.model.work.progress import Monitor
from engine.plans.best_leaders import BestLeaders
from engine.plans.plan import Stage, run
from engine.solver.pieces.allocation import allocate
from engine.solver.pieces.joining import joined_score
from engine.solver.pieces.piece import Piece, pieces_of
from engine.solver.pieces.spending import Spending

_STAGE = "Sharing the leaders among the components"
_CLOSE = 0.2  # Floors at other counts are left once they cost only this share of the gap.


class _Sharing(NamedTuple):
    """One task: so many leaders to share out, or `given` ones to judge."""

    allowance: Allowance
    given: tuple[int, ...]
    best: BestLeaders


class Pieces:
    """It has the methods of `Connected`."""

    def __init__(self, problem: Problem, monitor: Monitor, method: str) -> None:
        self.problem, self.monitor, self._method = problem, monitor, method
        self._adds_up, self._bound = problem.criterion.adds_up, problem.settings.bound
        self._bound_name = "allocation" if self._bound == AUTO else self._bound
        self._shares_the_loss = self._adds_up and bool(problem.settings.spare)
        self.work_limit, self.close_call = quotas.PIECES, math.inf
        with monitor.share(1 / 4):
            self._pieces = pieces_of(problem, monitor, AUTO if method == GIVEN else method)
        self._order: list[int] = []  # the piece that greedy gives each extra leader to
        self._queue: list[tuple[float, int]] = []
        self._reached = [piece.counts[0] for piece in self._pieces]

    def solve(self, allowance: Allowance, given: tuple[int, ...] = ()) -> Result:
        improves = self._method not in (GIVEN, "degree", "greedy")
        proves = self._bound != NONE or self._method == "exact"
        # With a spare, a sum loses a leader in one piece only, so the pieces' floors do not add up.
        separable = not self._shares_the_loss
        counted = allowance.is_plain_count(self.problem)
        names_a_bound = self._method == AUTO and self._bound not in (AUTO, NONE)
        plan: Sequence[Stage[_Sharing]] = (
            Stage("leaders", self._first_leaders),
            Stage("pieces", self._improve, lambda _: counted and improves, needs_time=True),
            Stage("floors", self._raise_floors, lambda _: counted and proves and separable, True),
            Stage("pieces", self._spend, lambda _: not counted and (improves or proves), True),
            Stage("auto", self._offer_autos, lambda _: names_a_bound, needs_time=True),
            Stage("bound", self._certify if separable else self._certify_one_fewer),
            Stage("every set", self._try_every_set, self._may_try_every_set, needs_time=True),
        )
        if allowance.only_set:
            plan = (Stage("leaders", self._take_the_only_set),)
        self.monitor.interrupted = False
        best = BestLeaders(self.problem, self.monitor, self._score, budget=allowance.budget)
        run(plan, _Sharing(allowance, given, best), best)
        return best.result()

    def solve_aside(self, allowance: Allowance) -> Result:
        """`solve` as a step of another task: nothing is shown, and no interruption is forgotten."""
        interrupted = self.monitor.interrupted
        with self.monitor.part("component"):
            result = self.solve(allowance)
        self.monitor.interrupted |= interrupted
        return result

    def prepare(self, allowances: Sequence[Allowance], work: float) -> None:
        self.work_limit = min(work, quotas.PIECES)

    def least_work(self, allowance: Allowance) -> float:
        return costs.scoring_pieces(len(self._pieces), self.problem.widest, allowance.size)

    def most_affordable(self) -> int:
        return self.problem.counts[-1]

    def floor(self, allowance: Allowance) -> float:
        floors = [piece.quick_floor(piece.counts[-1]) for piece in self._pieces]
        return max(floors) if self._shares_the_loss else self._combined(floors)

    def reach_floor(self, allowance: Allowance) -> float:
        return self.floor(allowance)

    def reachable(self, allowance: Allowance) -> float | None:
        leading = np.isin(np.arange(self.problem.nodes), degree(self.problem, allowance).leaders)
        total = self._combined(
            [p.objective(np.flatnonzero(leading[p.nodes])) for p in self._pieces]
        )
        if self._shares_the_loss:
            total = self._score(tuple(np.flatnonzero(leading).tolist())).objective
        return total if math.isfinite(total) else None

    def quick_objective(self, allowance: Allowance) -> float:
        if self._method == "degree":
            return self._score(degree(self.problem, allowance).leaders).objective
        if not allowance.is_plain_count(self.problem):
            return self._score(self._spending.greedy(allowance.budget or 0)).objective
        counts = self._greedy(allowance.size)
        if self._shares_the_loss:
            return self._score(self._leaders(counts)).objective
        return self._total(Piece.quick, counts)

    def quick_floor(self, allowance: Allowance) -> float:
        if self._shares_the_loss or not all(piece.certified for piece in self._pieces):
            return 0.0
        if allowance.is_plain_count(self.problem):
            return self._lowest_floor(allowance.size)[0]
        return self._spending.floor(allowance.budget or 0)

    def _first_leaders(self, sharing: _Sharing) -> None:
        leaders, method = sharing.given, "search" if self._method == AUTO else self._method
        if self._method == "degree":
            leaders = degree(self.problem, sharing.allowance).leaders
        elif not leaders:
            with self.monitor.share(1 / 3):
                allowance = sharing.allowance
                leaders = (
                    self._leaders(self._greedy(allowance.size))
                    if allowance.is_plain_count(self.problem)
                    else self._spending.greedy(allowance.budget or 0)
                )
                self.monitor.should_stop()
        sharing.best.choose(Choice(leaders), method)

    def _take_the_only_set(self, sharing: _Sharing) -> None:
        best, method = sharing.best, "exact" if self._method == AUTO else self._method
        best.choose(Choice(sharing.allowance.only_set or ()), method)
        certified = best.score is not None and not best.score.error
        best.prove(best.objective * certified)
        if self._bound != NONE:
            best.report(
                Certificate(name=self._bound_name, value=best.objective, certified=certified)
            )

    def _offer_autos(self, sharing: _Sharing) -> None:
        """The floors guide the sharing, so that a weak bound by name would make it worse."""
        self._auto.work_limit = self.work_limit
        found = self._auto.solve_aside(sharing.allowance)
        sharing.best.offer(self.problem.locate(found.leaders), found.method)

    @cached_property
    def _auto(self) -> Pieces:
        settings = replace(self.problem.settings, bound=AUTO)
        return Pieces(replace(self.problem, settings=settings), self.monitor, AUTO)

    def _greedy(self, count: int) -> list[int]:
        """Each extra leader goes where it helps most, or to the worst piece."""

        def enqueue(at: int) -> None:
            piece, has = self._pieces[at], self._reached[at]
            if has < piece.counts[-1]:
                self.monitor.checkpoint(_STAGE, len(self._order) / count)
                worth = piece.guess(has) - (piece.guess(has + 1) if self._adds_up else 0)
                heapq.heappush(self._queue, (-worth, at))

        extra = count - self.problem.counts[0]
        if extra and not (self._order or self._queue):
            for at in range(len(self._pieces)):
                enqueue(at)
        while len(self._order) < extra:
            self._order.append(at := heapq.heappop(self._queue)[1])
            self._reached[at] += 1
            enqueue(at)
        shares = np.bincount(
            np.array(self._order[:extra], dtype=np.intp), minlength=len(self._pieces)
        )
        counts = [
            piece.counts[extra] for piece, extra in zip(self._pieces, shares.tolist(), strict=True)
        ]
        self._total(Piece.quick, counts)
        return counts

    def _improve(self, sharing: _Sharing) -> None:
        """Solve each piece at its count, then at the neighbouring counts that look better."""
        count = sharing.allowance.size
        self._solve_each(self._greedy(count))
        quota = self._quota()
        while quota.left > 0 and not self.monitor.should_stop():
            tables = [_expected_objectives(piece) for piece in self._pieces]
            if not self._solve_each(self._allocate(tables, count)[1]):
                break
        sharing.best.offer(self._leaders(self._best_found(count)[1]), sharing.best.method)

    @cached_property
    def _spending(self) -> Spending:
        return Spending(self._pieces, self._adds_up, self.monitor)

    def _spend(self, sharing: _Sharing) -> None:
        budget, quota = sharing.allowance.budget or 0, self._quota()
        self._spending.improve(budget, lambda steps: quota.left > 0 and self._each(steps))
        if self._method not in ("degree", "greedy"):
            sharing.best.offer(self._spending.leaders(budget), sharing.best.method)

    def _raise_floors(self, sharing: _Sharing) -> None:
        count, quota = sharing.allowance.size, self._quota()
        fixed = self._method in (GIVEN, "degree", "greedy")
        solves = self._method in (AUTO, "exact") or (
            self._bound == AUTO and self._method in (GIVEN, "search", "swap")
        )
        own = self._greedy(count) if fixed else self._best_found(count)[1]
        self._bound_each(own)
        if solves:
            self._solve_each(own)
        while quota.left > 0 and not self.monitor.should_stop():
            (best, own), (floor, counts) = self._best_found(count), self._lowest_floor(count)
            ideal = self._total(lambda piece, at: piece.floors[at - piece.counts[0]], own)
            if ideal - floor <= max(_CLOSE * (best - ideal), TIE / 4 * best):
                break
            if not self._bound_each(counts) and not (solves and self._solve_each(counts)):
                break
        if not fixed:
            sharing.best.offer(self._leaders(self._best_found(count)[1]), sharing.best.method)

    def _certify(self, sharing: _Sharing) -> None:
        best, allowance, shares = sharing.best, sharing.allowance, np.zeros(self.problem.nodes)
        value, counts = (
            self._lowest_floor(allowance.size)
            if allowance.is_plain_count(self.problem)
            else (self._spending.floor(allowance.budget or 0), [])
        )
        for piece, count in zip(self._pieces, counts, strict=False):
            best.notices += piece.notices
            if count in piece.relaxed:
                shares[piece.nodes] = piece.relaxed[count]
            elif count in piece.found:
                shares[piece.nodes[list(piece.found[count].leaders)]] = 1
        certified = all(piece.certified for piece in self._pieces)
        certified &= best.score is not None and not best.score.error
        best.prove(value * certified)
        if best.optimal and self._method == AUTO:
            best.method = "exact"
        if self._bound != NONE:
            complete = counts and math.isclose(shares.sum(), sum(counts), rel_tol=1e-3)
            best.report(
                Certificate(
                    name=self._bound_name,
                    value=value,
                    converged=best.optimal or not self.monitor.interrupted,
                    certified=certified,
                    relaxed=frozen(shares) if complete else None,
                )
            )

    def _certify_one_fewer(self, sharing: _Sharing) -> None:
        """After a loss the leaders are a set of one fewer, so any bound for so many holds."""
        if self._bound == NONE:
            return
        if self.monitor.overdue:
            self.monitor.interrupted, floor = True, self.floor(sharing.allowance)
            sharing.best.report(Certificate(name=self._bound_name, value=floor, converged=False))
            return
        fewer, settings = sharing.allowance.after_loss(), replace(self.problem.settings, spare=0)
        problem = replace(
            self.problem,
            settings=settings,
            required=fewer.required,
            forbidden=tuple(np.flatnonzero(~fewer.may_lead).tolist()),
        )
        intact = Pieces(problem, self.monitor, AUTO if self._bound == AUTO else "greedy")
        found = intact.solve_aside(fewer).certificate
        assert found is not None
        sharing.best.report(
            replace(found, name=self._bound_name, value=found.value * (1 - 2 * TIE), relaxed=None)
        )

    def _may_try_every_set(self, sharing: _Sharing) -> bool:
        asked = self._bound == AUTO or self._method in (AUTO, "exact")
        work = sharing.allowance.set_count * self._set_work(sharing.allowance)
        small = work <= min(quotas.PROOF, self.work_limit) and all(p.is_tiny for p in self._pieces)
        return asked and small and not sharing.best.optimal

    def _set_work(self, allowance: Allowance) -> float:
        rows = allowance.size if self.problem.settings.spare else 1
        return sum(costs.every_set(rows, len(piece.nodes)) for piece in self._pieces)

    def _try_every_set(self, sharing: _Sharing) -> None:
        def intact(leading: BoolArray) -> FloatArray:
            values = np.array([piece.intact_values(leading) for piece in self._pieces])
            return np.asarray(values.sum(axis=0) if self._adds_up else values.max(axis=0))

        best, work = sharing.best, self._set_work(sharing.allowance)
        values = partial(self.problem.losses.worst_case, intact)
        tree = EverySet(values, sharing.allowance, best.leaders, work, self.monitor)
        while not tree.finished and not self.monitor.should_stop():
            tree.step()
        if self._method in (AUTO, "exact"):
            best.offer(tree.incumbent.leaders, "exact" if tree.finished else best.method)
        if tree.finished:
            best.prove(tree.incumbent.objective)
        if tree.finished and self._bound == AUTO:
            best.certify(tree.certificate())

    def _quota(self) -> Quota:
        endless = self.monitor.limited or self._method == "exact"
        return self.monitor.meter.allow(self.monitor.patience if endless else self.work_limit / 2)

    def _solve_each(self, counts: list[int]) -> bool:
        pairs = zip(self._pieces, counts, strict=True)
        return self._each([(p, partial(p.solve, k)) for p, k in pairs if k not in p.solved])

    def _bound_each(self, counts: list[int]) -> bool:
        pairs = zip(self._pieces, counts, strict=True)
        return self._each([(p, partial(p.bound, k)) for p, k in pairs if k not in p.bounded])

    def _each(self, pairs: list[tuple[Piece, Callable[[], None]]]) -> bool:
        """Take each piece's step, with work and time shared out by size. Whether there was any."""
        monitor = self.monitor
        total = left = sum(len(piece.nodes) for piece, _ in pairs)
        for piece, step in pairs:
            if monitor.should_stop(_STAGE, 1 - left / total):
                break
            size, interrupted = len(piece.nodes), monitor.interrupted
            piece.work_limit = math.inf if monitor.limited else self.work_limit * size / total
            with monitor.share(size / left / 3), monitor.part("component"):
                step()
            monitor.interrupted = interrupted or monitor.expired  # The end of a share is no stop.
            left -= size
        return bool(pairs)

    def _allocate(self, tables: list[FloatArray], count: int) -> tuple[float, list[int]]:
        total, extras = allocate(tables, count - self.problem.counts[0], worst=not self._adds_up)
        return total, [p.counts[extra] for p, extra in zip(self._pieces, extras, strict=True)]

    def _best_found(self, count: int) -> tuple[float, list[int]]:
        return self._allocate([piece.known() for piece in self._pieces], count)

    def _lowest_floor(self, count: int) -> tuple[float, list[int]]:
        return self._allocate([piece.floors for piece in self._pieces], count)

    def _total(self, value: Callable[[Piece, int], float], counts: list[int]) -> float:
        return self._combined(
            [value(p, count) for p, count in zip(self._pieces, counts, strict=True)]
        )

    def _combined(self, values: list[float]) -> float:
        return math.fsum(values) if self._adds_up else max(values)

    def _leaders(self, counts: list[int]) -> tuple[int, ...]:
        pairs = zip(self._pieces, counts, strict=True)
        return tuple(int(p.nodes[node]) for p, count in pairs for node in p.found[count].leaders)

    def _score(self, leaders: tuple[int, ...], exact: bool = True) -> Score:
        """Always with every digit, since the floors are so often met."""
        leading = np.isin(np.arange(self.problem.nodes), leaders)
        scores = [p.score(tuple(np.flatnonzero(leading[p.nodes]).tolist())) for p in self._pieces]
        return joined_score([p.nodes for p in self._pieces], scores, leading, adds_up=self._adds_up)


def _expected_objectives(piece: Piece) -> FloatArray:
    """What is known and, beside each solved count, what greedy suggests that solving would give."""
    table = piece.known()
    for count in sorted(piece.solved) if piece.matters else ():
        for other in {count - 1, count + 1}.intersection(piece.counts) - piece.solved:
            at, ratio = (
                other - piece.counts[0],
                piece.found[count].objective / (piece.quick(count) or 1),
            )
            table = np.pad(table, (0, max(at + 1 - len(table), 0)), constant_values=np.inf)
            table[at] = min(table[at], piece.quick(other) * (1 if other in piece.solved else ratio))
    return table
