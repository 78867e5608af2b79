"""The slow modes of Ω^½ΣΩ^½, and how much of J they prove that a few links must leave."""

from dataclasses import dataclass

import numpy as np

from engine.links.covariance import Covariance
from engine.model.arrays import EPSILON, FloatArray
from engine.model.work import costs

_DEPTH = 6  # blocks of the Krylov space
_MODE_COUNTS = (384, 256, 192, 128, 96, 64, 48, 32, 16, 8)
_MOST_ENTRIES = 1e7  # modes × nodes; the Krylov space takes six times as many numbers


@dataclass(frozen=True, eq=False)
class Modes:
    """Orthonormal rows V with VŜVᵀ = diag θ, for Ŝ = Ω^½ΣΩ^½. They need not be eigenvectors.

    Attributes:
        values: θ, from the largest down.
        loads: VΩ^½.
        images: VΩ^½Σ.
        residuals: The norm of each row of VŜ − θV.
        rest: An upper bound on the Frobenius norm of Ŝ on the space that V leaves out.
        rounding: How far rounding can have moved any one eigenvalue, or the trace.
    """

    trace: float
    values: FloatArray
    loads: FloatArray
    images: FloatArray
    residuals: FloatArray
    rest: float
    rounding: float

    def remainder(self, level: float, count: int) -> float:
        """A lower bound on tr((Ω − HHᵀ)Σ_S) + μ Σ leverages, for `count` links S at the level μ.

        With exact eigenvectors it is the sum of min(θ, μ). What is taken off covers the
        residuals, and any eigenvalue above μ that the modes have missed.
        """
        values = self.values
        headroom = np.maximum(level - values, 0)
        errors = self.residuals * np.sqrt(level / np.maximum(values, level)) if level else headroom
        split = np.maximum(np.maximum(headroom, errors), np.finfo(np.float64).tiny)
        excess = float((split - headroom + errors**2 / split).sum())
        if self.rest > level:
            spread = np.sqrt(count) * self.rest
            excess += min(self.rest**2 / (4 * level), spread) if level else spread
        kept = self.trace - float(np.maximum(values - level, 0).sum())
        return float(kept - excess - (len(values) + count + 1) * self.rounding)


def affordable_modes(sigma: Covariance, work: float) -> Modes:
    """As many modes as `work` and the memory allow, and at least a few."""
    size, nodes = sigma.importance.rank + 1, sigma.nodes
    if size * nodes <= 3 * _MOST_ENTRIES and costs.eigenpairs(size) + 2 * size * sigma.work <= work:
        return slow_modes(sigma, size)
    for count in _MODE_COUNTS:
        cost = costs.modes(nodes, count, sigma.work) + count * sigma.work
        if cost <= work and count * nodes <= _MOST_ENTRIES:
            break
    return slow_modes(sigma, count)


def slow_modes(sigma: Covariance, count: int) -> Modes:
    """The best `count` modes of a block Krylov space, or all modes if they are not many more."""
    importance, important = sigma.importance, np.flatnonzero(sigma.importance.values)
    roots, size = importance.roots[important], len(important)
    if count >= size or _DEPTH * (count // 2 + 1) >= size:
        images = sigma.columns(important) * roots[:, None]
        values, mix = np.linalg.eigh(images[:, important] * roots)
        vectors = mix = mix.T[::-1].copy()
        sigma.monitor.meter.add(costs.eigenpairs(size))
    else:
        basis, images = _krylov_space(sigma, count // 2 + 1)
        values, mix = np.linalg.eigh((images[:, important] * roots) @ basis.T)
        mix = mix.T[::-1][:count].copy()
        vectors = mix @ basis
        sigma.monitor.meter.add(costs.modes(sigma.nodes, count, 0))
    theta = np.maximum(values[::-1][: len(mix)], 0).astype(np.float64)
    images, loads = mix @ images, np.zeros((len(mix), sigma.nodes))
    loads[:, important] = vectors * roots
    residuals = np.linalg.norm(images[:, important] * roots - theta[:, None] * vectors, axis=1)

    # With no leaders Σ is a difference of terms as large as `extent`.
    extent = max(sigma.objective, importance.mass * float(sigma.diagonal.mean()))
    defect = float(np.linalg.norm(vectors @ vectors.T - np.eye(len(mix))))
    rounding = (16 * sigma.nodes * EPSILON + 4 * defect) * extent
    rest = 0.0
    if len(mix) < size:
        left = importance.total(sigma.square_diagonal()) - theta @ theta - 2 * residuals @ residuals
        rest = float(np.sqrt(max(left, 0) + 8 * rounding * extent))
    return Modes(sigma.objective, theta, loads, images, residuals, rest, rounding)


def _krylov_space(sigma: Covariance, width: int) -> tuple[FloatArray, FloatArray]:
    """An orthonormal basis on the nodes of some importance, and each row of it times Ω^½Σ."""
    important = np.flatnonzero(sigma.importance.values)
    roots, rng = sigma.importance.roots[important], np.random.default_rng(0)
    basis = np.empty((_DEPTH * width, len(important)))
    images, loads = np.empty((len(basis), sigma.nodes)), np.zeros((width, sigma.nodes))
    block = rng.standard_normal((width, len(important)))
    for done in range(0, len(basis), width):
        # A little noise keeps the rows independent where the space is exhausted.
        block += 1e-7 * np.abs(block).max() * (rng.random(block.shape) - 0.5)
        for _ in range(2):
            block -= (block @ basis[:done].T) @ basis[:done]
            squares, mix = np.linalg.eigh(block @ block.T)
            least = max(EPSILON * squares[-1], np.finfo(np.float64).tiny)
            block = (mix / np.sqrt(np.maximum(squares, least))).T @ block
        basis[done : done + width], loads[:, important] = block, block * roots
        images[done : done + width] = sigma.times(loads)
        block = images[done : done + width][:, important] * roots
    return basis, images
