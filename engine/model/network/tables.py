"""A network's columns, and its tables with a row for each node or for each link."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from engine.model.columns import Column, Notation
from engine.model.network.data import NetworkData
from engine.model.network.typed import AsTyped, LinkTable

if TYPE_CHECKING:
    import pandas as pd


def as_typed(network: NetworkData) -> AsTyped:
    """The text, units and link columns that the network keeps from its source."""
    return network._typed


def all_node_columns(network: NetworkData) -> dict[str, Column]:
    """Every node column by name: those of numbers, and then those with text."""
    typed = network._typed
    numeric = {
        name: Column(name, values, Notation(typed.units.get(name)))
        for name, values in network.columns.items()
    }
    return numeric | {n: column for n, column in typed.text_columns.items() if n not in numeric}


def link_table(network: NetworkData) -> LinkTable:
    """The network's links with their columns. An edge that was added later has a row too."""
    nothing = np.empty(0, dtype=np.intp)
    return (network._typed.links or LinkTable(nothing, nothing, np.empty(0))).fitted_to(
        network.weights
    )


def followed_by(first: Mapping[str, Any], own: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """The columns in `first`, then a network's `own`, with "input_" before a name that is taken."""
    columns = dict(first)
    for name, values in own:
        while name in columns:
            name = f"input_{name}"
        columns[name] = values
    return columns


def node_columns(network: NetworkData, first: Mapping[str, Any]) -> dict[str, Any]:
    """The columns in `first`, then the network's own for a file, each named with its unit."""
    own = all_node_columns(network).values()
    return followed_by(first, ((column.heading, column.saved()) for column in own))


def node_frame(network: NetworkData, first: Mapping[str, Any]) -> pd.DataFrame:
    """A DataFrame indexed by the caller's own nodes, with the columns in `first` at the front.

    After them come the degree, any position and id, and the network's own columns.
    """
    import pandas as pd  # slow to import

    places = {} if network.positions is None else dict(zip("xy", network.positions.T, strict=True))
    ids = {} if network.ids is None else {"id": list(network.ids)}
    index = pd.Index(list(network.originals or network.labels), name="node", tupleize_cols=False)
    own = ((name, column.shown()) for name, column in all_node_columns(network).items())
    return pd.DataFrame(
        followed_by({**first, "degree": network.degrees, **places, **ids}, own), index
    )


def link_frame(network: NetworkData) -> pd.DataFrame:
    """A DataFrame with a row for each link: its ends, its weight, and its own columns."""
    import pandas as pd  # slow to import

    table, nodes = link_table(network), list(network.originals or network.labels)
    first = {
        "source": [nodes[at] for at in table.sources.tolist()],
        "target": [nodes[at] for at in table.targets.tolist()],
        "weight": table.weights,
    }
    own = ((name, column.shown()) for name, column in table.columns.items())
    return pd.DataFrame(followed_by(first, own))
