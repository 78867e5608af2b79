"""Checks the one goal of a design: a number of links, a budget, or a target."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from engine.links.posing.prices import Prices
from engine.model.checks import whole
from engine.model.columns.units import error_in, unit_of_error
from engine.model.errors import InputError
from engine.model.posing.leaders import budget_amount, budget_in
from engine.model.problem import Problem
from engine.model.target import Target
from engine.model.wording import counted

GOALS = "count", "budget", "tolerance", "target", "target_rate"


@dataclass(frozen=True)
class Goal:
    """A goal, of which one of the first three fields is given."""

    count: int | None = None
    budget: float | None = None
    target: Target | None = None
    notices: tuple[str, ...] = ()

    @property
    def keywords(self) -> dict[str, Any]:
        """The goal as the keywords of `add_links`."""
        asked = {self.target.keyword: self.target.asked} if self.target else {}
        return dict.fromkeys(GOALS) | {"count": self.count, "budget": self.budget} | asked


def goal_keyword(asked: Mapping[str, Any]) -> str:
    """Which of the `GOALS` is among the keywords `asked`."""
    given = [name for name in GOALS if asked[name] is not None]
    if len(given) != 1:
        raise InputError(
            "There must be one goal. Give the number of links (-k), or one of budget, tolerance, "
            "target and target rate (--budget, --tolerance, --target, --target-rate)."
        )
    return given[0]


def checked_goal(
    problem: Problem, keyword: str, given: object, prices: Prices | None, size: int, times: int
) -> Goal:
    """The goal `given` as `keyword`, for `size` candidates that may each be taken `times`."""
    if keyword == "count":
        count = whole(given, "number of links", 1)
        if count > size * times:
            fewer = "Ask for fewer, or allow" if size else "Allow"
            each = f", each taken at most {times:,} times" * (times > 1)
            raise InputError(
                f"{counted(count, 'link')} cannot be chosen from {counted(size, 'candidate')}"
                f"{each}. {fewer} more pairs, such as with the candidates all or a larger "
                f"distance{', or let a pair be taken more often (--times)' * bool(size)}."
            )
        return Goal(count=count)
    if keyword == "budget":
        if prices is None:
            raise InputError(
                "A budget needs the links' prices. Give a link column, a number or distance as "
                "the link cost (--link-cost)."
            )
        amount, notices = budget_in(given, prices.unit, prices.heading)
        return Goal(budget=budget_amount(amount), notices=notices)
    converted: list[str] = []
    if keyword == "tolerance":
        # Where no tolerance applies, the refusal is to say that, and not to find fault with a unit.
        unit = problem.unit if problem.measure.is_error else unit_of_error(given)
        given, converted = error_in(unit, given, "tolerance")
    return Goal(target=Target.of(problem, keyword, given), notices=tuple(converted))
