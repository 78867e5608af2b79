"""The solver of a connected network: it hands each allowance to the criterion's plan."""

from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module

from engine.heuristics.degree import at_random
from engine.linalg.algebra import check_memory
from engine.model.allowance import Allowance, Count
from engine.model.problem import Problem
from engine.model.settings import NONE
from engine.model.work import quotas
from engine.model.work.progress import Monitor
from engine.plans import stages
from engine.plans.frontier import Answer, Proof, answer_of
from engine.plans.task import Context, CriterionSolver, Limits, Task
from engine.solver.affordability import check_wait, most_affordable
from engine.solver.reach import Reached, reached_by


def solver_of(problem: Problem) -> CriterionSolver:
    """The `CriterionSolver` of the problem's criterion, for the losses that must be survived."""
    folder = import_module(problem.criterion.folder)
    solver: CriterionSolver = folder.WITH_SPARE if problem.losses else folder.SOLVER
    return solver


def criterion_phrase(problem: Problem) -> str:
    """The criterion as a message names it: 'the criterion worst with a spare'."""
    return f"the criterion {problem.settings.criterion}" + " with a spare" * bool(problem.losses)


def is_easy(problem: Problem, count: int) -> bool:
    """Whether trying every set costs less than searching for a good one."""
    return not problem.is_disconnected and solver_of(problem).is_easy(
        problem, Count.of(problem, count)
    )


class ConnectedSolver(Context):
    """A `NetworkSolver` for a connected problem. Its tasks share the factor and greedy's order."""

    def __init__(self, problem: Problem, monitor: Monitor, method: str) -> None:
        super().__init__(problem, solver_of(problem), monitor, method)

    def check(self, allowances: Sequence[Allowance]) -> None:
        """Refuse allowances that would take too much memory or time."""
        check_memory(self.problem.nodes, max(each.size for each in allowances))
        check_wait(self, allowances)

    def estimate(self, allowance: Allowance, *, despite_limit: bool = True) -> Answer:
        """Greedy's leaders, or the degree leaders if that is the method, and a rough objective.

        With `despite_limit`, a cheap greedy run ignores the time limit, so that there is an answer.
        """
        task = Task(self, allowance)
        cheap = despite_limit and self.solver.greedy_work(self, allowance.size) <= quotas.SEARCH / 2
        with self.monitor.unlimited() if cheap else nullcontext():
            choice = task.choice("degree" if self.method == "degree" else "greedy")
            return Answer(choice, task.rough_objective(choice))

    def solve(
        self,
        allowance: Allowance,
        limits: Limits,
        estimate: Answer | None,
        given: tuple[int, ...] = (),
    ) -> Answer:
        """Choose the leaders, unless they are `given`, and bound the optimum."""
        stages.solve(task := Task(self, allowance, limits, given))
        return answer_of(task.best, estimate, self.solver.minorants(task))

    def bound(self, allowance: Allowance, limits: Limits, *, as_asked: bool = False) -> Proof:
        """The criterion's quick bound or, with `as_asked`, the one that the user named, if any."""
        task = Task(self, allowance, limits)
        if self.monitor.expired or task.bound == NONE or stages.zero_error_set(task) is not None:
            return Proof(0.0)
        name = task.named_bound * as_asked
        certificate = task.certificate(name) if name else self.solver.quick_bound(task)
        return Proof(certificate.value, certificate, self.solver.minorants(task))

    def least_work(self, allowance: Allowance) -> float:
        """What `solve` costs even when there is no time left."""
        return 2 * self.algebra.scoring_work(allowance.size)

    def most_affordable(self) -> int:
        """The most leaders that fit in memory and, with no time limit, take a few minutes."""
        return most_affordable(self)

    def degree_bound(self, allowance: Allowance) -> float:
        """A lower bound from the degrees alone, which needs no linear solve."""
        return self.solver.degree_bound(self.problem, allowance)

    def reach_bound(self, allowance: Allowance) -> float:
        """A lower bound for the price of a few factorizations."""
        return max(self.degree_bound(allowance), self.solver.reach_bound(Task(self, allowance)))

    def reachable(self, allowance: Allowance) -> Reached:
        """What some allowed set reaches, as far as a few factorizations can find that."""
        return reached_by(self, at_random(allowance))
