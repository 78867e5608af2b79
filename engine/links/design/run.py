"""The plan for one amount: its stages from quick to slow, and the best design so far."""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np

from engine.links.best_links import ENUMERATION
from engine.links.design import exact
from engine.links.design.workshop import Workshop
from engine.model.arrays import IntArray
from engine.model.choice import TIE
from engine.model.work import quotas
from engine.plans.best_so_far import BestSoFar
from engine.plans.plan import Stage

_ROUNDING_ROOM = 1.6  # times the amount: the items of highest share from which rounding prunes
_WIDE_GAP = 0.2
_CUTOFF = 1 + 100 * TIE  # times a target: no lower objective is sought where that is proved


class BestDesign(BestSoFar):
    """The best design within an amount, and what the workshop has proved of that amount."""

    def __init__(self, shop: Workshop, amount: float) -> None:
        super().__init__(shop.monitor)
        self._shop, self._amount = shop, amount
        self.design: IntArray | None = None
        self.prove(shop.proofs.at(amount)[0])

    @property
    def has_answer(self) -> bool:
        return self.design is not None

    @property
    def objective(self) -> float:
        return math.inf if self.design is None else self._shop.stock.objective(self.design)

    @property
    def uncertainty(self) -> float:
        assert self.design is not None
        scored = self._shop.stock.score(self._shop.stock.purchase(self.design))
        return math.inf if scored.error or not scored.complete else 0.0

    @property
    def reported_bound(self) -> float:
        return self.objective if self.optimal else min(self.lower_bound, self.objective)

    def offer(self, design: IntArray | None) -> None:
        """Take this design if the amount pays for it and it is no worse."""
        if design is None or not self._shop.circuit.affords(design, self._amount):
            return
        objective = self._shop.stock.objective(design)
        if objective < math.inf and objective <= self.objective:
            self.design = np.sort(design)


class DesignRun:
    """One run of `PLAN`.

    Args:
        effort: The share of the usual search and relaxation to spend.
        level: An objective that is wanted. Once it is proved out of reach, the work ends.
    """

    def __init__(self, shop: Workshop, amount: float, effort: float, level: float) -> None:
        self._shop, self._amount, self._effort, self._level = shop, amount, effort, level
        self.best, self._nearest = BestDesign(shop, amount), shop.circuit.pool[:0]

    def start(self) -> None:
        self._nearest = self._shop.fitted(self._amount)
        with self._shop.monitor.finishing():
            self.best.offer(self._nearest)

    def is_trivial(self) -> bool:
        """Whether no design can be better: the amount pays for every item, or nothing can err."""
        shop, design = self._shop, self.best.design
        has_all = design is not None and len(design) == shop.circuit.size
        return shop.stock.is_moot or (has_all and not shop.stock.is_sample)

    def prove_trivial(self) -> None:
        self._prove(self.best.objective, ENUMERATION)

    def is_open(self) -> bool:
        """Whether more work can still change the answer or its verdict."""
        is_out = self.best.lower_bound >= self._level * _CUTOFF
        return not (self.best.optimal or is_out or self._shop.stock.is_moot)

    def may_enumerate(self) -> bool:
        shop = self._shop
        if not self.is_open() or shop.stock.is_sample:
            return False
        return exact.is_affordable(
            shop.circuit, self._amount, shop.monitor.work_for(quotas.LINK_PROOF, 0.5)
        )

    def enumerate(self) -> None:
        shop, known = self._shop, min(self.best.objective, self._level * _CUTOFF * (1 + TIE))
        work = shop.monitor.work_for(quotas.LINK_PROOF)
        proved = exact.prove(shop.circuit, self._amount, known, shop.monitor, work)
        with shop.monitor.finishing():
            self.best.offer(proved.design)
        self._prove(proved.lower_bound, ENUMERATION)

    def relax(self) -> None:
        self._shop.proofs.relax(self._amount, self._effort)
        self._prove()

    def has_shares(self) -> bool:
        return self.is_open() and self._effort == 1 and not self._shop.is_large

    def round(self) -> None:
        """Prune from the items of highest share, and also grow from the strongest tree.

        Among equal pairs that tree is a star, which no small change of another design leads to.
        """
        shop, order = self._shop, np.argsort(-self._shop.proofs.shares, kind="stable")
        count = shop.circuit.prices[order].cumsum().searchsorted(_ROUNDING_ROOM * self._amount)
        with suppress(np.linalg.LinAlgError):
            start = np.union1d(order[: count + 1], shop.skeleton(order))
            self.best.offer(shop.greedy.fitted(start, self._amount))
            self.best.offer(shop.greedy.fitted(shop.skeleton(), self._amount))

    def may_search(self) -> bool:
        """A target has had its search already, if the network is large."""
        return self.is_open() and (self._effort == 1 or not self._shop.is_large)

    def search(self) -> None:
        shop, start = self._shop, self._nearest if self.best.design is None else self.best.design
        found = shop.search.improved(
            start, self._amount, self._effort * self._worth(), self.best.lower_bound
        )
        with shop.monitor.finishing():  # What was found counts even if the work was stopped.
            self.best.offer(found)

    def may_bound_more(self) -> bool:
        return self.is_open() and self.best.has_answer and self._effort == 1

    def bound_more(self) -> None:
        assert self.best.design is not None
        self._shop.proofs.add_special(self._amount, self.best.design)
        self._prove()

    def fill(self) -> None:
        """Spend what is left. More items never hurt, and a count must be met."""
        shop, design = self._shop, self.best.design
        assert design is not None
        with shop.monitor.finishing():
            self.best.design = shop.filled(design, self._amount)
            shop.stock.objective(self.best.design)
        shop.remember(self.best.design)

    def _worth(self) -> float:
        """The share of the usual search that the gap is worth: there is no more than it to gain."""
        gap = 1 - self.best.lower_bound / self.best.objective if self.best.has_answer else 1
        return float(np.clip(gap / _WIDE_GAP, 0.05, 1))

    def _prove(self, value: float = 0.0, name: str = "") -> None:
        if value:
            self._shop.proofs.note(self._amount, value, name)
        self.best.prove(self._shop.proofs.at(self._amount)[0])


PLAN = (
    Stage("greedy", DesignRun.start, share=0.5),
    Stage("only choice", DesignRun.prove_trivial, DesignRun.is_trivial),
    # The bound comes early, so that a stop during the search finds one.
    Stage("relaxation", DesignRun.relax, DesignRun.is_open, needs_time=True, share=0.4),
    Stage("rounding", DesignRun.round, DesignRun.has_shares, needs_time=True, share=0.3),
    Stage("search", DesignRun.search, DesignRun.may_search, needs_time=True, share=0.7),
    Stage("enumeration", DesignRun.enumerate, DesignRun.may_enumerate, True, 0.7),
    Stage("other bounds", DesignRun.bound_more, DesignRun.may_bound_more, True, 0.7),
    Stage("filling", DesignRun.fill, lambda run: run.best.has_answer),
)
