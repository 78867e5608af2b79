"""The split of R that diffusion gives, and the bound that it proves with any multipliers Y.

For any time T, R = R ψ(R) R + ∫₀ᵀ e^{−tL} dt − (T/n) 11ᵀ with ψ(θ) = e^{−T/θ}/θ. The integral has
no negative entry, and ψ(R) lives on the slow modes. So with no search we have the factor F, the
offset a and the diagonal d of the overlap bound's split, R + diag s = FFᵀ + a1ᵀ + 1aᵀ + diag d + N.
docs/bounds.md has the derivation.
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.bounds.minorant import Minorant
from engine.linalg.kernel import Kernel
from engine.linalg.modes import Modes
from engine.linalg.threads import over_nodes
from engine.model.arrays import EPSILON, FloatArray, IntArray
from engine.model.problem import Problem
from engine.model.settings import NOISE_FREE

_FADED = 6.0  # T/θ beyond which a mode's part in F is dropped, as a semidefinite term may be


class SplitAtNodes(NamedTuple):
    """The split at some nodes, with a column for each. The residual of their fit is Φ = A − YᵀB.

    Attributes:
        target: A, the rows of R and the offset in the basis C.
        factor: B, which is F with a row of ones.
        basis: C, the modes and the constant vector.
        diagonal: d.
        rest, square_rest: The parts of Rᵢᵢ and of Qᵢᵢ that the modes do not account for.
        caps: √ω, the most that a leader's influence on itself can be.
        noise_free: Whether that influence always equals its cap.
    """

    target: FloatArray
    factor: FloatArray
    basis: FloatArray
    diagonal: FloatArray
    rest: FloatArray
    square_rest: FloatArray
    caps: FloatArray
    noise_free: bool

    def savings(self, fit: FloatArray, slack: float = 0.0) -> tuple[FloatArray, FloatArray]:
        """Each node's saving w, given Φ = `fit`, and the multiplier of its influence on itself."""
        own, d = np.einsum("an,an->n", fit, self.basis) + self.rest, self.diagonal
        home = self.caps if self.noise_free else np.clip(own / d, 0, self.caps)
        squares = (1 + slack) * (np.einsum("an,an->n", fit, fit) + self.square_rest)
        return (squares - own * own) / d + home * (2 * own - d * home), home * d - own


