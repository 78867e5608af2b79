"""Which losses an answer must survive. Algorithms read `Problem.losses`, not the setting."""

from collections.abc import Callable
from enum import Enum

import numpy as np

from engine.model.arrays import BoolArray, FloatArray


class Losses(Enum):
    """What may fail. The objective is its highest value after any one such failure.

    A member is true if anything may fail.
    """

    NONE = "none"
    ANY_LEADER = "any leader"
    ANY_LINK = "any link"

    def __bool__(self) -> bool:
        return self is not Losses.NONE

    @property
    def fewest_leaders(self) -> int:
        """How many leaders a component needs, so that one is left after a loss."""
        return 2 if self is Losses.ANY_LEADER else 1

    def cases(self, leaders: int) -> int:
        """How many networks must be scored for one set with this number of leaders."""
        return leaders if self is Losses.ANY_LEADER else 1

    def worst_case(
        self, intact: Callable[[BoolArray], FloatArray], leading: BoolArray
    ) -> FloatArray:
        """The objective of each row of `leading`, which marks leaders, after its worst loss.

        `intact` gives the objective of each such row with nothing lost.
        """
        if self is Losses.NONE:
            return intact(leading)
        rows, lost = np.nonzero(leading)
        fewer, highest = leading[rows], np.where(leading.any(axis=1), 0, np.inf)
        fewer[np.arange(len(rows)), lost] = False
        np.maximum.at(highest, rows, intact(fewer))
        return highest
