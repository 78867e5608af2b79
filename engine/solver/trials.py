"""The solver for a target on a connected network: an amount gets only the work that decides it."""

import math
from collections.abc import Iterator

from engine.model.allowance import Allowance
from engine.model.problem import Problem
from engine.model.target import Target
from engine.model.work import quotas
from engine.model.work.progress import Monitor
from engine.plans import stages
from engine.plans.frontier import Answer, answer_of
from engine.plans.plan import Stage, run
from engine.plans.task import Limits, Task
from engine.solver.connected import ConnectedSolver


class TrialSolver(ConnectedSolver):
    """Runs an amount's plan until its leaders reach the target, or a bound shows that none can.

    The plan of the cheapest leaders that reach it is kept, and `finished` runs the rest.
    """

    def __init__(self, problem: Problem, monitor: Monitor, method: str, target: Target) -> None:
        super().__init__(problem, monitor, method)
        self._target = target
        self._paused: dict[tuple[int, ...], tuple[Task, list[Stage[Task]]]] = {}
        self._missed: list[Allowance] = []

    def solve(
        self,
        allowance: Allowance,
        limits: Limits,
        estimate: Answer | None,
        given: tuple[int, ...] = (),
    ) -> Answer:
        task = Task(self, allowance, limits, given)
        task.level, plan = self._target.ruling_bound, stages.plan_of(task)
        task.proof_effort = quotas.TRIAL_PROOF
        run(self._until_decided(task, plan), task, task.best, stages.rescue)
        if task.best.objective > self._target.level:
            self._missed.append(allowance)
        answer = answer_of(task.best, estimate, self.solver.minorants(task))
        if answer.objective <= self._target.level:
            self._paused[answer.leaders] = task, plan
        return answer

    def finished(self, answer: Answer) -> Answer:
        """The answer of a trial that reached the target, after the rest of its plan."""
        task, plan = self._paused[answer.leaders]
        task.level, task.proof_effort = math.inf, quotas.TARGET_PROOF
        run(plan, task, task.best, stages.rescue)
        return answer_of(task.best, answer)

    def _until_decided(self, task: Task, plan: list[Stage[Task]]) -> Iterator[Stage[Task]]:
        """Take the stages off the plan, until one has decided the trial."""
        while plan and not (task.best.objective <= self._target.level or self._is_lost(task)):
            stage = plan.pop(0)
            if not (stage.chooses and self._is_hopeless(task)):
                yield stage

    def _is_lost(self, task: Task) -> bool:
        return task.is_ruled_out and task.best.has_answer

    def _is_hopeless(self, task: Task) -> bool:
        """Whether search has missed the target with more to spend."""
        size = task.allowance.budget or task.allowance.size
        missed = any(size < (each.budget or each.size) for each in self._missed)
        return missed and task.best.has_answer and not task.has_time_to_use
