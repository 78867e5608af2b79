"""A result as a JSON document."""

import math
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from engine.model.network import Network
from engine.model.results.base import BaseResult
from engine.model.results.records import Outage, StageRecord
from engine.model.settings import as_json

# The attributes that open and close the document of every result.
_OPENING = (
    "mode",
    "model",
    "unit",
    "leaders",
    "error",
    "least_error",
    "objective",
    "objective_error",
    "lower_bound",
    "bound",
    "certified",
    "gap",
    "optimal",
    "typical_error",
)
_CLOSING = "stopped", "seconds", "stages", "warnings", "notices", "version"


def document(
    result: BaseResult,
    network: Network,
    attributes: Iterable[str],
    extra: dict[str, Any] | None = None,
) -> dict[str, Any]:
    """The keys that every result has, with those of this kind of result among them.

    Args:
        network: The network whose size is reported.
        attributes: The names of further attributes of the result to include.
        extra: Further keys with their values.
    """
    values = {
        "nodes": network.nodes,
        "edges": network.edges,
        **{name: getattr(result, name) for name in (*_OPENING, *attributes)},
        **(extra or {}),
        **{name: getattr(result, name) for name in _CLOSING},
    }
    return {**_json_value(values), "settings": as_json(result.settings)}


def _json_value(value: Any) -> Any:
    """The value in JSON's own types. JSON has no infinity or NaN, so those become None."""
    match value:
        case StageRecord() | Outage():
            return _json_value(asdict(value))
        case dict():
            return {key: _json_value(each) for key, each in value.items()}
        case tuple() | list():
            return [_json_value(each) for each in value]
        case float() if not math.isfinite(value):
            return None
        case str():
            return str(value)  # A `Caution` is a subclass of str.
    return value