class Split:
    """The factor F, offset a and diagonal d for one time T, valid however inexact the modes are.

    With a `boost` μ it is the split of R + μQ, which the bound on convergence needs.
    """

    def __init__(
        self, problem: Problem, kernel: Kernel, modes: Modes, time: float, boost: float = 0.0
    ) -> None:
        self.problem, self.time, self.trace = problem, time, kernel.trace
        self._kernel, self.modes, self._largest = kernel, modes, float(kernel.diagonal.max())
        n, values, largest = problem.nodes, modes.values, self._largest
        self._rounding = (1e3 + 4 * n) * EPSILON + modes.defect
        self._boost, self._level = boost, time * (1 + boost * time / 2) / kernel.mass
        blur = self._rounding * kernel.mass * largest  # in a product with R
        self._square_blur = 16 * blur * largest  # in Qᵢᵢ less the modes' part, which cancels

        psi = np.exp(-time / values) / values * (1 + boost * (time + values))
        most, steepness = 1 / (math.e * time) + boost, 1 + 1.35 * boost * time
        total = problem.importance.total(kernel.square_diagonal)
        below, rest_below = _mode_errors(modes, blur, time, psi, total, steepness)
        above, rest_above = _mode_errors(modes, blur, time, most - psi, total, steepness)
        lower = np.pad(psi[: len(below)] - below, (0, len(psi) - len(below)), "constant")
        felt = min(len(below), int(np.count_nonzero(values * _FADED > time)))
        self._scales = np.sqrt(np.maximum(lower[:felt], 0))

        self._sums = sums = np.zeros((5, len(psi)))
        sums[0], sums[1] = 1, np.maximum(-lower, 0)
        sums[2, : len(below)], sums[3, : len(above)] = 1, 1
        sums[4, : len(above)] = psi[: len(above)] + above
        self._strip_rows = len(values) // 4 + 1
        self._beyond = rest_below, most + rest_above

    def at(self, nodes: IntArray | slice) -> SplitAtNodes:
        images, vectors = self.modes.images[:, nodes], self.modes.vectors[:, nodes]
        offset, diagonal, rest, square_rest = self._columns(nodes)
        ones, roots = np.ones(images.shape[1]), self.problem.importance.roots[nodes]
        return SplitAtNodes(
            np.vstack([images, offset]),
            np.vstack([self._scales[:, None] * images[: len(self._scales)], ones]),
            np.vstack([vectors, roots / math.sqrt(self._kernel.mass)]),
            diagonal,
            rest,
            square_rest,
            roots,
            self.problem.mode == NOISE_FREE,
        )

    def minorant(self, multipliers: FloatArray, count: int) -> Minorant:
        """The minorant of J that these multipliers prove, by one pass over all the nodes."""
        mass, savings = self._kernel.mass, np.empty(self.problem.nodes)
        columns = self._everywhere

        def save(at: slice) -> None:
            nodes = self.at(at)
            fit = multipliers.T @ nodes.factor
            savings[at] = nodes.savings(np.subtract(nodes.target, fit, out=fit), self._rounding)[0]

        over_nodes(save, self._strip_rows, len(savings))
        tangent = float(np.vdot(multipliers[:-1], multipliers[:-1]))
        sums = 2 * math.sqrt(mass) * multipliers[-1]
        entries = 2 * self._largest + float(columns[0].max()) / math.sqrt(mass)
        size = 4 * mass * count * entries + 2 * tangent + count * float(np.linalg.norm(sums))
        margin = self._rounding * size
        blurred = count * self._square_blur / float(columns[1].mean())
        return Minorant(self.trace - tangent - float(sums[-1]) - margin, savings, margin + blurred)

    def terms(self) -> tuple[FloatArray, FloatArray, FloatArray, float]:
        """Fᵀ, −2a and d at every node, and the most that rounding changes a mean of the entries."""
        offset, diagonal = self._everywhere[:2]
        factor = self._scales[:, None] * self.modes.images[: len(self._scales)]
        level = 2 * offset / math.sqrt(self._kernel.mass)
        boosted = self._boost * float(self._kernel.square_diagonal.max())
        error = 8 * self._rounding * (self._largest + boosted + float(level.max()))
        return factor, level, diagonal, error + self._boost * self._square_blur

    @cached_property
    def _everywhere(self) -> FloatArray:
        """`_columns` for all the nodes, found once."""
        return np.hstack(over_nodes(self._columns, self._strip_rows, self.problem.nodes))

    def _columns(self, nodes: IntArray | slice) -> FloatArray:
        """Four rows for these nodes: the offset, d, and what the modes leave of Rᵢᵢ and of Qᵢᵢ."""
        if "_everywhere" in vars(self):
            return self._everywhere[:, nodes]
        importance, level, images = (
            self.problem.importance,
            self._level,
            self.modes.images[:, nodes],
        )
        own, squares = self._kernel.diagonal[nodes], self._kernel.square_diagonal[nodes]
        parts = self._sums @ images**2
        left = np.maximum(squares - parts, 0) + self._square_blur
        offset = (level + parts[1] + self._beyond[0] * left[2]) * math.sqrt(importance.mass) / 2
        heat = own + level - parts[4] - self._beyond[1] * left[3]
        heat += self._boost * (squares - self._square_blur)
        heat -= 4 * self._rounding * (self._largest + level + parts[4])
        degrees = self.problem.network.degrees[nodes]
        leaving = self.time * degrees / np.maximum(importance.values[nodes], 1e-100)
        diagonal = self.problem.softness[nodes] + np.maximum(heat, -np.expm1(-leaving) / degrees)
        rest = own * importance.roots[nodes]
        rest -= np.einsum("an,an->n", images, self.modes.vectors[:, nodes])
        return np.array([offset, diagonal, rest, left[0]])


def _mode_errors(
    modes: Modes, blur: float, time: float, worth: FloatArray, total: float, steepness: float
) -> tuple[FloatArray, float]:
    """δ and δ′ such that ψ(R) is within Vᵀ diag(δ) V + δ′P of its diagonal blocks.

    V holds the leading modes, and P projects onto the rest. A mode is included only while its
    `worth` outweighs the cost of its residual. `blur` is the rounding error in a product with R,
    and `total` is tr ΩQ. The function changes at most `steepness` times as fast as ψ.
    """
    values, residuals = modes.values, modes.residuals + blur
    errors = residuals / (time * np.maximum(time, values / 2))
    tails = np.maximum(total - np.append(0, np.cumsum(values**2 + residuals**2)), 1e-14 * total)
    drifts = np.append(0, np.cumsum(errors * values))
    used = int(
        np.argmax(
            np.append(0, np.cumsum(worth * values**2)) - 2 * steepness * drifts * np.sqrt(tails)
        )
    )
    if not used:
        return np.zeros(0), 0.0
    rest = float(drifts[used] / np.sqrt(tails[used]))
    values, errors, residuals = values[:used], errors[:used], residuals[:used] / time
    among = (4 * np.outer(residuals, residuals) + blur / time) / time
    among = np.minimum(among, np.minimum.outer(errors, errors)) + np.outer(errors, errors / rest)
    return steepness * (among @ values) / values, steepness * rest
