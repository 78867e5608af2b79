"""A split of R + diag s that proves a bound, and the bound that it proves.

Let row i of Z be leader i's influence on each node. Then Z ≥ 0, its columns sum to 1, and

    J = tr R − 2⟨R, Z⟩ + ⟨R + diag s, ZZᵀ⟩.

Write R + diag s = FFᵀ + a1ᵀ + 1aᵀ + diag d + N with N ≥ 0. The overlaps ZZᵀ are non-negative, so
⟨N, ZZᵀ⟩ can be dropped, and ‖FᵀZ‖² lies above each of its tangents. What is left is a sum over
the leaders, one at a time. With an importance, Z stands for ZΩ^½.
docs/bounds.md has the derivation.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.bounds.interior import Point
from engine.bounds.minorant import Minorant
from engine.model.allowance import Allowance
from engine.model.arrays import EPSILON, BoolArray, FloatArray, IntArray
from engine.model.problem import Problem
from engine.model.settings import NOISE_FREE


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows of R that belong to the nodes that may lead, and the terms of J made from them."""

    problem: Problem
    allowance: Allowance
    pseudoinverse: FloatArray

    @cached_property
    def nodes(self) -> IntArray:
        return np.flatnonzero(self.allowance.may_lead)

    @cached_property
    def free(self) -> BoolArray:
        return self.allowance.free[self.nodes]

    @cached_property
    def prices(self) -> FloatArray:
        """The relative prices of the free nodes."""
        return self.allowance.relative_prices[self.allowance.free]

    @cached_property
    def own(self) -> tuple[IntArray, IntArray]:
        """The index of each row's diagonal entry: the row's number, and its node's column."""
        return np.arange(len(self.nodes)), self.nodes

    @cached_property
    def linear(self) -> FloatArray:
        """RΩ^½, the coefficients of the term of J that is linear in Z."""
        return self.problem.importance.rooted(self.pseudoinverse[self.nodes])

    @cached_property
    def caps(self) -> FloatArray:
        """√ω at each row's own node, which is the most that Zᵢᵢ can be."""
        return self.problem.importance.roots[self.nodes]

    @cached_property
    def quadratic(self) -> FloatArray:
        """R + diag s among these nodes, the coefficients of the term of J in ZZᵀ."""
        return self.pseudoinverse[np.ix_(self.nodes, self.nodes)] + np.diag(
            self.problem.softness[self.nodes]
        )


class Fit(NamedTuple):
    """The best Z for the shares x. Its rows are (xᵢ/dᵢ) Φᵢ.

    Attributes:
        residual: Φ = R − a1ᵀ − FY − 1uᵀ, with Y the tangent to ‖FᵀZ‖², and u the multipliers of Z's
            column sums.
        constant: tr R − ‖Y‖² − 2·1ᵀu, the constant of the minorant.
        magnitude: The sum of the sizes of the constant's terms, which scales its rounding error.
        basis: [F, 1].
        normal_inverse: The inverse of the matrix of the normal equations for Y and u.
    """

    residual: FloatArray
    constant: float
    magnitude: float
    basis: FloatArray
    normal_inverse: FloatArray


@dataclass(frozen=True, eq=False)
class Split:
    """R + diag s = FFᵀ + a1ᵀ + 1aᵀ + diag d + N, where N is whatever remains.

    Attributes:
        factor, offset, diagonal: F, a and d.
        multipliers: For the constraints Zᵢᵢ = xᵢ (noise-free) or Zᵢᵢ ≤ xᵢ.
    """

    rows: Rows
    factor: FloatArray
    offset: FloatArray
    diagonal: FloatArray
    multipliers: FloatArray

    @staticmethod
    def repaired(
        rows: Rows, factor: FloatArray, offset: FloatArray, multipliers: FloatArray
    ) -> Split | None:
        """A valid split from any F: a is lowered until N ≥ 0. None if d is then not positive."""
        rest = rows.quadratic - factor @ factor.T - offset - offset[:, None]
        diagonal = rest.diagonal().copy()
        np.fill_diagonal(rest, 0)
        shortfall = -rest.min(axis=1)
        diagonal += shortfall
        if not diagonal.min() > 0:
            return None
        return Split(rows, factor, offset - shortfall / 2, diagonal, multipliers)

    def fit(self, x: FloatArray) -> Fit:
        """The best Z for the shares x under this split, by weighted least squares."""
        basis = np.column_stack([self.factor, np.ones(len(x))])
        importance = self.rows.problem.importance
        target = self.rows.linear - importance.rooted(self.offset[:, None])
        target[self.rows.own] += self.multipliers
        weighted = basis.T * (x / self.diagonal)
        normal = weighted @ basis + np.diag(np.append(np.ones(self.factor.shape[1]), 0))
        right = weighted @ target
        right[-1] -= importance.roots
        normal_inverse = np.linalg.inv(normal)
        solution = normal_inverse @ right
        tangent, sums = (
            float(np.vdot(solution[:-1], solution[:-1])),
            importance.rooted(solution[-1]),
        )
        trace = importance.total(self.rows.pseudoinverse.diagonal())
        constant = trace - tangent - 2 * float(sums.sum())
        magnitude = trace + tangent + 2 * float(np.abs(sums).sum())
        return Fit(target - basis @ solution, constant, magnitude, basis, normal_inverse)

    def point(self, shares: FloatArray) -> Point:
        """The relaxed J as a convex function of the free nodes' shares."""
        free, x = self.rows.free, np.ones(len(self.diagonal))
        x[free] = shares
        fit = self.fit(x)
        savings = np.einsum("ij,ij->i", fit.residual, fit.residual) / self.diagonal
        savings -= 2 * self.multipliers * self.rows.caps

        def hessian() -> FloatArray:
            basis, influence = fit.basis[free], fit.residual[free] / self.diagonal[free, None]
            return np.asarray(
                2 * (basis @ fit.normal_inverse @ basis.T) * (influence @ influence.T)
            )

        error = len(x) * EPSILON * fit.magnitude
        return Point(fit.constant - float(savings @ x), -savings[free], hessian, error)

    def minorant(self, x: FloatArray) -> Minorant:
        """The minorant of J that this split proves, with the tangent that suits the shares x.

        It holds however roughly the fit was solved, since any tangent will do.
        """
        rows, d, fit = self.rows, self.diagonal, self.fit(x)
        own = fit.residual[rows.own] - self.multipliers
        others = np.maximum(fit.residual, 0)
        others[rows.own] = 0
        at_home = rows.caps if rows.problem.mode == NOISE_FREE else np.clip(own / d, 0, rows.caps)
        savings = np.einsum("ij,ij->i", others, others) / d + at_home * (2 * own - d * at_home)

        # J sums the entries of R and of the split with weights that total at most 4n.
        n, mass = rows.problem.nodes, rows.problem.importance.mass
        entries = (rows.pseudoinverse.diagonal(), rows.quadratic.diagonal(), self.offset, d)
        largest = sum(float(np.abs(part).max()) for part in entries)
        largest += float(np.abs(self.multipliers).max() * np.sqrt(n / mass))
        largest += float(np.einsum("ij,ij->i", self.factor, self.factor).max())
        size = (
            4 * mass * largest + fit.magnitude + rows.allowance.most * float(np.abs(savings).max())
        )
        margin = (1e3 + 4 * n) * EPSILON * size
        everywhere = np.zeros(n)
        everywhere[rows.nodes] = savings
        return Minorant(fit.constant - margin, everywhere, margin)
