"""A criterion on a small network, from its definition alone: Σ is found afresh for every set."""

from __future__ import annotations

import numpy as np

from engine.exact.every_set import Enumerator
from engine.linalg.grounded import covariance
from engine.linalg.stacked import covariances, indicators
from engine.model.allowance import Allowance, PriceList
from engine.model.arrays import BoolArray, FloatArray
from engine.model.choice import TIE, Score, first_highest
from engine.model.importance import Importance
from engine.model.losses import Losses
from engine.model.work.progress import Monitor
from engine.plans.task import CriterionSolver


class BruteForce:
    """The objective of any sets of leaders of one small network."""

    def __init__(
        self,
        solver: CriterionSolver,
        losses: Losses,
        weights: FloatArray,
        softness: FloatArray,
        importance: Importance,
    ) -> None:
        self.solver, self.losses, self.weights = solver, losses, weights
        self.softness, self.importance = softness, importance
        self._scores: dict[tuple[int, ...], Score] = {}

    def intact_values(self, leading: BoolArray) -> FloatArray:
        """The objective of each row of leaders with none lost; infinite where no node leads."""
        unled = leading.sum(axis=1) == 0
        sigmas = covariances(self.weights, self.softness, leading | unled[:, None])
        return np.where(unled, np.inf, self.solver.of_covariances(sigmas, self.importance))

    def values(self, leading: BoolArray) -> FloatArray:
        """The objective of each row of `leading`, which marks the leaders."""
        return self.losses.worst_case(self.intact_values, leading)

    def best(self, allowance: Allowance) -> tuple[float, tuple[int, ...]]:
        """The least objective of any allowed set, and the first set that has it."""

        def score(sets: list[tuple[int, ...]]) -> FloatArray:
            return self.values(indicators(sets, len(self.weights)))

        return Enumerator(allowance.sets(), 1, score, 0, Monitor()).best()

    def optima_by_cost(self, prices: PriceList) -> list[tuple[float, tuple[int, ...]]]:
        """The Pareto front by rising cost, as (objective, leaders): each beats all cheaper sets."""
        free = np.flatnonzero(prices.free)
        leading = np.repeat(indicators([prices.required], len(prices.free)), 2 ** len(free), axis=0)
        leading[::-1, free] = np.arange(len(leading))[:, None] >> np.arange(len(free))[::-1] & 1
        values, costs = self.values(leading), leading @ prices.prices
        optima: list[tuple[float, tuple[int, ...]]] = []
        with np.errstate(divide="ignore"):  # Of sets that tie, the first is taken.
            order = np.lexsort((np.round(np.log(values.clip(0)) / TIE), costs))
        for at in order.tolist():
            if values[at] < (optima[-1][0] * (1 - TIE / 8) if optima else np.inf):
                optima.append((float(values[at]), tuple(np.flatnonzero(leading[at]).tolist())))
        return optima

    def greedy(self, allowance: Allowance) -> tuple[float, tuple[int, ...]]:
        """Once time is up: the objective, and greedy's leaders for J, whatever the criterion."""
        degrees = np.where(allowance.joinable(()), self.weights.sum(axis=1), -1)
        leaders = allowance.required or (int(degrees.argmax()),)
        sigma = covariance(self.weights, self.softness, leaders)
        while (allowed := allowance.joinable(leaders)).any():
            pivots = np.maximum(self.softness + sigma.diagonal(), 1e-300)
            worth = allowance.worth(self.importance.values @ sigma**2 / pivots)
            leaders += (node := int(np.where(allowed, worth, -1).argmax()),)
            sigma = sigma - np.outer(sigma[node], sigma[node] / pivots[node])
        return float(self.values(indicators([leaders], len(sigma)))[0]), leaders

    def score(self, leaders: tuple[int, ...]) -> Score:
        if leaders not in self._scores:
            self._scores[leaders] = self._score(leaders)
        return self._scores[leaders]

    def _score(self, leaders: tuple[int, ...]) -> Score:
        size, solver = len(self.weights), self.solver
        # The set with each node in turn added or removed, then the set itself.
        leading = np.eye(size + 1, size, dtype=np.bool_) ^ indicators([leaders], size)
        unled = leading.sum(axis=1) == 0
        sigmas = covariances(self.weights, self.softness, leading | unled[:, None])
        values = np.where(unled, np.inf, solver.of_covariances(sigmas, self.importance))
        losses, variances = values[list(leaders)], sigmas[-1].diagonal().copy()
        score = Score(
            float(values[-1]),
            variances,
            np.maximum(values[-1] - values[:-1], 0),
            losses,
            slowest_mode=solver.mode_of and solver.mode_of(sigmas[-1], self.importance),
            binding=solver.binding_of and solver.binding_of(variances, self.importance),
        )
        if not self.losses:
            return score
        leading[:, list(leaders)] = True
        values, worst = self.values(leading), sigmas[leaders[first_highest(losses)]].diagonal()
        binding = solver.binding_of and solver.binding_of(worst, self.importance)
        with np.errstate(invalid="ignore"):
            gains = np.fmax(losses.max() - values[:-1], 0)
        return score._replace(
            objective=float(losses.max()), gains=gains, binding=binding, intact=score
        )
