"""The careful state: Σ itself, inverted with the current leaders as ground."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from engine.linalg.grounded import covariance
from engine.linalg.state import LeaderState, Removal
from engine.model.arrays import FloatArray
from engine.model.importance import Importance

Rows = sparse.csr_array

# Rank-one updates subtract, so Σ is inverted afresh once J has fallen by this factor.
_REFRESH_AFTER = 100.0


@dataclass(frozen=True, eq=False)
class DirectState(LeaderState):
    """A state built in O(n³) that keeps its digits when tr R is far above J."""

    weights: FloatArray
    importance: Importance
    sigma: FloatArray
    inverted: FloatArray  # the diagonal when Σ was last inverted

    careful = True

    @staticmethod
    def of(
        weights: FloatArray, importance: Importance, softness: FloatArray, leaders: tuple[int, ...]
    ) -> DirectState:
        sigma = covariance(weights, softness, leaders)
        figures = _figures(importance, sigma)
        inverted = sigma.diagonal().copy()
        return DirectState(leaders, softness, *figures, weights, importance, sigma, inverted)

    def joined(self, node: int) -> DirectState | None:
        leaders, column = (*self.leaders, node), self.sigma[node]
        sigma = self.sigma - np.outer(column, column / (self.softness[node] + column[node]))
        if has_cancelled(self.importance, self.inverted, sigma.diagonal()):
            return None
        objective, diagonal, squares = _figures(self.importance, sigma)
        return replace(
            self,
            leaders=leaders,
            objective=objective,
            diagonal=diagonal,
            square_diagonal=squares,
            sigma=sigma,
        )

    def removal(self) -> Removal:
        links = Rows(self.weights[list(self.leaders)])
        return grounded_removal(self, sources_of(self, links), self.importance)

    def times_sigma(self, rows: FloatArray) -> FloatArray:
        return rows @ self.sigma


def has_cancelled(importance: Importance, before: FloatArray, now: FloatArray) -> bool:
    """Whether updates have taken the diagonal of Σ so far down that it must be found afresh."""
    kept = now.sum() * _REFRESH_AFTER > before.sum()
    return not (kept and importance.total(now) * _REFRESH_AFTER > importance.total(before))


def sources_of(state: LeaderState, links: Rows) -> Rows:
    """How each leader's reference pulls on the nodes. `links` are the leaders' rows of weights."""
    if not state.softness.any():
        return links
    chosen = list(state.leaders)
    return Rows((1 / state.softness[chosen], (np.arange(len(chosen)), chosen)), shape=links.shape)


def influence_of(state: LeaderState, sources: Rows, moves: FloatArray) -> FloatArray:
    """How far each node moves when the leaders' references move so, for each row of `moves`."""
    h = state.times_sigma((Rows(moves) @ sources).toarray())
    if not state.softness.any():
        h[:, list(state.leaders)] = moves
    return h


def pulls_on(sources: Rows, h: FloatArray) -> FloatArray:
    """The flow into each leader's reference that stays at 0, for each row of influence."""
    reached = np.unique(sources.indices)
    return np.asarray(h[:, reached] @ sources[:, reached].T)


def grounded_lift(state: LeaderState, sources: Rows) -> tuple[FloatArray, FloatArray]:
    """h and b of the leaders at risk, by sums alone."""
    places = np.arange(len(state.leaders))
    moves = (places[state.at_risk, None] == places).astype(np.float64)
    h = influence_of(state, sources, moves)
    return h, (pulls_on(sources, h) * (1 - moves)).sum(axis=1)


def grounded_removal(state: LeaderState, sources: Rows, importance: Importance) -> Removal:
    h, conductance = grounded_lift(state, sources)
    return Removal(h, state.times_sigma(importance.weighted(h)), conductance, importance.squares(h))


def _figures(importance: Importance, sigma: FloatArray) -> tuple[float, FloatArray, FloatArray]:
    return importance.total(sigma.diagonal()), sigma.diagonal(), importance.squares(sigma)
