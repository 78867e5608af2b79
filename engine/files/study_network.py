"""The network in a study, as JSON: its nodes, edges, positions and columns."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import sparse

from engine.files.study_checks import checked, damaged
from engine.model.arrays import FloatArray, IntArray
from engine.model.columns import COMMA, POINT, UNSURE, Column, Notation
from engine.model.network import (
    AsTyped,
    LinkTable,
    Network,
    as_typed,
    check_size,
    link_table,
    symmetric_weights,
)
from engine.model.settings import LABELS, PAIRS, SWITCH, TEXT, Kind, list_of
from engine.model.wording import quoted


def network_parts(network: Network, columns: Mapping[str, FloatArray]) -> dict[str, Any]:
    """The network in JSON's own types, with these node columns of numbers."""
    upper, placed = sparse.triu(network.weights, format="coo"), network.positions
    parts: dict[str, Any] = {
        "name": network.name,
        "labels": network.labels,
        "sources": upper.row.tolist(),
        "targets": upper.col.tolist(),
        "weights": upper.data.tolist() if network.weighted else None,
        "x": None if placed is None else _with_nulls(placed[:, 0]),
        "y": None if placed is None else _with_nulls(placed[:, 1]),
        "columns": {name: _with_nulls(values) for name, values in columns.items()},
        "notices": list(dict.fromkeys(network.notices)),
    }
    if network.ids is not None:
        parts["ids"] = network.ids
    if network.measured or network.unit is not None:
        parts |= {"measured": network.measured, "unit": network.unit}
    typed = as_typed(network)
    if typed.units:
        parts["column_units"] = typed.units
    if typed.assumed_links:
        parts["assumed_links"] = typed.assumed_links
    if typed.position_unit:
        parts["position_unit"] = typed.position_unit
    if typed.text_columns:
        parts["text_columns"] = _column_parts(typed.text_columns)
    if typed.links:
        links = link_table(network)
        parts["links"] = {
            "sources": links.sources.tolist(),
            "targets": links.targets.tolist(),
            "weights": links.weights.tolist(),
            "columns": _column_parts(links.columns),
        }
        if links.restated is not None:
            parts["links"]["restated"] = links.restated.tolist()
    return parts


def network_from(given: dict[str, Any]) -> Network:
    """The network that `network_parts` gave, once every part of it is checked."""
    parts = checked(given, _NETWORK, "'network'", required=["labels", "sources", "targets"])
    nodes, edges = len(parts["labels"]), len(parts["sources"])
    check_size(nodes, edges)
    if len(parts.get("ids", parts["labels"])) != nodes:
        raise damaged("'ids' does not have an entry for each label")
    sources, targets = _ends(parts, nodes)
    weights = None if parts.get("weights") is None else _numbers("weights", parts["weights"], edges)
    matrix = symmetric_weights(nodes, sources, targets, weights)
    if matrix.nnz != 2 * edges:
        raise damaged("An edge is listed twice, links a node to itself or has weight zero")
    positions = None
    if parts.get("x") is not None or parts.get("y") is not None:
        positions = np.column_stack([_numbers(axis, parts.get(axis) or [], nodes) for axis in "xy"])
    return Network(
        tuple(parts["labels"]),
        matrix,
        positions=positions,
        columns={name: _numbers(name, v, nodes) for name, v in parts.get("columns", {}).items()},
        name=parts.get("name", "network"),
        format="study",
        ids=parts.get("ids"),
        measured=parts.get("measured", False),
        unit=parts.get("unit"),
        notices=tuple(parts.get("notices", ())),
        _typed=AsTyped(
            _columns(parts.get("text_columns", {}), nodes),
            parts.get("column_units", {}),
            _links(parts["links"], nodes) if "links" in parts else None,
            assumed_links=tuple(parts.get("assumed_links", ())),
            position_unit=parts.get("position_unit"),
        ),
    )


