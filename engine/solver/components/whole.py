"""The solver of a network in several components, for counts and budgets alike.

Its plan shares the amount among the components' frontiers, has a `Refiner` work on them, and joins
their leaders. The allocation of the components' lower bounds is the bound of the whole.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from engine.exact.every_set import EverySet
from engine.heuristics.degree import degree
from engine.linalg.stacked import indicators
from engine.model.allowance import Allowance, PriceList
from engine.model.arrays import BoolArray, FloatArray, frozen
from engine.model.choice import TIE, Choice, Score
from engine.model.problem import Problem
from engine.model.results import Certificate
from engine.model.settings import AUTO, GIVEN, NONE
from engine.model.work import costs, quotas
from engine.model.work.progress import Monitor
from engine.plans.best_leaders import BestLeaders
from engine.plans.frontier import Answer, ListedFrontier, Proof, answer_of
from engine.plans.plan import Stage, run
from engine.plans.task import Limits
from engine.solver.components.allocator import Allocator
from engine.solver.components.component import components_of
from engine.solver.components.joining import joined_score
from engine.solver.components.refiner import Refiner
from engine.solver.reach import Reached

_SCORINGS = 4  # A solve scores or allocates over all the components about this often.


class _Task(NamedTuple):
    """One amount to share out, with the work that it may take."""

    allowance: Allowance
    amount: float
    work: float
    best: BestLeaders


class ComponentsSolver:
    """A `NetworkSolver` for several components. It has every method of `ConnectedSolver`."""

    def __init__(self, problem: Problem, monitor: Monitor, method: str) -> None:
        self.problem, self.monitor, self._method = problem, monitor, method
        self._adds_up, self._bound = problem.criterion.adds_up, problem.settings.bound
        self._bound_name = "allocation" if self._bound == AUTO else self._bound
        self._improves = method not in (GIVEN, "degree", "greedy")
        # A sum loses a leader in one component only, so the components' bounds do not add up.
        self._is_separable = not (self._adds_up and problem.losses)
        self._groups, self._components = components_of(
            problem, monitor, AUTO if method == GIVEN else method
        )
        self._allocators: dict[bool, Allocator] = {}  # at unit prices, and at the user's costs

    def check(self, allowances: Sequence[Allowance]) -> None:
        """Nothing is refused here: each component checks its own share."""

    def estimate(self, allowance: Allowance) -> Answer:
        if self._method == "degree":
            choice = degree(self.problem, allowance)
            return Answer(choice, self._score(choice.leaders).objective)
        allocator = self._allocator(allowance)
        answers = allocator.greedy(self._amount(allowance))
        choice = Choice(self._joined(answers, allowance))
        if self._is_separable:
            return Answer(choice, allocator.total(answer.objective for answer in answers))
        return Answer(choice, self._score(choice.leaders).objective)

    def solve(
        self,
        allowance: Allowance,
        limits: Limits,
        estimate: Answer | None,
        given: tuple[int, ...] = (),
    ) -> Answer:
        if estimate is not None and self.monitor.expired:
            given = estimate.leaders
        proves = self._is_separable and (self._bound != NONE or self._method == "exact")
        names_a_bound = self._method == AUTO and self._bound not in (AUTO, NONE)
        plan: Sequence[Stage[_Task]] = (
            Stage("leaders", partial(self._first_leaders, given)),
            Stage("components", self._improve, lambda _: self._improves, needs_time=True),
            Stage("lower bounds", self._raise_bounds, lambda _: proves, needs_time=True),
            Stage("auto", self._offer_auto_leaders, lambda _: names_a_bound, needs_time=True),
            Stage("bound", self._certify if self._is_separable else self._certify_one_fewer),
            Stage("every set", self._try_every_set, self._may_try_every_set, needs_time=True),
        )
        if allowance.only_set:
            plan = (Stage("leaders", self._take_the_only_set),)
        best = BestLeaders(self.problem, self.monitor, self._score, budget=allowance.budget)
        self.monitor.meter.add(_SCORINGS * self.least_work(allowance))
        work = min(limits.work, quotas.COMPONENTS)
        run(plan, _Task(allowance, self._amount(allowance), work, best), best, self._rescue)
        return answer_of(best, estimate)

    def bound(self, allowance: Allowance, limits: Limits) -> Proof:
        """The bound from what the components have proved so far."""
        allocator = self._allocator(allowance)
        holds = self._is_separable and allocator.certified
        return Proof(allocator.lower_bound(self._amount(allowance))[0] if holds else 0.0)

    def least_work(self, allowance: Allowance) -> float:
        return costs.scoring_components(
            len(self._groups), self.problem.largest_size, allowance.size
        )

    def most_affordable(self) -> int:
        return self.problem.counts[-1]

    def degree_bound(self, allowance: Allowance) -> float:
        """A lower bound for any amount at all: that with every node leading that may."""
        allocator = self._allocator(allowance)
        bounds = [
            frontier.lower_bounds[-1]
            if isinstance(frontier, ListedFrontier)
            else component.degree_bound(frontier.prices.allowance(frontier.amounts[-1]))
            for component, frontier in zip(self._components, allocator.frontiers, strict=True)
        ]
        return float(allocator.total(bounds) if self._is_separable else max(bounds))

    reach_bound = degree_bound

    def reachable(self, allowance: Allowance) -> Reached:
        """What the best-connected allowed set reaches, unless a component is left to drift."""
        leaders = tuple(sorted(degree(self.problem, allowance).leaders))
        score = self._score(leaders)
        is_led = math.isfinite(score.objective)
        return Reached.of(self.problem, leaders, score) if is_led else Reached()

    def _first_leaders(self, given: tuple[int, ...], task: _Task) -> None:
        leaders, method = given, "search" if self._method == AUTO else self._method
        if self._method == "degree":
            leaders = degree(self.problem, task.allowance).leaders
        elif not leaders:
            allocator = self._allocator(task.allowance)
            with self.monitor.share(1 / 3):
                answers = allocator.greedy(task.amount)
                self.monitor.should_stop()
            leaders = self._joined(answers, task.allowance)
        task.best.choose(Choice(leaders), method)

    def _rescue(self, task: _Task) -> None:
        """After a stop, score the leaders that were next, or else hurry greedy to its end."""
        task.best.finish_choosing()
        if not task.best.has_answer and self._method != GIVEN:
            self._first_leaders((), task)

    def _take_the_only_set(self, task: _Task) -> None:
        best, method = task.best, "exact" if self._method == AUTO else self._method
        best.choose(Choice(task.allowance.only_set or ()), method)
        certified = math.isfinite(best.uncertainty)
        best.prove(best.objective * certified)
        if self._bound != NONE:
            name = self._bound_name
            best.report(Certificate(name=name, value=best.objective, certified=certified))

    def _improve(self, task: _Task) -> None:
        self._refiner(task).improve()
        self._offer_best_known(task)

    def _raise_bounds(self, task: _Task) -> None:
        """The methods and bounds that would branch on a connected network solve components too."""
        solves = self._method in (AUTO, "exact") or (
            self._bound == AUTO and self._method in (GIVEN, "search", "swap")
        )
        self._refiner(task).raise_bounds(is_improved=self._improves, solves=solves)
        if self._improves:
            self._offer_best_known(task)

    def _refiner(self, task: _Task) -> Refiner:
        allocator, must_prove = self._allocator(task.allowance), self._method == "exact"
        return Refiner(
            self._components, allocator, task.amount, task.work, self.monitor, must_prove
        )

    def _offer_best_known(self, task: _Task) -> None:
        answers = self._allocator(task.allowance).best_known(task.amount)
        task.best.offer(self._joined(answers, task.allowance), task.best.method)

    def _offer_auto_leaders(self, task: _Task) -> None:
        """The bounds guide the sharing, so a weak bound by name would give worse leaders."""
        with self.monitor.part("the bound auto"):
            found = self._with_auto_bound.solve(task.allowance, Limits(task.work), None).result
        assert found is not None
        task.best.offer(self.problem.locate(found.leaders), found.method)

    @cached_property
    def _with_auto_bound(self) -> ComponentsSolver:
        return ComponentsSolver(self.problem.with_settings(bound=AUTO), self.monitor, AUTO)

    def _certify(self, task: _Task) -> None:
        """Report the allocation of the components' bounds, with their shares of leadership."""
        best, allocator = task.best, self._allocator(task.allowance)
        value, spends = allocator.lower_bound(task.amount)
        shares = np.zeros(self.problem.nodes)
        for nodes, frontier, spend in zip(self._groups, allocator.frontiers, spends, strict=True):
            certificates = {at: p.certificate for at, p in frontier.proofs.items() if p.certificate}
            best.notify(*(notice for each in certificates.values() for notice in each.notices))
            certificate = certificates.get(spend)
            if certificate is not None and certificate.relaxed is not None:
                shares[nodes] = certificate.relaxed
            elif spend in frontier.answers:
                shares[nodes[list(frontier.answers[spend].leaders)]] = 1
        certified = allocator.certified and math.isfinite(best.uncertainty)
        best.prove(value * certified)
        if best.optimal and self._method == AUTO:
            best.offer(best.leaders, "exact")
        if self._bound != NONE:
            complete = math.isclose(shares @ allocator.prices.prices, task.amount, rel_tol=1e-3)
            best.report(
                Certificate(
                    name=self._bound_name,
                    value=value,
                    converged=best.optimal or not self.monitor.interrupted,
                    certified=certified,
                    relaxed=frozen(shares) if complete else None,
                )
            )

    def _certify_one_fewer(self, task: _Task) -> None:
        """After a loss the leaders are a set of one fewer, so any bound for such sets holds."""
        if self._bound == NONE:
            return
        if self.monitor.overdue and self.monitor.should_stop():
            value = self.degree_bound(task.allowance)
            task.best.report(Certificate(name=self._bound_name, value=value, converged=False))
            return
        fewer = task.allowance.after_loss()
        problem = replace(
            self.problem.with_settings(spare=0),
            required=fewer.required,
            forbidden=tuple(np.flatnonzero(~fewer.may_lead).tolist()),
        )
        intact = ComponentsSolver(problem, self.monitor, AUTO if self._bound == AUTO else "greedy")
        with self.monitor.part("one leader fewer"):
            proof = intact.solve(fewer, Limits(), None).proof
        assert proof is not None
        assert proof.certificate is not None
        value = proof.value * (1 - 2 * TIE)
        task.best.report(
            replace(proof.certificate, name=self._bound_name, value=value, relaxed=None)
        )

    def _may_try_every_set(self, task: _Task) -> bool:
        asked = self._bound == AUTO or self._method in (AUTO, "exact")
        if task.best.optimal or not (asked and all(each.small for each in self._components)):
            return False
        work = task.allowance.set_count * self._set_work(task.allowance)
        return work <= min(quotas.PROOF, task.work)

    def _set_work(self, allowance: Allowance) -> float:
        cases = self.problem.losses.cases(allowance.size)
        return sum(costs.every_set(cases, len(nodes)) for nodes in self._groups)

    def _try_every_set(self, task: _Task) -> None:
        def intact(leading: BoolArray) -> FloatArray:
            pairs = zip(self._components, self._groups, strict=True)
            values = np.array([each.intact_values(leading[:, nodes]) for each, nodes in pairs])
            return np.asarray(values.sum(axis=0) if self._adds_up else values.max(axis=0))

        best, values = task.best, partial(self.problem.losses.worst_case, intact)
        work = self._set_work(task.allowance)
        tree = EverySet(values, task.allowance, best.leaders, work, self.monitor)
        while not tree.finished and not self.monitor.should_stop():
            tree.step()
        if self._method in (AUTO, "exact"):
            best.offer(tree.incumbent.leaders, "exact" if tree.finished else best.method)
        if tree.finished:
            best.prove(tree.incumbent.objective)
        if tree.finished and self._bound == AUTO:
            best.certify(tree.certificate())

    def _amount(self, allowance: Allowance) -> float:
        """What may be spent. A budget that allows the sets of a count is that count."""
        return allowance.size if allowance.is_plain_count(self.problem) else allowance.budget or 0.0

    def _allocator(self, allowance: Allowance) -> Allocator:
        """The components' frontiers, at the prices in which `_amount` is given."""
        if (by_cost := not allowance.is_plain_count(self.problem)) not in self._allocators:
            prices = PriceList.of(self.problem, by_cost=by_cost)
            with self.monitor.share(1 / 4):
                known = {each: each.frontier(prices) for each in dict.fromkeys(self._components)}
            frontiers = [known[each] for each in self._components]
            self._allocators[by_cost] = Allocator(frontiers, prices, self._adds_up, self.monitor)
        return self._allocators[by_cost]

    def _joined(self, answers: Sequence[Answer], allowance: Allowance) -> tuple[int, ...]:
        """The components' leaders as one set, filled up if the allowance has room for more."""
        pairs = zip(self._groups, answers, strict=True)
        leaders = tuple(int(nodes[at]) for nodes, answer in pairs for at in answer.leaders)
        if not allowance.joinable(leaders).any():
            return leaders
        return allowance.filled(np.nan_to_num(self._score(leaders).gains), leaders)

    def _split(self, leading: BoolArray) -> list[tuple[int, ...]]:
        """The leaders of each component, by their places in it."""
        return [tuple(np.flatnonzero(leading[nodes]).tolist()) for nodes in self._groups]

    def _score(self, leaders: tuple[int, ...], exact: bool = True) -> Score:
        """The score always has every digit, since the bounds are so often met."""
        (leading,) = indicators([leaders], self.problem.nodes)
        pairs = zip(self._components, self._split(leading), strict=True)
        scores = [component.score(own) for component, own in pairs]
        return joined_score(self._groups, scores, leading, adds_up=self._adds_up)
