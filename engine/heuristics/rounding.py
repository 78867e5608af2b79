"""Leaders from a relaxed solution: its largest shares, or sets drawn with them as odds."""

import numpy as np

from engine.heuristics.local_search import LocalSearch
from engine.linalg.algebra import Algebra
from engine.linalg.projections import capped_simplex
from engine.linalg.state import LeaderState
from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray
from engine.model.choice import Choice
from engine.model.work import quotas

_DRAWS = 300


def rounding(
    algebra: Algebra, allowance: Allowance, shares: FloatArray, rng: np.random.Generator
) -> Choice:
    """The best set among the nodes with the largest shares and some hundreds of random sets."""
    start = algebra.state(allowance.filled(shares))
    nodes, picks = np.flatnonzero(allowance.free), allowance.picks
    # CR2 knows nothing of required and forbidden nodes, so its shares may not add up.
    odds = capped_simplex(shares[nodes], picks)[0]

    def drawn_afresh(best: LeaderState) -> LeaderState:
        if len(set(drawn := nodes[draw(odds, picks, rng)].tolist())) < picks:
            return best
        algebra.monitor.meter.add(picks * algebra.kernel.solve_work)
        return algebra.state((*allowance.required, *drawn))

    search = LocalSearch(algebra.monitor, quotas.SWAP, "Rounding the relaxed solution")
    return Choice(search.iterate(start, drawn_afresh, lambda s: s.objective, rounds=_DRAWS).leaders)


def draw(odds: FloatArray, size: int, rng: np.random.Generator) -> list[int]:
    """Systematic sampling in a random order: index i is drawn with probability oddsᵢ.

    After Madow, "On the theory of systematic sampling, II" (1949).
    """
    order = rng.permutation(len(odds))
    marks = np.searchsorted(np.cumsum(odds[order]), rng.random() + np.arange(size), side="right")
    return list(order[np.minimum(marks, len(odds) - 1)])
