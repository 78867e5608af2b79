"""A lower bound on J where few nodes count: cuts on each one's variance, in one linear program.

For leaders S, any set T and any node j, Σ_S,jj ≥ Σ_T,jj − Σ dropᵢ over i in S, where dropᵢ is how
far leader i alone would lower Σ_T,jj. Multipliers that add up to at most ωⱼ for each node turn
these cuts into a minorant, however inexactly the program was solved.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from engine.bounds.cover.cuts import ROUNDING
from engine.bounds.cover.program import Program, Rows
from engine.bounds.cover.regions import nearest, region
from engine.bounds.minorant import Minorant
from engine.linalg.algebra import Algebra
from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray, IntArray

_SIZES = 1, 4, 12, 40, 120, 400  # nodes in the regions around each node that counts
_HIGHEST = 1e4  # the highest variance that a cut may state, as a multiple of the mean
_NOISE = 0.3  # the random spread that the shares get when a set is rounded from them
_NEGLECTED = 1e-4  # the share of a variance that is given up to omit the many small drops


class Round(NamedTuple):
    """The bound after one more round, and a set that its relaxed solution suggests."""

    minorant: Minorant
    shares: FloatArray
    leaders: tuple[int, ...]


class _VarianceCut(NamedTuple):
    """Node `owner` has at least this `variance`, minus the `drops` of those `nodes` that lead."""

    owner: int
    variance: float
    nodes: IntArray
    drops: FloatArray


def rounds(
    algebra: Algebra, allowance: Allowance, leaders: tuple[int, ...], rng: np.random.Generator
) -> Iterator[Round]:
    """Yield the bound round by round, until the monitor says to stop.

    Each round adds the cuts at one set, first these `leaders` and then the last round's suggestion.
    """
    problem, monitor = algebra.problem, algebra.monitor
    counting, n = np.flatnonzero(problem.importance.values), problem.nodes
    program = Program(allowance, monitor, np.arange(n))
    places = np.cumsum(problem.importance.values > 0) - 1
    scale = algebra.objective(leaders) / len(counting) or 1.0  # The program's numbers are near 1.
    for _ in counting:
        program.add_column(1.0)
    drops, values, owners = Rows((0, n)), np.zeros(0), np.zeros(0, np.intp)
    cuts = _VarianceCuts(algebra, allowance, counting)
    while True:
        found = list(cuts.at(leaders))
        if monitor.should_stop("Bounding each node that counts", 0.5):
            return
        if found:
            weights = problem.importance.values[[row.owner for row in found]]
            owned = places[[row.owner for row in found]]
            variances = np.array([row.variance for row in found])
            # A variance is never negative, so a row still holds with its right side scaled down.
            weights /= np.maximum(weights * variances / (_HIGHEST * scale), 1)
            variances *= weights
            entries = np.concatenate([w * row.drops for w, row in zip(weights, found, strict=True)])
            nodes = np.concatenate([row.nodes for row in found])
            starts = np.cumsum([0, *(len(row.nodes) for row in found)])
            new = Rows((entries, nodes, starts), shape=(len(found), n))
            own_rows = Rows(np.eye(len(counting))[owned])
            program.add_rows(Rows(sparse.hstack([new / scale, own_rows])), variances / scale)
            drops, values = Rows(sparse.vstack([drops, new])), np.append(values, variances)
            owners = np.append(owners, owned)
        solution, duals = program.solve()
        duals /= np.maximum(np.bincount(owners, duals), 1)[owners]
        margin = 3 * ROUNDING * float(duals @ values)
        shares = solution[:n].clip(0, 1)
        leaders = allowance.filled((shares + 1e-6) * rng.lognormal(0, _NOISE, n))
        minorant = Minorant(float(duals @ values) - margin, np.asarray(duals @ drops), margin)
        yield Round(minorant, shares, leaders)


def _unit_rows(nodes: list[int], size: int) -> FloatArray:
    """The rows of the identity matrix for these nodes."""
    return np.asarray(np.array(nodes)[:, None] == np.arange(size), dtype=np.float64)


class _VarianceCuts:
    """Generates cuts on the variance of each node that counts, and never repeats a region's cut."""

    def __init__(self, algebra: Algebra, allowance: Allowance, counting: IntArray) -> None:
        self._algebra, self._most = algebra, allowance.most
        self._seen: set[tuple[int, int, tuple[int, ...]]] = set()
        self._orders: dict[int, IntArray] = {}
        size = min(_SIZES[-1], algebra.problem.nodes - 1)
        columns = algebra.kernel.apply(_unit_rows(counting.tolist(), algebra.problem.nodes))
        for node, column in zip(counting.tolist(), columns, strict=True):
            closeness = 2 * column - algebra.kernel.diagonal  # a constant minus the resistance
            closeness[node] = np.inf
            self._orders[node] = nearest(closeness, size)

    def at(self, leaders: tuple[int, ...]) -> Iterator[_VarianceCut]:
        """The cuts at these leaders, for each node that counts.

        T is the leaders; or all nodes outside a region around the node; or both together.
        """
        algebra = self._algebra
        yield from self._whole(leaders, [node for node in self._orders if node not in leaders])
        for node, order in self._orders.items():
            others = tuple(leader for leader in leaders if leader != node)
            if node in leaders and others and algebra.care_is_cheap:
                yield from self._whole(others, [node])
            for size in sorted({min(size, len(order)) for size in _SIZES}):
                if algebra.monitor.should_stop():
                    return
                for within in ((), tuple(np.intersect1d(others, order[:size]).tolist())):
                    if (key := (node, size, within)) not in self._seen:
                        self._seen.add(key)
                        part = region(algebra, order[:size], within)
                        yield _VarianceCut(
                            node, part.sigma[0, 0], part.nodes[part.joinable], part.drops(0)
                        )

    def _whole(self, leaders: tuple[int, ...], owners: list[int]) -> Iterator[_VarianceCut]:
        """The cuts on the `owners`' variances with T = `leaders`, from Σ of the whole network."""
        problem, state = self._algebra.problem, self._algebra.careful(leaders)
        columns = state.times_sigma(_unit_rows(owners, problem.nodes)) if owners else ()
        pivots = problem.softness + state.variances()
        pivots[list(leaders)] = np.inf
        for owner, column in zip(owners, columns, strict=True):
            variance, drops = float(column[owner]), column**2 / pivots * (1 + ROUNDING)
            nodes = np.flatnonzero(drops > _NEGLECTED * variance / self._most)
            yield _VarianceCut(owner, variance * (1 - _NEGLECTED), nodes, drops[nodes])
