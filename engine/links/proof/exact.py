"""Proving the best links of a small problem, by trying every set that could be better."""

from __future__ import annotations

import math
from itertools import combinations, islice

import numpy as np
from scipy.linalg import eigh

from engine.links.candidates import Candidates, Links
from engine.links.careful import careful_objective, careful_work
from engine.links.covariance import Covariance
from engine.links.question import Setting
from engine.model.arrays import EPSILON, FloatArray, IntArray
from engine.model.choice import TIE
from engine.model.errors import Stopped
from engine.model.work import costs

_MOST_CANDIDATES = 3_500  # whose products with each other are held
_STRIP = 128  # nodes
_PRUNED_UP_TO = 64  # candidates; for more, the test costs more than it saves
_BATCH = 4_096


class Enumeration:
    """`best` is any set found with J below `objective`. No set has J below `floor` at the end."""

    def __init__(
        self,
        setting: Setting,
        candidates: Candidates,
        sigma: Covariance,
        joins: IntArray,
        count: int,
    ) -> None:
        self._setting, self._candidates, self._joins = setting, candidates, joins
        self._sigma, self._monitor, self._count = sigma, sigma.monitor, count
        self._gain, self._quota = 0.0, sigma.monitor.meter.allow(0)
        self.best: IntArray | None = None

    def is_worth(self, work: float) -> bool:
        size, count, sigma = self._candidates.size, self._count, self._sigma
        if sigma.error:
            return False
        if self._is_one_scan:
            return 2 * sigma.nodes * sigma.work + costs.link_step(size, 0) <= work
        ends = min(2 * size, sigma.nodes)
        if size > _MOST_CANDIDATES or ends * sigma.work > work or ends * sigma.nodes > 1e8:
            return False
        sets = float(min(math.comb(size, count), 10**30))
        if self._joins.size:
            return costs.every_set(sets, count + len(self._joins)) <= work
        branches = float(min(math.comb(size, max(count - 2, 0)), 10**30))
        return size <= _PRUNED_UP_TO or costs.link_pairs(2 * sets, branches) <= work

    def floor(self, objective: float, work: float) -> float:
        """The least J of any set, rounded down. It raises `Stopped` if it cannot finish."""
        sigma = self._sigma.watched(self._check)
        self._gain, self._quota = sigma.objective - objective, self._monitor.meter.allow(work)
        # Where a divisor cancels to zero, the margin below leaves nothing of the proof.
        with np.errstate(divide="ignore", invalid="ignore"):
            (self._every_link if self._is_one_scan else self._every_set)(sigma)
        # Each gain is a quotient of differences of entries of Σ and ΣΩΣ, with a divisor over 1/w.
        largest = float(sigma.diagonal.max())
        extent = max(sigma.objective, float(sigma.square_diagonal.max()) / (largest or 1))
        unit = 64 * (self._count + len(self._joins)) * math.sqrt(sigma.nodes) * EPSILON
        margin = unit * extent * (1 + self._candidates.heaviest * largest)
        return sigma.objective - self._gain - margin

    def is_worth_inverting(self, work: float) -> bool:
        """Whether the sets are so few that each can have an inverse of its own."""
        sets = min(math.comb(self._candidates.size, self._count), 10**30)
        return self.is_worth(work) and sets * careful_work(self._setting) <= work

    def by_inverting(self, work: float) -> tuple[float, IntArray]:
        """The least J, rounded down, and its set. Unlike `floor`, it suits any range of weights."""
        numbers, self._quota = self._candidates.every(), self._monitor.meter.allow(work)
        links = self._candidates.take(numbers)

        def objective(places: tuple[int, ...]) -> float:
            self._check()
            self._monitor.meter.add(careful_work(self._setting))
            return careful_objective(self._setting, links.at(np.array(places)))

        best = min(combinations(range(len(numbers)), self._count), key=objective)
        return objective(best) * (1 - TIE / 10), numbers[list(best)]

    @property
    def _is_one_scan(self) -> bool:
        return (
            self._count == 1 and not self._joins.size and self._candidates.size > self._sigma.nodes
        )

    def _every_link(self, sigma: Covariance) -> None:
        """The gain of each candidate, from the columns of a strip of nodes at a time."""
        candidates, n = self._candidates, sigma.nodes
        for start in range(0, n, _STRIP):
            nodes = np.arange(start, min(start + _STRIP, n))
            if not (numbers := candidates.starting_at(nodes)).size:
                continue
            columns, (i, j, weights) = sigma.columns(nodes), candidates.take(numbers)
            squares = sigma.times(sigma.importance.weighted(columns))
            rho = sigma.diagonal[i] + sigma.diagonal[j] - 2 * columns[i - start, j]
            q = sigma.square_diagonal[i] + sigma.square_diagonal[j] - 2 * squares[i - start, j]
            gains = q / (1 / weights + np.maximum(rho, 0))
            self._monitor.meter.add(costs.link_step(len(numbers), 0))
            self._offer(float(gains.max()), numbers[[gains.argmax()]])

    def _every_set(self, sigma: Covariance) -> None:
        numbers = self._candidates.every()
        links = self._candidates.take(numbers)
        nodes, local = links.renumbered()
        columns = sigma.columns(nodes)
        rooted = sigma.importance.rooted(columns)
        a, c = (local.across(local.across(m).T) for m in (columns[:, nodes], rooted @ rooted.T))
        if self._joins.size:
            self._every_joining_set(numbers, links, a, c)
        else:
            a[np.diag_indices_from(a)] += 1 / links.weights
            self._branch(numbers[:0], 0.0, numbers, a, c)

    def _branch(
        self, taken: IntArray, gain: float, numbers: IntArray, a: FloatArray, c: FloatArray
    ) -> None:
        """Every way to complete `taken`. A = W⁻¹ + BᵀΣB and C = BᵀΣΩΣB include those links."""
        wanted, size = self._count - len(taken), len(numbers)
        self._check()
        self._monitor.meter.add(costs.link_pairs(size * size, 1))
        if wanted == 1:
            gains = c.diagonal() / a.diagonal()
            self._offer(gain + gains.max(), np.append(taken, numbers[gains.argmax()]))
            return
        if wanted == 2:
            self._best_pair(taken, gain, numbers, a, c)
            return
        order = np.argsort(-c.diagonal() / a.diagonal(), kind="stable")
        numbers, a, c = numbers[order], a[order][:, order], c[order][:, order]
        for at in range(size - wanted + 1):
            if size - at <= _PRUNED_UP_TO:
                # A set's gain is a trace on a subspace, so the largest eigenvalues bound it.
                self._monitor.meter.add(costs.eigenpairs(size - at) / 2)
                values = eigh(c[at:, at:], a[at:, at:], eigvals_only=True, check_finite=False)
                if gain + values[-wanted:].sum() <= self._gain:
                    return
            later, own = slice(at + 1, size), c[at, at] / a[at, at]
            t = a[at, later] / a[at, at]
            cross = np.outer(t, c[at, later] - c[at, at] / 2 * t)
            self._branch(
                np.append(taken, numbers[at]),
                gain + own,
                numbers[later],
                a[later, later] - np.outer(t, a[at, later]),
                c[later, later] - cross - cross.T,
            )

    def _best_pair(
        self, taken: IntArray, gain: float, numbers: IntArray, a: FloatArray, c: FloatArray
    ) -> None:
        own_a, own_c = a.diagonal(), c.diagonal()
        for start in range(0, len(numbers) - 1, 64):
            rows, later = slice(start, start + 64), slice(start, None)
            across = a[rows, later]
            gains = own_c[rows, None] * own_a[later] + own_a[rows, None] * own_c[later]
            gains -= 2 * across * c[rows, later]
            divisors = own_a[rows, None] * own_a[later] - across * across
            np.fill_diagonal(divisors, 1)
            gains /= divisors
            np.fill_diagonal(gains, -np.inf)
            i, j = divmod(int(gains.argmax()), gains.shape[1])
            if gain + gains[i, j] > self._gain:
                self._offer(gain + gains[i, j], np.r_[taken, numbers[[start + i, start + j]]])

    def _every_joining_set(
        self, numbers: IntArray, links: Links, a: FloatArray, c: FloatArray
    ) -> None:
        """Each set that leaves no piece adrift is added, and the links that Σ holds taken away."""
        groups, joins = self._setting.groups, np.searchsorted(numbers, self._joins)
        pieces = np.eye(len(joins) + 1)[:, 1:]
        crossings = pieces[groups[links.first]] - pieces[groups[links.second]]
        signs = np.repeat([1, -1], [self._count, len(joins)])
        every = combinations(range(len(numbers)), self._count)
        while (sets := np.array(list(islice(every, _BATCH)))).size:
            self._check()
            self._monitor.meter.add(costs.every_set(len(sets), len(signs)))
            trees = np.linalg.det(crossings[sets].transpose(0, 2, 1) @ crossings[sets])
            if (sets := sets[trees > 0.5]).size:
                both = np.hstack([sets, np.tile(joins, (len(sets), 1))])
                block = both[:, :, None], both[:, None, :]
                softness = (signs / links.weights[both])[:, None] * np.eye(len(signs))
                gains = np.linalg.solve(a[block] + softness, c[block]).trace(axis1=1, axis2=2)
                self._offer(float(gains.max()), numbers[sets[gains.argmax()]])

    def _offer(self, gain: float, numbers: IntArray) -> None:
        if gain > self._gain:
            self._gain, self.best = float(gain), numbers

    def _check(self) -> None:
        quota = self._quota
        done = quota.spent / (quota.spent + quota.left)
        if self._monitor.should_stop("Trying every set of links", done) or quota.exceeded:
            raise Stopped
