"""Finds the network among the named arrays of a .mat or .npz file."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from engine.files import names, parts
from engine.files.domains.matpower import TABLES, from_case
from engine.files.objects import from_matrix, infer_distances
from engine.files.raw import Options, RawNetwork
from engine.model.columns import Cells
from engine.model.errors import InputError
from engine.model.network import check_size
from engine.model.wording import quoted

# Earlier names are preferred: PyGSP keeps the weights in W and their pattern in A.
_MATRIX_NAMES = (r"w|weights?", r"a|adj(acency)?( ?mat(rix)?)?|net(work)?|graph|g", r"l|laplacian")
_POSITIONS = re.compile(r"xyz?|coord(inate)?s?|pos(itions?)?|loc(ation)?s?|points")
_LABELS = re.compile(r"(node ?)?(labels?|names?)")


def from_variables(
    variables: Mapping[str, Any], file: str, options: Options, first: int
) -> RawNetwork:
    """Read the square matrix, with the names, positions and numbers stored beside it.

    The nodes are numbered from `first`. A MATPOWER case is recognised too, and an array is read as
    a table if the format is "edges" or "points".
    """
    arrays = {n: v for n, v in variables.items() if v.ndim == 2 and v.dtype.kind in "biufc"}
    case = {
        _leaf(name): v
        for name, v in arrays.items()
        if isinstance(v, np.ndarray) and v.dtype.kind != "c"
    }
    if {"bus", "branch"} <= case.keys() and options.sheet is None:
        tables = {n: case[n].astype(np.float64) for n in TABLES if n in case}
        return from_case(tables, _base_mva(variables), file)
    as_table = options.format in ("edges", "points")
    choices = [n for n, v in arrays.items() if (_is_table if as_table else _is_square)(v)]
    if not choices:
        raise _nothing_to_read(variables, file, as_table)
    if options.sheet is not None:
        chosen = parts.require(options.sheet, choices, "suitable variable", file)
    else:
        chosen = _likeliest(choices, file)
    if as_table:
        raw = _table(arrays[chosen], options)
    else:
        raw = from_matrix(arrays[chosen], first=first)
        infer_distances(raw, chosen)
        with np.errstate(over="ignore", invalid="ignore"):
            _add_node_columns(raw, {n: v for n, v in variables.items() if n != chosen})
    if len(variables) > 1:
        raw.notices.insert(0, parts.notice(chosen, choices, "variable"))
    raw.sheets, raw.sheet = tuple(choices), chosen
    return raw


def from_compressed(
    values: NDArray[Any], indices: NDArray[Any], starts: NDArray[Any], shape: tuple[int, int]
) -> Any:
    """A sparse matrix from compressed rows (CSR), checked since SciPy crashes on wrong ones."""
    if indices.dtype.kind not in "iu" or starts.dtype.kind not in "iu":
        raise ValueError("indices are not whole")
    starts = starts.astype(np.int64)
    inside = len(starts) == shape[0] + 1 and 0 <= starts.min() <= starts.max() <= len(indices)
    if not inside or starts[0]:
        raise ValueError("rows begin outside the entries")
    check_size(0, (int(starts[-1]) - shape[0]) // 2)
    if (np.diff(starts) < 0).any():
        raise ValueError("rows are out of order")
    rows = np.repeat(np.arange(shape[0]), np.diff(starts))
    return from_entries(values[: len(rows)], rows, indices[: len(rows)], shape)


def from_entries(
    values: NDArray[Any], rows: NDArray[Any], columns: NDArray[Any], shape: tuple[int, int]
) -> Any:
    """A sparse matrix from its entries (COO), whose memory does not grow with its shape."""
    ends = rows.astype(np.int64, casting="same_kind"), columns.astype(np.int64, casting="same_kind")
    kind = np.complex128 if values.dtype.kind == "c" else np.float64
    with np.errstate(all="ignore"):
        return sparse.coo_array((values.astype(kind), ends), shape=shape)


def _base_mva(variables: Mapping[str, Any]) -> float | None:
    """A MATPOWER case's baseMVA, if it has one. It is NaN unless it is one real number."""
    found = [v for name, v in variables.items() if name.rpartition(".")[2] == "baseMVA"]
    if not found:
        return None
    base = found[-1]  # Of several cases in a file, the tables are the last one's too.
    is_number = isinstance(base, np.ndarray) and base.size == 1 and base.dtype.kind in "iuf"
    return float(base.item()) if is_number else math.nan


