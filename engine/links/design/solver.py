"""Designs behind the one `Frontier`, on which an amount is solved and a target is searched for."""

import math

import numpy as np

from engine.links.design import exact, refusals
from engine.links.design.circuit import spendable
from engine.links.design.reaching import cheapest_found
from engine.links.design.run import PLAN, DesignRun
from engine.links.design.workshop import Workshop
from engine.model.allowance import Allowance, PriceList
from engine.model.allowance.budget import SUM_ROUNDING
from engine.model.arrays import IntArray
from engine.model.choice import Choice
from engine.model.criteria import Quantity
from engine.model.errors import InputError
from engine.model.target import Target
from engine.model.work import costs, quotas
from engine.plans.frontier import Answer, Frontier, Proof
from engine.plans.least_amount import AmountSearch
from engine.plans.plan import run
from engine.plans.task import Limits


class DesignSolver:
    """The `NetworkSolver` of a stock. Its "leaders" are the numbers of items."""

    def __init__(self, shop: Workshop) -> None:
        self._shop, self.monitor, circuit = shop, shop.monitor, shop.circuit
        every = np.ones(circuit.size, dtype=np.bool_)
        prices = PriceList(every, (), circuit.prices, shop.stock.by_cost, 0, 0.0, "link")
        least = shop.proofs.least
        if prices.usable(least) < least * (1 - SUM_ROUNDING):
            least = prices.usable(least) + prices.unit
        self.prices = PriceList(every, (), circuit.prices, prices.by_cost, 0, least, "link")
        self.frontier = Frontier(self, self.prices)

    def estimate(self, allowance: Allowance) -> Answer:
        shop, amount = self._shop, self._amount(allowance)
        with self.monitor.finishing():
            design = shop.fitted(amount)
            if not shop.circuit.affords(design, amount):
                return Answer(Choice(()), math.inf)
            shop.remember(design)
            return self._answer(design)

    def solve(self, allowance: Allowance, limits: Limits, estimate: Answer | None) -> Answer:
        shop, amount, level = self._shop, self._amount(allowance), limits.close_call
        effort = 1.0 if level == math.inf else quotas.DESIGN_TRIAL
        solving = DesignRun(shop, amount, effort, level)
        if estimate is not None and estimate.objective < math.inf:
            solving.best.offer(design_of(estimate))
        run(PLAN, solving, solving.best)
        proof, design = Proof(solving.best.lower_bound), solving.best.design
        if design is None:
            return Answer(Choice(()), math.inf, proof)
        return self._answer(design)._replace(proof=proof)

    def bound(self, allowance: Allowance, limits: Limits) -> Proof:
        proofs, amount = self._shop.proofs, self._amount(allowance)
        if proofs.at(amount)[0] <= limits.close_call and not self.monitor.expired:
            proofs.relax(amount, quotas.DESIGN_FURTHER_RELAXATION)
        return Proof(proofs.at(amount)[0])

    def check(self, allowances: list[Allowance]) -> None:
        """Every amount can be tried."""

    def least_work(self, allowance: Allowance) -> float:
        return costs.design_score(self._shop.circuit.nodes)

    def within(self, amount: float) -> IntArray:
        """The best design found that costs no more than the amount."""
        if spendable(amount) < self.prices.least:
            raise refusals.too_little(self._shop, amount, self.prices.least)
        if (answer := self.frontier.solve(amount)).objective == math.inf:
            raise refusals.none_found(self._shop, amount, self.prices.least)
        return design_of(answer)

    def reaching(self, target: Target) -> tuple[IntArray, float]:
        """The cheapest design found that reaches the target, and the least amount that can."""
        shop, circuit, level = self._shop, self._shop.circuit, target.level
        if shop.stock.objective(circuit.pool[:0]) <= level:
            shop.proofs.note(0.0, shop.stock.objective(circuit.pool[:0]), "enumeration")
            return circuit.pool[:0], 0.0
        design = cheapest_found(shop, target, self.prices)
        shop.remember(design)
        self.frontier.suggest(cost := circuit.cost(design), self._answer(design))
        if not self.monitor.should_stop():
            with self.monitor.share(0.3):
                shop.proofs.add_special(cost, design)
        # Annealing has sought the least cost already, but for convergence, which it cannot.
        work = quotas.DESIGN_TARGET * (7 if circuit.quantity is Quantity.TIME else 1)
        work *= not shop.is_large
        if exact.is_affordable(circuit, cost, quotas.LINK_PROOF):
            work = quotas.TARGET

        def refusal(answer: Answer, _: bool) -> InputError:
            return refusals.out_of_reach(shop, target, design_of(answer))

        best, least = AmountSearch(self, self.frontier, target, refusal, work).settle(cost, cost)
        return design_of(best), least

    def _amount(self, allowance: Allowance) -> float:
        return allowance.size if allowance.budget is None else self.prices.usable(allowance.budget)

    def _answer(self, design: IntArray) -> Answer:
        return Answer(Choice(tuple(design.tolist())), self._shop.stock.objective(design))


def design_of(answer: Answer) -> IntArray:
    return np.array(answer.leaders, dtype=np.intp)
