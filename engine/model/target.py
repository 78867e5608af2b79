"""A target in the unit in which it was asked for."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from engine.model.checks import as_float, shown
from engine.model.choice import TIE
from engine.model.errors import InputError
from engine.model.measure import ANY_LOSS
from engine.model.problem import Problem
from engine.model.wording import rounded_toward

_DIGITS, _PLAIN_DIGITS = 6, 3  # of the solver's own objective, and of an error or a rate


@dataclass(frozen=True)
class Target:
    """A target in the user's own unit. As an objective it is `scale`·`asked`^`power`.

    Attributes:
        keyword: The argument of `select` that gave it.
        noun: What the user calls that argument.
        phrase: How an amount is spoken of, with {} for the number.
        when: Words to follow the target if it must hold after a loss.
    """

    asked: float
    keyword: str
    noun: str
    phrase: str
    scale: float = 1.0
    power: int = 1
    unit: str | None = None
    when: str = ""

    @staticmethod
    def of(problem: Problem, keyword: str, given: object) -> Target:
        """The target `given` as `keyword`, which is "target", "tolerance" or "target_rate"."""
        noun, asked = keyword.replace("_", " "), as_float(given)
        measure, criterion = problem.measure, problem.criterion
        if asked is None or not 0 < asked < math.inf:
            raise InputError(f"The {noun} is {shown(given)}. Give a positive number.")
        when = f" {ANY_LOSS}" * measure.spare
        if keyword == "target":
            return Target(asked, keyword, noun, f"{measure.symbol} = {{}}", when=when)
        if keyword == "target_rate":
            if not criterion.is_time:
                raise InputError(
                    "A target rate is for the criterion convergence. Choose that, or give a "
                    "tolerance."
                )
            noun = "ratio asked for" if measure.is_short_circuit_ratio else noun
            return Target(asked, keyword, noun, f"a {measure.rate_noun} of {{}}", power=-1)
        other = "target rate (--target-rate)" if criterion.is_time else "target (--target)"
        if measure.scale is None:
            raise InputError(
                f"A tolerance is an error, which the criterion {problem.settings.criterion} does "
                f"not measure. Give a {other}, or choose the criterion variance or worst."
            )
        phrase = f"a {measure.noun} of {{}}"
        return Target(asked, keyword, noun, phrase, measure.scale, 2, measure.unit, when)

    @property
    def objective(self) -> float:
        """The objective that is to be reached."""
        level = {1: self.asked, -1: 1 / self.asked, 2: self.asked * self.asked}[self.power]
        return min(self.scale * level, 1e300)

    @property
    def level(self) -> float:
        """The highest objective that reaches the target, since a tie with it counts."""
        return self.objective * (1 + TIE)

    @property
    def ruling_bound(self) -> float:
        """A lower bound that is just high enough to rule the target out, once it is reported."""
        return self.level * (1 + 6 * TIE)

    def is_ruled_out_by(self, lower_bound: float) -> bool:
        """Whether a lower bound proves the target out of reach, even for a set that ties."""
        return lower_bound * (1 - 2 * TIE) > self.level

    @property
    def fields(self) -> dict[str, Any]:
        """The fields of a `Result` that record the target."""
        return {"target": self.objective, self.keyword: self.asked}

    @property
    def wanted(self) -> str:
        """The target in words, such as 'a typical error of 8 mm'."""
        return self._said(self.asked) + self.when

    @property
    def easing(self) -> str:
        """The advice that makes the target easier, such as 'Raise the tolerance'."""
        return f"{'Lower' if self.power < 0 else 'Raise'} the {self.noun}"

    def reached(self, objective: float) -> str:
        """An objective in the target's words and unit, rounded so that asking for it succeeds."""
        return self._said(self._rounded(objective, 1))

    def at_best(self, bound: float) -> str:
        """A lower bound in the target's words and unit, rounded so that it still holds."""
        side = "at most" if self.power < 0 else "at least"
        amount = self._typed(self._rounded(bound, -1))
        return self.phrase.replace(" =", " of").format(f"{side} {amount}")

    def _said(self, amount: float) -> str:
        return self.phrase.format(self._typed(amount))

    def _typed(self, amount: float) -> str:
        """The amount with its unit, in a form that the user could type in again."""
        return f"{amount:.{_DIGITS}g} {self.unit or ''}".strip()

    def _rounded(self, objective: float, side: int) -> float:
        """An objective in the user's unit, rounded toward a higher (1) or lower (−1) objective."""
        if objective <= 0:
            return 0.0 if self.power > 0 else math.inf
        amount = float((objective / self.scale) ** (1 / self.power))
        # More digits are given only where three would put the amount on the target's other side.
        for digits in range(_DIGITS if self.keyword == "target" else _PLAIN_DIGITS, _DIGITS + 1):
            near = rounded_toward(amount, digits, side * (1 if self.power > 0 else -1))
            if (near - self.asked) * (amount - self.asked) > 0:
                break
        return near