def _is_square(array: Any) -> bool:
    return bool(array.shape[0] == array.shape[1] > 1)


def _is_table(array: Any) -> bool:
    return not sparse.issparse(array) and array.dtype.kind != "c" and 2 <= min(array.shape) <= 4


def _leaf(name: str) -> str:
    """The words of a variable's name, without the structs that enclose it."""
    return names.words(name.rpartition(".")[2])


def _likeliest(choices: list[str], file: str) -> str:
    usual = ([n for n in choices if re.fullmatch(form, _leaf(n))] for form in _MATRIX_NAMES)
    likely = next(filter(None, usual), choices)
    if len(likely) > 1:
        raise parts.undecided(likely, "variable", file)
    return likely[0]


def _table(array: NDArray[Any], options: Options) -> RawNetwork:
    import pandas as pd

    from engine.files.tables.reader import from_frame

    # PyTorch Geometric stores an edge in each column.
    turned = array.shape[1] > 4
    check_size(0, max(array.shape))
    rows = (array.T if turned else array).astype(np.float64 if array.dtype.kind == "f" else int)
    raw = from_frame(pd.DataFrame(rows), replace(options, sheet=None))
    if turned:
        raw.notices.insert(0, "Each column of the array is read as a row.")
    return raw


def _add_node_columns(raw: RawNetwork, variables: Mapping[str, Any]) -> None:
    """Add the variables that have an entry for each node as labels, positions or node columns."""
    n = len(raw.ids)
    for name, array in variables.items():
        if sparse.issparse(array) or n not in array.shape or array.ndim > 2:
            continue
        leaf, is_real = _leaf(name), array.dtype.kind in "biuf"
        columns: dict[str, Cells] = {}
        if array.size == n and array.dtype.kind in "OU" and _LABELS.fullmatch(leaf):
            columns, what = {"label": array.ravel().astype(object)}, "Names"
        elif is_real and array.size in (2 * n, 3 * n) and _POSITIONS.fullmatch(leaf):
            points = (array if len(array) == n else array.T).astype(np.float64)
            columns, what = {"x": points[:, 0], "y": points[:, 1]}, "Positions"
        elif is_real and array.size == n and not _LABELS.fullmatch(leaf):
            raw.node_columns[name.rpartition(".")[2]] = array.ravel().astype(np.float64)
        if columns and columns.keys().isdisjoint(raw.node_columns):
            raw.node_columns |= columns
            raw.notices.append(f"{what} come from the variable {quoted(name)}.")


def _nothing_to_read(variables: Mapping[str, Any], file: str, as_table: bool) -> InputError:
    largest = sorted(variables.items(), key=lambda item: -item[1].size)[:4]
    held = ", ".join(f"{quoted(n)} ({' × '.join(map(str, v.shape)) or 1})" for n, v in largest)
    if as_table:
        wanted, remedy = "array of 2 to 4 columns", "Leave the format out to read a matrix."
    elif any(array.ndim == 2 and _is_table(array) for array in variables.values()):
        wanted = "square matrix"
        remedy = "If the rows are edges or points, set the format to edges (--format edges) or "
        remedy += "to points (--format points)."
    else:
        wanted, remedy = "square matrix", "Save the adjacency or Laplacian matrix as a plain array."
    return InputError(f"{quoted(file)} has no {wanted}{held and ', only '}{held}. {remedy}")
