"""The solver of a connected problem. `engine.solver.pieces` has one for each large piece."""

import math
from collections.abc import Sequence
from contextlib import nullcontext
from importlib import import_module

from engine.heuristics.degree import at_random
from engine.linalg.algebra import check_room
from engine.model.allowance import Allowance, Count
from engine.model.choice import TIE, Choice
from engine.model.problem import Problem
from engine.model.results import Result
from engine.model.settings import NONE
from engine.model.work import quotas
from engine.model.work.progress import Monitor
from engine.plans import stages
from engine.plans.task import Context, Limits, Solver, Task
from engine.solver.limits import check_wait, most_affordable


def solver_of(problem: Problem) -> Solver:
    """That of the problem's criterion."""
    folder = import_module(problem.criterion.folder)
    solver: Solver = folder.WITH_SPARE if problem.losses else folder.SOLVER
    return solver


def asked(problem: Problem) -> str:
    """'the criterion worst with a spare'."""
    return f"the criterion {problem.settings.criterion}" + " with a spare" * problem.settings.spare


def is_easy(problem: Problem, count: int) -> bool:
    """Whether trying every set costs less than searching for a good one."""
    return not problem.in_pieces and solver_of(problem).is_easy(problem, Count.of(problem, count))


class Connected(Context):
    """One request, answered for any allowances."""

    def __init__(self, problem: Problem, monitor: Monitor, method: str) -> None:
        super().__init__(problem, solver_of(problem), monitor, method)
        self.work_limit = self.close_call = math.inf
        self._quick: dict[int, tuple[float, Choice]] = {}  # by the count

    def solve(self, allowance: Allowance, given: tuple[int, ...] = ()) -> Result:
        """Choose the leaders, unless they are `given`, and bound the optimum."""
        check_room(self.problem.nodes, allowance.size)
        self.monitor.interrupted = False
        if not given:
            check_wait(self, [allowance])
        stages.solve(task := Task(self, allowance, Limits(self.work_limit, self.close_call), given))
        if self.monitor.interrupted and allowance.budget is None and not given:
            # In haste, greedy may not have come to the leaders that it found with more time.
            objective, choice = self._quick.get(allowance.size, (math.inf, None))
            if choice and objective < task.best.objective * (1 - TIE):
                with self.monitor.finishing():
                    task.best.choose(choice, self._quick_method)
        return task.best.result()

    def prepare(self, allowances: Sequence[Allowance], work: float) -> None:
        """Before a sweep: refuse one that is too long, and set the work for each of its tasks."""
        check_room(self.problem.nodes, max(each.size for each in allowances))
        self.work_limit = work
        check_wait(self, allowances)

    def least_work(self, allowance: Allowance) -> float:
        """What a task costs even when there is no time left."""
        return 2 * self.algebra.scoring_work(allowance.size)

    # The rest is for `engine.solver.target`, which says what each gives.

    def most_affordable(self) -> int:
        return most_affordable(self)

    def floor(self, allowance: Allowance) -> float:
        return self.solver.degree_bound(self.problem, allowance)

    def reach_floor(self, allowance: Allowance) -> float:
        return max(self.floor(allowance), self.solver.reach_bound(Task(self, allowance)))

    def reachable(self, allowance: Allowance) -> float | None:
        losses = bool(self.problem.losses) * allowance.size * self.algebra.kernel.solve_work
        if self.algebra.estimated or losses > quotas.SEARCH:
            return None
        return self.objective(at_random(allowance))

    def quick_objective(self, allowance: Allowance) -> float:
        task = Task(self, allowance)
        # A little work is done however short the time limit, so that there is an answer.
        cheap = self.solver.greedy_work(self, allowance.size) <= quotas.SEARCH / 2
        with self.monitor.unlimited() if cheap else nullcontext():
            objective = task.rough_objective(choice := task.choice(self._quick_method))
        if allowance.budget is None:
            self._quick[allowance.size] = objective, choice
        return objective

    @property
    def _quick_method(self) -> str:
        return "degree" if self.method == "degree" else "greedy"

    def quick_floor(self, allowance: Allowance) -> float:
        task = Task(self, allowance)
        if self.monitor.expired or task.bound == NONE or stages.zero_error_set(task):
            return 0.0
        bound = self.solver.quick_bound(task)
        return bound.value if bound.certified else 0.0
