"""The best links and the best bounds so far, and the `LinkResult` that they make."""

import math
from typing import Any

import numpy as np

from engine.links.editing import with_gains
from engine.links.result import LinkResult
from engine.links.task import LinkTask, Scored
from engine.model.arrays import FloatArray
from engine.model.settings import variance_factor
from engine.model.wording import counted
from engine.plans.best_so_far import BestSoFar, stop_notice

INTERLACING, RELAXATION, ENUMERATION = "interlacing", "relaxation", "enumeration"


class BestLinks(BestSoFar):
    """Collects links and lower bounds as they improve.

    Attributes:
        links: The links to report. Until greedy has ended, they are only the task's `joins`.
        bounds: For 0, 1, 2, … links, a lower bound on J; an estimate if J is one.
        bound_name: The method that gave the last of the `bounds`.
    """

    def __init__(self, task: LinkTask) -> None:
        super().__init__(task.monitor)
        self._task, self.links = task, task.start
        self.bounds, self.bound_name = np.zeros(task.count + 1), INTERLACING

    @property
    def has_answer(self) -> bool:
        return len(self.links.chosen) == self._task.count

    @property
    def objective(self) -> float:
        return max(self.links.sigma.objective, 0.0) if self.has_answer else math.inf

    @property
    def uncertainty(self) -> float:
        return math.inf if self.links.sigma.error else 0.0  # Rounding stays far below a tie.

    @property
    def reported_bound(self) -> float:
        return self.objective if self.optimal else min(float(self.bounds[-1]), self.objective)

    def choose(self, links: Scored) -> None:
        """Report these links from now on."""
        self.links = links

    def offer(self, links: Scored | None) -> None:
        """Report these links if they are better."""
        if links and links.sigma.objective < self.objective:
            self.links = links

    def certify(self, bounds: FloatArray | float, name: str) -> None:
        """Take lower bounds for each number of links, or one bound that holds for them all."""
        if np.ravel(bounds)[-1] >= self.bounds[-1]:
            self.bound_name = name
        self.bounds = np.fmax(self.bounds, bounds)
        if not self._task.sigma.error:
            self.prove(float(self.bounds[-1]))

    def result(self, settings: dict[str, Any]) -> LinkResult:
        """The answer as the user gets it. `settings` are the keywords that were asked."""
        problem, sigma, objective = self._task.problem, self.links.sigma, self.objective
        links, labels = self._task.candidates.take(self.links.chosen), problem.network.labels
        # Rounding must not make a link seem to raise J.
        curve = np.maximum(np.minimum.accumulate(self.links.curve), objective)
        curve[-1] = objective
        bounds = np.maximum(self.bounds, self.reported_bound)
        bounds[: problem.joins], bounds[0] = math.inf, curve[0]
        bounds = np.minimum(np.maximum.accumulate(bounds[::-1])[::-1], curve)
        factor = variance_factor(problem.model)
        was_infinite = problem.groups > 0 if problem.leaders else problem.joins > 0
        stopped = self.monitor.interrupted and not self.optimal
        return LinkResult(
            network=with_gains(links.added_to(problem.network), problem.gains),
            original=problem.network,
            links=tuple(links.labelled(labels)),
            weights=tuple(links.weights),
            leaders=settings["leaders"],
            mode=problem.mode,
            model=problem.model,
            before=curve[0],
            objective=objective,
            objective_error=sigma.error,
            curve=tuple(curve),
            bounds=tuple(bounds),
            bound=self.bound_name,
            optimal=self.optimal,
            candidates=self._task.candidates.size,
            variances_before=np.where(was_infinite, math.inf, factor * self._task.sigma.variances),
            variances=factor * sigma.variances,
            typical_error_before=math.sqrt(factor * curve[0] / problem.importance.mass),
            typical_error=math.sqrt(factor * objective / problem.importance.mass),
            importance=None if problem.importance.is_even else problem.importance.values,
            stages=self.monitor.log,
            stopped=stopped,
            seconds=self.monitor.elapsed,
            notices=(*self._notices(), *[stop_notice(self.monitor)] * stopped),
            settings=settings,
        )

    def _notices(self) -> list[str]:
        problem, notices = self._task.problem, list(self._task.problem.notices)
        if problem.joins:
            notices.append(
                f"The network is in {problem.network.components:,} components, so J was infinite. "
                f"It takes {counted(problem.joins, 'link')} to make it finite."
            )
        elif not self.objective:
            notices.append("J is 0 with no new link, so any links are as good as these.")
        if self.links.sigma.error:
            notices.append("The network is too large to factor, so J and its bound are estimates.")
        return notices
