"""The best leaders and the best bound so far, and the `Result` that they make."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from engine.model.arrays import frozen
from engine.model.choice import FEW_LOSSES, TIE, Choice, Score, is_no_higher
from engine.model.problem import Problem
from engine.model.results import Certificate, Result, Step
from engine.model.settings import AUTO, NONE, variance_factor
from engine.model.work.progress import Monitor
from engine.plans.best_so_far import BestSoFar, stop_notice

_ESTIMATED = (
    "The network is too large to factor, so J, its bound and the nodes' variances and gains are "
    "estimates. J and the bound share one error, given as a 95% interval. Differences in J between "
    "sets of leaders are exact."
)
_NO_LOSSES = "There was no time to find what the loss of each leader would cost."
_EMPTY = "The lower bound is not above zero, so it proves nothing: J is always positive. "
_USE_AUTO, _USE_TIME = "The bound auto gives a better one.", "Give the work more time."


class BestLeaders(BestSoFar):
    """Collects leaders and bounds as they improve, and shows each to the progress callback.

    Args:
        score: Scores some leaders. Its second argument asks for full precision, which is needed for
            an objective near a lower bound or near `close_call`.
        budget: What the user gave in place of a count, if anything.

    Attributes:
        has_bound: Whether a stage has found a bound, be it reported or not.
    """

    def __init__(
        self,
        problem: Problem,
        monitor: Monitor,
        score: Callable[[tuple[int, ...], bool], Score],
        close_call: float = math.inf,
        budget: float | None = None,
    ) -> None:
        super().__init__(monitor)
        self.problem, self._scorer = problem, score
        self._close_call, self._budget = close_call, budget
        self.choice, self.method = Choice(()), ""
        self.score: Score | None = None
        self._unscored: tuple[Choice, str] | None = None
        self.certificate: Certificate | None = None
        self.has_bound = False
        self._notices: tuple[str, ...] = ()
        self._ties: Sequence[tuple[int, ...]] = ()
        self._more_ties = False

    @property
    def leaders(self) -> tuple[int, ...]:
        return tuple(sorted(self.choice.leaders))

    @property
    def has_answer(self) -> bool:
        return self.score is not None

    @property
    def objective(self) -> float:
        return math.inf if self.score is None else self.score.objective

    @property
    def uncertainty(self) -> float:
        return math.inf if self.score is None or self.score.error else self.score.rounding

    @property
    def reported_bound(self) -> float | None:
        certificate = self._reported_certificate()
        return None if certificate is None else certificate.value

    def _reported_certificate(self) -> Certificate | None:
        """The bound as the user gets it: an optimum is its own, unless a bound was named."""
        if (certificate := self.certificate) is None:
            return None
        if self.optimal and self.problem.settings.bound == AUTO:
            return replace(certificate, name="exact", value=self.objective, converged=True)
        if certificate.value > self.objective:  # An estimate can overshoot.
            return replace(certificate, value=self.objective)
        return certificate

    def choose(self, choice: Choice, method: str) -> None:
        """Report these leaders from now on."""
        leaders, self._unscored = tuple(sorted(choice.leaders)), (choice, method)
        if new := leaders != self.leaders:  # Scoring can be stopped, so it comes first.
            self.score = self._scorer(leaders, False)
        self.choice, self.method = choice, method
        if new:
            self._show()

    def offer(self, leaders: tuple[int, ...], method: str) -> None:
        """Report these leaders if they are better. The recorded steps stay as they are."""
        if (leaders := tuple(sorted(leaders))) == self.leaders:
            self.method = method
        elif not is_no_higher(self.objective, (score := self._scorer(leaders, False)).objective):
            self.choice, self.score = replace(self.choice, leaders=leaders), score
            self.method = method
            self._show()

    def fall_back_on(self, choice: Choice) -> None:
        """Report `choice`, found before the plan ran, if it beats what the plan has found.

        That can happen if the plan was interrupted, or under a budget, where `choice` may have been
        found for a count.
        """
        missed = self.monitor.interrupted or self._budget is not None
        if missed and not self.optimal and tuple(sorted(choice.leaders)) != self.leaders:
            with self.monitor.finishing():
                self.offer(choice.leaders, "degree" if self.method == "degree" else "greedy")
            if tuple(sorted(choice.leaders)) == self.leaders:
                self.choice = choice

    def finish_choosing(self) -> None:
        """After a stop while the first leaders were being scored, score them after all."""
        if self._unscored is not None:
            self.choose(*self._unscored)

    def notify(self, *notices: str) -> None:
        """Add notices to the result."""
        self._notices += notices

    def certify(self, certificate: Certificate) -> None:
        """Take a bound that the plan has found. It is reported unless the user named another."""
        self.has_bound = True
        if self.problem.settings.bound in (AUTO, certificate.name):
            self.report(certificate)
        elif certificate.certified:
            self.prove(certificate.value)

    def report(self, certificate: Certificate) -> None:
        """Report this bound from now on, if it is the highest."""
        if certificate.certified:
            self.prove(certificate.value)
        if self.certificate is None or certificate.value > self.certificate.value:
            self.certificate = certificate
            self._show()

    def prove(self, lower_bound: float) -> None:
        super().prove(lower_bound)
        self._score_close_call()

    def list_ties(self, ties: Sequence[tuple[int, ...]], more: bool) -> None:
        self._ties, self._more_ties = ties, more

    def _show(self) -> None:
        self._score_close_call()
        if self.score is not None:
            self.monitor.show(self.result)

    def _score_close_call(self) -> None:
        """Rescore at full precision if rounding could decide optimality or reaching a target."""
        if self.score is not None and self.score.rounding:
            distance = min(
                self.objective - self.lower_bound, abs(self.objective - self._close_call)
            )
            if distance <= self.score.rounding + 3 * TIE * self.objective:
                self.score = self._scorer(self.leaders, True)

    def result(self) -> Result:
        problem, score, certificate = self.problem, self.score, self._reported_certificate()
        assert score is not None
        labels, leaders, asked = problem.network.labels, self.leaders, problem.settings.bound
        stopped = self.monitor.interrupted and not (self.optimal and asked in (AUTO, NONE))
        notices = [*problem.notices, *self.choice.notices, *self._notices, *score.notices]
        notices += [_ESTIMATED] * bool(score.error) + [_NO_LOSSES] * bool(
            np.isnan(score.losses).any() and FEW_LOSSES not in score.notices
        )
        if certificate is not None:
            notices += certificate.notices
            is_empty = certificate.value <= 0 and certificate.name != "exact"
            notices += [_EMPTY + (_USE_TIME if stopped or asked == AUTO else _USE_AUTO)] * is_empty
        notices += [stop_notice(self.monitor)] * stopped
        budget = self._budget
        asked_for: dict[str, Any] = (
            {"count": len(leaders)} if budget is None else {"budget": budget}
        )
        ties = sorted(self._ties, key=lambda tied: (tied != leaders, tied))
        return Result(
            network=problem.network,
            mode=problem.mode,
            model=problem.model,
            leaders=tuple(labels[node] for node in leaders),
            objective=score.objective,
            objective_error=score.error,
            optimal=self.optimal,
            method=self.method,
            certificate=certificate,
            variances=frozen(score.variances * variance_factor(problem.model)),
            gains=frozen(score.gains),
            losses=tuple(score.losses.tolist()),
            ties=tuple(tuple(labels[node] for node in tied) for tied in ties),
            more_ties=self._more_ties,
            steps=tuple(
                Step(labels[joined], None if left is None else labels[left], objective)
                for joined, left, objective in self.choice.moves
            ),
            stages=self.monitor.log,
            stopped=stopped,
            seconds=self.monitor.elapsed,
            notices=tuple(dict.fromkeys(notices)),
            settings=asked_for | problem.settings.keywords,
            whole_network=problem.whole_network,
            importance=None if problem.importance.is_even else problem.importance.values,
            costs=problem.costs,
            binding_node=None if score.binding is None else labels[score.binding],
            intact_objective=None if score.intact is None else score.intact.objective,
            slowest_mode=None if score.slowest_mode is None else frozen(score.slowest_mode),
        )
