"""The careful state of a small network: Σ as a dense inverse, with the leaders as ground.

The functions below the class serve the sparse `FactoredState` too. The influence h and the
conductance b are defined in `Removal`.
"""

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
    """A state that holds all of Σ: O(n³) to build, but accurate where tr R is far above J."""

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
        figures = _objective_and_diagonals(importance, sigma)
        inverted = sigma.diagonal().copy()
        return DirectState(leaders, softness, *figures, weights, importance, sigma, inverted)

    def joined(self, node: int) -> DirectState | None:
        leaders, column = (*self.leaders, node), self.sigma[node]
        sigma = self.sigma - np.outer(column, column / (self.softness[node] + column[node]))
        if has_cancelled(self.importance, self.inverted, sigma.diagonal()):
            return None
        objective, diagonal, squares = _objective_and_diagonals(self.importance, sigma)
        return replace(
            self,
            leaders=leaders,
            objective=objective,
            diagonal=diagonal,
            square_diagonal=squares,
            sigma=sigma,
        )

    def removal(self) -> Removal:
        return grounded_removal(self, self._sources(), self.importance)

    def lifts(self) -> FloatArray:
        h, conductance = influence_and_conductance(self, self._sources())
        return np.asarray(h / np.sqrt(conductance)[:, None])

    def times_sigma(self, rows: FloatArray) -> FloatArray:
        return rows @ self.sigma

    def _sources(self) -> Rows:
        return reference_links(self, Rows(self.weights[list(self.leaders)]))


def has_cancelled(importance: Importance, before: FloatArray, now: FloatArray) -> bool:
    """Whether updates have taken the diagonal of Σ so far down that it must be found afresh."""
    kept = now.sum() * _REFRESH_AFTER > before.sum()
    return not (kept and importance.total(now) * _REFRESH_AFTER > importance.total(before))


def reference_links(state: LeaderState, links: Rows) -> Rows:
    """The conductance from each leader's reference to each node, as a sparse k×n matrix.

    That is κ to the leader itself, or for a noise-free leader its `links`, its row of weights.
    """
    if not state.softness.any():
        return links
    chosen = list(state.leaders)
    return Rows((1 / state.softness[chosen], (np.arange(len(chosen)), chosen)), shape=links.shape)


def influence_of(state: LeaderState, sources: Rows, moves: FloatArray) -> FloatArray:
    """How far each node moves when the k references move by a row of `moves`, for each row.

    `sources` are the state's `reference_links`.
    """
    h = state.times_sigma((Rows(moves) @ sources).toarray())
    if not state.softness.any():
        h[:, list(state.leaders)] = moves
    return h


def reference_flows(sources: Rows, h: FloatArray) -> FloatArray:
    """The flow into each leader's reference if it stays at 0, for each row h of node values."""
    reached = np.unique(sources.indices)
    return np.asarray(h[:, reached] @ sources[:, reached].T)


def influence_and_conductance(state: LeaderState, sources: Rows) -> tuple[FloatArray, FloatArray]:
    """h and b for each leader at risk, found without subtraction."""
    places = np.arange(len(state.leaders))
    moves = (places[state.at_risk, None] == places).astype(np.float64)
    h = influence_of(state, sources, moves)
    return h, (reference_flows(sources, h) * (1 - moves)).sum(axis=1)


def grounded_removal(state: LeaderState, sources: Rows, importance: Importance) -> Removal:
    """The `Removal` of a careful state, from products with Σ alone."""
    h, conductance = influence_and_conductance(state, sources)
    return Removal(h, state.times_sigma(importance.weighted(h)), conductance, importance.squares(h))


def _objective_and_diagonals(
    importance: Importance, sigma: FloatArray
) -> tuple[float, FloatArray, FloatArray]:
    """J, diag Σ and diag Σ²."""
    return importance.total(sigma.diagonal()), sigma.diagonal(), importance.squares(sigma)
