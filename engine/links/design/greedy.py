"""Fits a design to an amount: drops the items missed least for their price, or adds the best."""

import math

import numpy as np

from engine.links.design.circuit import Circuit, spendable
from engine.links.design.dropping import droppable
from engine.links.design.emphasis import Emphasis
from engine.links.design.energies import energies, quick_energies
from engine.links.design.inverse import PROBES, Inverse
from engine.links.design.inverter import Inverter
from engine.links.design.restoring import restored
from engine.model.arrays import BoolArray, FloatArray, IntArray, highest
from engine.model.criteria import Quantity
from engine.model.work import costs

_STEP = 0.12  # One round drops or adds about this share of what is left to do.
_LEAST_STEP = 0.004  # of the design's cost, so that a large one takes few rounds
_SLOW_ROUND = 0.25  # Where scoring is more work than this, the steps are longer.
_WEAKENED, _LOSSES_A_STAND_IN = 0.02, 3
_CHOICE = 20  # times as many items as a batch takes are looked at for it
_LEAST_SLACK = 1e-12


class Greedy:
    """Changes designs in rounds. Each round scores all the items once, and then takes a batch.

    The score is the change in tr HᵀΣH, with H from `Emphasis`. With a spare, no item is dropped
    that would leave a bridge. Only for the worst node does the score see the losses.
    """

    def __init__(self, inverter: Inverter, rng: np.random.Generator) -> None:
        self._inverter, self._rng, self._monitor = inverter, rng, inverter.monitor
        self._circuit = inverter.circuit
        self._emphasis = Emphasis(self._circuit, rng)

    def fitted(self, design: IntArray, amount: float) -> IntArray:
        """The design, pruned or filled to the amount. It stays above it if no item can go."""
        return self.grown(self.pruned(design, amount), amount)

    def pruned(self, design: IntArray, amount: float, fixed: IntArray | None = None) -> IntArray:
        return np.setdiff1d(design, self.drops(design, amount, fixed))

    def thinned(self, design: IntArray, level: float) -> IntArray:
        """The design without all that can go while the `exposure` of no node exceeds the level."""
        return np.setdiff1d(design, self.drops(design, 0.0, level=level))

    def exchanged(self, design: IntArray, amount: float, more: float) -> IntArray:
        """The design after `more` is spent on it, and it is fitted to the amount again."""
        design = self.grown(design, amount + more, 0.6)
        return self.grown(np.setdiff1d(design, self.drops(design, amount, step=0.4)), amount, 1)

    def stand_ins(self, design: IntArray, lost: IntArray) -> IntArray:
        """A few items that help most if these links of `circuit.links(design)` are very weak."""
        circuit, others = self._circuit, self._circuit.others(design)
        if not others.size:
            return others
        links = circuit.links(design)
        links.weights[lost] *= _WEAKENED
        inverse, no_more = self._inverter.of_links(design, links), np.zeros_like(links.first, bool)
        gains = self._falls(inverse, no_more, others) / circuit.prices[others]
        count = math.ceil(len(lost) / _LOSSES_A_STAND_IN)
        return self._apart(others[highest(gains, _CHOICE * count)], math.inf)[:count]

    def drops(
        self,
        design: IntArray,
        amount: float,
        fixed: IntArray | None = None,
        step: float = _STEP,
        circuit: Circuit | None = None,
        level: float | None = None,
    ) -> IntArray:
        """The items to drop, first to last, until the rest cost no more than `amount`.

        The `fixed` items stay. `circuit` stands in for the usual one, to say what may be lost.
        With a `level` for the worst node, what each batch cannot do without comes back and stays.
        """
        circuit, start = circuit or self._circuit, self._circuit.cost(design)
        needed, dropped = np.zeros(circuit.size, dtype=np.bool_), [design[:0]]
        needed[design[:0] if fixed is None else fixed] = True
        least = _LEAST_STEP
        missed, tree = np.zeros(circuit.size), circuit.nodes - 1 - len(circuit.kept.weights)
        while (excess := (cost := circuit.cost(design)) - spendable(amount)) > 0:
            if not (free := np.flatnonzero(~needed[design])).size:
                break
            late = self._monitor.should_stop("Dropping links", (start - cost) / (start - amount))
            if late and level:
                break
            if not late and (dropped[-1].size or len(dropped) == 1):
                scoring = self._monitor.meter.allow(math.inf)
                missed[design] = self._rises(design, level) / circuit.prices[design]
                if scoring.spent > _SLOW_ROUND:
                    step, least = max(step, 2 * _STEP), 4 * _LEAST_STEP
            elif not missed.any():
                missed = circuit.items.weights / circuit.prices
            left = min(excess, cost * (1 - tree / len(design)))
            saving = excess if late else min(max(step * left, least * cost), excess)
            order = free[np.argsort(missed[design[free]], kind="stable")]
            if not late:  # If the cheap ones share nodes, the dear ones must not go in their place.
                order = order[: 4 * circuit.prices[design[order]].cumsum().searchsorted(saving) + 8]
            gone = droppable(circuit, design, order, saving, 1 if late else 2 * step, needed)
            self._monitor.meter.add(costs.design_drops(len(design), len(gone), circuit.nodes))
            if level and gone.size:
                needed[restored(self._inverter, np.setdiff1d(design, gone), gone, level)] = True
                gone = gone[~needed[gone]]
            design = np.setdiff1d(design, gone, assume_unique=True)
            dropped.append(gone)
        return np.concatenate(dropped)

    def grown(self, design: IntArray, amount: float, step: float = 2 * _STEP) -> IntArray:
        """The design with the best further items, until the amount pays for no more."""
        circuit, start = self._circuit, self._circuit.cost(design)
        prices, limit = circuit.prices, spendable(amount)
        cheapest = float(prices.min(initial=math.inf))
        while True:
            room = limit - (cost := circuit.cost(design))
            others = circuit.others(design)
            if not (others := others[prices[others] <= room]).size:
                return design
            late = self._monitor.should_stop("Adding links", (cost - start) / (limit - start))
            gains = circuit.items.weights[others]
            if not late:
                gains = self._falls(self._inverter.of(design), circuit.at_risk(design), others)
            order = others[
                highest(gains / prices[others], _CHOICE * min(room / cheapest, len(others)))
            ]
            # While the design is small, each item changes much, and so the batches are small.
            spend = room if late else min(max(step * min(room, cost), _LEAST_STEP * cost), room)
            order = order if late else self._apart(order, spend)
            fitting = max(prices[order].cumsum().searchsorted(spend, "right"), 1)
            design = np.union1d(design, order[:fitting])

    def _apart(self, order: IntArray, spend: float) -> IntArray:
        """The first items of `order`, without those that follow another at one of their nodes.

        Items at one node do much the same, so that their gains do not add up.
        """
        circuit = self._circuit
        order = order[: _CHOICE * circuit.prices[order].cumsum().searchsorted(spend) + 1]
        firsts, places = circuit.firsts_at_ends(order), np.arange(len(order))
        leads = (firsts == places).any(axis=0) & (firsts >= places // 2).all(axis=0)
        return np.asarray(order[leads])

    def _rises(self, design: IntArray, level: float | None) -> FloatArray:
        """About how far the objective rises without each item of the design."""
        inverse, links = self._inverter.of(design), self._circuit.items.at(design)
        # A factor gives resistances more slowly than probes do, but the worst node needs them too.
        is_at_hand = inverse.matrix is not None or self._circuit.quantity is Quantity.ONE_VARIANCE
        if is_at_hand and (resistances := inverse.resistances) is not None:
            slack = 1 - links.weights * resistances[len(resistances) - len(design) :]
        else:  # What the nodes' errors leave unexplained is found to a fifth, however small it is.
            signs, errors = inverse.random_flows(self._rng)
            explained = np.sqrt(links.weights)[:, None] * (
                errors[links.first] - errors[links.second]
            )
            slack = ((signs[len(signs) - len(design) :] - explained) ** 2).mean(axis=1)
        responses = self._emphasis.responses(inverse, self._circuit.at_risk(design), level)
        loads = quick_energies(links, responses, inverse.meter)
        return np.asarray(links.weights * loads / np.maximum(slack, _LEAST_SLACK))

    def _falls(self, inverse: Inverse, at_risk: BoolArray, others: IntArray) -> FloatArray:
        """About how far the objective falls with each of the `others`."""
        links = self._circuit.items.at(others)
        if inverse.matrix is not None:
            resistances = np.maximum(links.forms(inverse.matrix), 0)
        else:
            errors = inverse.random_flows(self._rng)[1]
            resistances = energies(links, errors, inverse.meter) / PROBES
        inverse.meter.add(costs.design_ranking(self._circuit.size))
        loads = quick_energies(links, self._emphasis.responses(inverse, at_risk), inverse.meter)
        return np.asarray(loads / (1 / links.weights + resistances))
