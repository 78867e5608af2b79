"""How charts and cards read an objective out: in the user's measure, or as the paper's figure."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from engine.model.criteria import VARIANCE
from engine.model.measure import Measure
from engine.model.problem import Problem
from engine.model.wording import capitalized, rounded, squared, titled


@dataclass(frozen=True)
class Readout:
    """The figure that the user asked about.

    It is the `measure`, except on a power grid. There it is the short-circuit ratio, which is one
    over the objective, so that higher is better and a lower bound becomes an upper one.
    """

    measure: Measure

    @property
    def is_ratio(self) -> bool:
        return self.measure.is_short_circuit_ratio

    @property
    def noun(self) -> str:
        """What is shown, such as "worst error"."""
        return self.measure.rate_noun if self.is_ratio else self.measure.noun

    @property
    def phrase(self) -> str:
        """The noun for a sentence, such as "worst error after the worst loss"."""
        return self.noun + self.measure.when

    @property
    def title(self) -> str:
        return capitalized(self.phrase)

    @property
    def axis_title(self) -> str:
        return titled(self.title, self.measure.unit)

    @property
    def best(self) -> str:
        """The word for the best of several values."""
        return "highest" if self.is_ratio else "lowest"

    def of(self, objective: float) -> float:
        """An objective, or a bound on one, as it is shown."""
        if self.is_ratio:
            return 1 / objective if objective > 0 else math.inf
        return self.measure.of(objective)

    def each(self, objectives: Iterable[float]) -> list[float | None]:
        """The heights of a curve. It has a gap where a value is not finite."""
        return [value if math.isfinite(value) else None for value in map(self.of, objectives)]

    def text(self, objective: float | None, half_width: float = 0.0) -> str:
        """An objective with its unit, and with the `half_width` of its interval if it has one."""
        if objective is None:
            return "–"
        if self.is_ratio:
            return rounded(1 / objective) if objective else "∞"
        return self.measure.estimate_text(objective, half_width, 3 if self.measure.is_error else 4)


def typical_measure(problem: Problem) -> Measure:
    """The typical error with no leader lost, whatever the problem makes small."""
    settings = problem.settings.keywords | {"criterion": VARIANCE}
    importance = None if problem.importance.is_even else problem.importance.values
    return Measure.posed(settings, problem.model, problem.unit, problem.nodes, importance).intact


def objective_title(measure: Measure) -> str:
    """The heading of an axis of the objective itself, such as "Objective (J, mm²)"."""
    unit = f", {squared(measure.unit)}" if measure.unit else ""
    return f"Objective ({measure.symbol}{unit}){measure.when}"


def objective_text(measure: Measure, objective: float | None, half_width: float = 0.0) -> str:
    """The objective itself with its unit, as in "3.4432 mm²"; "–" if it is unknown."""
    if objective is None or not math.isfinite(objective):
        return "∞" if objective == math.inf else "–"
    margin = f" ± {rounded(half_width, 2)}" if half_width else ""
    return rounded(objective, 5) + margin + (f" {squared(measure.unit)}" if measure.unit else "")
