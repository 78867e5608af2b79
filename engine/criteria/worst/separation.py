"""The cover bound's cuts for the worst node, at nodes whose variance is above a level.

A pocket is a set of nodes that cannot reach the level unless it holds a leader.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from engine.bounds.cover.cuts import Cut
from engine.bounds.cover.regions import MOST_NODES, Pockets, nearest, region
from engine.criteria.worst.score import terms_of
from engine.criteria.worst.terms import Terms
from engine.linalg.algebra import Algebra
from engine.model.arrays import FloatArray, IntArray
from engine.model.work import costs

_MOST_NODES_A_ROUND = 30
_BATCH, _BATCHES_FROM = 8, 2_000  # columns that are solved for at once, from so many nodes
_REGIONS = 0.6, 1, 3  # times the size of a pocket


class WorstOracle:
    """The `SeparationOracle` for the criterion worst."""

    def __init__(self, algebra: Algebra) -> None:
        self._algebra, self._pockets = algebra, Pockets(algebra)
        self._rng = np.random.default_rng(algebra.problem.settings.seed)

    def __call__(
        self, leaders: tuple[int, ...], shares: FloatArray, level: float
    ) -> tuple[float, list[Cut]]:
        algebra, losses = self._algebra, self._algebra.problem.losses
        state = algebra.state(leaders)
        algebra.monitor.meter.add(len(leaders) * algebra.kernel.solve_work / 2)
        terms, found = terms_of(algebra, state, losses), []
        values = terms.values.reshape(len(terms.lifts), -1)
        cases, excess = values.argmax(axis=0), values.max(axis=0) - level
        excess *= self._rng.uniform(0.3, 1, len(excess))  # so that rounds look at different nodes
        for node, column in islice(self._highest(terms, excess), _MOST_NODES_A_ROUND):
            lift = terms.lifts[case := int(cases[node])]
            column += lift[node] * lift
            lost = leaders[case] if losses else None
            cuts, near = self._for_node(node, column, tuple(n for n in leaders if n != lost), level)
            found += cuts
            if lost is not None:
                found += [
                    _without(each, lost) for each in cuts if np.isfinite(each.gains).sum() > 1
                ]
            excess[near], excess[node] = 0, 0
        return float(values.max()), found

    def _highest(self, terms: Terms, excess: FloatArray) -> Iterator[tuple[int, FloatArray]]:
        """Nodes with their columns of Σ, by falling `excess`, which the caller lowers meanwhile."""
        while excess.max() > 0:
            nodes = nearest(excess, 1 if len(excess) < _BATCHES_FROM else _BATCH)
            for node, column in zip(nodes.tolist(), terms.block(nodes, slice(None)), strict=True):
                if self._algebra.monitor.should_stop():
                    return
                if excess[node] > 0:
                    yield node, column

    def _for_node(
        self, node: int, column: FloatArray, leaders: tuple[int, ...], level: float
    ) -> tuple[list[Cut], IntArray]:
        """Cuts from regions where the node's `column` of Σ is high, and the nodes nearest to it."""
        problem = self._algebra.problem
        weight = float(problem.importance.values[node])
        column = np.nan_to_num(column).clip(0)
        column[list(leaders)] *= problem.softness[list(leaders)] > 0
        peak = column[node]
        pocket = self._pockets.trimmed(
            column, lambda _, __, below: weight * (peak - below).clip(0) ** 2, leaders, level
        )
        size = problem.nodes if pocket is None else int(np.count_nonzero(pocket))
        cuts = []
        if pocket is not None and size > MOST_NODES:
            cuts.append(self._pockets.cut(pocket, weight * pocket[node] ** 2))
        column[node] = np.inf
        order = nearest(column, 3 * min(size, MOST_NODES))
        self._algebra.monitor.meter.add(costs.sparse_pass(3 * problem.nodes))
        # A region that is much smaller than the pocket asks for nothing.
        sizes = {min(int(times * size) + 1, MOST_NODES) for times in _REGIONS if size <= MOST_NODES}
        for each in sorted({min(each, len(order)) for each in sizes if each > 0.5 * size}):
            if node not in leaders or problem.softness[node]:
                part = region(self._algebra, order[:each], leaders)
                cuts.append(part.conductance_cut(0, weight))
        return cuts, order[: max(size // 3, 1)]


def _without(cut: Cut, lost: int) -> Cut:
    """The cut with the node `lost` removed, as a cut on the `whole_set` of leaders."""
    kept = cut.nodes != lost
    return Cut(cut.nodes[kept], cut.gains[kept], cut.need, whole_set=True)
