"""A close look at one design of a larger circuit: its objective, and its hardest trial."""

import math
from functools import cached_property

import numpy as np
from scipy.sparse.linalg import ArpackError, eigsh

from engine.linalg.grounded import pinned_inverse
from engine.links.bridges import cutting_links
from engine.links.candidates import Links
from engine.links.design.circuit import Circuit
from engine.links.design.exact.stacks import mean_of, root_of
from engine.links.design.exact.trials import ENTRY_ROUNDING, Cut, Load, Updates
from engine.model.arrays import BoolArray, FloatArray, IntArray
from engine.model.criteria import Quantity
from engine.model.errors import Stopped
from engine.model.work import costs
from engine.model.work.progress import Monitor
from engine.plans.frontier import PROVED

_TIE_TO_ROOT = 1e-5  # the weight that holds a loose component, times the pool's largest variance
_ROUNDING = 1e-14  # of the largest variance, in a link's resistance
_ALL_MODES_UP_TO, _MODES = 150, 12  # nodes; and beyond that, the modes that rank the losses
_BISECTIONS = 45


def look_work(circuit: Circuit) -> float:
    """The work of finding the worst node, mode and loss of one design, given its Σ."""
    losses = len(circuit.kept.first) * bool(circuit.losses)
    return costs.design_look(circuit.nodes, losses, circuit.quantity is Quantity.TIME)


