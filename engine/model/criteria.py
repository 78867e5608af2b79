"""The table of criteria: what each one minimises, and the words that describe it.

Pages, figures and the command read a criterion's row, and never test for its name. Its numerical
work is in a folder of `engine.criteria`, which is loaded when it is first needed.
"""

from dataclasses import dataclass
from enum import Enum, auto

VARIANCE, WORST, CONVERGENCE = "variance", "worst", "convergence"
# With this node column as the importance, the rate of convergence is a grid's short-circuit ratio.
CAPACITY_PU = "capacity_pu"


def is_capacity_pu(column: object) -> bool:
    """Whether a setting names the column of capacities per unit."""
    return isinstance(column, str) and column.casefold() == CAPACITY_PU


class Quantity(Enum):
    """The kind of quantity that an objective is, which decides the units of a target."""

    TOTAL_VARIANCE = auto()
    ONE_VARIANCE = auto()
    TIME = auto()
    OTHER = auto()


@dataclass(frozen=True, kw_only=True)
class Criterion:
    """One thing to make small.

    Attributes:
        folder: The module whose `SOLVER` minimises it.
        title: What is made small, for a menu.
        symbol: What the objective is called.
        aim: Ends the sentence "We choose the leaders that …". It may hold the placeholder {whose},
            for words that say whose error counts.
        meaning: What the objective is, in a sentence or two.
        adds_up: Whether the objective of several components is the sum of theirs. If not, it is
            the largest of theirs.
        takes_spare: Whether the folder also has a solver `WITH_SPARE`.
    """

    folder: str
    title: str
    symbol: str
    aim: str
    meaning: str
    quantity: Quantity
    adds_up: bool
    takes_spare: bool = False

    @property
    def is_time(self) -> bool:
        """Whether the objective is a time constant, so that its inverse is a rate."""
        return self.quantity is Quantity.TIME


CRITERIA = {
    VARIANCE: Criterion(
        folder="engine.criteria.variance",
        title="Typical error",
        symbol="J",
        aim="keep {whose} smallest",
        meaning="The total error that the leaders leave: the sum of the nodes' variances, each "
        "weighted by its importance if it has one, and doubled in the dynamics.",
        quantity=Quantity.TOTAL_VARIANCE,
        adds_up=True,
        takes_spare=True,
    ),
    WORST: Criterion(
        folder="engine.criteria.worst",
        title="Worst error",
        symbol="W",
        aim="keep the largest error smallest",
        meaning="The variance of the node that is served worst, weighted by its importance if it "
        "has one, and doubled in the dynamics.",
        quantity=Quantity.ONE_VARIANCE,
        adds_up=False,
        takes_spare=True,
    ),
    CONVERGENCE: Criterion(
        folder="engine.criteria.convergence",
        title="Time to settle",
        symbol="1/λ",
        aim="make errors die out fastest",
        meaning="The time constant: how long the slowest error takes to fall by a factor of e. It "
        "is one over the rate λ.",
        quantity=Quantity.TIME,
        adds_up=False,
    ),
}
