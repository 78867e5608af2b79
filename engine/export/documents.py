"""Writes results as JSON and CSV, and gathers the fields that every saved format shares."""

import csv
import io
import json
import math
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np

from engine.files import inert
from engine.model.network import Network, node_columns
from engine.model.results import Result
from engine.model.settings import MEASUREMENT, Settings, as_json

Answer: TypeAlias = Result | list[Result]

_LONGEST_CELL = 32_000  # characters, about the most that a spreadsheet holds
FIGURES = (
    "objective",
    "objective_error",
    "lower_bound",
    "certified",
    "gap",
    "optimal",
    "mode",
    "method",
    "bound",
)
# Figures that only some problems have. In a CSV they follow the older columns.
_OPTIONAL_FIGURES = (
    "binding_node",
    "intact_objective",
    "worst_loss",
    "cost",
    "budget",
    "cheapest_possible",
)
# The objective and its lower bound as errors. In a CSV they are the last columns.
ERRORS = "error", "least_error"
# Fields that are the same for every result of a sweep.
CONTEXT = "model", "unit", "tolerance", "version"


def listed(answer: Answer) -> list[Result]:
    """The results of an answer as a list, whether it is one result or a sweep."""
    return [answer] if isinstance(answer, Result) else answer


def format_version(answer: Answer) -> int:
    """The format version of a result file. It rises only if a name goes or changes its meaning.

    In version 2 the variances and errors are those of measurements, without the factor ½.
    """
    return 2 if any(result.model == MEASUREMENT for result in listed(answer)) else 1


def optional_figures(result: Result) -> dict[str, Any]:
    """The figures that only some problems have, such as the cost or the worst loss, by name."""
    return {name: getattr(result, name) for name in _OPTIONAL_FIGURES}


def outage_figures(result: Result) -> dict[str, Any]:
    """A result's outage as flat fields, which are None if it has none. A list is JSON text."""
    outage = result.outage
    source, target = (outage and outage.link) or (None, None)
    return {
        "outage_source": source,
        "outage_target": target,
        "outage_objective": outage and outage.objective,
        "outage_error": outage and outage.error,
        "outage_estimated": outage and outage.estimated,
        "outage_splitting": outage and json.dumps(outage.splitting, ensure_ascii=False),
    }


def context(result: Result) -> dict[str, Any]:
    """The model, unit, tolerance and program version that a result's figures belong to."""
    return {name: getattr(result, name) for name in CONTEXT}


def flat_settings(result: Result) -> dict[str, Any]:
    """A result's settings as flat fields, with each list as JSON text.

    The count, budget and mode are left out, since the figures give them. A setting that has the
    name of a figure gets the prefix "asked_".
    """
    return {
        f"asked_{name}" if name in FIGURES + CONTEXT + _OPTIONAL_FIGURES else name: (
            json.dumps(value, ensure_ascii=False) if isinstance(value, list) else value
        )
        for name, value in as_json(result.settings).items()
        if name not in ("count", "budget", "mode")
    }


def node_attributes(answer: Answer, first: dict[str, Any]) -> dict[str, list[Any]]:
    """The columns in `first`, followed by a column for everything known about the nodes.

    In a sweep, the names of a result's columns end in its count or budget, as in leader_3.
    """
    network, nodes = listed(answer)[0].network, dict(first)
    if network.ids is not None:
        nodes["id"] = network.ids
    for result in listed(answer):
        suffix, leaders = sweep_suffix(result, answer), set(result.leaders)
        nodes[f"leader{suffix}"] = [label in leaders for label in network.labels]
        nodes[f"variance{suffix}"] = result.variances
        if result.slowest_mode is not None:
            nodes[f"slowest_mode{suffix}"] = result.slowest_mode
    for name, value in flat_settings(listed(answer)[0]).items():
        if isinstance(value, dict):
            nodes[name] = [value.get(label, math.nan) for label in network.labels]
    if (importance := listed(answer)[0].importance) is not None:
        nodes["importance"] = importance
    if (costs := listed(answer)[0].costs) is not None and "cost" not in network.columns:
        nodes["cost"] = costs
    columns = node_columns(network, nodes).items()
    return {name: v.tolist() if isinstance(v, np.ndarray) else list(v) for name, v in columns}


