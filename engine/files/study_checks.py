"""Checks the JSON objects of a study against the kinds of value that their keys must have."""

import json
from collections.abc import Collection
from typing import Any

from engine.model.errors import InputError
from engine.model.settings import Kind
from engine.model.wording import quoted


def checked(
    given: dict[str, Any], rules: dict[str, Kind], where: str, required: Collection[str]
) -> dict[str, Any]:
    """A copy of a JSON object, once it has the `required` keys and each value fits its rule."""
    if missing := [key for key in required if key not in given]:
        raise damaged(f"There is no {quoted(missing[0])} in {where}")
    for key, value in given.items():
        if key not in rules:
            raise damaged(f"The key {quoted(key)} in {where} is not one of {', '.join(rules)}")
        wanted, holds, _ = rules[key]
        if not holds(value):
            raise damaged(f"{quoted(key)} must be {wanted}, and is {quoted(json.dumps(value))}")
    return dict(given)


def damaged(fault: str) -> InputError:
    """The error for a study that has this fault."""
    return InputError(f"{fault}. Correct that, or save the study again.")
