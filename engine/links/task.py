"""What the stages of `add_links` share: the question, and the ways to score a list of links."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.linalg.grounded import covariance, pinned_inverse
from engine.links.candidates import Candidates, Links
from engine.links.covariance import Covariance, covariance_of
from engine.links.problem import LinkProblem, joining_links
from engine.links.updates import updated
from engine.model.arrays import FloatArray, IntArray
from engine.model.errors import Stopped
from engine.model.work import costs
from engine.model.work.meter import Quota
from engine.model.work.progress import Monitor

_HALVINGS = 4  # Uneven weights make an inverse go by halves, at this many times the cost.


class Scored(NamedTuple):
    """Some candidates, of which the first join the components, and Σ with them all.

    `curve` is J with the first 0, 1, 2, … of them. Every point is as accurate as the last.
    """

    chosen: IntArray
    sigma: Covariance
    curve: FloatArray


class LinkTask:
    """Choosing `count` of the `candidates`.

    Attributes:
        joins: The candidates that join the components at first; none in a connected network.
        sigma: Σ with only the `joins` added.
        start: The `joins`, scored.
        inverse_work: What one call of `objective_by_inverse` costs.
    """

    def __init__(
        self, problem: LinkProblem, candidates: Candidates, count: int, monitor: Monitor
    ) -> None:
        self.problem, self.candidates = problem, candidates
        self.count, self.monitor = count, monitor
        self.joins = joining_links(problem, candidates, count)
        self.sigma = self.factored(self.joins)
        self.start = _joined(self.joins, self.sigma)
        self.inverse_work = _HALVINGS * costs.inverse(problem.nodes)

    @property
    def every_candidate(self) -> IntArray:
        """The numbers of all the candidates, in rising order."""
        return self.candidates.starting_at(np.arange(self.problem.nodes))

    def scored(self, chosen: IntArray) -> Scored | None:
        """Score these links in their order, but with those that join components at the front.

        Returns None if they leave J infinite.
        """
        take = self.candidates.take
        tree = self.problem.spanning(take(chosen))
        if len(joins := chosen[tree]) < self.problem.joins:
            return None
        sigma = updated(self.sigma, take(np.setdiff1d(joins, self.joins)))[0]
        sigma = sigma and updated(sigma, take(np.setdiff1d(self.joins, joins)), -1)[0]
        return self.extended(_joined(joins, sigma or self.factored(joins)), np.delete(chosen, tree))

    def rescored(self, chosen: IntArray) -> Scored | None:
        """Score a set in any order. Any of the `joins` in it come first, as they need no update."""
        return self.scored(chosen[np.argsort(~np.isin(chosen, self.joins), kind="stable")])

    def extended(self, scored: Scored, more: IntArray, stoppable: bool = True) -> Scored:
        """Add the links `more` after the others: by updates, or a new factor where those cancel."""
        chosen, sigma, curve = np.append(scored.chosen, more), scored.sigma, scored.curve
        while len(curve) <= len(chosen):
            after, values = updated(sigma, self.candidates.take(chosen[len(curve) - 1 :]))
            curve = np.append(curve, values)
            if after is None:
                after = self.factored(chosen[: len(curve)], stoppable)
                curve = np.append(curve, after.objective)
            sigma = after
        return Scored(chosen, sigma, curve)

    def factored(self, chosen: IntArray, stoppable: bool = True) -> Covariance:
        """Σ from a new factor of the network with these links."""
        problem = self.problem.with_links(self.candidates.take(chosen))
        sigma = covariance_of(problem, self.monitor if stoppable else Monitor())
        return replace(sigma, monitor=self.monitor)

    def objective_by_inverse(self, links: Links) -> float:
        """J with these links, by a dense inverse that keeps its digits whatever the weights."""
        problem, importance = self.problem, self.problem.importance
        if not problem.is_joined_by(links):
            return math.inf
        weights = problem.network.weights.toarray()
        np.add.at(weights, (links.first, links.second), links.weights)
        np.add.at(weights, (links.second, links.first), links.weights)
        if problem.leaders:
            return importance.total(
                covariance(weights, problem.softness, problem.leaders).diagonal()
            )
        pinned = pinned_inverse(weights, [importance.centre(weights.sum(axis=1))])
        return importance.total(pinned.diagonal() - importance.means(pinned)[:, 0])

    def stop_check(self, stage: str, quota: Quota | None = None) -> Callable[[], None]:
        """A function that reports the share of `quota` spent, and raises `Stopped` when told to."""

        def check() -> None:
            done = quota.spent / (quota.spent + quota.left) if quota and quota.spent else 0.0
            if self.monitor.should_stop(stage, done):
                raise Stopped

        return check


def _joined(joins: IntArray, sigma: Covariance) -> Scored:
    return Scored(joins, sigma, np.append(np.full(len(joins), np.inf), sigma.objective))
