"""Writes a design as JSON, and names the figures that its other files share."""

import json
import math
from typing import Any

from engine.export.documents import ERRORS
from engine.links import LinkResult, telling

CONTEXT = (
    "before",
    "lower_bound",
    "certified",
    "gap",
    "optimal",
    "mode",
    "model",
    "unit",
    "version",
)
_OF_VERSION_2 = (
    "criterion",
    "spare",
    "cost",
    "budget",
    "tolerance",
    "rate",
    "target",
    "target_rate",
    "fewest_possible",
    "cheapest_possible",
    "currency",
    "intact_objective",
    "binding_node",
)


def format_version(result: LinkResult) -> int:
    """The format version of a design's files.

    In version 1 every given link is kept, and the figures are J for a number of links. Version 2
    is for any other design, whose figures must be read with its criterion, spare and goal.
    """
    return 2 if telling.is_design(result) else 1


def links_json(result: LinkResult) -> str:
    """The result's JSON document, in ASCII so that any console can print it."""
    return json.dumps(result.to_dict() | {"format_version": format_version(result)}, indent=2)


def figures(result: LinkResult) -> dict[str, Any]:
    """The figures of the whole design that it has, by name, for the head of a file."""
    version = format_version(result)
    names = ("objective", *CONTEXT, *ERRORS, *_OF_VERSION_2 * (version > 1))
    values = {name: getattr(result, name) for name in names}
    known = {name: value for name, value in values.items() if value not in (None, math.inf)}
    return {"format_version": version, "name": result.network.name, **known}
