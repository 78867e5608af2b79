"""For each criterion, the H of the bound, and the step that moves it toward the criterion's worst.

| Criterion   | H, for shares π that add up to 1         |
|-------------|------------------------------------------|
| Variance    | Ω^½, or Ω^½V for any orthonormal V       |
| Worst node  | diag √(πⱼωⱼ)                             |
| Convergence | Ω^½V diag √π, for any V of unit columns  |
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from engine.links.design.circuit import Circuit
from engine.links.design.inverse import PROBES, Inverse
from engine.model.arrays import FloatArray
from engine.model.criteria import Quantity

Blocks: TypeAlias = Iterator[tuple[FloatArray, FloatArray]]
_BLOCK = 256  # columns
_ALL_MODES, _FEW_MODES = 130, 8  # On up to so many nodes every mode is kept, and else only a few.
_MOST_MODES = 200  # for the variance, where a solve for each node costs too much
_LEAST_SHARE = 1e-9  # of the largest, so that a node or a mode can come back
_NODE_STEP, _MODE_STEP = 0.3, 1.0  # With longer steps, these and the shares chase each other.


class Response(NamedTuple):
    """What one inverse gives.

    Attributes:
        columns: Y = ΣH, or a matrix with about the same YYᵀ.
        product: tr HᵀΣH.
        objective: The criterion's own value, which is no lower.
        is_noisy: Whether these come from random probes.
    """

    columns: FloatArray
    product: float
    objective: float
    is_noisy: bool


class NodeLoads(NamedTuple):
    """A diagonal H, for the variance or the worst node. `weights` is the diagonal of H²."""

    circuit: Circuit
    weights: FloatArray

    @property
    def solves(self) -> int:
        """How many solves a step takes, or 0 if it is better done with Σ whole."""
        return 0

    @property
    def columns(self) -> int:
        """How many solves a proof takes."""
        return int(np.count_nonzero(self.weights > 1e-3 * self.weights.mean() * self._is_worst))

    @property
    def _is_worst(self) -> bool:
        return self.circuit.quantity is Quantity.ONE_VARIANCE

    def step(self, inverse: Inverse, rng: np.random.Generator) -> tuple[Response, NodeLoads]:
        """The response to this H, and the next H."""
        nodes, roots = np.flatnonzero(self.weights), np.sqrt(self.weights)
        if is_noisy := inverse.matrix is None and len(nodes) > PROBES:
            loads = roots[:, None] * (rng.integers(0, 2, (len(roots), PROBES)) * 2.0 - 1)
            columns = inverse.times(loads) / PROBES**0.5
            product = float(np.vdot(loads, columns)) / PROBES**0.5
        else:
            columns = inverse.columns(nodes) * roots[nodes]
            product = float(columns[nodes, np.arange(len(nodes))] @ roots[nodes])
        if not self._is_worst:
            return Response(columns, product, product, is_noisy), self
        importance = self.circuit.importance
        heights = importance * inverse.variances
        shares = self.weights / np.where(importance, importance, 1)
        shares *= (heights / (heights.max() or 1)) ** _NODE_STEP
        shares = np.maximum(shares, _LEAST_SHARE * (shares.max() or 1)) * (importance > 0)
        after = NodeLoads(self.circuit, importance * shares / shares.sum())
        return Response(columns, product, float(heights.max()), is_noisy), after

    def blocks(self, inverse: Inverse, most: int, rng: np.random.Generator) -> Blocks:
        """H and ΣH, in no more than about `most` solves."""
        nodes = np.sort(np.argsort(-self.weights, kind="stable")[: min(self.columns, most)])
        weights, roots = self.weights[nodes], np.sqrt(self.circuit.importance)[:, None]
        if self._is_worst:
            weights = weights / (weights / self.circuit.importance[nodes]).sum()
        elif len(nodes) < self.columns:  # The slow modes hold more of J than as many nodes.
            modes = rng.standard_normal((len(roots), int(np.clip(most // 3, 1, _MOST_MODES))))
            for _ in range(2):
                modes = np.linalg.qr(roots * inverse.times(roots * modes))[0]
            loads = roots * modes / (np.linalg.eigvalsh(modes.T @ modes)[-1] * (1 + 1e-10)) ** 0.5
            yield loads, inverse.times(loads)
            return
        for start in range(0, len(nodes), _BLOCK):
            part, scales = nodes[start : start + _BLOCK], np.sqrt(weights[start : start + _BLOCK])
            loads = np.zeros((len(roots), len(part)))
            loads[part, np.arange(len(part))] = scales
            yield loads, inverse.columns(part) * scales


class ModeLoads(NamedTuple):
    """H for convergence: orthonormal `modes` V, and the logarithm of each one's share π.

    A step adds Ω^½ΣΩ^½, over its largest eigenvalue, to the logarithm of V diag(π) Vᵀ. Where only
    a few modes are kept, it does so in the span of V and its image, and so also finds the modes.
    """

    circuit: Circuit
    modes: FloatArray
    logs: FloatArray

    @property
    def solves(self) -> int:
        return 2 * self.columns

    @property
    def columns(self) -> int:
        return len(self.logs)

    def step(self, inverse: Inverse, _: np.random.Generator) -> tuple[Response, ModeLoads]:
        roots, basis = np.sqrt(self.circuit.importance)[:, None], self.modes
        solved = inverse.times(roots * basis)
        columns, images, logs = solved * self._scales, roots * solved, self.logs - self.logs.min()
        product = float(np.vdot(basis * self._scales, roots * columns))
        if self.columns < len(basis):
            more = np.linalg.qr(np.hstack([basis, images]))[0][:, self.columns :]
            images = np.hstack([images, roots * inverse.times(roots * more)])
            basis, logs = np.hstack([basis, more]), np.append(logs, np.zeros(more.shape[1]))
        small = basis.T @ images
        highest = float(np.linalg.eigvalsh(small)[-1])
        logs, turned = np.linalg.eigh(np.diag(logs) + _MODE_STEP * small / (highest or 1))
        logs = np.maximum(logs[-self.columns :] - logs[-1], np.log(_LEAST_SHARE))
        after = ModeLoads(self.circuit, basis @ turned[:, -self.columns :], logs)
        inverse.meter.add(2e-4 + 1e-9 * basis.size * len(small) + 2e-7 * small.size)
        return Response(columns, product, highest, False), after

    def blocks(self, inverse: Inverse, most: int, rng: np.random.Generator) -> Blocks:
        spread = self.modes * self._scales
        loads = np.sqrt(self.circuit.importance)[:, None] * spread / np.linalg.norm(spread)
        yield loads * (1 - 1e-11), inverse.times(loads)

    @property
    def _scales(self) -> FloatArray:
        shares = np.exp(self.logs)
        return np.asarray(np.sqrt(shares / shares.sum()))


Loads: TypeAlias = NodeLoads | ModeLoads


def first_loads(circuit: Circuit, rng: np.random.Generator) -> Loads:
    """The H that weighs all nodes, or all modes, alike."""
    importance, nodes = circuit.importance, circuit.nodes
    if circuit.quantity is Quantity.TOTAL_VARIANCE:
        return NodeLoads(circuit, importance)
    if circuit.quantity is Quantity.ONE_VARIANCE:
        return NodeLoads(circuit, importance / max(int(np.count_nonzero(importance)), 1))
    count = nodes if nodes <= _ALL_MODES else _FEW_MODES * (1 if nodes > 2 * circuit.size else 3)
    modes = np.linalg.qr(rng.standard_normal((nodes, count)))[0]
    return ModeLoads(circuit, modes, np.zeros(count))
