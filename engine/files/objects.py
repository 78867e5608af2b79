"""Reads networks that are already in memory: matrices, NetworkX graphs and Networks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from numbers import Number
from typing import Any

import numpy as np
from scipy import sparse

from engine.files import names
from engine.files.raw import RawNetwork, Record, from_records
from engine.model.arrays import BoolArray, FloatArray
from engine.model.columns import Notation
from engine.model.errors import InputError
from engine.model.network import Network, all_node_columns, as_typed, check_size
from engine.model.wording import Caution, counted, quoted

_ROUNDING = 1e-13  # of the largest entry


def check_square(shape: Sequence[int]) -> None:
    """Raise an InputError unless a matrix of this shape is square and within the size limit."""
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(
            f"The matrix has shape {tuple(shape)}. Give a square adjacency or Laplacian matrix, "
            "or give edges or points as a table."
        )
    check_size(shape[0])


def from_matrix(matrix: Any, ids: list[str] | None = None, first: int = 0) -> RawNetwork:
    """Read an adjacency matrix or, if nothing off its diagonal is positive, a Laplacian.

    Without `ids`, the nodes are numbered from `first`.
    """
    check_square(matrix.shape)
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"The matrix holds values of type {matrix.dtype}. Give real numbers.")
    is_sparse = sparse.issparse(matrix)
    stored = matrix.nnz if is_sparse else np.count_nonzero(matrix)
    check_size(matrix.shape[0], (stored - matrix.shape[0]) // 2)
    entries = _entries(matrix)
    entries.eliminate_zeros()
    rows, columns, values = entries.row.astype(np.intp), entries.col.astype(np.intp), entries.data
    ids = ids or list(map(str, range(first, first + matrix.shape[0])))
    raw = RawNetwork("matrix", ids, mirrored=True)
    off = rows != columns
    if (noise := _rounding_errors(values, off)).any():
        raw.notices.append(
            f"Read {counted(int(noise.sum()), 'entry', 'entries')} at the level of rounding as "
            "zero."
        )
        rows, columns, values, off = rows[~noise], columns[~noise], values[~noise], off[~noise]
    if off.any() and (values[off] < 0).all():
        raw.notices.append("Read as a Laplacian, since no entry off the diagonal is positive.")
        sums, scale = np.abs(np.bincount(rows, values)), np.bincount(rows, np.abs(values))
        if unbalanced := int((sums > 1e-6 * scale).sum()):
            raw.notices.append(
                Caution(
                    f"The diagonal is not used: in {counted(unbalanced, 'row')} it is not the sum "
                    "of the weights."
                )
            )
        rows, columns, values = rows[off], columns[off], -values[off]
    raw.sources, raw.targets, raw.edge_columns = rows, columns, {"weight": values}
    if np.isnan(values).any():
        raise InputError(
            f"{raw.edge_name(int(np.isnan(values).argmax()))} has weight nan. Put a number "
            "there, or zero for no edge."
        )
    if np.isposinf(values).any():
        infer_distances(raw, None)
    return raw


def infer_distances(raw: RawNetwork, clue: str | None) -> None:
    """Mark a matrix's entries as distances if `clue`, such as its title or name, speaks of them.

    A `clue` of None means that the matrix holds infinity, which also marks it.
    """
    if "weight" in raw.edge_columns and (clue is None or names.says_distances(clue)):
        raw.edge_columns = {"distance": raw.edge_columns["weight"]}
        raw.distance_reason = "it holds infinity" if clue is None else f"of {quoted(clue.strip())}"


def _rounding_errors(values: FloatArray, off: BoolArray) -> BoolArray:
    """Which entries off the diagonal (`off`) are only rounding errors.

    There are none unless both signs occur off the diagonal, and all entries of one sign are at the
    level of rounding. Then every entry of about that size counts, whatever its sign.
    """
    finite = np.abs(values[np.isfinite(values)])
    weaker = min(values[off].max(initial=0), -values[off].min(initial=0))
    if not 0 < weaker <= _ROUNDING * finite.max(initial=0):
        return np.zeros_like(off)
    return np.asarray(
        off & (np.abs(values) <= max(weaker, min(100 * weaker, 1e-15 * finite.max())))
    )


def _entries(matrix: Any) -> sparse.coo_array[np.float64, tuple[int, int]]:
    """The matrix as sparse floats, with repeats summed and no dense copy of floats made."""
    with np.errstate(over="ignore", invalid="ignore"):
        if not isinstance(matrix, np.ndarray):
            return sparse.csr_array(matrix.astype(np.float64)).tocoo()
        dense = np.asarray(matrix)
        places = dense.nonzero()
        return sparse.coo_array((dense[places].astype(np.float64), places), shape=dense.shape)


def from_network(network: Network) -> RawNetwork:
    """The raw form of a Network, to read it again with other weights or a node table."""
    raw = from_matrix(network.weights, list(network.labels))
    raw.name, raw.format, raw.notices = network.name, network.format, list(network.notices)
    columns, typed = all_node_columns(network), as_typed(network)
    raw.node_columns = {name: column.cells for name, column in columns.items()}
    raw.node_notations = {name: column.notation for name, column in columns.items()}
    raw.links, raw.weight_column = typed.links, typed.weight_column
    raw.assumed_links = typed.assumed_links
    raw.was_network, raw.originals = True, network.originals
    raw.file_ids, raw.measured, raw.unit = network.ids, network.measured, network.unit
    if network.positions is not None:
        raw.node_columns |= {"x": network.positions[:, 0], "y": network.positions[:, 1]}
        raw.node_notations |= dict.fromkeys("xy", Notation(typed.position_unit))
    return raw


def from_graph(graph: Any) -> RawNetwork:
    """Read a NetworkX graph. Its nodes become the labels, since the caller knows them by those."""
    check_size(graph.number_of_nodes(), graph.number_of_edges())
    raw = from_records(
        "networkx",
        [(str(node), _node_record(data)) for node, data in graph.nodes(data=True)],
        [(str(u), str(v), _scalars(data)) for u, v, data in graph.edges(data=True)],
    )
    raw.name, raw.named, raw.directed = str(graph.name or raw.name), False, graph.is_directed()
    raw.originals = list(graph)
    raw.apply_crs(graph.graph.get("crs"))
    return raw


def _node_record(data: Mapping[str, Any]) -> Record:
    position = data.get("pos")
    if isinstance(position, tuple | list | np.ndarray) and np.size(position) >= 2:
        data = {**data, "x": position[0], "y": position[1]}
    return _scalars(data)


def _scalars(data: Mapping[str, Any]) -> Record:
    return {key: v if v is None or isinstance(v, Number) else str(v) for key, v in data.items()}
