"""What the runs for all amounts share: the ways to find designs, those found, and the proofs."""

import math
from collections.abc import Iterator
from contextlib import suppress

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
from engine.model.choice import is_no_higher
from engine.model.errors import Stopped
from engine.model.work import quotas
from engine.model.work.progress import Monitor

LARGE = 400  # nodes, beyond which a design gets no second start, and a target no further amounts
_POOL_A_LINK, _SMALL_POOL = 25, 3_000  # A larger pool is not pruned whole.
_OVERSHOOT = 1.3  # times the amount: how far a design grows before it is pruned
_EXCHANGED = 0.12  # of the amount, in one batch
_STAND_INS = 4  # before each batch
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
        self._total = self.circuit.cost(self.circuit.pool)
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
        if self._total <= limit:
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
        others = self.circuit.others(design)
        return np.union1d(
            design, others[: 0 if self.stock.by_cost else round(amount) - len(design)]
        )

    def improved(
        self, design: IntArray, amount: float, effort: float, enough: float = 0
    ) -> IntArray:
        """The best design within the amount that a search from this one finds, or else this one.

        The search spends this share of the usual work, and ends at an objective of `enough`.
        """
        limit = amount * (1 + SUM_ROUNDING)
        best = design if self.circuit.cost(design) <= limit else None
        with suppress(np.linalg.LinAlgError, Stopped):
            found = self.annealed(design, Goal(amount), effort)
            for each in (
                found if self.can_anneal(design) else self._exchanged(design, amount, effort)
            ):
                if self.circuit.cost(each) <= limit:
                    best = each if best is None else min(best, each, key=self.rough)
                    if is_no_higher(self.rough(best), enough):
                        break
        return design if best is None else best

    def _exchanged(self, design: IntArray, amount: float, effort: float) -> Iterator[IntArray]:
        """Designs from adding a batch of items and pruning again, with ever smaller batches."""
        quota = self.monitor.meter.allow(self.monitor.work_for(effort * self.large_work))
        has_spare = bool(self.circuit.losses)
        more, guards = _EXCHANGED * amount, design[:0]
        while more > self.circuit.prices.min() and not (
            quota.exceeded or self.monitor.should_stop()
        ):
            # Greedy scores no loss. So the worst ones get a stand-in first, which it must keep.
            for _ in range(min(_STAND_INS, 1 + len(design) // 50) * has_spare):
                if (lost := self.stock.worst_item(design)) is None or quota.exceeded:
                    break
                guards = np.union1d(guards, np.append(self.greedy.stand_in(design, lost), lost))
                design = np.union1d(design, guards)
            yield (design := self.greedy.exchanged(design, amount, more, guards))
            more /= 1.3

    def annealed(self, design: IntArray, goal: Goal, effort: float) -> Iterator[IntArray]:
        """Designs that meet the goal, from annealing with this share of the usual work."""
        circuit, monitor = self.circuit, self.monitor
        annealing = Annealing(
            self._inverter, self.proofs.shares, self.rough, self._hot_spot, self._rng
        )
        with suppress(np.linalg.LinAlgError):
            if annealing.fits_whole(design):
                yield from annealing.whole(
                    design, goal, monitor.work_for(effort * quotas.DESIGN_ANNEALING)
                )
            elif circuit.cost(design) <= goal.amount * (1 + SUM_ROUNDING):
                work = monitor.work_for(effort * (quotas.DESIGN_ANNEALING + self.large_work))
                for found in annealing.by_regions(design, goal, work):
                    yield found if goal.level else self.greedy.pruned(found, goal.amount)

    def _hot_spot(self, design: IntArray) -> int:
        """A node near which the objective is decided: at the worst loss, or else the worst node."""
        stock, circuit = self.stock, self.circuit
        if not circuit.losses:
            variances = self._inverter.of(design, solves=_ROUGH_SOLVES).variances
            return int((circuit.importance * variances).argmax())
        scored, links = stock.score(purchase := stock.purchase(design)), stock.problem(purchase)[1]
        nodes = [] if scored.worst is None else [end[scored.worst] for end in links[:2]]
        places = np.flatnonzero(
            np.isin(stock.nodes, [*nodes, -1 if scored.binding is None else scored.binding])
        )
        return int(self._rng.choice(places)) if places.size else 0

    def can_anneal(self, design: IntArray) -> bool:
        """Whether the design can be factored quickly enough for annealing."""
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