def sweep_suffix(result: Result, answer: Answer) -> str:
    """The suffix of a result's fields in a sweep, such as "_3", or "" for a single result."""
    if isinstance(answer, Result):
        return ""
    return f"_{len(result.leaders) if result.budget is None else f'{result.budget:.10g}'}"


def _places(network: Network) -> dict[str, Any]:
    """The file's own ids and coordinates, where it had any."""
    found: dict[str, Any] = {} if network.ids is None else {"id": network.ids}
    degrees = {name: network.columns.get(name) for name in ("latitude", "longitude")}
    if all(values is not None for values in degrees.values()):
        return found | degrees
    return (
        found
        if network.positions is None
        else found | dict(zip("xy", network.positions.T, strict=True))
    )


def to_json(answer: Answer, variances: bool = False) -> str:
    """A result as JSON, or a list of results for a sweep, in ASCII so that any console shows it."""
    documents = [r.to_dict() | {"format_version": format_version(r)} for r in listed(answer)]
    if variances:
        for document, result in zip(documents, listed(answer), strict=True):
            values = map(_plain, result.variances.tolist())
            document["variances"] = dict(zip(result.network.labels, values, strict=True))
    return json.dumps(documents[0] if isinstance(answer, Result) else documents, indent=2)


def to_csv(answer: Answer) -> bytes:
    """A CSV file with a row for each leader of each result, marked as UTF-8 for Excel."""
    rows = [row for result in listed(answer) for row in _leader_rows(result)]
    return csv_bytes([rows[0], *(row.values() for row in rows)] if rows else [])


def csv_bytes(rows: Iterable[Iterable[Any]]) -> bytes:
    """Rows as CSV, after the byte order mark that tells Excel it is UTF-8."""
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    return text.getvalue().encode("utf-8-sig", errors="backslashreplace")


def _leader_rows(result: Result) -> Iterator[dict[str, Any]]:
    """The CSV row of each leader, by column name.

    Scripts may count columns, so a column that a later version added comes after the coordinates.
    """
    network, document, settings = result.network, result.to_dict(), flat_settings(result)
    later = [name for name, about in Settings.about().items() if about.since > 2]
    places, outage = _places(network), outage_figures(result)
    for label in result.leaders:
        node = network.index(label)
        asked = {name: _setting_cell(value, label) for name, value in settings.items()}
        yield {
            "count": len(result.leaders),
            "leader": inert(label),
            "degree": float(network.degrees[node]),
            "variance": float(result.variances[node]),
            **{name: document[name] for name in FIGURES},
            "format_version": format_version(result),
            **{name: v for name, v in asked.items() if name.removeprefix("asked_") not in later},
            **{name: inert(_plain(values[node])) for name, values in places.items()},
            **{
                name: inert(value)
                for name, value in (context(result) | optional_figures(result)).items()
            },
            "leader_cost": None if result.costs is None else float(result.costs[node]),
            **asked,
            **{name: _setting_cell(value, label) for name, value in outage.items()},
            **{name: document[name] for name in ERRORS},
        }


def _setting_cell(setting: object, label: str) -> object:
    """A setting as a cell of one leader's row. A setting by node gives that leader's value."""
    if isinstance(setting, dict):
        return setting.get(label)
    too_long = isinstance(setting, str) and len(setting) > _LONGEST_CELL
    return "too many for a cell: see the JSON or the study" if too_long else inert(setting)


def _plain(value: Any) -> object:
    """Text as it is, a finite number as a float, and any other number as None."""
    return value if isinstance(value, str) else float(value) if math.isfinite(value) else None
