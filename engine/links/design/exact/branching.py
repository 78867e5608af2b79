"""Branch and bound over the designs of a small circuit, with thousands of branches in each step."""

import math
from collections.abc import Callable

import numpy as np

from engine.exact.tree import STAGE
from engine.links.design.circuit import Circuit, spendable
from engine.links.design.exact.designs import most_items
from engine.links.design.exact.incumbent import Incumbent
from engine.links.design.exact.relaxed import Branches, bounded, whole
from engine.links.design.exact.shape import Needs, Twins
from engine.links.design.exact.stacks import Stacks
from engine.model.arrays import IntArray
from engine.model.criteria import Quantity
from engine.model.work import costs
from engine.model.work.progress import Monitor

MOST_NODES, MOST_LINKS = 100, 400  # The links are the kept ones and the candidates.
_BATCH_ENTRIES = 400_000  # of the largest array of a step
_DIVE_SHARE = 1 / 8  # of a batch, for the width of a dive
_HOPELESS = 1.5  # times the work that is left, from which an estimate ends the search


def branch_work(circuit: Circuit) -> float:
    """The work of bounding and splitting one branch of a batch."""
    links = len(circuit.kept.first) + int(np.count_nonzero(~circuit.is_repeat))
    has_modes = circuit.quantity is Quantity.TIME
    return costs.design_branch(circuit.nodes, links, has_modes, bool(circuit.losses))


class Branching:
    """The search of one circuit, which has at least one item, for one amount."""

    def __init__(self, circuit: Circuit, amount: float, best: Incumbent, monitor: Monitor) -> None:
        self._stacks = stacks = Stacks(circuit)
        self._best, self._monitor, most = best, monitor, most_items(circuit, amount)
        self._needs, self._twins = Needs(stacks, most), Twins(stacks)
        if np.ptp(circuit.prices) == 0:  # The change buys nothing, but would buy shares.
            amount = most * circuit.prices[0]
        self._amount = spendable(amount)
        entries = stacks.nodes * max(stacks.nodes, len(stacks.links.first))
        self._batch = max(_BATCH_ENTRIES // entries, 16)
        self._work, self._step_work = (
            branch_work(circuit),
            costs.design_branching_step(circuit.nodes),
        )

    def run(self, work: float) -> float:
        """Search, and return a bound for the designs that were not reached: infinity if none.

        A dive along the lowest bounds finds a good design. A random dive then measures the tree,
        and the search gives up if `work` is far too little.
        """
        monitor, quota, root = self._monitor, self._monitor.meter.allow(work), whole(self._stacks)
        rng, expected = np.random.default_rng(0), math.inf

        def should_stop() -> bool:
            return monitor.should_stop(STAGE, quota.spent / expected) or quota.exceeded

        if self._dive(root, lambda each: np.argsort(each.bounds), should_stop) is None:
            return math.inf
        sampled = self._dive(root, lambda each: rng.permutation(each.bounds.size), should_stop)
        if sampled is None:
            return math.inf
        if (expected := sampled) > _HOPELESS * quota.left:
            return 0.0
        stack = [root]
        while stack and not should_stop():
            branches = stack.pop()
            while stack and len(branches.bounds) < self._batch:
                branches = _joined(stack.pop(), branches)
            if len(branches.bounds) > self._batch:
                stack.append(Branches(*(each[..., : -self._batch] for each in branches)))
                branches = Branches(*(each[..., -self._batch :] for each in branches))
            if (children := self._step(branches)).bounds.size:
                stack.append(children)
        return min((float(branches.bounds.min()) for branches in stack), default=math.inf)

    def _dive(
        self,
        branches: Branches,
        ranked: Callable[[Branches], IntArray],
        should_stop: Callable[[], bool],
    ) -> float | None:
        """Follow only the first `ranked` branches of each level. None if that was all of them.

        For a random rank, the result estimates the work of the whole search (Knuth, 1975).
        """
        meter, width = self._monitor.meter, math.ceil(_DIVE_SHARE * self._batch)
        work, weight = 0.0, 1.0
        while branches.bounds.size:
            if should_stop():
                return math.inf
            before, branches = meter.total, self._step(branches)
            work += weight * (meter.total - before - self._step_work * (1 - _DIVE_SHARE))
            if len(branches.bounds) > width:
                weight *= len(branches.bounds) / width
                branches = _taken(branches, ranked(branches)[:width])
        return work if weight > 1 else None

    def _step(self, branches: Branches) -> Branches:
        """Score the branches that have one maximal design; bound the rest, and split those left."""
        stacks, best, meter = self._stacks, self._best, self._monitor.meter
        meter.add(self._step_work)
        high = self._needs.narrowed(*branches[:2], self._amount - stacks.prices @ branches.low)
        is_open = (high[0] >= 0) & (branches.bounds < best.cutoff)
        is_leaf = (stacks.prices @ high <= self._amount) | (high == branches.low).all(axis=0)
        if (leaves := high[:, is_open & is_leaf]).size:
            values, inverses = stacks.objectives(leaves, best.cutoff)
            best.offer(stacks.design(leaves[:, values.argmin()]), float(values.min()))
            meter.add(inverses * costs.stacked_design(stacks.nodes))
        is_open &= ~is_leaf & (branches.bounds < best.cutoff)
        branches = _taken(branches._replace(high=high), np.flatnonzero(is_open))
        if not branches.bounds.size:
            return branches
        meter.add(len(branches.bounds) * self._work)
        branches, matters = bounded(stacks, branches, self._amount, best.cutoff)
        picks = np.where(branches.high > branches.low, matters, -1).argmax(axis=0)
        left = np.flatnonzero(branches.bounds < best.cutoff)
        return self._split(_taken(branches, left), picks[left])

    def _split(self, branches: Branches, picks: IntArray) -> Branches:
        """Each branch as two: one with more copies of its pick than the other can have."""
        low, high, shares = branches[:3]
        at = picks, np.arange(len(picks))
        room = high[at] - low[at]
        more = np.minimum(np.maximum(np.ceil(shares[at]), 1), room)
        fewer = np.where(self._twins.orbits(low, high, picks), low[at] + more - 1, high)
        without = _taken(branches._replace(high=fewer), np.flatnonzero(room > 0))
        low[at] += more
        shares[at] -= more
        return _joined(without, branches)


def _taken(branches: Branches, places: IntArray) -> Branches:
    return Branches(*(each.take(places, axis=-1) for each in branches))


def _joined(first: Branches, second: Branches) -> Branches:
    return Branches(*(np.concatenate(pair, axis=-1) for pair in zip(first, second, strict=True)))
