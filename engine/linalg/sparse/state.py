"""The careful state of a large network: a sparse factor with the leaders as ground."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from engine.linalg.direct import (
    Rows,
    grounded_removal,
    has_cancelled,
    influence_and_conductance,
    reference_links,
)
from engine.linalg.sparse.factor import Factor
from engine.linalg.sparse.fronts import Fronts
from engine.linalg.state import LeaderState, Removal
from engine.model.arrays import FloatArray
from engine.model.problem import Problem

MOST_UPDATES = 64  # leaders that may join by rank-one updates before Σ is factored afresh


@dataclass(frozen=True, eq=False)
class FactoredState(LeaderState):
    """A state that costs one sparse factorization for any number of leaders, and keeps its digits.

    Σ is the factor's inverse minus CᵀC, where C = `updates` has a row for each leader that has
    joined since the factorization.
    """

    problem: Problem
    factor: Factor
    updates: FloatArray

    careful = True

    @staticmethod
    def of(
        problem: Problem, fronts: Fronts, leaders: tuple[int, ...], report: Callable[[float], None]
    ) -> FactoredState:
        chosen, softness, ground = list(leaders), problem.softness, np.zeros(problem.nodes)
        if soft := softness.any():
            ground[chosen] = 1 / softness[chosen]
        factor = Factor(fronts, ground, [] if soft else chosen, report, problem.importance)
        figures = problem.importance.total(factor.diagonal), factor.diagonal, factor.square_diagonal
        updates = np.empty((0, problem.nodes))
        return FactoredState(leaders, softness, *figures, problem, factor, updates)

    def joined(self, node: int) -> FactoredState | None:
        if len(self.updates) == MOST_UPDATES:
            return None
        (column,) = self.times_sigma(np.eye(1, self.problem.nodes, node))
        update = column / np.sqrt(self.softness[node] + column[node])
        importance, diagonal = self.problem.importance, self.diagonal - update**2
        weighted = importance.weighted(update)
        gain, (pulled,) = float(weighted @ update), self.times_sigma(weighted[None])
        if has_cancelled(importance, self.factor.diagonal, diagonal):
            return None
        return replace(
            self,
            leaders=(*self.leaders, node),
            objective=self.objective - gain,
            diagonal=diagonal,
            square_diagonal=self.square_diagonal + update * (gain * update - 2 * pulled),
            updates=np.vstack([self.updates, update]),
        )

    @cached_property
    def sources(self) -> Rows:
        """The conductance from each leader's reference to each node, as a sparse k×n matrix."""
        return reference_links(self, self.problem.network.weights[list(self.leaders)])

    def removal(self) -> Removal:
        return grounded_removal(self, self.sources, self.problem.importance)

    def lifts(self) -> FloatArray:
        h, conductance = influence_and_conductance(self, self.sources)
        h /= np.sqrt(conductance)[:, None]
        return h

    def _loss_terms(self) -> tuple[FloatArray, FloatArray]:
        return self._cached_loss_terms

    @cached_property
    def _cached_loss_terms(self) -> tuple[FloatArray, FloatArray]:
        h, conductance = influence_and_conductance(self, self.sources)
        return conductance, self.problem.importance.squares(h)

    def times_sigma(self, rows: FloatArray) -> FloatArray:
        products = self.factor.solve(rows)
        if len(self.updates):
            products -= (rows @ self.updates.T) @ self.updates
        return products
