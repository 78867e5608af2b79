"""Σ and the curve of J for a list of links: by updates, and by a new factor where those cancel."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.links.candidates import Candidates
from engine.links.covariance import Covariance, covariance_of
from engine.links.editing import with_links
from engine.links.joining import spanning
from engine.links.question import Setting
from engine.links.updates import updated
from engine.model.arrays import FloatArray, IntArray
from engine.model.work.progress import Monitor


class Scored(NamedTuple):
    """Some candidates, of which the first join the pieces, and Σ with them all.

    `curve` is J with the first 0, 1, 2, … of them. Every point is as accurate as the last.
    """

    chosen: IntArray
    sigma: Covariance
    curve: FloatArray


class Scorer:
    """`start` has only the links that join the pieces."""

    def __init__(
        self, setting: Setting, candidates: Candidates, joins: IntArray, monitor: Monitor
    ) -> None:
        self._setting, self._candidates, self._monitor = setting, candidates, monitor
        self.start = _joined(joins, self._afresh(joins, monitor))

    def of(self, chosen: IntArray) -> Scored | None:
        """These links in their order, but with those that join the pieces moved to the front.

        It is None if they leave a piece adrift.
        """
        start, take = self.start, self._candidates.take
        tree = spanning(self._setting, take(chosen))
        if len(joins := chosen[tree]) < self._setting.joins:
            return None
        sigma = updated(start.sigma, take(np.setdiff1d(joins, start.chosen)))[0]
        sigma = sigma and updated(sigma, take(np.setdiff1d(start.chosen, joins)), -1)[0]
        joined = _joined(joins, sigma or self._afresh(joins, self._monitor))
        return self.extended(joined, np.delete(chosen, tree))

    def extended(self, scored: Scored, more: IntArray, stoppable: bool = True) -> Scored:
        """With these links after the others."""
        chosen, sigma, curve = np.append(scored.chosen, more), scored.sigma, scored.curve
        while len(curve) <= len(chosen):
            after, values = updated(sigma, self._candidates.take(chosen[len(curve) - 1 :]))
            curve = np.append(curve, values)
            if after is None:
                monitor = self._monitor if stoppable else Monitor()
                after = self._afresh(chosen[: len(curve)], monitor)
                curve = np.append(curve, after.objective)
            sigma = after
        return Scored(chosen, sigma, curve)

    def _afresh(self, chosen: IntArray, monitor: Monitor) -> Covariance:
        network = with_links(self._setting.problem.network, self._candidates.take(chosen))
        return replace(covariance_of(self._setting, network, monitor), monitor=self._monitor)


def _joined(joins: IntArray, sigma: Covariance) -> Scored:
    return Scored(joins, sigma, np.append(np.full(len(joins), np.inf), sigma.objective))
