"""One component of a network, as a solver. A small one is solved by trying every set."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from engine.model.allowance import Allowance, PriceList
from engine.model.arrays import BoolArray, FloatArray, IntArray
from engine.model.choice import Choice, Score
from engine.model.importance import Importance
from engine.model.network import Network, component_of, part_of
from engine.model.problem import Problem
from engine.model.wording import quoted
from engine.model.work import costs
from engine.model.work.progress import Monitor
from engine.plans.brute_force import BruteForce
from engine.plans.frontier import PROVED, Answer, Frontier, ListedFrontier, Proof
from engine.plans.task import Limits
from engine.solver.affordability import check_wait
from engine.solver.connected import ConnectedSolver, solver_of

SMALL_NODES = 32  # Up to this size, trying every set can cost less than setting up a solver.
_MOST_WORK = 4e6  # on that, for one amount, as sets × nodes³
_LISTED_NODES = 8  # With so few to choose from, all amounts are solved from the start.

# A component's network is kept while the whole lives, and with it its factor.
_networks: WeakKeyDictionary[Network, dict[int, Network]] = WeakKeyDictionary()


class Component:
    """A `NetworkSolver` for one component, whose nodes are numbered by their place in `nodes`.

    Small components that are alike in every number share one of these.

    Attributes:
        small: The brute-force scorer, if the component is small.
        matters: Whether any of its nodes count. If not, its objective is 0 even with no leader.
    """

    def __init__(
        self,
        whole: Problem,
        nodes: IntArray,
        small: BruteForce | None,
        monitor: Monitor,
        method: str,
    ) -> None:
        self.nodes, self.small, self._whole = nodes, small, whole
        self._monitor, self._method = monitor, method
        self.matters = bool(whole.importance.values[nodes].any())
        self._required = tuple(np.flatnonzero(whole.leading[nodes]).tolist())
        self._scored: tuple[tuple[int, ...], Score] | None = None

    @property
    def name(self) -> str:
        """What the log calls the component."""
        return f"component of {quoted(self._whole.network.labels[self.nodes[0]])}"

    def frontier(self, whole_prices: PriceList) -> Frontier:
        """A new frontier for this component, at the prices of the whole network."""
        prices = whole_prices.of_component(self.nodes, self._required)
        if not self.matters:
            return ListedFrontier(self, prices, [Answer(Choice(self._required), 0.0)])
        # With costs, listing is quicker even when time is up than greedy for each amount would be.
        has_time = not self._monitor.expired
        if self.small and prices.free.sum() <= _LISTED_NODES and (has_time or prices.by_cost):
            optima = self.small.optima_by_cost(prices)
            answers = [Answer(Choice(leaders), objective) for objective, leaders in optima]
            return ListedFrontier(self, prices, answers)
        frontier = Frontier(self, prices, spreads_bounds=True)
        spend = float(prices.amounts[-1])
        # With costs, too few of the many amounts get a better bound than that of the degrees.
        while prices.by_cost and not self.small and spend >= max(prices.least, prices.typical):
            frontier.raise_bound(spend, self._solver.degree_bound(prices.allowance(spend)))
            spend /= 2
        return frontier

    def estimate(self, allowance: Allowance) -> Answer:
        """The optimum if brute force is cheap, and otherwise greedy's leaders."""
        if self.small and self._monitor.expired:
            objective, leaders = self.small.greedy(allowance)
            return Answer(Choice(leaders), objective)
        if answer := self._by_brute_force(allowance):
            return answer
        if (only := allowance.only_set) is not None:
            return Answer(Choice(only), self._solver.objective(only))
        check_wait(self._solver, [allowance])
        return self._solver.estimate(allowance, despite_limit=False)

    def solve(self, allowance: Allowance, limits: Limits, estimate: Answer | None) -> Answer:
        """Leaders and a bound by the method that was asked for, unless brute force is cheap."""
        if answer := self._by_brute_force(allowance):
            return answer
        self._monitor.meter.add(costs.COMPONENT_SET_UP)
        answer = self._solver.solve(allowance, limits, estimate, allowance.only_set or ())
        return answer._replace(result=None)

    def bound(self, allowance: Allowance, limits: Limits) -> Proof:
        """A lower bound, for less than `solve` costs."""
        if (answer := self._by_brute_force(allowance)) and answer.proof:
            return answer.proof
        self._monitor.meter.add(costs.COMPONENT_SET_UP)
        return self._solver.bound(allowance, limits, as_asked=True)

    def degree_bound(self, allowance: Allowance) -> float:
        """A lower bound for which nothing large need be solved."""
        answer = self._by_brute_force(allowance)
        return answer.objective * PROVED if answer else self._solver.degree_bound(allowance)

    def objective(self, leaders: tuple[int, ...]) -> float:
        """The objective of these leaders from one factorization; infinite if that is too much."""
        if self.small or not self.matters:
            return self.score(leaders).objective if self.matters else 0.0
        return math.inf if self._solver.algebra.estimated else self._solver.objective(leaders)

    def intact_values(self, leading: BoolArray) -> FloatArray:
        """For a small component: the objective of each row of `leading`, with no leader lost."""
        if not (self.small and self.matters):
            return np.zeros(len(leading))
        rows, back = np.unique(leading, axis=0, return_inverse=True)
        return self.small.intact_values(rows)[back.reshape(-1)]

    def score(self, leaders: tuple[int, ...]) -> Score:
        """All that is reported of these leaders, with every digit."""
        size = len(self.nodes)
        if not leaders:
            return Score(0.0, np.full(size, np.inf), np.zeros(size), np.zeros(0))
        if self._scored is None or self._scored[0] != leaders:  # Most components keep theirs.
            found = self.small.score(leaders) if self.small else self._solver.score(leaders, True)
            self._scored = leaders, found
        score = self._scored[1]
        if self.matters:
            return score
        return Score(0.0, score.variances, np.zeros(size), np.zeros(len(leaders)))

    def _by_brute_force(self, allowance: Allowance) -> Answer | None:
        cases = self._whole.losses.cases(allowance.size)
        if not self.small or allowance.set_count * cases * len(self.nodes) ** 3 > _MOST_WORK:
            return None
        objective, leaders = self.small.best(allowance)
        return Answer(Choice(leaders), objective, Proof(objective * PROVED))

    @cached_property
    def _solver(self) -> ConnectedSolver:
        whole, nodes = self._whole, self.nodes
        kept = _networks.setdefault(whole.network, {})
        if (first := int(nodes[0])) not in kept:
            kept[first] = part_of(whole.network, nodes)
        problem = replace(
            whole if self.matters else whole.with_settings(spare=0),
            network=kept[first],
            whole_network=kept[first],
            softness=whole.softness[nodes],
            importance=Importance(whole.importance.values[nodes] + (not self.matters)),
            required=self._required,
            forbidden=tuple(np.flatnonzero(~(whole.free | whole.leading)[nodes]).tolist()),
            notices=(),
            costs=None if whole.costs is None else whole.costs[nodes],
        )
        return ConnectedSolver(problem, self._monitor, self._method)


