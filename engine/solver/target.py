"""A target in the unit in which it was asked for, and the refusals when it is not reached."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from engine.linalg.algebra import most_leaders
from engine.model.checks import as_float, shown
from engine.model.choice import TIE
from engine.model.criteria import Quantity
from engine.model.errors import InputError
from engine.model.problem import Problem
from engine.model.results import Result
from engine.model.settings import AUTO, variance_factor
from engine.model.wording import counted

_DIGITS = 6


@dataclass(frozen=True)
class Target:
    """A target in the user's own unit. As an objective it is `scale`·`asked`^`power`.

    Attributes:
        keyword: The argument of `select` that gave it.
        noun: What the user calls that argument.
        phrase: How an amount is spoken of, with {} for the number.
    """

    asked: float
    keyword: str
    noun: str
    phrase: str
    scale: float = 1.0
    power: int = 1
    unit: str | None = None

    @staticmethod
    def of(problem: Problem, keyword: str, given: object) -> Target:
        """The target `given` as `keyword`, which is "target", "tolerance" or "target_rate"."""
        noun, asked, criterion = keyword.replace("_", " "), as_float(given), problem.criterion
        if asked is None or not 0 < asked < math.inf:
            raise InputError(f"The {noun} is {shown(given)}. Give a positive number.")
        if keyword == "target":
            return Target(asked, keyword, noun, f"{criterion.symbol} = {{}}")
        if keyword == "target_rate":
            if not criterion.is_time:
                raise InputError(
                    "A target rate is for the criterion convergence. Choose that, or give a "
                    "tolerance."
                )
            return Target(asked, keyword, noun, "a rate of λ = {}", power=-1)
        other = "target rate (--target-rate)" if criterion.is_time else "target (--target)"
        if criterion.quantity not in (Quantity.TOTAL_VARIANCE, Quantity.ONE_VARIANCE):
            raise InputError(
                f"A tolerance is an error, which the criterion {problem.settings.criterion} does "
                f"not measure. Give a {other}, or choose the criterion variance or worst."
            )
        mass = problem.importance.mass if criterion.quantity is Quantity.TOTAL_VARIANCE else 1
        phrase = f"a {criterion.title.lower()} of {{}}"
        return Target(
            asked, keyword, noun, phrase, mass / variance_factor(problem.model), 2, problem.unit
        )

    @property
    def objective(self) -> float:
        """The objective that is to be reached."""
        level = {1: self.asked, -1: 1 / self.asked, 2: self.asked * self.asked}[self.power]
        return min(self.scale * level, 1e300)

    @property
    def level(self) -> float:
        """The highest objective that reaches the target, since a tie with it counts."""
        return self.objective * (1 + TIE)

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
        return self._said(self.asked)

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
        return self.phrase.replace("λ = ", "").replace(" =", " of").format(f"{side} {amount}")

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
        step = 10.0 ** (math.floor(math.log10(amount)) + 1 - _DIGITS)
        toward = math.ceil if side * self.power > 0 else math.floor
        return toward(round(amount / step, 4)) * step


def not_reached(problem: Problem, target: Target, found: Result, is_last: bool) -> InputError:
    """The refusal when the result `found` misses the target.

    It calls the target out of reach only if the amount tried `is_last`, and a bound proves it.
    """
    count, method = len(found.leaders), problem.settings.method
    if not is_last:
        return stopped_short(target, count, found.objective)
    bound = found.objective if found.optimal else (found.lower_bound or 0.0) * found.certified
    if target.is_ruled_out_by(bound):
        return out_of_reach(problem, target, count, bound, found.objective)
    remedy = "give a time limit" if method == AUTO else "choose the method auto"
    return InputError(
        f"The method {method} did not reach {target.wanted}: with {counted(count, 'leader')} it "
        f"gave {target.reached(found.objective)}. Other leaders may. {target.easing}, or {remedy}."
    )


def stopped_short(target: Target, count: int, objective: float) -> InputError:
    """The refusal when the work was stopped at `count` leaders, before the target was reached."""
    return InputError(
        f"The work was stopped before {target.wanted} was reached: {counted(count, 'leader')} "
        f"gave {target.reached(objective)}. Let it run for longer."
    )


def out_of_reach(
    problem: Problem, target: Target, most: int, bound: float, objective: float | None
) -> InputError:
    """The refusal when `most` leaders are proved to give `bound` or more.

    `objective` is that of some set of `most` leaders, if one was scored.
    """
    if most == problem.counts[-1]:
        limit, remedy = "allowed", "allow more or stronger leaders"
    elif most == most_leaders(problem.nodes):
        limit, remedy = "that fit in memory", "use a coarser network"
    else:
        limit, remedy = "that a few minutes allow", "give a time limit"
    outcome = target.at_best(bound)
    if objective is not None and objective <= bound * (1 + 1e-6):
        outcome = f"{target.reached(objective)} at best"
    elif objective is not None:
        outcome += f", and {target.reached(objective)} can be reached"
    wanted = target.wanted[0].upper() + target.wanted[1:]
    return InputError(
        f"{wanted} is out of reach: even {counted(most, 'leader')}, the most {limit}, "
        f"{'gives' if most == 1 else 'give'} {outcome}. {target.easing}, or {remedy}."
    )
