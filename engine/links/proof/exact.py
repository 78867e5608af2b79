"""Proving the best links of a small problem, by trying every set that could be better."""

import math
from collections.abc import Callable
from itertools import combinations

import numpy as np
from scipy.linalg import eigh

from engine.exact.every_set import Enumerator, Items
from engine.links.candidates import Links
from engine.links.covariance import Covariance
from engine.links.task import LinkTask
from engine.model.arrays import EPSILON, FloatArray, IntArray
from engine.model.choice import TIE
from engine.model.errors import Stopped
from engine.model.work import costs

_STAGE = "Trying every set of links"
_MOST_CANDIDATES = 3_500  # whose products with each other are held
_STRIP = 128  # nodes
_PRUNED_UP_TO = 64  # candidates; for more, the test costs more than it saves


def set_count(task: LinkTask, fewer: int = 0) -> float:
    """How many sets of candidates there are, with `fewer` links in each than are asked for."""
    return float(min(math.comb(task.candidates.size, max(task.count - fewer, 0)), 10**30))


def is_affordable(task: LinkTask, work: float) -> bool:
    """Whether an `Enumeration` is likely to finish within `work`."""
    size, sigma, sets = task.candidates.size, task.sigma, set_count(task)
    if sigma.error:
        return False
    if _is_one_scan(task):
        return 2 * sigma.nodes * sigma.work + costs.link_step(size, 0) <= work
    ends = min(2 * size, sigma.nodes)
    if size > _MOST_CANDIDATES or ends * sigma.work > work or ends * sigma.nodes > 1e8:
        return False
    if task.joins.size:
        return costs.every_set(sets, task.count + len(task.joins)) <= work
    return size <= _PRUNED_UP_TO or costs.link_pairs(2 * sets, set_count(task, 2)) <= work


def by_inverting(task: LinkTask) -> tuple[float, IntArray]:
    """The least J, rounded down, and its set, by one inverse for each set. It suits any weights."""
    links = task.candidates.take(task.every_candidate)

    def objectives(sets: list[Items]) -> FloatArray:
        return np.array([task.objective_by_inverse(links.at(np.array(each))) for each in sets])

    lowest, chosen = _best_set(task, objectives, task.inverse_work)
    return lowest * (1 - TIE / 10), chosen


def _best_set(
    task: LinkTask, objectives: Callable[[list[Items]], FloatArray], set_work: float
) -> tuple[float, IntArray]:
    """The lowest of the `objectives` of all sets, and the candidates in that set."""
    sets = combinations(range(task.candidates.size), task.count)
    lowest, best = Enumerator(
        sets, set_count(task), objectives, set_work, task.monitor, _STAGE
    ).best()
    return lowest, task.every_candidate[list(best)]


def _is_one_scan(task: LinkTask) -> bool:
    return task.count == 1 and not task.joins.size and task.candidates.size > task.problem.nodes


