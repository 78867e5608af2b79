"""What can be asked for in place of a number of leaders: a level to reach, or a budget."""

from typing import NamedTuple

from engine.model.criteria import CRITERIA, Quantity


class Goal(NamedTuple):
    """A keyword of `select` that replaces the count, with the title and help of its control.

    Attributes:
        quantities: The kinds of objective to which the goal applies.
        has_unit: Whether the goal is in the unit of the errors.
    """

    quantities: tuple[Quantity, ...]
    title: str
    help: str
    has_unit: bool = False


BUDGET = "budget"
GOALS = {
    "tolerance": Goal(
        (Quantity.TOTAL_VARIANCE, Quantity.ONE_VARIANCE),
        "Tolerance",
        "Take as few leaders as bring the error that is made small down to this, or with a cost, "
        "the cheapest. For the worst error, a node of importance ω must be within this over √ω.",
        has_unit=True,
    ),
    "target_rate": Goal(
        (Quantity.TIME,),
        "Target rate",
        "Take as few leaders as make errors die out at this rate, or faster. With an "
        "importance it is the weighted rate, which for capacity_pu is the short-circuit ratio.",
    ),
    BUDGET: Goal(tuple(Quantity), "Budget", "The most that the leaders may cost in all."),
}


def goal_for(criterion: str) -> str | None:
    """The keyword of `select` for a level to reach with this criterion, or None if it has none."""
    quantity = CRITERIA[criterion].quantity
    suited = (name for name, goal in GOALS.items() if quantity in goal.quantities)
    return next((name for name in suited if name != BUDGET), None)


def in_words(name: str) -> str:
    """What a sentence calls a goal, such as "your target rate"."""
    return f"your {name.replace('_', ' ')}"
