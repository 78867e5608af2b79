"""Sharing a budget among pieces.

Each piece has offers, a cost with the leaders that it buys, and floors: no leaders that cost so
much or less do better. The best choice of offers is the answer, and that of floors is the bound.
"""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.bounds.minorant import Minorant
from engine.model.allowance import Allowance, Budget
from engine.model.allowance.budget import SUM_ROUNDING
from engine.model.arrays import FloatArray, IntArray
from engine.model.choice import TIE
from engine.model.work.progress import Monitor
from engine.plans import stages
from engine.solver.pieces.piece import Piece

_STAGE = "Sharing the budget among the components"
_FIRST_SHARES = 0.5, 1, 2  # times its share by size, at which greedy first tries a piece
_FLOOR_STEPS = 48
_FEW_STEPS = [0, 2, 4, 8, 16, 48]  # of those, once the time is up
_ROUNDS = 3


class _Offer(NamedTuple):
    cost: float
    objective: float
    leaders: tuple[int, ...]


class _Account:
    """What is known of one piece, by what is spent on it."""

    def __init__(self, piece: Piece) -> None:
        self.piece, self.offers, self.is_exact = piece, list[_Offer](), True
        self.floors: dict[float, float] = {}
        self.solved: set[float] = set()
        self._minorants: list[tuple[Minorant, int]] = []
        if (every := piece.every_offer()) is not None:
            self.offers = [_Offer(*each) for each in every]
            self.least = self.offers[0].cost
        else:
            self.is_exact, self.least = (
                False,
                piece.problem.cost_of(piece.problem.cheapest_leaders()),
            )

    def allowance(self, budget: float) -> Allowance:
        return Budget.of(self.piece.problem, budget)

    def try_greedy(self, budget: float) -> None:
        task = self.piece.task(self.allowance(budget))
        if task.given:
            self._offer(task.given, task.context.objective(task.given))
        else:
            choice = task.choice("greedy")
            self._offer(choice.leaders, task.rough_objective(choice))

    def solve(self, budget: float) -> None:
        stages.solve(task := self.piece.task(self.allowance(budget)))
        self.solved.add(budget)
        self._offer(task.best.leaders, task.best.objective)
        floor, named = task.best.lower_bound, task.best.certificate if task.named_bound else None
        floor = floor if named is None or task.best.optimal else min(floor, named.value)
        self.floors[budget] = min(floor, task.best.objective * (1 - TIE / 4))
        self.piece.certified &= task.best.certificate is None or task.best.certificate.certified
        self._minorants += task.solver.minorants(task) if task.best.certificate else ()

    def lowest(self, extra: float, hurried: bool) -> tuple[FloatArray, FloatArray, FloatArray]:
        """For each span of spending: its least cost, its floor, and its highest cost."""
        if self.is_exact:
            costs, values = np.array([offer[:2] for offer in self.offers]).T
            return costs, values * (1 - TIE / 4), costs
        steps = self.least + extra * np.linspace(0, 1, _FLOOR_STEPS + 1) ** 2
        steps = steps[_FEW_STEPS] if hurried else steps
        near = [
            self.least + (each - self.least) * np.linspace(0.7, 1.4, 15) for each in self.floors
        ]
        ends = np.unique(
            np.concatenate([steps, list(self.floors), *near]).clip(self.least, self.least + extra)
        )
        floors = np.array([self._floor(end) for end in ends.tolist()])
        unit = Budget.unit(self.piece.problem)
        starts = np.append(
            self.least,
            (np.floor(ends[:-1] / unit * (1 + SUM_ROUNDING)) + 1) * unit if unit else ends[:-1],
        )
        return starts, np.maximum.accumulate(floors[::-1])[::-1], ends

    def _floor(self, budget: float) -> float:
        allowance = self.allowance(budget)
        known = [value for spent, value in self.floors.items() if spent >= budget]
        known += [
            each.least(allowance)
            - each.margin * max(allowance.most / most - 1, 0)
            - TIE / 4 * abs(each.constant)
            for each, most in self._minorants
        ]
        return max(self.piece.floor(allowance), *known, 0.0)

    def _offer(self, leaders: tuple[int, ...], objective: float) -> None:
        self.offers.append(_Offer(self.piece.problem.cost_of(leaders), objective, leaders))


