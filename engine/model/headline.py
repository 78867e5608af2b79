"""The figure that leads an answer in the terminal, the app and the report."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

from engine.model.choice import TIE
from engine.model.measure import Measure, Measured, measure_of
from engine.model.wording import capitalized, rounded, rounded_toward, titled

ESTIMATE = " (an estimate)"
_MOST_DIGITS = 12


class _Asked(Measured, Protocol):
    """What `Headline.of` reads of a result."""

    @property
    def tolerance(self) -> float | None: ...
    @property
    def target_rate(self) -> float | None: ...


@dataclass(frozen=True)
class Headline:
    """Tells objectives in the figure that was asked about: the measure, or else a rate.

    The rate leads where it is a short-circuit ratio or a connectivity, or was given as the target.

    Attributes:
        limit: The target in this figure: the tolerance or the target rate, if there is one.
    """

    measure: Measure
    limit: float | None = None

    @staticmethod
    def of(result: _Asked) -> "Headline":
        measure = measure_of(result)
        return Headline(
            measure, result.target_rate if measure.criterion.is_time else result.tolerance
        )

    @property
    def is_rate(self) -> bool:
        """Whether the figure is a rate, of which more is better."""
        has_name = self.measure.is_short_circuit_ratio or self.measure.is_connectivity
        return self.measure.criterion.is_time and (has_name or self.limit is not None)

    @property
    def noun(self) -> str:
        return self.measure.rate_noun if self.is_rate else self.measure.noun

    @property
    def name(self) -> str:
        """The noun and when it applies, such as "worst error after the worst loss"."""
        return self.noun + self.measure.when

    @property
    def title(self) -> str:
        return capitalized(self.name)

    @property
    def loss_title(self) -> str:
        """The heading of what the figure becomes when each leader is lost."""
        return titled(f"{capitalized(self.noun)} if lost", self.measure.unit)

    @property
    def axis_title(self) -> str:
        return titled(self.title, self.measure.unit)

    @property
    def best(self) -> str:
        """The word for the best of several values."""
        return "highest" if self.is_rate else "lowest"

    @property
    def limit_noun(self) -> str:
        return "target" if self.is_rate else "tolerance"

    @property
    def limit_text(self) -> str:
        """The limit as it was given, with its unit."""
        return self._with_unit(f"{self.limit:.10g}")

    def value(self, objective: float) -> float:
        """An objective, or a bound on one, in this figure."""
        if not self.is_rate:
            return self.measure.of(objective)
        return math.inf if objective <= 0 else 1 / objective

    def meets_limit(self, objective: float) -> bool:
        """Whether an objective reaches the limit. As in the solver, a tie does."""
        return self._meets(self.value(objective), TIE)

    def number(self, objective: float, digits: int = 3) -> str:
        """An objective in this figure, with more digits if fewer would cross the limit."""
        if math.isnan(objective):
            return "unknown"
        value, meets = self.value(objective), self.meets_limit(objective)
        while digits < _MOST_DIGITS and self._meets(float(f"{value:.{digits}g}"), 0) != meets:
            digits += 1
        return _number(value, digits)

    def each(self, objectives: Iterable[float]) -> list[float | None]:
        """The heights of a curve. It has a gap where a value is not finite."""
        return [value if math.isfinite(value) else None for value in map(self.value, objectives)]

    def text(self, objective: float | None, half_width: float = 0.0) -> str:
        """An objective with its unit, and with the `half_width` of its interval if it has one."""
        if objective is None:
            return "–"
        if objective == math.inf and not self.is_rate:
            return "∞"
        said = self.number(objective, 3 if self.measure.is_error or self.is_rate else 4)
        if half_width and math.isfinite(objective):
            margin = abs(
                self.value(objective) - self.value(objective - half_width)
            )  # the wider side
            said += f" ± {_number(margin, 2)}"
        return self._with_unit(said)

    def marked(self, objective: float, half_width: float) -> str:
        """An objective as `text` gives it, and called an estimate if it has a `half_width`."""
        is_estimate = bool(half_width) and math.isfinite(objective)
        return self.text(objective, half_width) + ESTIMATE * is_estimate

    def best_number(self, bound: float, digits: int = 3) -> str:
        """A lower bound on the objective in this figure, rounded so that it still holds."""
        best = rounded_toward(self.value(bound), digits, 1 if self.is_rate else -1)
        return _number(best, digits)

    def best_text(self, bound: float) -> str:
        return self._with_unit(self.best_number(bound))

    def _meets(self, value: float, slack: float) -> bool:
        if self.limit is None:
            return True
        if self.is_rate:
            return value * (1 + slack) >= self.limit
        return value <= self.limit * (1 + slack)

    def _with_unit(self, number: str) -> str:
        return f"{number} {self.measure.unit}" if self.measure.unit else number


def _number(value: float, digits: int) -> str:
    return "∞" if value == math.inf else rounded(value, digits)
