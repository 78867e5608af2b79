"""Reads MATPOWER cases. The text is searched for its tables, and never run."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from engine.files.content import Content
from engine.files.graphs.common import invalid, line_at
from engine.files.raw import Options, RawNetwork, from_records
from engine.model.arrays import FloatArray
from engine.model.criteria import CAPACITY_PU
from engine.model.errors import InputError
from engine.model.wording import Caution, counted, quoted

_COMMENT = re.compile(r"(?ms)^[ \t]*%\{[ \t]*$.*?(^[ \t]*%\}[ \t]*$|\Z)|[%#][^\n]*")
_ASSIGNED = re.compile(r"(?m)(?:^|;)[ \t]*(?:\w+\.)?(bus|branch|gen)[ \t]*(\([^\n=]*)?=")
_BASE = re.compile(r"(?m)(?:^|;)[ \t]*(?:\w+\.)?baseMVA[ \t]*=([^;,\n]*)")
_OPERATOR = re.compile(r"(?<=\S)(?:[ \t]*+([*/^])|[ \t]++([-+])(?=[ \t]))[ \t]*")
# Columns of the tables, counted from 0, and the type of a bus that is cut off.
_NUMBER, _TYPE, _DEMAND = 0, 1, 2
_FROM, _TO, _RESISTANCE, _REACTANCE, _STATUS = 0, 1, 2, 3, 10
_RUNNING, _PMAX, _PMIN = 7, 8, 9
_ISOLATED = 4
# The columns of each table that must hold numbers. A formula elsewhere is a missing value.
TABLES = {"bus": [_NUMBER, _TYPE], "branch": [_FROM, _TO, _REACTANCE, _STATUS], "gen": []}


def read(content: Content, options: Options) -> RawNetwork:
    """Read the power grid in the text of a MATPOWER case."""
    bare = Content(b"", content.name)
    bare.text = _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), content.text)
    tables = {name: _table(bare, name) for name in ("bus", "branch")}
    with suppress(InputError):  # The grid can be read without its generators.
        tables["gen"] = _table(bare, "gen")
    raw, met = from_case(tables, _base(bare.text), content.name), set()
    for code in _ASSIGNED.finditer(bare.text):
        if code[2] or code[1] in met:
            line = line_at(bare, code.end())
            said = f"The code from line {line:,} on changes the case, and is not run."
            raw.notices.append(Caution(said))
            break
        met.add(code[1])
    if "gen" in met and "generator" not in raw.node_columns:
        raw.notices.append(Caution("The generators are left out: they are no plain table."))
    return raw


def from_case(tables: Mapping[str, FloatArray], base: float | None, name: str) -> RawNetwork:
    """The network of a case's tables: the branches in service, each as long as its |reactance|.

    `base` is the case's baseMVA: None if it has none, and NaN if that is not one plain number.
    """
    bus, branch = tables["bus"], tables["branch"]
    if bus.shape[1] <= _DEMAND or branch.shape[1] <= _STATUS:
        raise InputError(
            f"The tables of {quoted(name)} have too few columns for a MATPOWER case. Save it "
            "again with savecase."
        )
    ends = branch[:, [_FROM, _TO]]
    if unknown := np.setdiff1d(ends, bus[:, _NUMBER]).tolist():
        raise InputError(
            f"A branch of {quoted(name)} ends at bus {unknown[0]:.15g}, which is not listed. Add "
            "the bus, or remove the branch."
        )
    live = (branch[:, _STATUS] > 0) & ~np.isin(ends, bus[bus[:, _TYPE] == _ISOLATED, 0]).any(axis=1)
    raw = from_records(
        "matpower",
        [(f"{row[_NUMBER]:.15g}", {"demand": row[_DEMAND]}) for row in bus.tolist()],
        [(f"{first:.15g}", f"{second:.15g}", {}) for first, second in ends[live].tolist()],
    )
    r, x = np.abs(branch[live][:, [_RESISTANCE, _REACTANCE]].T)
    raw.edge_columns = {"reactance": x, "resistance": r, "impedance": np.hypot(r, x)}
    raw.unnamed_weight, raw.parallel = "reactance", True
    if idle := int((~live).sum()):
        raw.notices.append(f"Left out {counted(idle, 'branch', 'branches')} not in service.")
    if negative := int((branch[live, _REACTANCE] < 0).sum()):
        said = f"The reactance is negative on {counted(negative, 'branch', 'branches')}"
        raw.notices.append(Caution(f"{said}, as for a series capacitor. Its sign is dropped."))
    if "gen" in tables and tables["gen"].shape[1] > _PMAX:
        _add_generators(raw, tables["gen"])
    for column, values in raw.node_columns.items():
        if unknowns := int(np.isnan(values.astype(np.float64)).sum()):
            said = f"{quoted(column)} is missing at {counted(unknowns, 'bus', 'buses')}"
            raw.notices.append(Caution(f"{said}, where the case has no plain number."))
    if "capacity" in raw.node_columns:
        _add_capacity_per_unit(raw, base)
    return raw


def _add_generators(raw: RawNetwork, generators: FloatArray) -> None:
    """Mark the buses that have a generator in service, and sum their Pmax.

    A row with Pmin < 0 and Pmax = 0 is a dispatchable load, as in MATPOWER's `isload`.
    """
    running = generators[generators[:, _RUNNING] > 0]
    is_load = (running[:, _PMAX] == 0) & (running[:, _PMIN : _PMIN + 1] < 0).any(axis=1)
    if loads := int(is_load.sum()):
        said = f"Left {counted(loads, 'dispatchable load')} (Pmin < 0 and Pmax = 0)"
        raw.notices.append(f"{said} out of the generators.")
    capacity: dict[str, float] = {}
    for row in running[~is_load].tolist():
        node = f"{row[_NUMBER]:.15g}"
        capacity[node] = capacity.get(node, 0) + row[_PMAX]
    if unlimited := [node for node, total in capacity.items() if math.isinf(total)]:
        raw.notices.append(
            Caution(
                f"'capacity' is infinite at {counted(len(unlimited), 'bus', 'buses')}, such as "
                f"{quoted(unlimited[0])}, where a generator has a Pmax of Inf. To use that column, "
                "give each generator a finite Pmax."
            )
        )
    raw.node_columns["capacity"] = np.array([capacity.get(node, 0.0) for node in raw.ids])
    raw.node_columns["generator"] = np.array([float(node in capacity) for node in raw.ids])


def _add_capacity_per_unit(raw: RawNetwork, base: float | None) -> None:
    """Add the capacity on the base of the susceptances, or say why that cannot be done."""
    if base is not None and 0 < base < math.inf:
        raw.node_columns[CAPACITY_PU] = raw.node_columns["capacity"].astype(np.float64) / base
        return
    outcome = (
        f"so there is no column {quoted(CAPACITY_PU)} for a short-circuit ratio. To get it, give "
        "the case one positive base, as in mpc.baseMVA = 100."
    )
    if base is None:
        raw.notices.append(f"The case has no baseMVA, {outcome}")
    else:
        what = "not one plain number" if math.isnan(base) else f"{base:g}"
        raw.notices.append(Caution(f"The case's baseMVA is {what}, {outcome}"))


def _base(text: str) -> float | None:
    """The baseMVA that a case's text sets, if any. It is NaN for a formula, or several values."""
    values = {_number(cell.strip().strip("[]")) for cell in _BASE.findall(text)}
    return math.nan if len(values) > 1 else next(iter(values), None)


