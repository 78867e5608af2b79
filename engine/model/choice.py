"""A set of leaders as the solvers pass it around, and the rule for ties that they share."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.model.arrays import FloatArray

# Values closer than this share of J are tied, so that rounding never decides between them.
TIE = 1e-9
FEW_LOSSES = (
    "There was time only for the losses that hurt most. The objective is exact, the other losses "
    "are unknown, and the gains are estimates."
)


class Move(NamedTuple):
    """A node joins the leaders; in a swap, another leaves."""

    joined: int
    left: int | None
    objective: float


@dataclass(frozen=True)
class Choice:
    """A set of leaders and the moves that led to it."""

    leaders: tuple[int, ...]
    moves: tuple[Move, ...] = ()
    notices: tuple[str, ...] = ()


class Score(NamedTuple):
    """What is reported of a set of leaders. `Result` explains each field.

    The variances are Σᵢᵢ under either model. `rounding` is the most that the objective can be off,
    or 0 if that is far less than a tie. With a spare, `intact` is the score with no leader lost.
    """

    objective: float
    variances: FloatArray
    gains: FloatArray
    losses: FloatArray
    error: float = 0.0
    slowest_mode: FloatArray | None = None
    notices: tuple[str, ...] = ()
    rounding: float = 0.0
    binding: int | None = None
    intact: Score | None = None


def is_no_higher(objective: float, level: float) -> bool:
    """Whether `objective` is below `level`, or tied with it."""
    return objective <= level * (1 + TIE)


def first_highest(values: FloatArray) -> int:
    """The index of the first of some non-negative values that is tied with the highest."""
    return int(np.argmax(values >= values.max() * (1 - TIE)))


def first_lowest(values: FloatArray, scale: float) -> int:
    """The flat index of the first value that is tied with the lowest."""
    return int(np.argmax(values <= values.min() + TIE * scale))
