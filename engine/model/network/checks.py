"""The limits on a network's size, and the checks of each argument of `Network`."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
from scipy import sparse

from engine.model.arrays import FloatArray, frozen
from engine.model.errors import InputError
from engine.model.network.typed import AsTyped
from engine.model.wording import counted, quoted

MAX_NODES = 5_000_000
MAX_EDGES = 50_000_000


def check_size(nodes: int, edges: int = 0) -> None:
    """Refuse a network over the limits. Call it before spending the memory."""
    for count, limit, noun in ((nodes, MAX_NODES, "node"), (edges, MAX_EDGES, "edge")):
        if count > limit:
            raise InputError(
                f"The network has {counted(count, noun)}, and the limit is {limit:,}. "
                "Use a part of it, or a coarser version."
            )


def checked_labels(given: Iterable[object]) -> tuple[str, ...]:
    """The labels as strings, if there are some, they are distinct, and they are not too many."""
    labels = tuple(map(str, given))
    if not labels:
        raise InputError("The network has no nodes. Give one with at least two linked nodes.")
    check_size(len(labels))
    if len(set(labels)) < len(labels):
        label, count = Counter(labels).most_common(1)[0]
        raise InputError(f"{count} nodes are called {quoted(label)}. Give each its own label.")
    return labels


def checked_weights(
    given: sparse.csr_array[np.float64], labels: tuple[str, ...], built: bool
) -> sparse.csr_array[np.float64]:
    """The weights as a read-only sparse matrix, if they are positive, finite and symmetric.

    With `built`, the caller vouches for the symmetry, and the matrix is not copied.
    """
    weights = sparse.csr_array(given).astype(np.float64, copy=not built)
    if weights.shape != (len(labels), len(labels)):
        raise InputError(
            f"The weight matrix is {'×'.join(map(str, weights.shape))}, but there are "
            f"{counted(len(labels), 'label')}. Give one row and one column for each node."
        )
    weights.sum_duplicates()
    if not weights.data.all():
        weights.eliminate_zeros()
    check_size(len(labels), weights.nnz // 2)
    bad = np.flatnonzero(~(np.isfinite(weights.data) & (weights.data > 0)))
    if bad.size:
        source = labels[int(np.searchsorted(weights.indptr, bad[0], side="right")) - 1]
        target = labels[weights.indices[bad[0]]]
        raise InputError(
            f"The edge from {quoted(source)} to {quoted(target)} has weight "
            f"{weights.data[bad[0]]:g}. A weight must be positive and finite: correct it, "
            "or leave the edge out."
        )
    if not built and (weights.diagonal().any() or (weights - weights.T).count_nonzero()):
        raise InputError(
            "The weight matrix must be symmetric, with zeros on its diagonal. Pass it to "
            "engine.read, which drops direction and self-loops."
        )
    for array in (weights.data, weights.indices, weights.indptr):
        frozen(array)
    return weights


def is_unit(text: object) -> bool:
    """Whether `text` is a valid unit: short, and with nothing that a page would take for markup."""
    return isinstance(text, str) and bool(re.fullmatch(r"(?:[^\W_]|[/°^·. -]){1,20}", text))


def checked_unit(given: str | None) -> str | None:
    if given is not None and not is_unit(given):
        raise InputError(f"The unit is {quoted(given)}. Give a short one, such as 'kcal/mol'.")
    return given


def checked_positions(given: FloatArray | None, nodes: int) -> FloatArray | None:
    """The positions as a read-only n×2 array with NaN rows where missing, or None if all are."""
    if given is None:
        return None
    positions = np.array(given, dtype=np.float64)
    if positions.shape != (nodes, 2):
        raise InputError(
            f"The positions have shape {positions.shape}. Give x and y for each of the "
            f"{counted(nodes, 'node')}."
        )
    missing = ~np.isfinite(positions).all(axis=1)
    positions[missing] = np.nan
    return None if missing.all() else frozen(positions)


def checked_typed(given: AsTyped, nodes: int) -> AsTyped:
    """The source's columns, less any that belong to another set of nodes after a `replace`."""
    texts = {n: column for n, column in given.text_columns.items() if len(column.cells) == nodes}
    links = given.links
    if links and max(links.sources.max(initial=0), links.targets.max(initial=0)) >= nodes:
        links = None
    return replace(given, text_columns=texts, links=links)


def checked_columns(given: Mapping[str, FloatArray], nodes: int) -> dict[str, FloatArray]:
    columns = {name: frozen(np.array(values, dtype=np.float64)) for name, values in given.items()}
    for name, values in columns.items():
        if values.shape != (nodes,):
            raise InputError(
                f"The column {quoted(name)} has {counted(values.size, 'value')}. Give one for "
                f"each of the {counted(nodes, 'node')}."
            )
    return columns