def _table(content: Content, name: str) -> FloatArray:
    found = re.search(
        rf"(?m)(?:^|;)[ \t]*(?:\w+\.)?{name}[ \t]*=\s*\[([^\]=]*+)(\]?)", content.text
    )
    if found is None or not found[2]:
        raise invalid(
            content, "MATPOWER", None, f"it has no whole {name} table, and may be cut short"
        )
    rows: list[list[float]] = []
    body = re.sub(r"\.\.\.[^\n]*\n", lambda skipped: " " * len(skipped[0]), found[1])
    for row in re.finditer(r"[^;\n]*[^;\s][^;\n]*", body):
        cells = _OPERATOR.sub(r"\1\2", row[0]).replace(",", " ").split()
        rows.append(list(map(_number, cells)))
        needed = [rows[-1][at] for at in TABLES[name] if at < len(cells)]
        if len(cells) != len(rows[0]) or any(map(math.isnan, needed)):
            what = f"{quoted(row[0].strip())} is not a full row of plain numbers"
            raise invalid(content, "MATPOWER", line_at(content, found.start(1) + row.start()), what)
    if not rows:
        raise invalid(content, "MATPOWER", None, f"its {name} table is empty")
    return np.array(rows)


def _number(cell: str) -> float:
    """A number or a fraction such as 50/3. Any other formula is NaN."""
    top, slash, bottom = cell.partition("/")
    try:
        return float(top) / float(bottom if slash else 1)
    except (ValueError, ZeroDivisionError):
        return math.nan
