"""The cover bound's cuts for convergence, from modes that the leaders leave too slow.

A pocket is a set of nodes that stays too slow unless it holds a leader, and is found from the mode
itself. Weighted cuts come from G = (L + σΩ)⁻¹, which is local: for any v ≥ 0 and u = GΩv,
leaders reach the time constant t only if

    Σ uᵢ²/(sᵢ + Gᵢᵢ) ≥ vᵀΩu − vᵀΩv/(1/t + σ).
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import cg, splu

from engine.bounds.cover.cuts import ROUNDING, Cut
from engine.bounds.cover.regions import Pockets, sums_of_squares
from engine.linalg.algebra import Algebra
from engine.linalg.modes import largest_eigenpair
from engine.model.arrays import FloatArray, IntArray
from engine.model.work import costs

_SHIFTS = 1.5, 4.0, 12.0  # σ, in units of the best rate known
_SEEDS = 16  # slow places that are looked at in one round
_SPREADING_STEPS, _TRIMS, _POWER_STEPS, _GRADIENT_STEPS = 2, 8, 5, 12
_ALIKE = 0.98  # the cosine from which two modes would give the same pocket
_MOST_FILL = 12  # entries of a factor, for each entry of the pocket's block
_FACTORED_UP_TO = 300  # nodes of a pocket, however it fills in


class _Shifted(NamedTuple):
    sigma: float
    pivots: FloatArray
    solve: Callable[[FloatArray], FloatArray]


class RateOracle:
    """The `SeparationOracle` for convergence. `time` is the best time constant known."""

    def __init__(self, algebra: Algebra, time: float) -> None:
        self._algebra, self._problem, self._pockets = algebra, algebra.problem, Pockets(algebra)
        self._importance, self._meter = self._problem.importance, algebra.monitor.meter
        self._rng, self._time = np.random.default_rng(self._problem.settings.seed), time
        self._laplacian = self._problem.network.laplacian
        self._shifted: list[_Shifted] = []
        self._filling_from = math.inf  # nodes of a pocket, from which its factor is too dense

    def __call__(
        self, leaders: tuple[int, ...], shares: FloatArray, level: float
    ) -> tuple[float, list[Cut]]:
        algebra = self._algebra
        weighted, rooted = self._importance.weighted, self._importance.rooted
        state = algebra.state(leaders)
        self._meter.add(len(leaders) * algebra.kernel.solve_work / 2)

        def times(rows: FloatArray) -> FloatArray:
            self._meter.add(
                len(rows)
                * (algebra.product_work / 3 + costs.peak_state(len(shares), len(leaders)) / 5)
            )
            images = np.nan_to_num(state.times_sigma(weighted(rows))).clip(0)
            images[:, list(leaders)] *= self._problem.softness[list(leaders)] > 0
            return images

        # Slow modes sit at the peaks of the response to an even push, which no 1/λ is above.
        (response,) = times(np.ones((1, len(shares))))
        modes = self._seeds(response, level)
        for _ in range(_SPREADING_STEPS):
            before, modes = modes, _unit(times(modes))
        images = times(modes)
        quotients = np.einsum("an,an->a", weighted(modes), images) / np.maximum(
            self._importance.squares(modes), 1e-300
        )
        objective = float(quotients.max(initial=0))
        if objective < level * 1.02:
            objective, mode = largest_eigenpair(
                lambda rows: rooted(state.times_sigma(rooted(rows))), len(shares)
            )
            self._meter.add(20 * algebra.product_work)
            roots = self._importance.roots
            images = np.vstack([images, _unit(times(mode[None] / np.where(roots > 0, roots, 1)))])
        found: list[Cut] = []
        for at in _distinct(images):
            found += self._pocket_cut(images[at], leaders, level)
        if not algebra.monitor.should_stop():
            found += self._weighted_cuts(
                np.vstack([before, _unit(images[len(before) :])]), shares, level
            )
        return objective, found

    def _seeds(self, response: FloatArray, level: float) -> FloatArray:
        """Start vectors: a unit vector at each of a few of the highest peaks of `response`."""
        weights = self._problem.network.weights
        heights = response * (self._importance.values > 0)
        around = np.maximum.reduceat(heights[weights.indices], weights.indptr[:-1])
        peaks = np.flatnonzero((heights >= around) & (heights >= min(0.8 * level, heights.max())))
        peaks = peaks[np.argsort(-heights[peaks] * self._rng.uniform(0.5, 1, len(peaks)))][:_SEEDS]
        seeds = np.zeros((len(peaks), len(response)))
        seeds[np.arange(len(peaks)), peaks] = 1
        return seeds

    def _pocket_cut(
        self, mode: FloatArray, leaders: tuple[int, ...], level: float
    ) -> Iterator[Cut]:
        """The cut of a small pocket: trim the mode, find the slowest mode inside, and repeat."""
        problem, found = self._problem, None
        ground = np.zeros(problem.nodes)
        if problem.softness.any():
            ground[list(leaders)] = 1 / problem.softness[list(leaders)]
        for _ in range(_TRIMS):
            if (
                self._algebra.monitor.expired
                or (trimmed := self._pockets.trimmed(mode, self._masses, leaders, level)) is None
            ):
                break
            smaller = found is None or np.count_nonzero(trimmed) < 0.95 * np.count_nonzero(found)
            found, nodes = trimmed, np.flatnonzero(trimmed)
            if not smaller or not 2 < len(nodes) < problem.nodes:
                break
            block = self._laplacian[nodes][:, nodes] + sparse.diags_array(ground[nodes])
            try:
                solve = self._rough_inverse(sparse.csr_array(block))
            except RuntimeError:  # singular to rounding, beside a very weak link
                break
            mode = trimmed.copy()
            for _ in range(3):
                mode[nodes] = _unit(solve(self._importance.weighted(mode)[nodes])[None])[0]
        if found is not None:
            yield self._pockets.cut(found, float(self._importance.weighted(found) @ found))

    def _rough_inverse(
        self, block: sparse.csr_array[np.float64]
    ) -> Callable[[FloatArray], FloatArray]:
        """Solves with a pocket's block, by a factor or, where those fill in, by a few steps.

        A network that fills in is well connected, so conjugate gradients converge quickly on it.
        """
        size = block.shape[0]
        if size < self._filling_from:
            options = {"SymmetricMode": True}
            factor = splu(sparse.csc_array(block), "MMD_AT_PLUS_A", 0.0, options=options)
            self._meter.add(costs.small_factor(size, block.nnz + factor.nnz // 8))
            if factor.nnz > _MOST_FILL * block.nnz:
                self._filling_from = max(size // 4, _FACTORED_UP_TO)
            return factor.solve
        scales = sparse.diags_array(1 / block.diagonal())

        def solve(right: FloatArray) -> FloatArray:
            self._meter.add(_GRADIENT_STEPS * 2 * costs.sparse_pass(block.nnz // 8))
            with np.errstate(all="ignore"):
                return np.asarray(cg(block, right, maxiter=_GRADIENT_STEPS, M=scales)[0])

        return solve

    def _masses(self, nodes: IntArray, heights: FloatArray, thresholds: FloatArray) -> FloatArray:
        return sums_of_squares(self._importance.values[nodes], heights, thresholds)

    def _weighted_cuts(self, starts: FloatArray, shares: FloatArray, level: float) -> Iterator[Cut]:
        """Weighted cuts, by projected power steps from each start to a v that the shares fail."""
        weighted, algebra = self._importance.weighted, self._algebra
        if not self._shifted:
            for sigma in (times / self._time for times in _SHIFTS):
                diagonal, solve = algebra.shifted_inverse(sigma)
                self._shifted.append(
                    _Shifted(sigma, (self._problem.softness + diagonal) * (1 - ROUNDING), solve)
                )
        for turn, (sigma, pivots, solve) in enumerate(self._shifted):
            v = starts[(turn + self._rng.integers(3)) % 3 :: 2] if len(starts) > 3 else starts
            for step in range(_POWER_STEPS + 1):
                u = solve(weighted(v))
                had, mass = (
                    np.einsum("an,an->a", weighted(v), u) * (1 - ROUNDING),
                    self._importance.squares(v),
                )
                gains, needs = u * u / pivots, had - mass / (1 / level + sigma)
                self._meter.add(
                    len(v) * (algebra.product_work * 2 / 3 + 3 * costs.sparse_pass(len(shares)) / 2)
                )
                if step == _POWER_STEPS or algebra.monitor.should_stop():
                    break
                # A gain that is capped at the need pulls only so much.
                counted = np.minimum(
                    1, np.maximum(needs, 1e-3 * had)[:, None] / np.maximum(gains, 1e-300)
                )
                v = _unit(u - solve(u * counted * (shares / pivots)))
            for at in np.flatnonzero(needs > 0).tolist():
                yield Cut(
                    np.arange(len(shares)), gains[at], partial(_need, had[at], mass[at], sigma)
                )


def _distinct(modes: FloatArray) -> list[int]:
    """The places of the modes that differ from all before them. Seeds often spread into one."""
    overlaps = modes @ modes.T
    lengths = np.sqrt(overlaps.diagonal())
    alike = np.tril(overlaps > _ALIKE * np.outer(lengths, lengths), -1)
    return list(np.flatnonzero(~alike.any(axis=1)).tolist())


def _need(had: float, mass: float, sigma: float, level: float) -> float:
    return had - mass / (1 / level + sigma)


def _unit(rows: FloatArray) -> FloatArray:
    """Each row with its negative entries set to 0, scaled so that its largest entry is 1."""
    rows = np.nan_to_num(rows).clip(0)
    return np.asarray(rows / np.maximum(rows.max(axis=1, keepdims=True), 1e-300))