class Spending:
    """Leaders and a bound for any budget."""

    def __init__(self, pieces: Sequence[Piece], adds_up: bool, monitor: Monitor) -> None:
        self._accounts = [_Account(piece) for piece in pieces]
        self._open = [account for account in self._accounts if not account.is_exact]
        self._adds_up, self._monitor = adds_up, monitor
        for account in self._open:
            account.try_greedy(account.least)

    def greedy(self, budget: float) -> tuple[int, ...]:
        """The best sharing of greedy's leaders, at a few budgets for each piece."""
        extra, nodes = self._extra(budget), sum(len(each.piece.nodes) for each in self._open)
        for times in sorted(_FIRST_SHARES, key=lambda times: times != 1):
            for account in self._open:
                if times == 1 or not self._monitor.should_stop(_STAGE, 0):
                    account.try_greedy(
                        account.least + extra * min(times * len(account.piece.nodes) / nodes, 1)
                    )
        for account, amount in self._budgets(budget):
            if not self._monitor.should_stop(_STAGE, 0):
                account.try_greedy(amount)
        return self.leaders(budget)

    def improve(
        self, budget: float, each: Callable[[list[tuple[Piece, Callable[[], None]]]], bool]
    ) -> None:
        """Solve each piece with its share, and then with the shares that the floors rest on."""
        for turn in range(2 * _ROUNDS):
            pairs = self._floor(budget)[1] if turn % 2 else self._budgets(budget)
            each(
                [
                    (a.piece, partial(a.solve, amount))
                    for a, amount in pairs
                    if amount not in a.solved
                ]
            )
            if self._monitor.expired:
                break

    def leaders(self, budget: float) -> tuple[int, ...]:
        pairs = zip(self._accounts, self._best_offers(budget), strict=True)
        return tuple(int(a.piece.nodes[node]) for a, offer in pairs for node in offer.leaders)

    def floor(self, budget: float) -> float:
        return self._floor(budget)[0]

    def _floor(self, budget: float) -> tuple[float, list[tuple[_Account, float]]]:
        extra = self._extra(budget)
        tables = [account.lowest(extra, self._monitor.overdue) for account in self._accounts]
        value, taken = share_out(
            [table[:2] for table in tables], budget * (1 + 2 * SUM_ROUNDING), self._adds_up
        )
        rows = zip(self._accounts, tables, taken.tolist(), strict=True)
        return value, [(a, float(table[2][at])) for a, table, at in rows if not a.is_exact]

    def _best_offers(self, budget: float) -> list[_Offer]:
        tables = [tuple(np.array([offer[:2] for offer in a.offers]).T) for a in self._accounts]
        taken = share_out(tables, budget * (1 + SUM_ROUNDING / 2), self._adds_up)[1]
        return [a.offers[at] for a, at in zip(self._accounts, taken.tolist(), strict=True)]

    def _budgets(self, budget: float) -> list[tuple[_Account, float]]:
        """What the best offers cost, with what is left over given to the worst piece."""
        offers = self._best_offers(budget)
        left = max(budget - sum(offer.cost for offer in offers), 0)
        pairs = [
            (a, offer) for a, offer in zip(self._accounts, offers, strict=True) if not a.is_exact
        ]
        worst = max(
            pairs,
            key=lambda pair: pair[1].objective / len(pair[1].leaders) ** self._adds_up,
            default=None,
        )
        return [
            (a, offer.cost + left * (worst is not None and a is worst[0])) for a, offer in pairs
        ]

    def _extra(self, budget: float) -> float:
        return max(budget - sum(account.least for account in self._accounts), 0)


def share_out(
    tables: Sequence[tuple[FloatArray, ...]], budget: float, adds_up: bool
) -> tuple[float, IntArray]:
    """From each table of costs and values take one row, within the budget in all.

    Returns a floor for the sum or the largest of the values, and rows that come close to it.
    """
    costs, values = (np.concatenate([table[column] for table in tables]) for column in (0, 1))
    owners = np.repeat(np.arange(len(tables)), [len(table[0]) for table in tables])
    starts = np.searchsorted(owners, np.arange(len(tables)))

    def least(keys: FloatArray) -> IntArray:
        return np.lexsort((values, costs, keys, owners))[starts]

    if not adds_up:
        levels = np.unique(values)

        def fits(level: float) -> bool:
            return bool(
                np.minimum.reduceat(np.where(values <= level, costs, np.inf), starts).sum()
                <= budget
            )

        level = levels[min(bisect.bisect_left(levels, True, key=fits), len(levels) - 1)]
        return float(level), least(np.where(values <= level, costs, np.inf)) - starts
    # Any price on spending gives a floor. The best is the one at which the budget is just met.
    floor, taken, low, high = 0.0, least(costs), 1e-120, 1e120
    for _ in range(40):
        price = math.sqrt(low * high)
        rows = least(values + price * (costs - costs[taken][owners]))
        spent = float(costs[rows].sum())
        floor = max(
            floor, float(values[rows].sum()) + price * (spent - budget * (1 + SUM_ROUNDING))
        )
        low, high, taken = (low, price, rows) if spent <= budget else (price, high, taken)
    while True:  # What is left over buys the best single upgrade, for as long as one fits.
        now = taken[owners]
        gains = np.where(costs - costs[now] <= budget - costs[taken].sum(), values[now] - values, 0)
        if not gains[best := int(gains.argmax())] > 0:
            return floor * (1 - TIE / 8), taken - starts
        taken[owners[best]] = best
