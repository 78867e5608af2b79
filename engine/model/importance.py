"""How much each node's variance counts: ω in J = Σ ωᵢΣᵢᵢ."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.model.arrays import FloatArray, frozen


@dataclass(frozen=True, eq=False)
class Importance:
    """The importance ω ≥ 0 of each node, and sums weighted by it. With ω = 1 they cost no extra.

    The methods act on the last axis, which has an entry for each node.
    """

    values: FloatArray

    @staticmethod
    def even(nodes: int) -> Importance:
        """ω = 1 at every node."""
        return Importance(frozen(np.ones(nodes)))

    @cached_property
    def is_even(self) -> bool:
        """Whether ω = 1 at every node."""
        return bool((self.values == 1).all())

    @cached_property
    def mass(self) -> float:
        """m = Σω, which takes the place of the number of nodes in the formulas."""
        return float(self.values.sum())

    @cached_property
    def roots(self) -> FloatArray:
        """√ω."""
        return self.values if self.is_even else frozen(np.sqrt(self.values))

    @cached_property
    def rank(self) -> int:
        """The rank of Ω^½RΩ^½, and so its number of modes: one less than the nodes with ω > 0."""
        return int(np.count_nonzero(self.values)) - 1

    @cached_property
    def key(self) -> int:
        """A hash of ω, by which caches tell one importance from another."""
        return 0 if self.is_even else hash(self.values.tobytes())

    def weighted(self, rows: FloatArray) -> FloatArray:
        """Each row times ω, entry by entry. The result may be `rows` itself."""
        return rows if self.is_even else rows * self.values

    def rooted(self, rows: FloatArray) -> FloatArray:
        """Each row times √ω, entry by entry. The result may be `rows` itself."""
        return rows if self.is_even else rows * self.roots

    def total(self, values: FloatArray) -> float:
        """Σ ωᵢ valuesᵢ."""
        return float(self.weighted(values).sum())

    def squares(self, rows: FloatArray) -> FloatArray:
        """Σⱼ ωⱼ rowⱼ² for each row."""
        return np.asarray(np.einsum("an,an->a", self.weighted(rows), rows))

    def means(self, rows: FloatArray) -> FloatArray:
        """The weighted mean of each row, as a column."""
        if self.is_even:
            return np.asarray(rows.mean(axis=-1, keepdims=True))
        return np.asarray(rows @ self.values / self.mass)[..., None]

    def balanced(self, rows: FloatArray) -> FloatArray:
        """Each row minus the multiple of ω that makes it sum to zero."""
        return np.asarray(rows - self.weighted(rows.sum(axis=-1, keepdims=True) / self.mass))

    def centre(self, degrees: FloatArray) -> int:
        """The node to pin when L is inverted: the best connected of the most important nodes."""
        return int(np.where(self.values == self.values.max(), degrees, -1).argmax())