class Enumeration:
    """Scores sets by their gain, which is how far they lower J from that of the task's Σ.

    Attributes:
        best: The best set found with J below the given `objective`, or None.
    """

    def __init__(self, task: LinkTask, objective: float, work: float) -> None:
        self._task, self._meter, self._gain = (
            task,
            task.monitor.meter,
            task.sigma.objective - objective,
        )
        self._quota = self._meter.allow(work)
        self._check_stop = task.stop_check(_STAGE, self._quota)
        self.best: IntArray | None = None

    def lower_bound(self) -> float:
        """The least J of any set, rounded down. Raises `Stopped` if the work or the time ends."""
        task, sigma = self._task, self._task.sigma.watched(self._check)
        # Where a divisor cancels to zero, the margin below leaves nothing of the proof.
        with np.errstate(divide="ignore", invalid="ignore"):
            (self._every_link if _is_one_scan(task) else self._every_set)(sigma)
        # Each gain is a quotient of differences of entries of Σ and ΣΩΣ, with a divisor over 1/w.
        largest = float(sigma.diagonal.max())
        extent = max(sigma.objective, float(sigma.square_diagonal().max()) / (largest or 1))
        unit = 64 * (task.count + len(task.joins)) * math.sqrt(sigma.nodes) * EPSILON
        margin = unit * extent * (1 + task.candidates.heaviest * largest)
        return sigma.objective - self._gain - margin

    def _every_link(self, sigma: Covariance) -> None:
        """Find the gain of each candidate, from the columns of a strip of nodes at a time."""
        candidates, n, square_diagonal = self._task.candidates, sigma.nodes, sigma.square_diagonal()
        for start in range(0, n, _STRIP):
            nodes = np.arange(start, min(start + _STRIP, n))
            if not (numbers := candidates.starting_at(nodes)).size:
                continue
            columns, (i, j, weights) = sigma.columns(nodes), candidates.take(numbers)
            squares = sigma.times(sigma.importance.weighted(columns))
            rho = sigma.diagonal[i] + sigma.diagonal[j] - 2 * columns[i - start, j]
            q = square_diagonal[i] + square_diagonal[j] - 2 * squares[i - start, j]
            gains = q / (1 / weights + np.maximum(rho, 0))
            self._meter.add(costs.link_step(len(numbers), 0))
            self._offer(float(gains.max()), numbers[[gains.argmax()]])

    def _every_set(self, sigma: Covariance) -> None:
        numbers = self._task.every_candidate
        links = self._task.candidates.take(numbers)
        nodes, local = links.renumbered()
        columns = sigma.columns(nodes)
        rooted = sigma.importance.rooted(columns)
        a, c = (local.across(local.across(m).T) for m in (columns[:, nodes], rooted @ rooted.T))
        if self._task.joins.size or self._task.count == 1:
            self._every_joining_set(numbers, links, a, c)
        else:
            a[np.diag_indices_from(a)] += 1 / links.weights
            self._branch(numbers[:0], 0.0, numbers, a, c)

    def _branch(
        self, taken: IntArray, gain: float, numbers: IntArray, a: FloatArray, c: FloatArray
    ) -> None:
        """Try every way to complete `taken`. A = W⁻¹ + BᵀΣB and C = BᵀΣΩΣB include those links."""
        wanted, size = self._task.count - len(taken), len(numbers)
        self._check()
        self._meter.add(costs.link_pairs(size * size, 1))
        if wanted == 2:
            self._best_pair(taken, gain, numbers, a, c)
            return
        order = np.argsort(-c.diagonal() / a.diagonal(), kind="stable")
        numbers, a, c = numbers[order], a[order][:, order], c[order][:, order]
        for at in range(size - wanted + 1):
            if size - at <= _PRUNED_UP_TO:
                # A set's gain is a trace on a subspace, so the largest eigenvalues bound it.
                self._meter.add(costs.eigenpairs(size - at) / 2)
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
        """Score each set that makes J finite: add its links to Σ, and take the `joins` away."""
        task, groups = self._task, self._task.problem.groups
        joins = np.searchsorted(numbers, task.joins)
        indicators = np.eye(len(joins) + 1)[:, 1:]
        crossings = indicators[groups[links.first]] - indicators[groups[links.second]]
        signs = np.repeat([1, -1], [task.count, len(joins)])

        def objectives(batch: list[Items]) -> FloatArray:
            sets, gains = np.array(batch), np.full(len(batch), -np.inf)
            # By Kirchhoff's theorem, the determinant counts the trees that span the groups.
            joined = np.linalg.det(crossings[sets].transpose(0, 2, 1) @ crossings[sets]) > 0.5
            both = np.hstack([sets, np.tile(joins, (len(sets), 1))])[joined]
            block = both[:, :, None], both[:, None, :]
            resistances = (signs / links.weights[both])[:, None] * np.eye(len(signs))
            gains[joined] = np.linalg.solve(a[block] + resistances, c[block]).trace(
                axis1=1, axis2=2
            )
            return np.asarray(task.sigma.objective - gains)

        lowest, chosen = _best_set(task, objectives, costs.every_set(1, len(signs)))
        self._offer(task.sigma.objective - lowest, chosen)

    def _offer(self, gain: float, numbers: IntArray) -> None:
        if gain > self._gain:
            self._gain, self.best = float(gain), numbers

    def _check(self) -> None:
        self._check_stop()
        if self._quota.exceeded:
            raise Stopped
