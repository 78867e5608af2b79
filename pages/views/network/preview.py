"""What was read or generated, before anything is solved on it."""

import numpy as np
import pandas as pd
import streamlit as st

from engine import Network
from engine.files import FORMATS
from engine.model.wording import counted, quoted, rounded
from engine.plots.network import degree_figure
from engine.plots.sample import sample_sentence
from pages.components.charts import chart, positions

_ROWS = 50
_HEIGHT = 250  # pixels


def picture(network: Network) -> None:
    """Draw the whole network, with the nodes coloured by degree."""
    degrees = network.degrees
    height = 370 if network.largest_component.notices else 450  # The notices must show below.
    figure = degree_figure(network, positions(network), height)
    sentence = f"Every node has degree {rounded(degrees[0], 4)}."
    if degrees.min() < degrees.max():
        sentence = (
            f"Degrees run from {rounded(degrees.min(), 4)} to {rounded(degrees.max(), 4)}, with a "
            "mean of "
            f"{rounded(degrees.mean())}; the highest is at node "
            f"{quoted(network.labels[degrees.argmax()])}."
        )
    chart(figure, f"{sentence} {sample_sentence(network)}", key="preview")


def counts(network: Network) -> None:
    """Draw the size of the whole network, and whether it has weights and positions."""
    weights, placed = network.weights.data, 0
    if network.positions is not None:
        placed = int(np.isfinite(network.positions[:, 0]).sum())
    with st.container(horizontal=True, gap="medium"):
        st.metric("Nodes", f"{network.nodes:,}", width="content")
        st.metric("Edges", f"{network.edges:,}", width="content")
        st.metric("Components", f"{network.components:,}", width="content")
        if notices := set(network.largest_component.notices):
            st.metric("Notices", len(notices), width="content", help="Listed under the picture.")
    facts = [
        f"weights from {rounded(weights.min(), 4)} to {rounded(weights.max(), 4)}"
        if network.weighted
        else "unweighted",
        f"positions for {counted(placed, 'node')}" if placed else "no positions (laid out here)",
    ]
    if network.format in FORMATS:
        facts.append(f"read as {network.format}")
    said = " · ".join(facts)
    st.caption(said[0].upper() + said[1:])


def tables(network: Network) -> None:
    """The first edges and the first nodes, side by side."""
    for column, table, total, noun in zip(
        st.columns(2, gap="medium"),
        (first_edges(network), first_nodes(network)),
        (network.edges, network.nodes),
        ("edge", "node"),
        strict=True,
    ):
        part = f"First {len(table)} of " if len(table) < total else ""
        column.subheader(part + counted(total, noun), anchor=False)
        height = min(_HEIGHT, 37 + 30 * len(table))
        column.dataframe(table, hide_index=True, row_height=30, height=height, placeholder="–")


def first_edges(network: Network) -> pd.DataFrame:
    """A table of the first edges in node order, each once, with the weight that the solver uses."""
    matrix = network.weights
    # An entry below the diagonal comes after its mirror, so half of these at least are above it.
    targets = matrix.indices[: 2 * _ROWS]
    sources = np.searchsorted(matrix.indptr, np.arange(len(targets)), side="right") - 1
    kept = np.flatnonzero(sources < targets)[:_ROWS]
    return pd.DataFrame(
        {
            "From": [network.labels[node] for node in sources[kept]],
            "To": [network.labels[node] for node in targets[kept]],
            "Strength (w)": matrix.data[kept],
        }
    )


def first_nodes(network: Network) -> pd.DataFrame:
    """A table of the first nodes, with positions and the columns that settings can name."""
    table = pd.DataFrame({"Node": network.labels[:_ROWS], "Degree": network.degrees[:_ROWS]})
    if network.positions is not None:
        table[["x", "y"]] = network.positions[:_ROWS]
    for columns in (network.columns, network.text_columns):
        for name, values in columns.items():
            table[f"{name} (column)" if name in table else name] = values[:_ROWS]
    return table
