"""The interface of the searches that end in a proof. Each can be stopped, and resumed."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable

from engine.exact.incumbent import Incumbent
from engine.model.choice import TIE
from engine.model.results import Certificate

STAGE = "Proving how good the leaders are"


class Tree(ABC):
    """A resumable search of the sets that could still be better than the `incumbent`.

    Attributes:
        root: The bound from before any branching, if there is one.
        branches: How many parts have been looked at.
        lists_ties: Whether, once `finished`, the incumbent has met every optimal set.
        shows_progress: Whether the `bound` rises on the way, and not only at the end.
    """

    lists_ties = True
    shows_progress = False

    def __init__(self, objective: Callable[[tuple[int, ...]], float], start: tuple[int, ...]):
        self.incumbent = Incumbent(objective)
        self.incumbent.offer(start)
        self.root: Certificate | None = None
        self.branches = 0

    @property
    @abstractmethod
    def finished(self) -> bool:
        """Whether the incumbent is proved optimal."""

    @abstractmethod
    def step(self, work: float = math.inf) -> None:
        """Search a little further, for no more than about `work`."""

    @property
    def bound(self) -> float:
        """A proved lower bound on the objective of every allowed set."""
        return self.incumbent.objective if self.finished else 0.0

    @property
    def step_work(self) -> float:
        """The work of the next step before it can be stopped; infinite if no step can follow."""
        return 0.0

    def certificate(self) -> Certificate:
        """The bound, lowered by the tolerance within which the incumbent is the best."""
        root = self.root or Certificate(name="exact", value=0.0)
        return Certificate(
            name="exact" if self.finished else "branching" if self.branches > 1 else root.name,
            value=self.bound * (1 - 2 * TIE),
            converged=self.finished,
            iterations=root.iterations,
            relaxed=root.relaxed,
            notices=() if self.finished else root.notices,
        )
