"""Improves a design: by annealing if it has a sparse factor, or else by batches of exchanges."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from engine.links.design.annealing import Annealing
from engine.links.design.greedy import Greedy
from engine.links.design.inverter import Inverter
from engine.links.design.proofs import Proofs
from engine.links.design.recent import Recent
from engine.links.design.stock import Stock
from engine.links.design.window import Aim
from engine.model.allowance.budget import SUM_ROUNDING
from engine.model.arrays import IntArray
from engine.model.choice import is_no_higher
from engine.model.errors import Stopped
from engine.model.work import quotas

_EXCHANGED = 0.12  # of the amount, in one batch
_STAND_INS = 4  # before each batch
_EXACT_UP_TO, _ROUGH_SOLVES = 100, 20  # On up to so many nodes an exact score is as quick.
_MOST_FOR_REGIONS = 200_000  # nodes; on more, the columns of one region take too much memory


class Improver:
    """The search for one stock. It tries first the items to which `proofs` gives high shares."""

    def __init__(
        self,
        stock: Stock,
        inverter: Inverter,
        greedy: Greedy,
        proofs: Proofs,
        rng: np.random.Generator,
    ) -> None:
        self._stock, self._inverter, self._greedy, self._proofs = stock, inverter, greedy, proofs
        self._circuit, self._monitor, self._rng = stock.circuit, inverter.monitor, rng
        self._rough = Recent[float](16)
        more = min(quotas.DESIGN_SEARCH_A_NODE * stock.circuit.nodes, quotas.MOST_DESIGN_SEARCH)
        self._work = quotas.DESIGN_ANNEALING + more  # for a design that is not annealed whole

    def rough(self, design: IntArray) -> float:
        """A joined design's objective, for comparing it with others: quicker, but not to report."""
        if self._circuit.losses or self._circuit.nodes <= _EXACT_UP_TO:
            return self._stock.objective(design)
        return self._rough.get(
            design.tobytes(), lambda: self._inverter.of(design, solves=_ROUGH_SOLVES).objective()
        )

    def improved(
        self, design: IntArray, amount: float, effort: float, enough: float = 0
    ) -> IntArray:
        """The best design within the amount that a search from this one finds, or else this one.

        The search spends this share of the usual work, and ends at an objective of `enough`.
        """
        limit = amount * (1 + SUM_ROUNDING)
        best = design if self._circuit.cost(design) <= limit else None
        with suppress(np.linalg.LinAlgError, Stopped):
            found = self.annealed(design, Aim(amount), effort)
            if not self.can_anneal(design):
                found = self._exchanged(design, amount, effort)
            for each in found:
                if self._circuit.cost(each) <= limit:
                    best = each if best is None else min(best, each, key=self.rough)
                    if is_no_higher(self.rough(best), enough):
                        break
        return design if best is None else best

    def _exchanged(self, design: IntArray, amount: float, effort: float) -> Iterator[IntArray]:
        """Designs from adding a batch of items and pruning again, with ever smaller batches."""
        quota = self._monitor.meter.allow(self._monitor.work_for(effort * self._work / 2))
        has_spare = bool(self._circuit.losses)
        more, guards = _EXCHANGED * amount, design[:0]
        cheapest = self._circuit.prices.min()
        while more > cheapest and not (quota.exceeded or self._monitor.should_stop()):
            # Greedy scores no loss. So the worst ones get a stand-in first, which it must keep.
            for _ in range(min(_STAND_INS, 1 + len(design) // 50) * has_spare):
                if (lost := self._stock.worst_item(design)) is None or quota.exceeded:
                    break
                guards = np.union1d(guards, np.append(self._greedy.stand_in(design, lost), lost))
                design = np.union1d(design, guards)
            yield (design := self._greedy.exchanged(design, amount, more, guards))
            more /= 1.3

    def annealed(self, design: IntArray, goal: Aim, effort: float) -> Iterator[IntArray]:
        """Designs that meet the goal, from annealing with this share of the usual work."""
        circuit, monitor = self._circuit, self._monitor
        annealing = Annealing(
            self._inverter, self._proofs.shares, self.rough, self._hot_spot, self._rng
        )
        with suppress(np.linalg.LinAlgError):
            if annealing.fits_whole(design):
                yield from annealing.whole(
                    design, goal, monitor.work_for(effort * quotas.DESIGN_ANNEALING)
                )
            elif circuit.cost(design) <= goal.amount * (1 + SUM_ROUNDING):
                work = monitor.work_for(effort * self._work)
                for found in annealing.by_regions(design, goal, work):
                    yield found if goal.level else self._greedy.pruned(found, goal.amount)

    def _hot_spot(self, design: IntArray) -> int:
        """A node near which the objective is decided: at the worst loss, or else the worst node."""
        stock, circuit = self._stock, self._circuit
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
        return self._circuit.nodes <= _MOST_FOR_REGIONS and self._inverter.has_sparse_factor(design)
