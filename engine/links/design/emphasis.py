"""The H of greedy's score tr HᵀΣH, which leans toward where the criterion is decided."""

import math

import numpy as np

from engine.links.design.circuit import Circuit
from engine.links.design.exposure import exposure
from engine.links.design.inverse import PROBES, Inverse
from engine.model.arrays import BoolArray, FloatArray
from engine.model.criteria import Quantity

_FOCUS, _MEMORY = 3.0, 0.5  # A node's weight is the last one to this power, times variance^FOCUS.
_LEAST_ROOM = 0.03  # of a level, for which the score is that of the barrier Σⱼ 1/roomⱼ²


class Emphasis:
    """Ω^½ for the variance, toward the highest nodes for the worst, and toward the slow modes."""

    def __init__(self, circuit: Circuit, rng: np.random.Generator) -> None:
        self._circuit, self._rng = circuit, rng
        self._node_weights = np.ones(circuit.nodes)

    def responses(
        self, inverse: Inverse, at_risk: BoolArray, level: float | None = None
    ) -> FloatArray:
        """ΣH, or its product with random vectors, up to a factor.

        For the worst node, H has the `exposure` to the links `at_risk`, and leans toward the nodes
        with the least room below a `level`, if there is one.
        """
        circuit, weights, loads = self._circuit, self._circuit.importance, None
        if circuit.quantity is Quantity.ONE_VARIANCE:
            heights, loads = exposure(inverse, at_risk)
            weights = weights * self._leaning(heights, level)
        if inverse.matrix is not None:
            responses = inverse.matrix if loads is None else (loads @ inverse.matrix).T
            responses = responses * np.sqrt(weights)
        else:
            probes = self._rng.integers(0, 2, (circuit.nodes, PROBES)) * 2.0 - 1
            probes *= np.sqrt(weights)[:, None]
            responses = inverse.times(probes if loads is None else loads.T @ probes)
        if circuit.quantity is Quantity.TIME:
            responses /= np.abs(responses).max() or math.inf
            responses = inverse.times(weights[:, None] * responses)
        return np.asarray(responses / (np.abs(responses).max() or 1))

    def _leaning(self, heights: FloatArray, level: float | None) -> FloatArray:
        if level:
            shares = np.maximum(1 - heights / level, _LEAST_ROOM) ** -3
        else:
            shares = self._node_weights**_MEMORY * (heights / (heights.max() or 1)) ** _FOCUS
        self._node_weights = np.maximum(shares / (shares.max() or 1), 1e-6)
        return np.asarray(self._node_weights)
