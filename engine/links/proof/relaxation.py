"""Shares of links on a changing set of pairs, which give the bound its trial potential Y.

The shares x lie between 0 and 1 and sum to k. They follow the multiplicative rule of optimal
design (Silvey, Titterington and Torsney, 1978), with a step that adapts. Nothing here is part of
the proof.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from engine.links.proof.modes import Modes
from engine.links.proof.scan import leverages
from engine.links.task import LinkTask
from engine.model.arrays import FloatArray, IntArray
from engine.model.work import costs

_STEPS = 10  # in a round
_ROUNDS = 10  # that the work should buy, which sets how many ends there is room for
_ENDS = (2048, 1536, 1280, 1024, 896, 768, 640, 512, 384, 256, 192, 128, 64, 32)
_MOST_ENTRIES = 3e7  # ends × nodes
_NEW_SHARE = 0.1  # of k, for the pairs that join in a round
_NEGLIGIBLE = 1e-4  # of the mean share


class Relaxation:
    """min over x of tr HᵀΣ(x)H − μ Σ xₑ·leverageₑ, where Σ(x) has the links xₑwₑ added."""

    def __init__(
        self, task: LinkTask, modes: Modes, chosen: IntArray, work: float, check: Callable[[], None]
    ) -> None:
        self._task, self._modes, self._check = task, modes, check
        self._sigma = sigma = task.sigma.watched(check)
        self._candidates, self._count = task.candidates, task.count
        self._numbers, self._shares, self._step = chosen, np.ones(len(chosen)), 1.0
        self._flows, self._nodes = np.empty((0, 0)), chosen[:0]
        solve = sigma.work * (sigma.matrix is None)
        fitting = (
            ends
            for ends in _ENDS
            if _ROUNDS * (_STEPS * costs.link_shares(ends, 64) + ends * solve) <= work
            and ends * sigma.nodes <= _MOST_ENTRIES
        )
        self._most_ends = next(fitting, _ENDS[-1]) + 2 * len(task.joins)

    @property
    def is_full(self) -> bool:
        """Whether the relaxation's candidates have nearly the most end nodes that it may hold."""
        return 0.95 * self._most_ends <= len(self._nodes) < self._sigma.nodes

    def descend(self, level: float) -> tuple[float, float]:
        """Improve the shares. Returns the highest bound that they allow, and the level for it."""
        modes, take = self._modes, self._candidates.take
        links, joins = take(self._numbers), take(self._task.joins)
        self._nodes, local = take(np.append(self._numbers, self._task.joins)).renumbered()
        size, pairs = len(self._nodes), local.at(slice(len(links.weights)))
        g, images = self._sigma.columns(self._nodes)[:, self._nodes], modes.images[:, self._nodes].T
        i, j, _ = local
        places, scales = (np.r_[i, j, i, j], np.r_[i, j, j, i]), self._scales(level)
        scaled = images[:, : len(scales)] * scales
        leverage = leverages(
            links.weights, self._sigma.resistances(self._task.problem.network, links)
        )

        def solved(shares: FloatArray, free: FloatArray) -> tuple[FloatArray, FloatArray]:
            """Y at the ends, from its values `free` with no links, and the flows into links."""
            self._check()
            self._sigma.monitor.meter.add(costs.link_shares(size, free.shape[1]))
            signed = np.append(shares * links.weights, -joins.weights)
            entries = np.r_[signed, signed, -signed, -signed]
            laplacian = sparse.csr_array((entries, places), shape=g.shape)
            system = (laplacian @ g).T
            system[np.diag_indices(size)] += 1
            y = np.linalg.solve(system, free)
            return y, laplacian @ y

        def tried(shares: FloatArray) -> tuple[float, FloatArray]:
            y, flows = solved(shares, scaled)
            savings = links.weights * (pairs.across(y.T) ** 2).sum(axis=0) + level * leverage
            return -float((scaled * flows).sum() + level * shares @ leverage), savings

        value, savings = tried(self._shares)
        for _ in range(_STEPS if len(savings) > self._count and savings.any() else 0):
            ratios = np.maximum(savings / savings.max(), 1e-6) ** self._step
            shares = _capped(self._shares * ratios, self._count)
            new_value, new_savings = tried(shares)
            if new_value <= value:
                self._shares, value, savings = shares, new_value, new_savings
                self._step = min(1.3 * self._step, 16)
            else:
                self._step = max(self._step / 2.5, 0.1)

        _, self._flows = solved(self._shares, images)
        left = modes.values - (images * self._flows).sum(axis=0)  # vᵀΣ(x)v for each mode
        levels = [0.0, level, *np.geomspace(1e-3, 2, 40) * level]
        attainable = [
            float((squares := self._scales(mu) ** 2) @ left[: len(squares)])
            + modes.remainder(mu, self._count)
            - mu * float(self._shares @ leverage)
            for mu in levels
        ]
        return max(attainable), levels[int(np.argmax(attainable))]

    def potential(self, level: float) -> tuple[FloatArray, FloatArray]:
        """H and Y = Σ(x)H, with a row for each mode above the level."""
        scales = self._scales(level)[:, None]
        loads = self._modes.loads[: len(scales)] * scales
        net = loads.copy()
        net[:, self._nodes] -= self._flows.T[: len(scales)] * scales
        return loads, self._sigma.times(net) if len(net) else net

    def admit(self, promising: IntArray) -> None:
        """Add the first `promising` candidates, and drop those of least share to make room."""
        most = min(2 * self._most_ends, 2 * len(self._numbers) + 256)
        new = promising[~np.isin(promising, self._numbers)][:most]
        new_ends = max(self._most_ends // 6, self._most_ends - len(self._nodes))
        new = new[: max(self._fitting(new, new_ends, known=self._nodes), 1)]
        order = np.argsort(-self._shares, kind="stable")
        order = order[self._shares[order] > _NEGLIGIBLE * self._shares.mean()]
        links = self._candidates.take(new)
        ends = np.union1d(links.first, links.second)
        fitting = self._fitting(self._numbers[order], self._most_ends - len(ends), known=ends)
        order = order[: max(fitting, self._count)]
        fresh = np.full(len(new), _NEW_SHARE * self._count / max(len(new), len(order)))
        self._numbers = np.append(self._numbers[order], new)
        self._shares = _capped(np.append(self._shares[order], fresh), self._count)

    def _fitting(self, numbers: IntArray, most: int, known: IntArray) -> int:
        """How many of these candidates, in order, add at most `most` ends to the `known` ones.

        `most` is negative where the known ends exceed the limit already, and then none fit.
        """
        links = self._candidates.take(numbers)
        ends, firsts = np.unique(np.column_stack(links[:2]), return_index=True)
        brought = np.bincount(firsts[~np.isin(ends, known)] // 2, minlength=len(numbers))
        return int(np.count_nonzero(brought.cumsum() <= most))

    def _scales(self, level: float) -> FloatArray:
        values = self._modes.values
        return np.sqrt(1 - level / values[values > level])


def _capped(shares: FloatArray, total: int) -> FloatArray:
    """min(1, t·shares), with the t that makes them sum to `total`."""
    shares = np.maximum(shares, 1e-12 * shares.max())
    ordered = np.sort(shares)
    tails = np.cumsum(ordered)[::-1][:total]
    return np.asarray(np.minimum(shares * ((total - np.arange(total)) / tails).max(), 1))
