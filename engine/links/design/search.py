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
from engine.model.arrays import IntArray
from engine.model.choice import is_no_higher
from engine.model.errors import Stopped
from engine.model.work import quotas

_EXCHANGED = 0.12  # of the amount, in one batch
_GUARD_ROUNDS, _LINKS_A_LOSS = 40, 60  # A round guards against one loss for so many links.
_NEAR_WORST = 0.85  # of the worst loss: those above this are guarded against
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
        return self.intact(design)

    def intact(self, design: IntArray) -> float:
        """A joined design's objective with no link lost, from a quick inverse."""
        return self._rough.get(
            design.tobytes(), lambda: self._inverter.of(design, solves=_ROUGH_SOLVES).objective()
        )

    def improved(
        self, design: IntArray, amount: float, effort: float, enough: float = 0
    ) -> IntArray:
        """The best design within the amount that a search from this one finds, or else this one.

        The search spends this share of the usual work, and ends at an objective of `enough`.
        """
        circuit, aim = self._circuit, Aim(amount)
        if circuit.losses and not (
            self.can_anneal(design) and self._annealing().fits_whole(design)
        ):
            design = self._best(design, self.guarded(design, aim, effort), amount, enough)
            effort *= 4 / 5
        if self.can_anneal(design):
            return self._best(design, self.annealed(design, aim, effort), amount, enough)
        return self._best(design, self._exchanged(design, amount, effort), amount, enough)

    def _best(
        self, design: IntArray, found: Iterator[IntArray], amount: float, enough: float
    ) -> IntArray:
        """The best of these designs that is within the amount, or else the first."""
        best = design if self._circuit.affords(design, amount) else None
        with suppress(np.linalg.LinAlgError, Stopped):
            for each in found:
                if self._circuit.affords(each, amount):
                    best = each if best is None else min(best, each, key=self.rough)
                    if is_no_higher(self.rough(best), enough):
                        break
        return design if best is None else best

    def guarded(self, design: IntArray, aim: Aim, effort: float) -> Iterator[IntArray]:
        """Designs with ever more stand-ins for the worst losses, which greedy does not score.

        Within an amount the rest is pruned to pay for them. For a level they end once it is met.
        """
        circuit, monitor, stock = self._circuit, self._monitor, self._stock
        quota, guards = monitor.meter.allow(effort * self._work / 5), design[:0]
        most, kept = max(len(design) // _LINKS_A_LOSS, 3), len(circuit.kept.weights)
        for _ in range(_GUARD_ROUNDS):
            if quota.exceeded or monitor.should_stop("Guarding against lost links"):
                return
            above = aim.level or _NEAR_WORST * stock.objective(design)
            lost = stock.worst_losses(design, most, above)
            if not (lost.size and (added := self._greedy.stand_ins(design, lost)).size):
                return
            guards = np.union1d(guards, np.append(added, design[lost[lost >= kept] - kept]))
            yield (design := self._greedy.pruned(np.union1d(design, added), aim.amount, guards))

    def _exchanged(self, design: IntArray, amount: float, effort: float) -> Iterator[IntArray]:
        """Designs from adding a batch of items and pruning again, with ever smaller batches."""
        quota = self._monitor.meter.allow(self._monitor.work_for(effort * self._work / 2))
        more, cheapest = _EXCHANGED * amount, self._circuit.prices.min()
        while more > cheapest and not (quota.exceeded or self._monitor.should_stop()):
            yield (design := self._greedy.exchanged(design, amount, more))
            more /= 1.3

    def annealed(self, design: IntArray, goal: Aim, effort: float) -> Iterator[IntArray]:
        """Designs that meet the goal, from annealing with this share of the usual work."""
        circuit, monitor = self._circuit, self._monitor
        annealing = self._annealing()
        with suppress(np.linalg.LinAlgError):
            if annealing.fits_whole(design):
                yield from annealing.whole(
                    design, goal, monitor.work_for(effort * quotas.DESIGN_ANNEALING)
                )
            elif circuit.affords(design, goal.amount):
                work = monitor.work_for(effort * self._work)
                for found in annealing.by_regions(design, goal, work):
                    yield found if goal.level else self._greedy.pruned(found, goal.amount)

    def _annealing(self) -> Annealing:
        return Annealing(self._inverter, self._proofs.shares, self.rough, self._hot_spot, self._rng)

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
