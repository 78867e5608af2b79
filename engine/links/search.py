"""Choosing the links: greedy, then rounds of local search, each on a fresh pool of candidates."""

import math

import numpy as np

from engine.heuristics.local_search import LocalSearch
from engine.links.candidates import Listed
from engine.links.covariance import Covariance
from engine.links.pool import Pool
from engine.links.shortlist import fits_whole, shortlist
from engine.links.task import LinkTask, Scored
from engine.links.updates import rows_needed, update_work
from engine.model.choice import TIE
from engine.model.errors import Stopped
from engine.model.work import costs, quotas

_POOL_SIZE, _LEAST_POOL_SIZE = 128, 16  # new ends among all pairs, or listed candidates
_POOL_ENTRIES = 3e7  # ends × nodes
_MOST_MOVING = 24  # links that one pool adds or exchanges
_MOST_FALL = 1e3  # A pool's updates subtract, so it ends once J has fallen by this factor.


class Search:
    """The heuristics for one task. They share the size of a pool and the random numbers."""

    def __init__(self, task: LinkTask) -> None:
        self._task, self._candidates, self._monitor = task, task.candidates, task.monitor
        self._rng = np.random.default_rng(task.problem.settings.seed)
        affordable = min(quotas.LINK_POOL / task.sigma.work, _POOL_ENTRIES / task.problem.nodes)
        self._size = int(np.clip(affordable, _LEAST_POOL_SIZE, _POOL_SIZE))
        self._moving = min(_MOST_MOVING, self._size // 2)

    def greedy(self) -> Scored:
        """Add the best link of a shortlist until there are enough. A time limit hurries this."""
        task, links, nothing = self._task, self._task.start, self._task.joins[:0]

        def check() -> None:
            self._monitor.checkpoint("Adding links", len(links.chosen) / task.count)

        while (wanted := task.count - len(links.chosen)) > 0:
            check()
            size, batch = self._size_and_batch(links.sigma, wanted)
            sigma = links.sigma.watched(check)
            numbers = shortlist(task, links._replace(sigma=sigma), nothing, size, self._rng)
            if len(numbers) > batch:
                pool = Pool(sigma, self._candidates.take(numbers), nothing)
                while len(pool.chosen) < batch:
                    check()
                    pool.add_best()
                    if not pool.objective * _MOST_FALL >= sigma.objective:
                        break
                numbers = numbers[pool.chosen]
            links = task.extended(links, numbers, stoppable=len(numbers) < wanted)
        return links

    def _size_and_batch(self, sigma: Covariance, wanted: int) -> tuple[int, int]:
        """The next pool's size and how many links it adds: smaller and more, if time is short."""
        listed, batch = isinstance(self._candidates, Listed), self._moving
        size, smallest = self._size, min(_LEAST_POOL_SIZE, self._size)
        while True:
            batch = min(batch, wanted)
            # Among all pairs, hold twice as many as are wanted, since some are linked already.
            least = max(batch if listed else math.isqrt(4 * batch), smallest)
            size = max(size, least)
            if self._monitor.may_begin(self._greedy_work(sigma, wanted, size, batch)):
                return size, batch
            if batch < wanted:
                batch *= 2
            elif size > least:
                size = 3 * size // 4
            else:
                return size, batch

    def _greedy_work(self, sigma: Covariance, wanted: int, size: int, batch: int) -> float:
        """What it costs to add `wanted` links, from pools of this size that each add `batch`."""
        nodes, listed = sigma.nodes, isinstance(self._candidates, Listed)
        ends = min(size * (1 + listed), nodes)
        pairs = min(size if listed else size * size // 2, self._candidates.size)
        pools, rows = -(-wanted // batch), rows_needed(batch, ends)
        # Each pool's update makes the solves of later pools more expensive.
        solve = sigma.work + costs.block_product(nodes, (pools - 1) * rows)
        each = (ends + rows) * solve + ends * costs.block_product(nodes, ends)
        each += update_work(sigma, batch, ends)
        return pools * each + wanted * costs.link_step(pairs, ends)

    def improved(self, start: Scored, work: float) -> Scored:
        """Search until the work is spent, or several pools in a row have gained nothing."""
        task, monitor, search = self._task, self._monitor, LocalSearch(self._monitor, work)
        idle = quotas.LINK_IDLE_ROUNDS * (quotas.LINK_MORE_ROUNDS if monitor.limited else 1)
        idle = idle * (1 + task.count // _MOST_MOVING) // (1 + fits_whole(task, self._size))
        scoring_work = 2 * update_work(task.sigma, task.count, 2 * task.count)

        def one_pool(links: Scored) -> Scored:
            before = links.sigma.objective
            check = task.stop_check(f"Exchanging links (J = {before:.6g})", search.quota)
            check()
            if not monitor.may_begin(scoring_work):
                raise Stopped
            known = links._replace(sigma=links.sigma.watched(check))
            moving, fixed = np.split(self._rng.permutation(links.chosen), [self._moving])
            numbers = np.append(moving, shortlist(task, known, moving, self._size, self._rng))
            pool = Pool(known.sigma, self._candidates.take(numbers), np.arange(len(moving)))
            with np.errstate(all="ignore"):  # A pool only proposes, and `scored` checks.
                pool = self._searched(pool, work / 4)
            if pool.objective < before * (1 - TIE) and monitor.may_begin(scoring_work):
                return task.rescored(np.append(fixed, numbers[pool.chosen])) or links
            return links

        return search.iterate(
            start, one_pool, lambda links: links.sigma.objective, idle_rounds=idle, least_gain=1e-5
        )

    def _searched(self, pool: Pool, work: float) -> Pool:
        """Iterated local search among the candidates of one pool."""
        search = LocalSearch(self._monitor, work)

        def descend(start: Pool) -> Pool:
            return search.descend(start, start.descent())

        return search.iterate(
            descend(pool),
            lambda best: descend(best.kicked(self._rng)),
            lambda state: state.objective,
            rounds=quotas.LINK_KICKS if len(pool.chosen) > 1 else 0,
        )