def components_of(
    problem: Problem, monitor: Monitor, method: str
) -> tuple[list[IntArray], list[Component]]:
    """The nodes of each component, in the order of its first node, and the solver of each."""
    numbers, weights = component_of(problem.network), problem.network.weights
    groups = np.split(np.argsort(numbers, kind="stable"), np.cumsum(np.bincount(numbers))[:-1])
    groups.sort(key=lambda nodes: nodes[0])
    per_node = [problem.softness, problem.importance.values, problem.leading, problem.free]
    per_node += [] if problem.costs is None else [problem.costs]
    solver, components = solver_of(problem), []
    alike: dict[bytes, Component] = {}
    for nodes in groups:
        if len(nodes) > SMALL_NODES:
            components.append(Component(problem, nodes, None, monitor, method))
            continue
        block = np.zeros((len(nodes), len(nodes)))
        for row, node in zip(block, nodes.tolist(), strict=True):
            span = slice(weights.indptr[node], weights.indptr[node + 1])
            row[nodes.searchsorted(weights.indices[span])] = weights.data[span]
        key = block.tobytes() + b"".join(values[nodes].tobytes() for values in per_node)
        if key not in alike:
            importance = Importance(problem.importance.values[nodes])
            small = BruteForce(solver, problem.losses, block, problem.softness[nodes], importance)
            alike[key] = Component(problem, nodes, small, monitor, method)
        components.append(alike[key])
    return groups, components
