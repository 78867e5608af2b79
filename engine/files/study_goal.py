"""The level that a study's leaders were chosen to reach, if they were."""

import math
from dataclasses import replace

from engine.model.criteria import CRITERIA
from engine.model.errors import InputError
from engine.model.settings import Study
from engine.model.wording import quoted

_RATE = "target-rate"  # A study keeps it under `screen`, as a link of the app has it.


def with_target_rate(study: Study, rate: float | None) -> Study:
    """The study, asking for this rate if there is one."""
    return study if rate is None else replace(study, screen={**study.screen, _RATE: (repr(rate),)})


def saved_goal(study: Study, criterion: str) -> dict[str, float]:
    """The keyword of `select` that asks for the study's level again, if it suits this criterion."""
    if not CRITERIA[criterion].is_time:
        return {} if study.tolerance is None else {"tolerance": study.tolerance}
    # The app remembers goals that are not in force, and a budget goes before a rate.
    if not study.screen.get(_RATE) or "budget" in study.screen:
        return {}
    text = study.screen[_RATE][-1]
    try:
        rate = float(text)
    except ValueError:
        rate = math.nan
    if not 0 < rate < math.inf:
        raise InputError(
            f"The study's {_RATE} is {quoted(text)}. Make it a positive number, or give -k."
        )
    return {"target_rate": rate}
