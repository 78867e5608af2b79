"""The frontier of a problem: the best leaders, and a lower bound, for each amount that is spent.

`select` asks it for one amount, a sweep samples it, a target searches along it, and a network in
components shares an amount among several. The optimum never rises with the amount, so a bound at
one amount holds for every smaller one.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from engine.bounds.minorant import Minorant
from engine.model.allowance import Allowance, PriceList
from engine.model.allowance.budget import SUM_ROUNDING
from engine.model.arrays import FloatArray
from engine.model.choice import TIE, Choice
from engine.model.results import Certificate, Result
from engine.plans.best_leaders import BestLeaders
from engine.plans.task import NO_LIMITS, Limits

# An optimum stands as a lower bound at this share of its value, which a tie still meets.
PROVED = 1 - TIE / 4
_GROWTH = 1 / 4  # Where prices differ, greedy starts afresh for each amount, so its steps grow.


class Proof(NamedTuple):
    """A lower bound for one allowance.

    Attributes:
        certificate: The bound's details, if it came from one.
        minorants: Bounds for all amounts, each with the count up to which its margin holds. They
            are computed as they are read.
    """

    value: float
    certificate: Certificate | None = None
    minorants: Iterable[tuple[Minorant, int]] = ()


class Answer(NamedTuple):
    """Leaders for one allowance. An estimate has no `proof`, and its objective may be rough."""

    choice: Choice
    objective: float
    proof: Proof | None = None
    result: Result | None = None

    @property
    def leaders(self) -> tuple[int, ...]:
        return self.choice.leaders


class NetworkSolver(Protocol):
    """What a frontier asks of a connected network, of a component, or of several components."""

    def estimate(self, allowance: Allowance) -> Answer:
        """Leaders that cost little to find."""

    def solve(self, allowance: Allowance, limits: Limits, estimate: Answer | None) -> Answer:
        """Leaders by the method that was asked for. An `estimate` can stand in if it is better."""

    def bound(self, allowance: Allowance, limits: Limits) -> Proof:
        """A lower bound, for much less than `solve` costs."""


class Frontier:
    """Finds answers on demand, and remembers them by the amount that could be spent.

    Args:
        spreads_bounds: Whether to draw bounds for other amounts from each proof. That takes work.

    Attributes:
        estimates, proofs: The quick leaders, and the lower bound, for each amount that has them.
        answers: The solution for each amount, or else its estimate.
        solution_costs: What the leaders cost, for each amount that has been solved.
        certified: False once a bound rests on an estimate, and so is no proof.
    """

    def __init__(
        self, solver: NetworkSolver, prices: PriceList, *, spreads_bounds: bool = False
    ) -> None:
        self._solver, self.prices, self._spreads_bounds = solver, prices, spreads_bounds
        self.estimates: dict[float, Answer] = {}
        self.proofs: dict[float, Proof] = {}
        self.answers: dict[float, Answer] = {}
        self.solution_costs: dict[float, float] = {}
        self.certified = True

    @cached_property
    def amounts(self) -> FloatArray:
        """The rising amounts at which `lower_bounds` are kept. Each one that is bounded joins."""
        return self.prices.amounts

    @cached_property
    def starts(self) -> FloatArray:
        """For each of `amounts`, the least cost of a set that the amount before cannot buy."""
        return np.append(self.prices.least, self.prices.above(self.amounts[:-1]))

    @cached_property
    def lower_bounds(self) -> FloatArray:
        """For each of `amounts`, a lower bound for all the sets that cost no more."""
        return np.zeros(len(self.amounts))

    def estimate(self, spend: float) -> Answer:
        """Leaders for this amount that cost little to find."""
        if spend not in self.estimates:
            self.suggest(spend, self._solver.estimate(self.prices.allowance(spend)))
        return self.estimates[spend]

    def suggest(self, spend: float, answer: Answer) -> None:
        """Take an answer as this amount's estimate and, if it has a proof, as its solution."""
        self.estimates[spend] = answer
        self.answers.setdefault(spend, answer)
        if answer.proof is not None:
            self._note_solution(spend, answer)

    def solve(self, spend: float, limits: Limits = NO_LIMITS) -> Answer:
        """Run the plan for this amount, unless that has been done."""
        if spend not in self.solution_costs:
            allowance, estimate = self.prices.allowance(spend), self.estimates.get(spend)
            self._note_solution(spend, self._solver.solve(allowance, limits, estimate))
        return self.answers[spend]

    def bound(self, spend: float, limits: Limits = NO_LIMITS) -> None:
        """Raise the lower bound at this amount, for much less than `solve` costs."""
        if spend not in self.proofs:
            self._note_proof(spend, self._solver.bound(self.prices.allowance(spend), limits))

    def raise_bound(self, spend: float, value: float) -> None:
        """Record a lower bound for this amount, which joins the `amounts` if it is new."""
        spend, place = self.prices.usable(spend), self.index_of(spend)
        if spend * (1 + SUM_ROUNDING) < self.amounts[place]:
            self.starts = np.insert(self.starts, place + 1, self.prices.above(np.array([spend])))
            self.lower_bounds = np.insert(self.lower_bounds, place, self.lower_bounds[place])
            self.amounts = np.insert(self.amounts, place, spend)
        cheaper = self.lower_bounds[: place + 1]
        np.maximum(cheaper, value, out=cheaper)

    def lower_bound(self, spend: float) -> float:
        """The best bound for this amount from all that has been proved so far."""
        return float(self.lower_bounds[self.index_of(spend)])

    def index_of(self, spend: float) -> int:
        """The place in `amounts` of the first that pays for every set that `spend` does."""
        reached = self.starts.searchsorted(spend * (1 + SUM_ROUNDING / 2), "right")
        return max(int(reached) - 1, 0)

    def is_solved(self, spend: float) -> bool:
        """Whether the solution for this amount, or for a larger one, is affordable with it."""
        return any(cost <= spend <= amount for amount, cost in self.solution_costs.items())

    def is_bounded(self, spend: float) -> bool:
        """Whether `bound` has nothing more to find for this amount."""
        return spend in self.proofs

    def step_up(self, spend: float) -> float:
        """The next amount worth an estimate: about one leader more, or else the last."""
        prices = self.prices
        step = 0 if prices.are_equal else max(prices.typical, _GROWTH * (spend - prices.least))
        place = int(prices.amounts.searchsorted(spend + step, "right"))
        return float(prices.amounts[min(place, len(prices.amounts) - 1)])

    def below_solution(self, spend: float) -> float:
        """The amount that pays for every set cheaper than the solution for `spend`.

        The bound for `spend` also stands for smaller amounts, down to its entry of `starts`, and
        a solve here tells them apart. With no such amounts, or no solution, this is `spend`.
        """
        costs = [c for amount, c in self.solution_costs.items() if c <= spend <= amount]
        cheaper = self.prices.cheaper_than(min(costs, default=0.0))
        is_apart = cheaper.size and cheaper[-1] >= self.starts[self.index_of(spend)]
        return float(cheaper[-1]) if is_apart else spend

    def costs_and_objectives(self) -> tuple[FloatArray, FloatArray]:
        """The cost and the objective of each of the `answers`."""
        answers = self.answers.values()
        costs = [self.prices.cost(answer.leaders) for answer in answers]
        return np.array(costs), np.array([answer.objective for answer in answers])

    def _note_solution(self, spend: float, answer: Answer) -> None:
        self.answers[spend] = answer._replace(proof=None)  # A proof can hold on to much memory.
        self.solution_costs[spend] = min(self.prices.cost(answer.leaders), spend)
        if answer.proof is not None:
            self._note_proof(spend, answer.proof)

    def _note_proof(self, spend: float, proof: Proof) -> None:
        self.proofs[spend] = Proof(proof.value, proof.certificate)
        self.certified &= proof.certificate is None or proof.certificate.certified
        self.raise_bound(spend, proof.value)
        for minorant, count in proof.minorants if self._spreads_bounds else ():
            spread = minorant.least_at(self.prices, self.amounts, count)
            np.fmax(self.lower_bounds, spread, out=self.lower_bounds)


