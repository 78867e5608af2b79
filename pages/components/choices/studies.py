"""Convert the choices to a study, and back."""

from base64 import b64decode, b64encode
from collections.abc import Mapping
from typing import Any

from engine import Study
from pages.components.choices import address, uploads
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.design import CANDIDATES, CANDIDATES_NAME
from pages.components.choices.goals import BUDGET
from pages.components.choices.state import visitor_files

_TOLERANCE = "tolerance"
_CONTENT = "candidates-content"  # in a study: the file of candidates itself, in Base64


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
    if (file := uploads.find("".join(screen.pop(CANDIDATES, ())[-1:]))) is not None:
        screen[_CONTENT] = (b64encode(file.data).decode(),)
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
    screen = _with_candidates(address.page_controls(study.screen), errors)
    return keywords | {"goals": goals, "screen": screen}


def _with_candidates(
    screen: Mapping[str, tuple[str, ...]], errors: list[str]
) -> dict[str, tuple[str, ...]]:
    """A study's controls, with its file of candidates kept as an upload and named by its token."""
    controls = dict(screen)
    if content := controls.pop(_CONTENT, ()):
        name = "".join(screen.get(CANDIDATES_NAME, ())[-1:]) or "candidates.csv"
        try:
            controls[CANDIDATES] = (
                visitor_files().add(name, b64decode(content[-1], validate=True)),
            )
        except ValueError:
            errors.append("The study's file of candidates is damaged. Upload it again, on Links.")
    return controls
