"""The moves of greedy and local search among a few candidates, on the part of Σ at their ends."""

from __future__ import annotations

import copy
from collections.abc import Iterator

import numpy as np

from engine.links.candidates import Links
from engine.links.covariance import Covariance
from engine.model.arrays import EPSILON, FloatArray, IntArray
from engine.model.choice import TIE, first_lowest
from engine.model.work import costs

_BRIDGE = 1e-7  # A link that leaves less than this share of the flow to other paths is a bridge.


class Pool:
    """G = Σ and Q = ΣΩΣ at the ends of some candidates. `chosen` are the links that Σ includes."""

    def __init__(self, sigma: Covariance, links: Links, chosen: IntArray) -> None:
        nodes, self._links = links.renumbered()
        columns = sigma.columns(nodes)
        rooted = sigma.importance.rooted(columns)
        self._g, self._q = columns[:, nodes], rooted @ rooted.T
        self._rho, self._squares = self._links.forms(self._g), self._links.forms(self._q)
        self._resistances, self._monitor = 1 / links.weights, sigma.monitor
        self._step = costs.link_step(len(links.weights), len(nodes))
        self._monitor.meter.add(len(nodes) * costs.block_product(sigma.nodes, len(nodes)))
        self.objective, self.chosen = sigma.objective, [int(link) for link in chosen]

    def exchanges(self, link: int) -> FloatArray:
        """The change in J when this link e gives way to each candidate f, even if e is a bridge.

        With d = 1/wₑ − bₑᵀGbₑ, a = 1/w_f + b_fᵀGb_f and c = bₑᵀGb_f, it is

            (a bₑᵀQbₑ − 2c bₑᵀQb_f − d b_fᵀQb_f) / (da + c²).
        """
        c, p = map(self._links.across, self._rows(link))
        d, a = max(self._resistances[link] - self._rho[link], 0), self._resistances + self._rho
        divisor = d * a + c * c
        changes = np.full(len(a), np.inf)
        joined = divisor > _BRIDGE * self._resistances[link] * np.abs(a)
        dividend = a * self._squares[link] - 2 * c * p - d * self._squares
        np.divide(dividend, divisor, out=changes, where=joined)
        changes[self.chosen] = np.inf
        self._monitor.meter.add(self._step / 2)
        return changes

    def add(self, link: int) -> None:
        self._update(link, self._resistances[link])
        self.chosen.append(link)

    def exchange(self, link: int, other: int) -> None:
        self.add(other)
        self._update(link, -self._resistances[link])
        self.chosen.remove(link)

    def add_best(self) -> None:
        """Add the candidate that lowers J most, which is by bᵀQb / (1/w + bᵀGb)."""
        with np.errstate(all="ignore"):
            gains = self._squares / (self._resistances + np.maximum(self._rho, 0))
            gains[~np.isfinite(gains)] = 0
            gains[self.chosen] = -np.inf
            self.add(first_lowest(-gains, abs(self.objective)))

    def descent(self) -> Iterator[Pool]:
        """Give each link in turn its best exchange, until none lowers J. Yields after each link."""
        idle = 0
        while idle < len(self.chosen):
            changes = self.exchanges(link := self.chosen[0])
            best, idle = int(changes.argmin()), idle + 1
            if -self.objective < changes[best] < -TIE * self.objective:
                self.exchange(link, best)
                idle = 1
            else:
                self.chosen = [*self.chosen[1:], link]
            yield self

    def kicked(self, rng: np.random.Generator) -> Pool:
        """A copy in which two to four links are exchanged, each for the best of a few drawn."""
        trial = copy.copy(self)
        trial.chosen = [int(link) for link in rng.permutation(self.chosen)]
        for link in trial.chosen[: rng.integers(2, 5)]:
            changes = trial.exchanges(link)
            if (usable := np.flatnonzero(np.abs(changes) < trial.objective)).size:
                draws = rng.choice(usable, 8)
                trial.exchange(link, int(draws[changes[draws].argmin()]))
        return trial

    def _rows(self, link: int) -> tuple[FloatArray, FloatArray]:
        i, j = self._links.first[link], self._links.second[link]
        return self._g[i] - self._g[j], self._q[i] - self._q[j]

    def _update(self, link: int, resistance: float) -> None:
        """Sherman and Morrison's formula. It makes new arrays, so copies can share the old."""
        u, v = self._rows(link)
        # Rounding must not turn the sign of a pivot, or make it zero.
        pivot = resistance + max(self._rho[link], 0)
        pivot = pivot if resistance > 0 else min(pivot, EPSILON * resistance)
        gain = self._squares[link] / pivot
        v = (v - gain / 2 * u) / pivot
        self._g = self._g - np.outer(u, u / pivot)
        self._q = self._q - np.array([u, v]).T @ np.array([v, u])
        c = self._links.across(u)
        self._rho = self._rho - c * c / pivot
        self._squares = self._squares - 2 * c * self._links.across(v)
        self.objective -= gain
        self._monitor.meter.add(self._step)
