"""The best design that a proof has met, and the level at which it discards the others."""

from engine.model.arrays import IntArray
from engine.plans.frontier import PROVED


class Incumbent:
    """The lowest objective so far. `design` has it, or is None while it is the one given."""

    def __init__(self, known: float) -> None:
        self.objective = known
        self.design: IntArray | None = None

    @property
    def cutoff(self) -> float:
        """A design is of no interest if its objective is at least this, which covers the ties."""
        return self.objective * PROVED

    def offer(self, design: IntArray, objective: float) -> None:
        if objective < self.cutoff:
            self.objective, self.design = objective, design
