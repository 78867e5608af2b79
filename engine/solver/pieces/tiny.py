"""A component so small that trying every set costs less than setting up a solver."""

import numpy as np

from engine.linalg.grounded import covariance
from engine.model.allowance import Count
from engine.model.arrays import BoolArray
from engine.plans.brute_force import BruteForce

MOST_NODES = 32
_MOST_WORK = 4e6  # sets × nodes³


class Tiny:
    """Components that are alike in every number share one of these."""

    def __init__(self, network: BruteForce, free: BoolArray, required: tuple[int, ...]) -> None:
        self._network, self._free, self._required = network, free, required
        self.score, self.values, self.intact_values = (
            network.score,
            network.values,
            network.intact_values,
        )
        self._best: dict[int, tuple[float, tuple[int, ...]]] = {}
        self._order: list[int] = []  # greedy's, with its objective at each count
        self._values: dict[int, float] = {}

    def takes(self, count: int) -> bool:
        sets = Count(self._free, self._required, count).set_count
        sets *= count if self._network.losses else 1
        return count in self._best or sets * len(self._free) ** 3 <= _MOST_WORK

    def best(self, count: int) -> tuple[float, tuple[int, ...]]:
        """The least objective, and the first set that has it."""
        if count not in self._best:
            self._best[count] = self._network.best(Count(self._free, self._required, count))
        return self._best[count]

    def greedy(self, count: int) -> tuple[float, tuple[int, ...]]:
        """For when time is up: a rough objective, and leaders that each lower J most in turn."""
        network, order = self._network, self._order
        if not order:
            order += self._required or [
                int(np.where(self._free, network.weights.sum(axis=1), -1).argmax())
            ]
            self._sigma = covariance(network.weights, network.softness, tuple(order))
            self._note_objective()
        while len(order) < count:
            sigma, pivots = (
                self._sigma,
                np.maximum(network.softness + self._sigma.diagonal(), 1e-300),
            )
            gains = np.where(self._free, network.importance.values @ sigma**2 / pivots, -1)
            gains[order] = -1
            order.append(node := int(gains.argmax()))
            self._sigma = sigma - np.outer(sigma[node], sigma[node] / pivots[node])
            self._note_objective()
        return self._values[count], tuple(sorted(order[:count]))

    def _note_objective(self) -> None:
        network = self._network
        (value,) = network.solver.of_covariances(self._sigma[None], network.importance)
        self._values[len(self._order)] = max(float(value), 0)
