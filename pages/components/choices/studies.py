"""Convert the choices to a study, and back."""

from typing import Any

from engine import Study
from pages.components.choices import address
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.goals import BUDGET

_TOLERANCE = "tolerance"


def to_study(checked: CheckedChoices) -> Study:
    """The study of what is on screen.

    A goal for which a study has no key is stored among the pages' controls, as in a link.
    """
    others = dict(checked.goals)
    tolerance = others.pop(_TOLERANCE) if _TOLERANCE in checked.goal else None
    if list(others) == [BUDGET] and checked.budget is not None:
        others = {}
    goals = address.to_parameters(others, address.GOAL_FIELDS)
    screen = {**checked.screen, **{name: tuple(texts) for name, texts in goals.items()}}
    asked = checked.allowance | checked.keywords
    return Study(checked.network, asked, screen, tolerance)


def from_study(study: Study, errors: list[str]) -> dict[str, Any]:
    """The keywords for `choose` that restore all of a study except its network."""
    goals = address.from_parameters(study.screen, address.GOAL_FIELDS, errors)
    goals |= {} if study.tolerance is None else {_TOLERANCE: float(study.tolerance)}
    keywords = dict(study.settings)
    # Beside another goal, the budget is only what that goal was found to cost.
    if (budget := keywords.pop(BUDGET, None)) is not None and not goals:
        goals = {BUDGET: float(budget)}
    return keywords | {"goals": goals, "screen": address.page_controls(study.screen)}
