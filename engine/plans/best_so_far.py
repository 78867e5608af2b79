"""What every answer under way has: an objective, a proved bound, and the rule for "optimal"."""

from abc import ABC, abstractmethod

from engine.model.choice import is_no_higher
from engine.model.work.progress import Monitor


class BestSoFar(ABC):
    """The best answer and lower bound that a plan's stages have found, for leaders or for links.

    Attributes:
        lower_bound: The highest proved lower bound on the objective of every allowed answer.
    """

    def __init__(self, monitor: Monitor) -> None:
        self.monitor, self.lower_bound = monitor, 0.0

    @property
    @abstractmethod
    def has_answer(self) -> bool:
        """Whether there is anything to report yet."""

    @property
    @abstractmethod
    def objective(self) -> float:
        """The objective of the best answer. Infinite if there is none yet."""

    @property
    @abstractmethod
    def uncertainty(self) -> float:
        """How far the true objective can be above `objective`. Infinite if that is an estimate."""

    @property
    @abstractmethod
    def reported_bound(self) -> float | None:
        """The bound that the user is shown: it may be an estimate, or a weaker one by name."""

    @property
    def optimal(self) -> bool:
        """Whether the answer is proved optimal. No other code decides this for a result."""
        return self.has_answer and is_no_higher(self.objective + self.uncertainty, self.lower_bound)

    def prove(self, lower_bound: float) -> None:
        """Take note of a proof that no allowed answer has an objective below `lower_bound`."""
        self.lower_bound = max(self.lower_bound, lower_bound)

    def record(self, stage: str) -> None:
        """Log the objective and the bound at the end of this stage."""
        self.monitor.record(stage, self.objective if self.has_answer else None, self.reported_bound)


def stop_notice(monitor: Monitor) -> str:
    """What to tell the user of an answer whose work was cut short."""
    cause = "The work was stopped" if monitor.cancelled else "The time limit was reached"
    return f"{cause}. This is the best found until then, and any bound given still holds."