class Examiner:
    """Examines the designs of one circuit, whose whole pool is joined.

    Attributes:
        updates: Applies trials to the kept network. Each of its loose components is tied to the
            root by a weak link, which can only lower an objective.
    """

    def __init__(self, circuit: Circuit, monitor: Monitor) -> None:
        self._circuit, self._monitor, self._root = circuit, monitor, root_of(circuit)
        self._roots, links = np.sqrt(circuit.importance), circuit.kept
        groups = circuit.groups(links)
        loose = np.delete(np.unique(groups, return_index=True)[1], groups[self._root])
        if loose.size:
            weight = _TIE_TO_ROOT / self._inverse(circuit.links(circuit.pool))[1]
            roots, weights = np.full(len(loose), self._root), np.full(len(loose), weight)
            links = links.followed_by(Links(loose, roots, weights))
        self._sigma, self._scale = self._inverse(links)
        self.updates = Updates(circuit, self._sigma, self._scale)

    def interlacing_bound(self, items: int) -> float:
        """A bound for all designs of so many items, since each removes at most one slow mode.

        It is for convergence, and settles a multiple eigenvalue, with which all designs tie.
        """
        circuit = self._circuit
        if circuit.quantity is not Quantity.TIME or items >= circuit.nodes:
            return 0.0
        self._monitor.meter.add(look_work(circuit))
        value = float(self._modes(self._sigma, items + 1)[0][-items - 1])
        return max(value - 4 * ENTRY_ROUNDING * self._scale * float(circuit.importance.sum()), 0)

    def guess(self, design: IntArray) -> Cut | Load:
        """The trial that the design seems to do worst in. It is a cut if the design is infinite."""
        circuit = self._circuit
        self._monitor.meter.add(look_work(circuit))
        links, new = circuit.links(design), circuit.items.at(design)
        if (groups := circuit.groups(links)).any():
            return self._cut(groups == groups[(groups != groups[self._root]).argmax()], 1)
        losses, splitting = self._losses(design)
        if splitting.size:
            others = np.delete(np.arange(len(links.first)), splitting[0])
            return self._cut(circuit.groups(links.at(others)) > 0, 2)
        columns = new.across(self._sigma)
        forms = new.across(columns.T) + np.diag(1 / new.weights)
        sigma = self._sigma - columns @ (np.linalg.pinv(forms) @ columns.T)
        if not losses.size:
            return self._load(self._peak(sigma)[1], None)
        lost = int(losses[self._loss_estimates(sigma, self._scale, links.at(losses)).argmax()])
        link = links.at(np.array([lost]))
        slack = max((1 / link.weights - link.forms(sigma)).item(), _ROUNDING * self._scale)
        column = link.across(sigma)
        return self._load(self._peak(sigma + column * (column.T / slack))[1], lost)

    def objective(self, design: IntArray, cutoff: float, work: float) -> float:
        """The objective of a finite design by new inverses, or a lower bound above `cutoff`.

        Raises `Stopped` if that takes more than `work`, or the monitor says so.
        """
        links, losses = self._circuit.links(design), self._losses(design)[0]
        quota = self._monitor.meter.allow(work)
        self._monitor.meter.add(look_work(self._circuit))
        sigma, scale = self._inverse(links)
        highest = self._peak(sigma)[0]
        if not losses.size:
            return highest
        estimates = self._loss_estimates(sigma, scale, links.at(losses))
        for at in np.argsort(-estimates, kind="stable"):
            if highest >= min(cutoff, estimates[at] * math.sqrt(PROVED)):
                break
            if self._monitor.should_stop() or quota.exceeded:
                raise Stopped
            self._monitor.meter.add(look_work(self._circuit) / 3)
            others = links.at(np.delete(np.arange(len(links.first)), losses[at]))
            highest = max(highest, self._peak(self._inverse(others)[0])[0])
        return highest

    def _inverse(self, links: Links) -> tuple[FloatArray, float]:
        """Σ for a joined network, and its largest entry before it is centred."""
        circuit = self._circuit
        self._monitor.meter.add(costs.inverse(circuit.nodes))
        weights, real = np.zeros((circuit.nodes,) * 2), links.at(links.first != links.second)
        np.add.at(weights, (real.first, real.second), real.weights)
        sigma = pinned_inverse(weights + weights.T, [self._root])
        scale = float(sigma.diagonal().max())
        if not circuit.grounded:
            mean = mean_of(circuit.importance)
            sigma -= mean @ sigma
            sigma -= (sigma @ mean)[:, None]
        return sigma, scale

    def _losses(self, design: IntArray) -> tuple[IntArray, IntArray]:
        """Of a joined design's links that may fail: those on a cycle, and the fatal ones."""
        circuit = self._circuit
        if not circuit.losses:
            return design[:0], design[:0]
        first, second, _ = circuit.links(design)
        may_fail = circuit.at_risk(design) & (first != second)
        cutting, splitting = cutting_links(first, second, (self._root,), circuit.importance > 0)
        return np.flatnonzero(may_fail & ~cutting), np.flatnonzero(may_fail & splitting)

    def _cut(self, inside: BoolArray, needed: int) -> Cut:
        """The trial that `needed` ways lead out of these nodes. A leader is as good as two."""

        def ways(links: Links, may_fail: BoolArray) -> IntArray:
            return np.where(inside[links.first] != inside[links.second], 2 - may_fail, 0)

        circuit = self._circuit
        kept = int(ways(circuit.kept, circuit.kept_may_fail).sum())
        return Cut(ways(circuit.items, circuit.may_fail), needed - kept)

    def _load(self, column: FloatArray | None, lost: int | None) -> Load:
        if column is None:
            return self._total._replace(lost=lost)
        response = self._sigma @ column
        return Load(response, float(column @ response), float(np.abs(column).sum() ** 2), lost)

    @cached_property
    def _total(self) -> Load:
        """The trial with H = Ω^½."""
        importance, response = self._circuit.importance, self._sigma * self._roots
        self._monitor.meter.add(costs.design_product(response.size, len(response)))
        value = float(importance @ self._sigma.diagonal())
        return Load(response @ response.T, value, float(importance.sum()))

    def _peak(self, sigma: FloatArray) -> tuple[float, FloatArray | None]:
        """The criterion for this Σ, and the one column H that gives it; None for the variance."""
        variances = self._circuit.importance * sigma.diagonal()
        if self._circuit.quantity is Quantity.TOTAL_VARIANCE:
            return float(variances.sum()), None
        if self._circuit.quantity is Quantity.ONE_VARIANCE:
            is_worst = np.arange(len(sigma)) == variances.argmax()
            return float(variances.max()), self._roots * is_worst
        values, vectors = self._modes(sigma, 1)
        return float(values[-1]), self._roots * vectors[:, -1]

    def _modes(self, sigma: FloatArray, count: int) -> tuple[FloatArray, FloatArray]:
        """At least `count` of the largest eigenpairs of Ω^½ΣΩ^½, by rising eigenvalue."""
        weighted = sigma * self._roots * self._roots[:, None]
        if len(sigma) > _ALL_MODES_UP_TO:
            start = np.random.default_rng(0).standard_normal(len(sigma))
            try:
                values, vectors = eigsh(weighted, count, which="LA", v0=start, maxiter=30)
                return values, vectors
            except ArpackError:
                self._monitor.meter.add(costs.eigenpairs(len(sigma)))
        return np.linalg.eigh(weighted)

    def _loss_estimates(self, sigma: FloatArray, scale: float, links: Links) -> FloatArray:
        """The criterion after the loss of each link, erring on the high side.

        For convergence it is the root τ of Σᵢ zᵢ²/(τ − θᵢ) = 1/w − ρ, where the modes that are
        not known count as the last that is.
        """
        slacks = 1 / links.weights - links.forms(sigma) - _ROUNDING * scale
        rows = (sigma[links.first] - sigma[links.second]) * self._roots
        rows /= np.sqrt(np.maximum(slacks, _ROUNDING * scale * (slacks <= 0)))[:, None]
        variances, rises = self._circuit.importance * sigma.diagonal(), (rows * rows).sum(axis=1)
        if self._circuit.quantity is Quantity.TOTAL_VARIANCE:
            after = variances.sum() + rises
        elif self._circuit.quantity is Quantity.ONE_VARIANCE:
            after = (rows * rows + variances).max(axis=1)
        else:
            values, vectors = self._modes(sigma, _MODES)
            parts = (rows @ vectors) ** 2
            parts[:, 0] += np.maximum(rises - parts.sum(axis=1), 0)
            low, step = np.zeros(len(rises)), rises + np.finfo(float).tiny ** 0.5
            for _ in range(_BISECTIONS):
                step /= 2
                gaps = (low + step)[:, None] + (values[-1] - values)
                low += step * ((parts / gaps).sum(axis=1) > 1)
            after = values[-1] + low + step
        return np.where(slacks > 0, after, np.inf)
