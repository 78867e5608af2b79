"""What the runs for all amounts share: the ways to find designs, those found, and the proofs."""

import math
from contextlib import suppress
from functools import cached_property

import numpy as np

from engine.links.design import joining
from engine.links.design.circuit import spendable
from engine.links.design.greedy import Greedy
from engine.links.design.inverter import Inverter
from engine.links.design.leader_counts import LeaderCounts
from engine.links.design.loops import HubLoops, hub_loops
from engine.links.design.proofs import Proofs
from engine.links.design.regular import RegularDesigns
from engine.links.design.search import Improver
from engine.links.design.stock import Stock
from engine.model.arrays import IntArray
from engine.model.work.progress import Monitor

LARGE = 400  # nodes, beyond which a design gets no second start, and a target no further amounts
_POOL_A_LINK, _SMALL_POOL = 25, 3_000  # A larger pool is not pruned whole.
_POOL_IF_LARGE = 1 / 3  # of that for each link, on a large network, where growing does as well
_LEADER_RANGE = 12  # The most leaders that the amount buys, over the fewest that are tried.
_OVERSHOOT = 1.3  # times the amount: how far a design grows before it is pruned


class Workshop:
    """Makes first designs for one stock, and holds the `greedy`, `search` and `proofs` for them."""

    def __init__(self, stock: Stock, monitor: Monitor) -> None:
        self.stock, self.circuit, self.monitor = stock, stock.circuit, monitor
        self._seed = stock.brief.problem.settings.seed
        rng = np.random.default_rng(self._seed)
        inverter = Inverter(self.circuit, monitor)
        self.greedy = Greedy(inverter, rng)
        self.proofs = Proofs(stock, inverter, rng)
        self.search = Improver(stock, inverter, self.greedy, self.proofs, rng)
        self._total = self.circuit.cost(self.circuit.pool)
        self._known: dict[float, IntArray] = {}

    @property
    def is_large(self) -> bool:
        return self.circuit.nodes > LARGE

    def remember(self, design: IntArray) -> None:
        """Keep a design as a start for amounts near its cost."""
        if self.stock.objective(design) < math.inf:
            known = self._known.setdefault(cost := self.circuit.cost(design), design)
            self._known[cost] = min(known, design, key=self.stock.objective)

    def skeleton(self, order: IntArray | None = None) -> IntArray:
        """Few items with a finite objective: first in `order`, or strongest for their price."""
        if order is None:
            order = np.argsort(self.circuit.prices / self.circuit.items.weights, kind="stable")
        return joining.skeleton(self.circuit, order)

    def first(self, amount: float) -> IntArray:
        """A design to prune toward the amount: the whole pool, or if that is large a grown one."""
        circuit = self.circuit
        most = _POOL_A_LINK * amount / float(np.median(circuit.prices))
        if circuit.size <= (_POOL_IF_LARGE * most if self.is_large else max(most, _SMALL_POOL)):
            return circuit.pool
        return self.greedy.grown(self.skeleton(), _OVERSHOOT * amount)

    def fitted(self, amount: float, start: IntArray | None = None) -> IntArray:
        """A quick design for the amount. It costs more only if no cheaper finite one is found."""
        circuit = self.circuit
        if self._total <= spendable(amount):
            return circuit.pool
        design = self._pruned(amount, start)
        if self.loops is None or not circuit.affords(loops := self.loops.within(amount), amount):
            return design
        found = [design] * circuit.affords(design, amount) + [self.filled(loops, amount)]
        found += [] if (even := self.regular(amount)) is None else [self.filled(even, amount)]
        with self.monitor.finishing():  # A stop must still leave a design.
            return min(found, key=self.stock.objective)

    @cached_property
    def loops(self) -> HubLoops | None:
        """The designs of loops through a hub, if the stock has any."""
        return None if self.stock.is_moot else hub_loops(self.circuit)

    def regular(self, amount: float) -> IntArray | None:
        """The regular design of the highest degree within the amount, if there are `loops`."""
        if self.monitor.cancelled or self._regular is None:
            return None
        return self._regular.within(amount)

    @cached_property
    def _regular(self) -> RegularDesigns | None:
        loops = self.loops
        return None if loops is None else RegularDesigns(self.circuit, loops.ring, self._seed)

    def _pruned(self, amount: float, start: IntArray | None) -> IntArray:
        """Greedy's design from the start, or else from the known design of the nearest cost."""
        circuit, design = self.circuit, self.circuit.pool
        if not self.stock.is_moot:
            with suppress(np.linalg.LinAlgError):
                near = min(self._known, key=lambda cost: abs(cost - amount), default=None)
                if start is None:
                    start = self._first_fitted(amount) if near is None else self._known[near]
                design = self.greedy.fitted(start, amount)
        if circuit.affords(design, amount):
            return design
        # Greedy has ended at dear items that it cannot do without, so bring in the cheapest.
        cheapest = joining.cheapest(circuit)
        if circuit.affords(cheapest, amount) and not self.stock.is_moot:
            with suppress(np.linalg.LinAlgError):
                return self.filled(self._pruned_to(cheapest, design, amount), amount)
        return min(cheapest, design, key=circuit.cost)

    def filled(self, design: IntArray, amount: float) -> IntArray:
        """The design with more items, until the amount pays for no more."""
        if not self.stock.is_moot:
            with suppress(np.linalg.LinAlgError):
                return self.greedy.grown(design, amount)
        others = self.circuit.others(design)
        return np.union1d(
            design, others[: 0 if self.stock.by_cost else round(amount) - len(design)]
        )

    def leader_counts(self, design: IntArray) -> LeaderCounts | None:
        """The design with fewer leaders, or None if it has no bought ones to choose among."""
        if (~self.circuit.may_fail[design]).sum() < 2 or not self.circuit.may_fail[design].any():
            return None
        return LeaderCounts(self.circuit, self.greedy, design, self.monitor)

    def leaders_of(self, design: IntArray) -> IntArray:
        return design[~self.circuit.may_fail[design]]

    def _first_fitted(self, amount: float) -> IntArray:
        """The `first` design or, if leaders are bought, the best of its prunings to the amount."""
        circuit, design = self.circuit, self.first(amount)
        if (counts := self.leader_counts(design)) is None:
            return design
        most = counts.first(lambda each: circuit.cost(self.leaders_of(each)) > amount)
        return counts.best(
            most / _LEADER_RANGE,
            most,
            lambda each: self.greedy.pruned(each, amount, self.leaders_of(each)),
            lambda each: (max(circuit.cost(each), amount), self.search.intact(each)),
        )

    def _pruned_to(self, cheapest: IntArray, design: IntArray, amount: float) -> IntArray:
        """The design with the `cheapest` one, pruned with as few of those fixed as will do."""
        both, circuit = np.union1d(design, cheapest), self.circuit
        by_price = cheapest[np.argsort(circuit.prices[cheapest], kind="stable")]
        for share in (0.5, 0.8, 0.95):
            pruned = self.greedy.pruned(both, amount, by_price[: int(share * len(by_price))])
            if circuit.affords(pruned, amount):
                return pruned
        return cheapest
