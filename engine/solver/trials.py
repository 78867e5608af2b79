"""The solver for a target on a connected network: an amount gets only the work that decides it."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from engine.model.allowance import Allowance, PriceList
from engine.model.allowance.budget import SUM_ROUNDING
from engine.model.errors import Stopped
from engine.model.problem import Problem
from engine.model.results import Result
from engine.model.settings import AUTO
from engine.model.target import Target
from engine.model.work import quotas
from engine.model.work.progress import Monitor
from engine.plans import stages
from engine.plans.frontier import Answer, Frontier, Proof, answer_of
from engine.plans.least_amount import trial_limits
from engine.plans.plan import Stage, run
from engine.plans.task import Limits, Task
from engine.solver.connected import ConnectedSolver

_FEW_PICKS = 8  # Swaps on so few cost little, and show whether greedy needs far too many.
_USUAL_POWER = 0.5  # of the amount, with which the objective is taken to fall
_EARLY_SHARES = 1 / 6, 1 / 3, 1 / 2  # of an amount that is enough
_LONGEST_STEP = 1.0  # in the logarithm of the amount


class _Amount(NamedTuple):
    """A count or a budget. A target with costs tries both."""

    by_cost: bool
    value: float


class TrialSolver(ConnectedSolver):
    """Runs an amount's plan until its leaders reach the target, or a bound shows that none can.

    A plan whose leaders reach it is kept, so that `finished` can run the rest.
    """

    def __init__(self, problem: Problem, monitor: Monitor, method: str, target: Target) -> None:
        super().__init__(problem, monitor, method)
        self._level, self._ruling_bound = target.level, target.ruling_bound
        self._limits = trial_limits(target)
        self._begun: dict[_Amount, Task] = {}  # those with swaps alone
        self._paused: dict[Result | None, tuple[Task, list[Stage[Task]]]] = {}
        self._missed: list[_Amount] = []

    def least_after_swaps(self, prices: PriceList, enough: float) -> float | None:
        """About the least amount with which swaps reach the target, as greedy does with `enough`.

        Greedy can need several times as much, as for the worst node. The steps are secants on the
        logarithms of the amount and of the objective. None if there are no swaps, or no time.
        """
        has_swaps = self.method in stages.SEARCHING and "swap" in self.solver.methods
        if not has_swaps or self.monitor.expired:
            return None
        low, high, power = 0.0, enough, _USUAL_POWER
        few = prices.least + _FEW_PICKS * prices.typical
        spend, last = prices.usable(few) if enough > 2 * few else enough, None
        quota = self.monitor.meter.allow(quotas.TARGET)
        while not (self.monitor.expired or quota.exceeded):
            try:
                objective = self._after_swaps(prices.allowance(spend))
            except Stopped:
                break
            low, high = (low, spend) if objective <= self._level else (spend, high)
            between = [at for at in prices.cheaper_than(high).tolist() if at > low]
            if not between or high - low <= prices.typical / 2:
                return high
            aim = (low + high) / 2
            if 0 < objective < math.inf:
                if last is not None:
                    fall = math.log(last[1] / objective) / math.log(spend / last[0])
                    power = max(fall, power / 3)  # Swaps are uneven, so one step can mislead.
                step, last = math.log(objective / self._level) / power, (spend, objective)
                aim = spend * math.exp(min(max(step, -_LONGEST_STEP), _LONGEST_STEP))
            spend = min(between, key=lambda at: abs(at - aim))
        return high

    def solve(
        self,
        allowance: Allowance,
        limits: Limits,
        estimate: Answer | None,
        given: tuple[int, ...] = (),
    ) -> Answer:
        amount = _amount(allowance)
        task = self._begun.pop(amount, None) or Task(self, allowance, limits, given)
        # Where search has missed the target with more to spend, only a proof is looked for.
        missed = [each.value for each in self._missed if each.by_cost == amount.by_cost]
        rest = self._try(
            task, quotas.TRIAL_PROOF, is_hopeless=max(missed, default=0) > amount.value
        )
        answer = answer_of(task.best, estimate, self.solver.minorants(task))
        if answer.objective > self._level:
            self._missed.append(amount)
        else:
            self._paused[answer.result] = task, rest
        return answer

    def bound(self, allowance: Allowance, limits: Limits, *, as_asked: bool = False) -> Proof:
        """For a maximum, a short proof at the target's level, which beats any quick bound."""
        if self._has_short_proofs(allowance) and not self.monitor.expired:
            with suppress(Stopped), self.monitor.part("a short proof", quotas.SHORT_PROOF_SHARE):
                self._try(task := Task(self, allowance, limits), quotas.TARGET_PROOF, True)
                return answer_of(task.best, None).proof or Proof(0.0)
        return super().bound(allowance, limits, as_asked=as_asked)

    def bound_early(self, frontier: Frontier, enough: float) -> None:
        """Rule out small amounts, which is quick, before the search can use up a time limit."""
        prices = frontier.prices
        for share in _EARLY_SHARES * self.monitor.limited:
            spend = prices.usable(max(share * enough, prices.least))
            if not self._has_short_proofs(prices.allowance(spend)):
                return
            frontier.bound(spend, self._limits)
            if frontier.lower_bound(spend) < self._ruling_bound:
                return

    def finished(self, answer: Answer, prices: PriceList) -> Answer:
        """An `answer` that reached the target, after the rest of its plan. It costs no more."""
        task, plan = self._paused[answer.result]
        own = prices.allowance(prices.cost(answer.leaders))
        if _amount(own).value < _amount(task.allowance).value * (1 - SUM_ROUNDING):
            task = Task(self, own, self._limits)  # Better leaders would spend what is left over.
            plan = stages.plan_of(task)
        task.level, task.proof_effort, task.tree_work = math.inf, quotas.TARGET_PROOF, 0.0
        with suppress(Stopped):
            run(plan, task, task.best, stages.rescue)
            if (found := answer_of(task.best, answer)).objective <= self._level:
                return found
        return answer

    def _after_swaps(self, allowance: Allowance) -> float:
        self.check([allowance])
        task = self._begun[_amount(allowance)] = Task(self, allowance, self._limits)
        return self.objective(task.choice("swap").leaders, exact=False)

    def _has_short_proofs(self, allowance: Allowance) -> bool:
        is_auto = self.method == self.problem.settings.bound == AUTO
        is_quick = self.least_work(allowance) <= quotas.SEARCH / 5
        return is_auto and is_quick and not self.problem.criterion.adds_up

    def _try(self, task: Task, proof_effort: float, is_hopeless: bool) -> list[Stage[Task]]:
        """Run the task's plan until it is decided, and return the stages that would finish it."""
        task.proof_effort = proof_effort
        if not task.named_bound:  # That one comes last, and is what a trial reports.
            task.level = self._ruling_bound
        waiting = list(plan := stages.plan_of(task))
        run(self._until_decided(task, waiting, is_hopeless), task, task.best, stages.rescue)
        # A proof that was made for the target's level is yet to be made for leaders that reach it.
        return [stage for stage in plan if stage in waiting or not stage.chooses]

    def _until_decided(
        self, task: Task, plan: list[Stage[Task]], is_hopeless: bool
    ) -> Iterator[Stage[Task]]:
        """Take the stages off the plan, until one has decided the trial."""
        is_hopeless &= task.method == AUTO and not stages.is_easy(task)
        while plan and task.best.objective > self._level:
            if task.is_ruled_out and task.best.has_answer:
                return
            if not ((stage := plan.pop(0)).chooses and is_hopeless):
                yield stage
            elif not task.best.has_answer:  # A proof needs some leaders, but no good ones.
                yield stages.choose("greedy", stage.when)


def _amount(allowance: Allowance) -> _Amount:
    budget = allowance.budget
    return _Amount(False, allowance.size) if budget is None else _Amount(True, budget)
