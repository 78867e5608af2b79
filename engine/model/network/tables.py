"""Tables with a row for each node: a result's columns, and then the network's own."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from engine.model.network.data import NetworkData

if TYPE_CHECKING:
    import pandas as pd


def node_columns(network: NetworkData, first: Mapping[str, Any]) -> dict[str, Any]:
    """The columns in `first`, then the network's own, with "input_" before a name that is taken."""
    columns = dict(first)
    for name, values in network.columns.items():
        while name in columns:
            name = f"input_{name}"
        columns[name] = values
    return columns


def node_frame(network: NetworkData, first: Mapping[str, Any]) -> pd.DataFrame:
    """A DataFrame indexed by the caller's own nodes, with the columns in `first` at the front.

    After them come the degree, any position and id, and the network's own columns.
    """
    import pandas as pd  # slow to import

    places = {} if network.positions is None else dict(zip("xy", network.positions.T, strict=True))
    ids = {} if network.ids is None else {"id": list(network.ids)}
    index = pd.Index(list(network.originals or network.labels), name="node", tupleize_cols=False)
    return pd.DataFrame(
        node_columns(network, {**first, "degree": network.degrees, **places, **ids}), index
    )
