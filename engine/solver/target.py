"""A target in the unit in which it was asked for, and the refusals when it is not reached."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.linalg.algebra import most_leaders
from engine.model.checks import as_float, shown
from engine.model.choice import TIE, Score
from engine.model.errors import InputError
from engine.model.measure import ANY_LOSS
from engine.model.problem import Problem
from engine.model.results import Result
from engine.model.settings import AUTO
from engine.model.wording import capitalized, counted, quoted, rounded_toward
from engine.solver.reach import Reached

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


def not_reached(problem: Problem, target: Target, found: Result, is_last: bool) -> InputError:
    """The refusal when the result `found` misses the target.

    It calls the target out of reach only if the amount tried `is_last`, and a bound proves it.
    """
    count, method = len(found.leaders), problem.settings.method
    if not is_last:
        return stopped_short(target, count, found.objective)
    bound = found.objective if found.optimal else (found.lower_bound or 0.0) * found.certified
    if target.is_ruled_out_by(bound):
        binding = None if found.binding_node is None else problem.network.index(found.binding_node)
        figures = found.objective, found.variances, found.gains, np.array(found.losses)
        score = Score(*figures, slowest_mode=found.slowest_mode, binding=binding)
        reached = Reached.of(problem, list(map(problem.network.index, found.leaders)), score)
        return out_of_reach(problem, target, count, bound, reached)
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
    problem: Problem, target: Target, most: int, bound: float, reached: Reached
) -> InputError:
    """The refusal, in one sentence, when `most` leaders are proved to give `bound` or more.

    `reached` is what some set of `most` leaders gives, as far as that was worked out.
    """
    if takes_all := most == problem.counts[-1]:
        limit, remedy = "allowed", "allow more or stronger leaders"
    elif most == most_leaders(problem.nodes):
        limit, remedy = "that fit in memory", "use a coarser network"
    else:
        limit, remedy = "that a few minutes allow", "give a time limit"
    outcome, (objective, obstacle) = target.at_best(bound), reached
    # With every allowed node leading there is only one set, and so no better one.
    is_best = takes_all or (objective is not None and objective <= bound * (1 + 1e-6))
    if objective is not None and is_best:
        outcome = f"{target.reached(objective)} at best"
    elif objective is not None:
        outcome += f", and {target.reached(objective)} can be reached"
    if obstacle is not None and is_best:
        outcome += f", {_obstacle_words(problem)} {quoted(problem.network.labels[obstacle])}"
    return InputError(
        f"{capitalized(target.wanted)} is out of reach: even {counted(most, 'leader')}, the most "
        f"{limit}, {'gives' if most == 1 else 'give'} {outcome}, so {target.easing.lower()} or "
        f"{remedy}."
    )


def _obstacle_words(problem: Problem) -> str:
    """How the node that stands in the way is introduced. No one node decides a sum."""
    if not problem.criterion.adds_up:
        return "held back by the node"
    return "without the leader" if problem.losses else "with the largest part from the node"
