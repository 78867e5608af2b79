"""Choosing the links: greedy, then rounds of exchanges and search, each on a fresh pool."""

from __future__ import annotations

import math

import numpy as np

from engine.links.candidates import Candidates, Listed
from engine.links.covariance import Covariance
from engine.links.pool import Pool
from engine.links.question import Setting
from engine.links.ranking import ranked, ranking_work
from engine.links.scoring import Scorer
from engine.links.shortlist import fits_whole, shortlist
from engine.links.updates import rows_needed, update_work
from engine.model.arrays import IntArray
from engine.model.choice import TIE
from engine.model.errors import Stopped
from engine.model.work import costs
from engine.model.work.progress import Monitor

_ROOM, _LEAST_ROOM = 128, 16  # new ends in a pool
_POOL_WORK = 1.0  # on their columns, where solves are slow
_POOL_ENTRIES = 3e7  # ends × nodes
_MOST_MOVING = 24  # links that one pool adds or exchanges
_KICKS = 12  # random restarts in one pool
_MOST_FALL = 1e3  # A pool's updates subtract, so it ends once J has fallen by this factor.
_AFTER_STOP = 0.2  # work that may still go into ranking the links


class Search:
    """The best links so far as `best`, which is ready to report at any moment.

    Attributes:
        start: Σ with only the links that join the pieces.
    """

    def __init__(
        self, setting: Setting, candidates: Candidates, joins: IntArray, monitor: Monitor
    ) -> None:
        self._setting, self._candidates, self._monitor = setting, candidates, monitor
        self._network = setting.problem.network
        self._rng = np.random.default_rng(setting.problem.settings.seed)
        self._scorer = Scorer(setting, candidates, joins, monitor)
        self.best = self._scorer.start
        self.start = self.best.sigma
        affordable = min(_POOL_WORK / self.start.work, _POOL_ENTRIES / self._network.nodes)
        self._room = int(np.clip(affordable, _LEAST_ROOM, _ROOM))
        self._moving = min(_MOST_MOVING, self._room // 2)

    @property
    def chosen(self) -> IntArray:
        return self.best.chosen

    @property
    def sigma(self) -> Covariance:
        return self.best.sigma

    def greedy(self, count: int) -> None:
        """Add the best link of a shortlist until there are `count`. A time limit hurries this."""
        monitor, nothing = self._monitor, self.chosen[:0]
        while (wanted := count - len(self.chosen)) > 0:

            def check() -> None:
                monitor.checkpoint("Adding links", len(self.chosen) / count)

            check()
            room, batch = self._pace(wanted)
            sigma = self.sigma.watched(check)
            numbers = self._shortlist(sigma, nothing, room)
            if len(numbers) > batch:
                pool = Pool(sigma, self._candidates.take(numbers), nothing)
                while len(pool.chosen) < batch:
                    check()
                    pool.add_best()
                    if not pool.objective * _MOST_FALL >= sigma.objective:
                        break
                numbers = numbers[pool.chosen]
            self.best = self._scorer.extended(self.best, numbers, stoppable=len(numbers) < wanted)

    def _pace(self, wanted: int) -> tuple[int, int]:
        """The room of the next pool, and the links that it adds: more, as time is shorter."""
        listed, batch = isinstance(self._candidates, Listed), self._moving
        room = self._room
        while True:
            batch = min(batch, wanted)
            # Among all pairs, room for twice as many as are wanted: some have a link already.
            least = max(batch if listed else math.isqrt(4 * batch), min(_LEAST_ROOM, self._room))
            room = max(room, least)
            if self._monitor.may_begin(self._greedy_work(wanted, room, batch)):
                return room, batch
            if batch < wanted:
                batch *= 2
            elif room > least:
                room = 3 * room // 4
            else:
                return room, batch

    def _greedy_work(self, wanted: int, room: int, batch: int) -> float:
        """What it costs to add `wanted` links, from pools of this room that each add `batch`."""
        nodes, listed = self._network.nodes, isinstance(self._candidates, Listed)
        ends = min(room * (1 + listed), nodes)
        size = min(room if listed else room * room // 2, self._candidates.size)
        pools, rows = -(-wanted // batch), rows_needed(batch, ends)
        # Each pool's update makes the solves of later pools dearer.
        solve = self.sigma.work + costs.block_product(nodes, (pools - 1) * rows)
        each = (ends + rows) * solve + ends * costs.block_product(nodes, ends)
        each += update_work(self.sigma, batch, ends)
        return pools * each + wanted * costs.link_step(size, ends)

    def improve(self, work: float, patience: int) -> None:
        """Search until the work is spent, or `patience` rounds in a row have gained nothing."""
        quota, idle = self._monitor.meter.allow(work), 0
        whole = fits_whole(self._network, self._candidates, self._room)
        patience = patience * (1 + len(self.chosen) // _MOST_MOVING) // (1 + whole)

        def check() -> None:
            stage = f"Exchanging links (J = {self.sigma.objective:.6g})"
            if self._monitor.should_stop(stage, quota.spent / work):
                raise Stopped

        while idle < patience and not quota.exceeded and len(self.chosen) < self._candidates.size:
            check()
            if not self._may_score():
                return
            order, sigma = self._rng.permutation(self.chosen), self.sigma.watched(check)
            moving, fixed = np.split(order, [self._moving])
            numbers = np.append(moving, self._shortlist(sigma, moving, self._room))
            pool = Pool(sigma, self._candidates.take(numbers), np.arange(len(moving)))
            with np.errstate(all="ignore"):  # A pool only proposes, and `offer` checks.
                pool = pool.searched(_KICKS, self._monitor.meter.allow(work / 4), self._rng)
            before, idle = sigma.objective, idle + 1
            if pool.objective < before * (1 - TIE) and self._may_score():
                self.offer(np.append(fixed, numbers[pool.chosen]))
                idle *= self.sigma.objective > before * (1 - 1e-5)

    def offer(self, chosen: IntArray) -> None:
        """Keep these links if they are better."""
        # Joins that are in the start already need no update.
        joins = np.isin(chosen, self._scorer.start.chosen)
        scored = self._scorer.of(np.append(chosen[joins], chosen[~joins]))
        if scored and scored.sigma.objective < self.sigma.objective:
            self.best = scored

    def rank(self) -> None:
        """Put last the link that would be missed least, and so on, if there is time for that."""
        monitor, chosen = self._monitor, np.sort(self.chosen)
        links = self._candidates.take(chosen)
        work = ranking_work(self.sigma, links)
        if len(chosen) > 1 and (
            work <= _AFTER_STOP if monitor.cancelled else monitor.may_begin(work)
        ):
            with np.errstate(all="ignore"):  # Losses that have cancelled can overflow.
                order = ranked(self._setting, self.sigma, links)
            self.best = self._scorer.of(chosen[order]) or self.best

    def _may_score(self) -> bool:
        """Whether there is time to update Σ and the diagonal of ΣΩΣ for a new set."""
        count = len(self.chosen)
        return self._monitor.may_begin(2 * update_work(self.start, count, 2 * count))

    def _shortlist(self, sigma: Covariance, moving: IntArray, room: int) -> IntArray:
        return shortlist(
            sigma, self._network, self._candidates, moving, self.chosen, room, self._rng
        )
