"""One set of leaders, and what J becomes after each move from it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from engine.model.arrays import BoolArray, FloatArray, IntArray, strips


class Removal(NamedTuple):
    """Losing the leader in position a adds hₐhₐᵀ/bₐ to Σ.

    Attributes:
        influence: h, k×n: how far each node moves when leader a's reference moves by 1.
        spread: Σh, k×n.
        conductance: b, from each leader's reference to those of all the others.
        reach: ‖hₐ‖².
    """

    influence: FloatArray
    spread: FloatArray
    conductance: FloatArray
    reach: FloatArray


@dataclass(frozen=True, eq=False)
class LeaderState(ABC):
    """J, diag Σ and diag Σ² for one set of leaders. A `careful` one was found by no subtraction.

    With an importance, every sum over the nodes is weighted: Σ² stands for ΣΩΣ, ‖h‖² for hᵀΩh.

    Attributes:
        at_risk: The positions of the leaders whose loss is worked out. It is all of them, unless
            `sparse.worst_loss` has narrowed them down.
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
        """The nodes to choose among for the lowest `cost`, and a state that is exact at them."""
        return self, allowed

    def variances(self) -> FloatArray:
        """Σᵢᵢ, cleared of rounding where it must be zero."""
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
        conductance, reach = self._weights_lost()
        return self.objective + reach / conductance

    @property
    def is_narrowed(self) -> bool:
        return not isinstance(self.at_risk, slice)

    def for_each_leader(self, values: FloatArray) -> FloatArray:
        """Values for the leaders at risk, with NaN for the others."""
        spread = np.full(len(self.leaders), np.nan)
        spread[self.at_risk] = values
        return spread

    def lifts(self) -> FloatArray:
        """hₐ/√bₐ for each leader: the row whose outer product its loss adds to Σ."""
        return np.asarray(self.influence(slice(None)) / np.sqrt(self._weights_lost()[0])[:, None])

    def exchanges(self) -> FloatArray:
        """J after the leader in position a gives way to follower j, for all k×n pairs at once.

        With m = ‖hₐ‖², p = Σhₐ and t = hₐⱼ/bₐ it is

            J + m/b − ((Σ²)ⱼⱼ + t (2pⱼ + t m)) / (sⱼ + Σⱼⱼ + t hₐⱼ)

        Under a shift, a loss can leave Σ indefinite (b < 0). Only a negative divisor mends that.
        """
        h, p, b, m = self.removal()
        b, m, resistances = b[:, None], m[:, None], self._resistances()
        indefinite = b.min() < 0
        after = p  # Each strip of it is read before it is written.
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
        """h at these nodes."""
        return self.removal().influence[:, nodes]

    def _weights_lost(self) -> tuple[FloatArray, FloatArray]:
        """b and ‖h‖²."""
        return self.removal()[2:]

    def _resistances(self) -> FloatArray:
        """s + diag Σ, made infinite where it is zero or has been rounded below zero."""
        total = self.softness + self.diagonal
        total[total <= 0] = np.inf
        return total


class States(Protocol):
    """What the swaps need: the true states of `Algebra`, or those of a `Surrogate`."""

    def state(self, leaders: tuple[int, ...]) -> LeaderState: ...

    def state_work(self, count: int) -> float: ...

    def single_objectives(self) -> FloatArray:
        """For each node, a score that ranks it as the objective with that leader alone would."""
