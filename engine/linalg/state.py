"""`LeaderState`: one set of leaders, and what J becomes when one joins, leaves or is exchanged."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from engine.model.arrays import BoolArray, FloatArray, IntArray, strips


class Removal(NamedTuple):
    """What the loss of each leader does: losing the one in position a adds hₐhₐᵀ/bₐ to Σ.

    Attributes:
        influence: h, k×n: how far each node moves when leader a's reference moves by 1.
        sigma_influence: Σhₐ for each leader, k×n.
        conductance: b, the conductance from each leader's reference to those of all the others.
        squared_norms: ‖hₐ‖² for each leader.
    """

    influence: FloatArray
    sigma_influence: FloatArray
    conductance: FloatArray
    squared_norms: FloatArray


@dataclass(frozen=True, eq=False)
class LeaderState(ABC):
    """J, diag Σ and diag Σ² for one set of leaders.

    With an importance, every sum over the nodes is weighted: Σ² stands for ΣΩΣ, ‖h‖² for hᵀΩh. The
    symbols h and b are those of `Removal`.

    Attributes:
        softness: s = 1/κ for each node, and 0 in the noise-free mode.
        objective: J.
        diagonal, square_diagonal: diag Σ and diag Σ².
        at_risk: The positions of the leaders whose loss is worked out: all of them, unless
            `sparse.worst_loss` has narrowed them down to the worst few.
        careful: Whether Σ was found without subtraction, and so is accurate for any weights.
    """

    leaders: tuple[int, ...]
    softness: FloatArray
    objective: float
    diagonal: FloatArray
    square_diagonal: FloatArray
    at_risk: IntArray | slice = field(default_factory=lambda: slice(None), kw_only=True)

    careful = False

    @abstractmethod
    def joined(self, node: int) -> LeaderState | None:
        """The state with one more leader, or None if it must be built afresh."""

    @abstractmethod
    def removal(self) -> Removal:
        """What losing each leader does to Σ. It needs two leaders or more."""

    @abstractmethod
    def times_sigma(self, rows: FloatArray) -> FloatArray:
        """Σ times each row of a k×n array."""

    def shortlist(
        self, allowed: BoolArray, cost: Callable[[LeaderState], FloatArray]
    ) -> tuple[LeaderState, BoolArray]:
        """A state that is exact at the candidates for the lowest `cost`, and those candidates.

        An exact state returns itself and all the `allowed` nodes. A sketched one keeps only a few.
        """
        return self, allowed

    def variances(self) -> FloatArray:
        """Σᵢᵢ for each node: never negative, and exactly 0 at a noise-free leader."""
        variances, chosen = np.maximum(self.diagonal, 0), list(self.leaders)
        variances[chosen] *= self.softness[chosen] > 0
        return variances

    def gains(self) -> FloatArray:
        """How far J falls when each follower joins the leaders: (Σ²)ᵢᵢ / (1/κᵢ + Σᵢᵢ)."""
        gains = self.square_diagonal / self._resistances()
        gains[list(self.leaders)] = 0
        return gains

    def losses(self) -> FloatArray:
        """J without each leader in turn: J + ‖hₐ‖²/bₐ, or infinite if it was the only one."""
        if len(self.leaders) == 1:
            return np.array([np.inf])
        conductance, squared_norms = self._loss_terms()
        return self.objective + squared_norms / conductance

    @property
    def is_narrowed(self) -> bool:
        """Whether only some of the leaders are `at_risk`."""
        return not isinstance(self.at_risk, slice)

    def for_each_leader(self, values: FloatArray) -> FloatArray:
        """Expand the values of the leaders at risk to all leaders, with NaN for the others."""
        padded = np.full(len(self.leaders), np.nan)
        padded[self.at_risk] = values
        return padded

    def lifts(self) -> FloatArray:
        """hₐ/√bₐ for each leader at risk. Losing that leader adds the row's outer product to Σ."""
        return np.asarray(self.influence(slice(None)) / np.sqrt(self._loss_terms()[0])[:, None])

    def exchanges(self) -> FloatArray:
        """J after the leader in position a gives way to follower j, for all k×n pairs at once.

        With m = ‖hₐ‖², p = Σhₐ and t = hₐⱼ/bₐ it is

            J + m/b − ((Σ²)ⱼⱼ + t (2pⱼ + t m)) / (sⱼ + Σⱼⱼ + t hₐⱼ)

        If the kernel is that of L − μI, a loss can leave Σ indefinite (b < 0). Only a follower
        with a negative divisor makes it definite again, so the other exchanges get ∞.
        """
        h, p, b, m = self.removal()
        b, m, resistances = b[:, None], m[:, None], self._resistances()
        indefinite = b.min() < 0
        after = p  # p is overwritten: each strip is read before it is written.
        for at in strips(*h.shape):
            t = h[:, at] / b
            squares = self.square_diagonal[at] + t * (2 * p[:, at] + t * m)
            pivots = resistances[at] + t * h[:, at]
            after[:, at] = self.objective + m / b - squares / pivots
            if indefinite:
                after[:, at][pivots * b <= 0] = np.inf
        after[:, list(self.leaders)] = np.inf
        return after

    def influence(self, nodes: IntArray | slice) -> FloatArray:
        """hₐⱼ, the influence of each leader a on each of these nodes j."""
        return self.removal().influence[:, nodes]

    def _loss_terms(self) -> tuple[FloatArray, FloatArray]:
        """bₐ and ‖hₐ‖² for each leader at risk. Its loss raises J by ‖hₐ‖²/bₐ."""
        return self.removal()[2:]

    def _resistances(self) -> FloatArray:
        """s + diag Σ, made infinite where it is zero or has been rounded below zero."""
        total = self.softness + self.diagonal
        total[total <= 0] = np.inf
        return total


class States(Protocol):
    """A source of states for local search: `Algebra` for true ones, `Surrogate` for rough ones."""

    def state(self, leaders: tuple[int, ...]) -> LeaderState: ...

    def state_work(self, count: int) -> float: ...

    def single_objectives(self) -> FloatArray:
        """A score for each node, in the same order as the objective with it as the only leader."""