def _column_parts(columns: Mapping[str, Column]) -> dict[str, dict[str, Any]]:
    """Each column as its numbers and their unit or, if it has text, as typed with its notation."""
    found: dict[str, dict[str, Any]] = {}
    for name, column in columns.items():
        read, (unit, decimal, _) = column.numbers, column.notation
        if read.faults:
            found[name] = {"texts": column.texts(), "unit": unit, "decimal": decimal}
        else:
            found[name] = {"numbers": _with_nulls(read.values), "unit": read.unit}
    return found


def _columns(given: dict[str, Any], rows: int) -> dict[str, Column]:
    columns = {}
    for name, entry in given.items():
        kind = "texts" if "texts" in entry else "numbers"
        parts = checked(entry, _COLUMN, f"the column {quoted(name)}", required=[kind])
        if kind == "numbers":
            cells = _numbers(name, parts[kind] or [], rows)
        else:
            cells = np.array(_of_length(name, parts[kind], rows), dtype=object)
        columns[name] = Column(name, cells, Notation(parts.get("unit"), parts.get("decimal")))
    return columns


def _links(given: dict[str, Any], nodes: int) -> LinkTable:
    parts = checked(given, _LINKS, "'links'", required=[key for key in _LINKS if key != "restated"])
    rows = len(parts["sources"])
    weights = _numbers("weights", parts["weights"] or [], rows)
    if not (np.isfinite(weights) & (weights > 0)).all():
        raise damaged("A weight in 'links' is not a positive number")
    restated = _numbers("restated", parts["restated"], rows) > 0 if "restated" in parts else None
    return LinkTable(*_ends(parts, nodes), weights, _columns(parts["columns"], rows), restated)


def _ends(parts: dict[str, Any], nodes: int) -> tuple[IntArray, IntArray]:
    rows = len(parts["sources"])
    ends = np.array([_numbers(name, parts[name], rows) for name in ("sources", "targets")])
    if ((ends < 0) | (ends >= nodes)).any():
        raise damaged(f"An edge ends at a node that is not numbered from 0 to {nodes - 1:,}")
    sources, targets = ends.astype(np.intp)
    return sources, targets


def _numbers(name: str, values: list[Any], length: int) -> FloatArray:
    try:
        return np.array(_of_length(name, values, length), dtype=np.float64)
    except OverflowError:
        raise damaged(f"{quoted(name)} has a number that is too large") from None


def _of_length(name: str, values: list[Any], length: int) -> list[Any]:
    if len(values) != length:
        raise damaged(f"{quoted(name)} has {len(values):,} entries in place of {length:,}")
    return values


def _with_nulls(values: FloatArray) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]


def _is_number_list(value: object) -> bool:
    return list_of(value, int, float, type(None))


def _object_of(noun: str, kind: Kind) -> Kind:
    return Kind(
        f"an object of {noun}",
        lambda value: isinstance(value, dict) and all(map(kind.holds, value.values())),
    )


_WHOLES = Kind("a list of whole numbers", lambda value: list_of(value, int))
_NUMBERS = Kind("a list of numbers or null", lambda value: value is None or _is_number_list(value))
_UNIT = Kind("text or null", lambda value: value is None or isinstance(value, str))
_MARK = Kind("a decimal mark or null", lambda value: value in (None, POINT, COMMA, UNSURE))
_COLUMN = {"numbers": _NUMBERS, "texts": LABELS, "unit": _UNIT, "decimal": _MARK}
_COLUMNS = _object_of("objects", PAIRS)
_LINKS = {"sources": _WHOLES, "targets": _WHOLES, "weights": _NUMBERS, "columns": _COLUMNS}
_LINKS["restated"] = Kind("a list of true or false", lambda value: list_of(value, bool))
_NETWORK = {
    "name": TEXT,
    "labels": LABELS,
    "ids": LABELS,
    "sources": _WHOLES,
    "targets": _WHOLES,
    "weights": _NUMBERS,
    "x": _NUMBERS,
    "y": _NUMBERS,
    "columns": _object_of("lists of numbers", Kind("", _is_number_list)),
    "notices": LABELS,
    "measured": SWITCH,
    "unit": _UNIT,
    "column_units": _object_of("texts", TEXT),
    "text_columns": _COLUMNS,
    "links": PAIRS,
    "assumed_links": LABELS,
    "position_unit": _UNIT,
}
