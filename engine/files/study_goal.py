"""Saves and restores a study's goal: the tolerance or the rate that its leaders had to reach."""

import math
from dataclasses import replace

from engine.model.criteria import CRITERIA
from engine.model.errors import InputError
from engine.model.settings import Study
from engine.model.wording import quoted

_RATE = "target-rate"  # the key in a study's `screen`, named as in the app's links


def with_target_rate(study: Study, rate: float | None) -> Study:
    """The study with `rate` saved as its target rate, or unchanged if `rate` is None."""
    return study if rate is None else replace(study, screen={**study.screen, _RATE: (repr(rate),)})


def saved_goal(study: Study, criterion: str) -> dict[str, float]:
    """The study's `tolerance` or `target_rate`, as a keyword argument for `select`.

    The dictionary is empty if the study has no goal that suits this criterion.
    """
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
