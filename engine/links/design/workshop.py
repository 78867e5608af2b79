"""What the runs for all amounts share: the ways to find designs, those found, and the proofs."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from engine.links.design import joining
from engine.links.design.annealing import Annealing
from engine.links.design.greedy import Greedy
from engine.links.design.inverter import Inverter
from engine.links.design.proofs import Proofs
from engine.links.design.stock import Stock
from engine.links.design.window import Goal
from engine.model.allowance.budget import SUM_ROUNDING
from engine.model.arrays import IntArray
from engine.model.work import quotas
from engine.model.work.progress import Monitor

LARGE = 400  # nodes, beyond which batches of exchanges gain more than single ones
_POOL_A_LINK, _SMALL_POOL = 25, 3_000  # A larger pool is not pruned whole.
_OVERSHOOT = 1.3  # times the amount: how far a design grows before it is pruned
_EXCHANGED = 0.12  # of the amount, in one batch
_IDLE_BATCHES = 6
_EXACT_UP_TO, _ROUGH_SOLVES = 100, 20  # On up to so many nodes an exact score is as quick.
_MOST_FOR_REGIONS = 200_000  # nodes; on more, the columns of one region take too much memory


class Workshop:
    """Finds designs for one stock."""

    def __init__(self, stock: Stock, monitor: Monitor) -> None:
        self.stock, self.circuit, self.monitor = stock, stock.circuit, monitor
        self._rng = np.random.default_rng(stock.brief.problem.settings.seed)
        self._inverter = Inverter(self.circuit, monitor)
        self.greedy = Greedy(self._inverter, self._rng)
        self.proofs = Proofs(stock, self._inverter, self._rng)
        self._known: dict[float, IntArray] = {}
        self._rough: dict[bytes, float] = {}

    @property
    def is_large(self) -> bool:
        return self.circuit.nodes > LARGE

    @property
    def large_work(self) -> float:
        """What the search may spend beyond that of a small network."""
        return min(quotas.DESIGN_SEARCH_A_NODE * self.circuit.nodes, quotas.MOST_DESIGN_SEARCH)

    def rough(self, design: IntArray) -> float:
        """A joined design's objective, for comparing it with others: quicker, but not to report."""
        if self.circuit.losses or self.circuit.nodes <= _EXACT_UP_TO:
            return self.stock.objective(design)
        if (key := design.tobytes()) not in self._rough:
            self._rough[key] = self._inverter.of(design, solves=_ROUGH_SOLVES).objective()
        return self._rough[key]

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
        count = amount / float(np.median(circuit.prices))
        if circuit.size <= _POOL_A_LINK * count or (
            circuit.size <= _SMALL_POOL and not self.is_large
        ):
            return circuit.pool
        return self.greedy.grown(self.skeleton(), _OVERSHOOT * amount)

    def fitted(self, amount: float) -> IntArray:
        """A quick design for the amount. It costs more only if no cheaper finite one is found."""
        circuit, limit = self.circuit, amount * (1 + SUM_ROUNDING)
        if circuit.cost(circuit.pool) <= limit:
            return circuit.pool
        design = circuit.pool
        if not self.stock.is_moot:
            with suppress(np.linalg.LinAlgError):
                near = min(self._known, key=lambda cost: abs(cost - amount), default=None)
                start = self.first(amount) if near is None else self._known[near]
                design = self.greedy.fitted(start, amount)
        if circuit.cost(design) <= limit:
            return design
        # Greedy has ended at dear items that it cannot do without, so bring in the cheapest.
        cheapest = joining.cheapest(circuit)
        if circuit.cost(cheapest) <= limit and not self.stock.is_moot:
            with suppress(np.linalg.LinAlgError):
                return self.filled(self._pruned_to(cheapest, design, amount), amount)
        return min(cheapest, design, key=circuit.cost)

    def filled(self, design: IntArray, amount: float) -> IntArray:
        """The design with more items, until the amount pays for no more."""
        if not self.stock.is_moot:
            with suppress(np.linalg.LinAlgError):
                return self.greedy.grown(design, amount)
        others = np.setdiff1d(self.circuit.pool, design)
        return np.union1d(
            design, others[: 0 if self.stock.by_cost else round(amount) - len(design)]
        )

    def exchanged(self, design: IntArray, amount: float, work: float) -> IntArray:
        """The best design found by adding a batch of items and pruning again, time after time."""
        quota, best, idle, share = self.monitor.meter.allow(work), design, 0, _EXCHANGED
        objective = self.rough
        with suppress(np.linalg.LinAlgError):
            while idle < _IDLE_BATCHES and not (quota.exceeded or self.monitor.should_stop()):
                more = max(share * amount, 2 * float(np.median(self.circuit.prices)))
                design = self.greedy.exchanged(design, amount, more)
                if self.circuit.cost(design) > amount * (1 + SUM_ROUNDING):
                    design, idle, share = best, idle + 1, share / 2
                elif objective(design) < objective(best):
                    best, idle = design, 0
                else:
                    idle, share = idle + 1, share / 1.5
        return best

    def annealed(self, design: IntArray, goal: Goal, effort: float) -> Iterator[IntArray]:
        """Designs that meet the goal, from annealing with this share of the usual work."""
        circuit, monitor = self.circuit, self.monitor
        annealing = Annealing(self._inverter, self.proofs.shares, self.rough, self._rng)
        with suppress(np.linalg.LinAlgError):
            if annealing.fits_whole(design):
                yield from annealing.whole(
                    design, goal, monitor.work_for(effort * quotas.DESIGN_ANNEALING)
                )
            elif self.has_regions(design) and circuit.cost(design) <= goal.amount * (
                1 + SUM_ROUNDING
            ):
                work = monitor.work_for(effort * (quotas.DESIGN_ANNEALING + self.large_work))
                fit = partial(self.greedy.fitted, amount=goal.amount)
                yield from annealing.by_regions(design, goal, work, fit)

    def has_regions(self, design: IntArray) -> bool:
        """Whether the design can be factored quickly enough to anneal it region by region."""
        return self.circuit.nodes <= _MOST_FOR_REGIONS and self._inverter.has_sparse_factor(design)

    def _pruned_to(self, cheapest: IntArray, design: IntArray, amount: float) -> IntArray:
        """The design with the `cheapest` one, pruned with as few of those fixed as will do."""
        both, circuit = np.union1d(design, cheapest), self.circuit
        by_price = cheapest[np.argsort(circuit.prices[cheapest], kind="stable")]
        for share in (0.5, 0.8, 0.95):
            pruned = self.greedy.pruned(both, amount, by_price[: int(share * len(by_price))])
            if circuit.cost(pruned) <= amount * (1 + SUM_ROUNDING):
                return pruned
        return cheapest