class ListedFrontier(Frontier):
    """The frontier of a problem so small that it is known whole.

    `optima` has, by rising cost, each set that is better than all the cheaper ones.
    """

    def __init__(self, solver: NetworkSolver, prices: PriceList, optima: Sequence[Answer]) -> None:
        super().__init__(solver, prices)
        self.answers = {prices.cost(answer.leaders): answer for answer in optima}
        self.amounts, self._objectives = super().costs_and_objectives()
        self.starts, self.lower_bounds = self.amounts, self._objectives * PROVED

    def estimate(self, spend: float) -> Answer:
        return self.answers[self.amounts[self.index_of(spend)]]

    def is_solved(self, spend: float) -> bool:
        return True

    def is_bounded(self, spend: float) -> bool:
        return True

    def step_up(self, spend: float) -> float:
        return next((cost for cost in self.answers if cost > spend), spend)

    def costs_and_objectives(self) -> tuple[FloatArray, FloatArray]:
        return self.amounts, self._objectives


def answer_of(
    best: BestLeaders,
    estimate: Answer | None,
    minorants: Iterable[tuple[Minorant, int]] = (),
) -> Answer:
    """What a finished plan has found, or the `estimate` if the plan missed its better leaders."""
    if estimate is not None and estimate.objective < best.objective * (1 - TIE):
        best.fall_back_on(estimate.choice)
    certificate, proof = best.certificate, None
    if best.optimal or certificate is not None:
        value = max(best.objective * PROVED * best.optimal, certificate.value if certificate else 0)
        proof = Proof(value, certificate, minorants if certificate else ())
    return Answer(Choice(best.leaders), best.objective, proof, best.result())
