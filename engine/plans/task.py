"""What stages work on: the context of a request, one task within it, and the criterion's solver."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial, wraps
from inspect import unwrap
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from engine.bounds.minorant import Minorant
from engine.exact.tree import Tree
from engine.linalg.algebra import Algebra
from engine.linalg.modes import Modes, rough_modes
from engine.linalg.stacked import indicators
from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray
from engine.model.choice import TIE, Choice, Score
from engine.model.importance import Importance
from engine.model.network import MAX_NODES, Network
from engine.model.problem import Problem
from engine.model.results import Certificate
from engine.model.settings import AUTO, GIVEN, NONE
from engine.model.work import quotas
from engine.model.work.progress import Monitor
from engine.plans.best_leaders import BestLeaders
from engine.plans.plan import Stage

Owner = TypeVar("Owner", "Context", "Task")
T = TypeVar("T")

_modes: WeakKeyDictionary[Network, dict[tuple[int, int, int, bool], Modes]] = WeakKeyDictionary()


@dataclass(frozen=True, kw_only=True)
class CriterionSolver:
    """How one criterion is minimised. Its folder in `engine.criteria` has one, as `SOLVER`.

    Attributes:
        of_covariances: The definition: the objective for each matrix Σ in a stack.
        score: The `Score` of some leaders, at full precision if the last argument is true.
        objective: The objective alone, for any number of leaders, with the same last argument.
        methods, bounds: The methods and bounds that apply, by their names in `engine.solver`.
        quick_bound: The first lower bound that "auto" computes.
        plan: The stages, in order.
        degree_bound: A lower bound from the degrees alone, for which nothing need be solved.
        reach_bound: A lower bound for the price of a few factorizations, to refuse a target early.
        greedy_work: What it costs to choose a given number of leaders one at a time.
        proof_work: The least that the method "exact" can cost.
        is_easy: Whether trying every set costs less than searching for a good one.
        minorants: Bounds that a finished task gives for all counts, each with the count up to
            which its margin for rounding holds.
        mode_of: The shape of the error that the objective measures in one Σ, if it has one.
        binding_of: The node that sets the objective, from the diagonal of Σ, if one does.
        bound_misfit: Why the named bound does not apply to a problem, or "" if it does.
    """

    of_covariances: Callable[[FloatArray, Importance], FloatArray]
    score: Callable[[Context, tuple[int, ...], bool], Score]
    objective: Callable[[Context, tuple[int, ...], bool], float]
    methods: Mapping[str, Callable[[Task], Choice]]
    bounds: Mapping[str, Callable[[Task], Certificate]]
    quick_bound: Callable[[Task], Certificate]
    plan: Sequence[Stage[Task]]
    degree_bound: Callable[[Problem, Allowance], float]
    reach_bound: Callable[[Task], float]
    greedy_work: Callable[[Context, int], float]
    proof_work: Callable[[Allowance], float]
    is_easy: Callable[[Problem, Allowance], bool]
    minorants: Callable[[Task], Iterable[tuple[Minorant, int]]] = lambda _: ()
    mode_of: Callable[[FloatArray, Importance], FloatArray] | None = None
    binding_of: Callable[[FloatArray, Importance], int] | None = None
    bound_misfit: Callable[[str, Problem], str] = lambda _, __: ""
    max_nodes: int = MAX_NODES


def once(function: Callable[[Owner], T]) -> Callable[[Owner], T]:
    """Decorate a function so that it runs once for each context, or for each task."""

    @wraps(function)
    def remembered(owner: Owner) -> T:
        if function not in owner.memo:
            owner.memo[function] = function(owner)
        found: T = owner.memo[function]
        return found

    return remembered


def is_known(function: Callable[[Owner], object], owner: Owner) -> bool:
    """Whether a function decorated with `once` has run for this context or task."""
    return unwrap(function) in owner.memo


@dataclass(frozen=True)
class Limits:
    """The limits that a caller with many tasks, such as a sweep or a target, sets on each one.

    Attributes:
        work: The most that "auto" may spend on the task.
        close_call: The highest objective that reaches a target. One near it gets full precision.
    """

    work: float = math.inf
    close_call: float = math.inf


NO_LIMITS = Limits()


class Context:
    """One request on one connected problem, with the work that its tasks share."""

    def __init__(
        self, problem: Problem, solver: CriterionSolver, monitor: Monitor, method: str
    ) -> None:
        self.problem, self.solver, self.monitor, self.method = problem, solver, monitor, method
        self.memo: dict[object, Any] = {}

    @cached_property
    def algebra(self) -> Algebra:
        return Algebra(self.problem, self.monitor)

    @property
    def is_factored(self) -> bool:
        return "algebra" in vars(self)

    def objective(self, leaders: tuple[int, ...], exact: bool = True) -> float:
        return self.solver.objective(self, leaders, exact)

    def score(self, leaders: tuple[int, ...], exact: bool) -> Score:
        return self.solver.score(self, leaders, exact or self.algebra.care_is_cheap)

    def modes(self, size: int) -> Modes:
        """The `size` slowest modes. The last complete set is cached while the network lives."""
        kernel, monitor = self.algebra.kernel, self.monitor
        if not size:
            return Modes(
                np.zeros(0), (none := np.zeros((0, self.problem.nodes))), none, np.zeros(0), 0.0
            )
        kept = _modes.setdefault(self.problem.network, {})
        seed = self.problem.settings.seed if self.algebra.estimated else 0
        # A sum over so many nodes feels the errors in the modes far less than their cost.
        quickly = self.problem.nodes > quotas.QUICK_MODES and self.problem.criterion.adds_up
        quickly &= not (self.algebra.estimated or monitor.limited)
        key = size, seed, self.problem.importance.key, quickly
        if (modes := kept.get(key)) is None:
            kept.clear()
            stage = "Finding the slowest modes"
            modes = rough_modes(kernel, size, partial(monitor.should_stop, stage), quickly=quickly)
            if not monitor.expired:
                kept[key] = modes
        return modes


class Task:
    """One run of a plan: choose leaders for an allowance, unless they are `given`, and bound.

    Attributes:
        effort: The share of the usual search and proof that the `limits` pay for.
        named_bound: The bound that is to be reported, or "" for "auto" and "none".
        bound: The bound that the plan works toward. Proofs also find better leaders, so with the
            method "auto" this is "auto" even where another bound is named.
        proof_effort: The share of the usual proof. A target lowers it.
        level: For a target, the lower bound that rules this allowance out, and so ends the work.
    """

    def __init__(
        self,
        context: Context,
        allowance: Allowance,
        limits: Limits = NO_LIMITS,
        given: tuple[int, ...] = (),
    ) -> None:
        self.context, self.allowance, self.limits, self.given = context, allowance, limits, given
        self.effort = min(limits.work / (quotas.SEARCH + quotas.PROOF), 1)
        self.proof_effort = self.effort
        self.problem, self.monitor, self.solver = context.problem, context.monitor, context.solver
        self.method, asked = GIVEN if given else context.method, self.problem.settings.bound
        self.named_bound = "" if asked in (AUTO, NONE) else asked
        self.bound = AUTO if self.method == AUTO and self.named_bound else asked
        self.best = BestLeaders(
            self.problem, self.monitor, context.score, limits.close_call, allowance.budget
        )
        self.memo: dict[object, Any] = {}
        self.certificates: dict[str, Certificate] = {}
        self.tree: Tree | None = None
        self.tree_work, self.level = 0.0, math.inf

    @property
    def algebra(self) -> Algebra:
        return self.context.algebra

    @cached_property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng([self.problem.settings.seed, self.allowance.size])

    @property
    def has_time_to_use(self) -> bool:
        """Whether a time limit is in force, in which case "auto" works on until it ends."""
        return math.isfinite(self.monitor.remaining)

    @property
    def is_ruled_out(self) -> bool:
        return self.best.lower_bound >= self.level

    @property
    def open_gap(self) -> float:
        """The share of the objective, or of a lower `level`, that the proved bound leaves open."""
        goal = min(self.best.objective, self.level)
        return max(1 - self.best.lower_bound / goal, 0.0) if goal else 0.0

    def choice(self, method: str) -> Choice:
        """The leaders that the named method chooses."""
        return self.solver.methods[method](self)

    def rough_objective(self, choice: Choice) -> float:
        """The objective of greedy's choice, to a few digits. Nothing may be proved with it."""
        if len(choice.moves) == len(choice.leaders):
            return choice.moves[-1].objective
        return self.context.objective(choice.leaders, exact=False)

    def certificate(self, name: str) -> Certificate:
        """The named bound, computed once."""
        if name not in self.certificates:
            only = self.allowance.only_set
            # CR2's matrix is wanted for its own sake, wherever there is a follower.
            if only is not None and (name != "cr2" or len(only) == self.problem.nodes):
                # With nothing left to choose there is nothing to relax.
                self.certificates[name] = Certificate(
                    name=name,
                    value=self.context.objective(only) * (1 - TIE / 2),
                    certified=not self.algebra.estimated,
                    relaxed=indicators([only], self.problem.nodes)[0].astype(np.float64),
                )
            else:
                self.certificates[name] = self.solver.bounds[name](self)
        return self.certificates[name]
