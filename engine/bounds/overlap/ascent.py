"""The search for the split with the highest bound, by three-operator splitting.

The symbols are those of `split.py`, and x holds the shares.

The unknown is Δ = diag d + N. The relaxed J is smooth and concave in Δ, which must lie in two
cones: Δ ≥ 0 entry by entry, and R + diag s − Δ ⪰ 0 on the vectors that sum to zero. Each iteration
of Davis and Yin's method projects on both and takes one gradient step, while x takes one descent
step. Nothing here needs to be exact: every iterate is repaired before it is used as a proof.

Davis and Yin, "A three-operator splitting scheme and its optimization applications" (2017).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from engine.bounds.overlap.split import Rows, Split
from engine.linalg.projections import capped_simplex, rough_positive_root
from engine.model.arrays import FloatArray, IntArray

_STEP, _SHARE_STEP = 0.7, 0.8  # of the inverse curvature, for Δ and for x
_OVER_RELAXATION = 1.5  # The method allows up to 2 − _STEP/2.
_STEP_GROWTH = 1.2
_LEAST_DIAGONAL = 0.05  # of a node's scale, while a gradient is taken


class Iterate(NamedTuple):
    """The state of an `Ascent`, from which it can go on with the same nodes or with fewer.

    Attributes:
        nodes: The nodes that may lead.
        scale: The expected size of each node's d.
        point: The splitting's own variable, whose projection is Δ, in units of `scale`.
        multipliers: The multipliers of the constraints on Zᵢᵢ.
    """

    nodes: IntArray
    scale: FloatArray
    point: FloatArray
    x: FloatArray
    multipliers: FloatArray
    step: float


class Ascent:
    """Improves the split one iteration at a time."""

    def __init__(self, rows: Rows, warm: Iterate | None = None) -> None:
        self.rows = rows
        start = _first_iterate(rows) if warm is None else warm
        kept = np.searchsorted(start.nodes, rows.nodes)
        self._scale, self._step = start.scale[kept], start.step
        self._point = start.point[np.ix_(kept, kept)]
        self._multipliers = start.multipliers[kept]
        self.x = self._feasible(start.x[kept], start.x[kept] + 0.01)
        self._root = np.sqrt(self._scale)
        self._units = np.outer(self._root, self._root)
        self._previous: tuple[FloatArray, FloatArray] | None = None
        self._project()

    @property
    def iterate(self) -> Iterate:
        nodes = self.rows.nodes
        return Iterate(nodes, self._scale, self._point, self.x, self._multipliers, self._step)

    def split(self) -> Split | None:
        """The valid split nearest to the current iterate."""
        return Split.repaired(self.rows, self._factor, self._offset, self._multipliers)

    def advance(self) -> None:
        """One iteration: update Δ, the shares x and the multipliers."""
        rows, x, delta = self.rows, self.x, self._delta
        d = np.maximum(delta.diagonal(), _LEAST_DIAGONAL) * self._scale
        residual = Split(rows, self._factor, self._offset, d, self._multipliers).fit(x).residual
        savings = np.einsum("ij,ij->i", residual, residual) / d
        influence = residual * (self._root * x / d)[:, None]
        gradient = np.diag(self._scale * x * savings / d) - influence @ influence.T

        # The step follows the curvature seen between the last two iterates.
        step = min(self._step, _STEP / float((x * savings * (self._scale / d) ** 2).max()))
        if self._previous is not None:
            moved = float(np.linalg.norm(delta - self._previous[0]))
            turned = float(np.linalg.norm(gradient - self._previous[1]))
            step = self._step * _STEP_GROWTH
            step = min(step, _STEP * moved / turned) if moved and turned else self._step
        dual = (self._point - delta) * (step / self._step)
        move = np.maximum(step * gradient - dual, -delta)
        self._point = delta + dual + _OVER_RELAXATION * move
        self._previous, self._step = (delta, gradient), step

        ease = x + 0.1 * rows.allowance.size / len(x)
        ease /= np.maximum(savings, 0.3 * (savings @ x) / rows.allowance.size)
        self.x = self._feasible(
            x + _SHARE_STEP * ease * (savings - 2 * self._multipliers * rows.caps), ease
        )
        self._multipliers = self._multipliers + (d * rows.caps - residual[rows.own]) / 2
        if rows.problem.softness.any():
            self._multipliers = np.minimum(self._multipliers, 0)
        self._project()

    def _project(self) -> None:
        """Find the Δ nearest to the point with R + diag s − Δ = FFᵀ + a1ᵀ + 1aᵀ, and F and a."""
        length = float(np.linalg.norm(1 / self._root))
        ones = 1 / (self._root * length)
        smooth = self.rows.quadratic / self._units - self._point
        offset = smooth @ ones
        offset -= ones * (offset @ ones / 2)
        smooth -= np.outer(offset, ones) + np.outer(ones, offset)
        factor = rough_positive_root(smooth)
        self._delta = self._point + smooth - factor @ factor.T
        self._factor, self._offset = factor * self._root[:, None], offset * self._root / length

    def _feasible(self, x: FloatArray, ease: FloatArray) -> FloatArray:
        """The allowed shares nearest to x. `ease` is how readily each share moves."""
        free, shares = self.rows.free, np.ones(len(x))
        shares[free] = capped_simplex(
            x[free], self.rows.allowance.picks, ease[free], prices=self.rows.prices
        )[0]
        return shares


def _first_iterate(rows: Rows) -> Iterate:
    """A first guess, in which Δᵢⱼ falls with the resistance between i and j.

    It reaches zero at about the edge of one leader's share of the network.
    """
    r, nodes = rows.pseudoinverse, rows.nodes
    softness = rows.problem.softness[nodes]
    resistance = r.diagonal()[nodes, None] + r.diagonal() - 2 * r[nodes]
    nearest = np.sort(resistance, axis=1)[:, 1 : max(2, len(r) // rows.allowance.size)]
    least = 1 / rows.problem.network.degrees[nodes]
    scale = np.maximum(nearest.mean(axis=1), least) / 2 + softness
    apart = resistance[:, nodes] + softness + softness[:, None]
    point = 0.6 * np.maximum(0, 1 - apart / (3 * np.sqrt(np.outer(scale, scale))))
    np.fill_diagonal(point, 0.6 + 0.3 * softness / scale)
    x = np.full(len(nodes), rows.allowance.size / len(nodes))
    step = len(r) / (rows.problem.importance.mass * float(np.median(scale)))
    return Iterate(nodes, scale, point, x, np.zeros(len(nodes)), step)
