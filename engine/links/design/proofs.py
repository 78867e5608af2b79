"""All that is proved of one circuit: for any amount, a value that no design goes below."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from engine.links.best_links import INTERLACING, RELAXATION
from engine.links.candidates import Listed
from engine.links.covariance import covariance_of
from engine.links.design.certificate import EnergyBound, from_degrees
from engine.links.design.inverter import Inverter
from engine.links.design.joining import least_cost
from engine.links.design.relaxation import STAGE, Relaxation
from engine.links.design.stock import Stock
from engine.links.plan import BOUNDS, LinkRun, most_links
from engine.links.problem import LinkProblem
from engine.links.proof.modes import slow_modes
from engine.links.task import LinkTask
from engine.model.allowance.budget import SUM_ROUNDING
from engine.model.arrays import FloatArray, IntArray
from engine.model.criteria import Quantity
from engine.model.errors import Stopped
from engine.model.wording import counted
from engine.model.work import costs, quotas
from engine.plans.plan import run

_MOST_MODES = 24  # With more links, the relaxation is the stronger bound on convergence.
_FEW_LINKS = 0.25  # for each node. With more, the slow modes that interlacing counts are all gone.


class Proofs:
    """Collects bounds. One that holds for an amount holds for every smaller one.

    Attributes:
        least: No design that costs less has a finite objective.
    """

    def __init__(self, stock: Stock, inverter: Inverter, rng: np.random.Generator) -> None:
        self._stock, self._monitor, self._rng = stock, inverter.monitor, rng
        self._circuit, self.least = stock.circuit, least_cost(stock.circuit)
        self._relaxation = Relaxation(inverter, rng)
        self._energies: list[EnergyBound] = []
        self._values: list[tuple[float, float, str]] = []
        self._first_work, self._spends = 0.0, np.sort(stock.circuit.prices).cumsum()

    @property
    def shares(self) -> FloatArray:
        """Each item's share in the last relaxation."""
        return self._relaxation.shares

    def at(self, amount: float) -> tuple[float, str]:
        """The highest bound for this amount, and the name of its method."""
        if amount * (1 + 2 * SUM_ROUNDING) < self.least:
            return math.inf, RELAXATION
        bounds = [(bound.at(self._circuit, amount), RELAXATION) for bound in self._energies]
        bounds += [(value, name) for most, value, name in self._values if amount <= most]
        return max(bounds, key=lambda each: each[0], default=(0.0, RELAXATION))

    def note(self, amount: float, value: float, name: str) -> None:
        """Record that no design within the amount is below `value`."""
        self._values.append((amount, value, name))

    def relax(self, amount: float, effort: float) -> None:
        """Add the relaxation's bound. After the first, only one that costs little is added."""
        if self._stock.is_moot or not self._circuit.size or self._circuit.unlisted == math.inf:
            return
        # For a few of all the pairs of a large network, the bounds on J are stronger and quicker.
        is_plain = self._stock.brief.times == 1 and self._circuit.quantity is not Quantity.TIME
        if self._stock.is_sample and is_plain and self._few_links(amount):
            return
        if self._first_work > quotas.DESIGN_FURTHER_PROOF:
            return
        first = not self._energies
        self._relax(self._relaxation, amount, 1.0 if first else effort, first or effort == 1)

    def add_special(self, amount: float, design: IntArray) -> None:
        """Add the bounds that suit only some problems. `design` is the best within the amount."""
        if self._stock.is_moot:
            return
        with suppress(Stopped, np.linalg.LinAlgError):
            self._interlace(amount)
            if self._circuit.losses and self._first_work <= quotas.DESIGN_FURTHER_PROOF:
                self._relax_after_loss(amount, design)

    def _relax(self, relaxation: Relaxation, amount: float, effort: float, closely: bool) -> None:
        monitor, circuit = self._monitor, self._circuit
        usual = quotas.DESIGN_RELAXATION + quotas.DESIGN_RELAXATION_A_NODE * circuit.nodes
        work = effort * min(usual, quotas.MOST_DESIGN_RELAXATION)
        with monitor.share(0.5), suppress(np.linalg.LinAlgError):
            relaxation.descend(amount, monitor.work_for(work), closely)
        spent = monitor.meter.allow(math.inf)
        bound = relaxation.proof(min(quotas.DESIGN_PROOF, max(monitor.remaining, 0.05)))
        plain = from_degrees(circuit, relaxation.shares)  # for a proof that was cut short
        found = [plain] if bound is None else [bound, plain]
        self._energies.append(max(found, key=lambda each: each.at(circuit, amount)))
        self._first_work = self._first_work or spent.spent + costs.design_ranking(circuit.size)

    def _relax_after_loss(self, amount: float, design: IntArray) -> None:
        """If the link whose loss hurts this design most is a kept one, relax again without it."""
        circuit, lost = self._circuit, self._stock.score(self._stock.purchase(design)).worst
        if lost is None or lost >= circuit.kept_may_fail.sum():
            return
        weights = circuit.kept.weights.copy()
        weights[lost] = 0
        without = replace(circuit.intact, kept=circuit.kept._replace(weights=weights))
        relaxation = Relaxation(Inverter(without, self._monitor), self._rng)
        relaxation.descend(amount, quotas.DESIGN_RELAXATION / 2, closely=True)
        if (bound := relaxation.proof(quotas.DESIGN_FURTHER_PROOF)) is not None:
            self.note(amount, bound.at(without, amount), RELAXATION)

    def _few_links(self, amount: float) -> int:
        """The most links that the amount buys, if they are few and the network is joined, or 0."""
        circuit, problem = self._circuit, self._stock.brief.problem
        count = int(self._spends.searchsorted(amount * (1 + 2 * SUM_ROUNDING), "right"))
        is_few = count <= min(most_links(problem), _FEW_LINKS * problem.nodes)
        return count if is_few and circuit.may_fail.all() and not problem.joins else 0

    def _interlace(self, amount: float) -> None:
        """Add the bounds that hold for a number of links, where that is few."""
        stock, circuit, spends = self._stock, self._circuit, self._spends
        if not (count := self._few_links(amount)):
            return
        problem = stock.problem(stock.purchase(circuit.pool[:0]))[0]
        if circuit.quantity is Quantity.TIME:
            bounds, name = self._slow_modes(problem, count), INTERLACING
        else:
            bounds, name = self._bounds_on_j(problem, count)
        for links, value in enumerate(bounds[1 : count + 1].tolist(), 1):
            most = amount if links == count else spends[links] * (1 - 4 * SUM_ROUNDING)
            self.note(float(most), value, name)

    def _slow_modes(self, problem: LinkProblem, count: int) -> FloatArray:
        """Bounds on 1/λ for 0, 1, 2, … links, each of which removes at most one slow mode."""
        if count > _MOST_MODES or (sigma := covariance_of(problem, self._monitor)).error:
            return np.zeros(0)
        watched = sigma.watched(partial(self._monitor.checkpoint, STAGE, 0))
        modes = slow_modes(watched, count + 8)
        return modes.values - modes.rounding

    def _bounds_on_j(self, problem: LinkProblem, count: int) -> tuple[FloatArray, str]:
        """The bounds of `links/proof` for 0, 1, 2, … links, and the name of their method.

        The worst node is no better than the mean, which helps where the items are only a sample.
        """
        stock, circuit, candidates = self._stock, self._circuit, self._stock.brief.candidates
        is_worst = circuit.quantity is Quantity.ONE_VARIANCE
        if stock.brief.times > 1 if stock.is_sample else is_worst:
            return np.zeros(0), INTERLACING
        if not stock.is_sample:
            paid = stock.purchase(circuit.pool).candidates[-circuit.size :]
            candidates = Listed(candidates.take(paid))
        solving = LinkRun(LinkTask(problem, candidates, count, self._monitor))
        with self._monitor.part(f"any {counted(count, 'link')}"):
            run(BOUNDS, solving, solving.best)
        share = 1 / np.count_nonzero(circuit.importance) if is_worst else 1
        return solving.best.bounds * share * (not solving.task.sigma.error), solving.best.bound_name
