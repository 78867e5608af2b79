"""What was read or generated, before anything is solved on it."""

import numpy as np
import pandas as pd
import streamlit as st

from engine import Network
from engine.files import FORMATS
from engine.model.phrases import connections, link_values
from engine.model.wording import counted, quoted, rounded, with_unit
from engine.plots.network import degree_figure
from engine.plots.sample import sample_sentence
from pages.components.charts import chart, positions
from pages.components.text import markdown

_ROWS = 50
_HEIGHT = 250  # pixels


def picture(network: Network) -> None:
    """Draw the whole network, with the nodes coloured by how many neighbours they have."""
    _, links = connections(network)
    figure = degree_figure(network, positions(network), 430)
    sentence = f"Every node has {counted(int(links[0]), 'neighbour')}."
    if links.min() < links.max():
        sentence = (
            f"Nodes have from {links.min():,.0f} to {links.max():,.0f} neighbours, and "
            f"{rounded(links.mean())} on average; {quoted(network.labels[links.argmax()])} has "
            "the most."
        )
    chart(figure, f"{sentence} {sample_sentence(network)}", key="preview", title="The network")


def counts(network: Network) -> None:
    """Draw the size of the whole network."""
    st.metric("Nodes", f"{network.nodes:,}", width="content")
    st.metric("Edges", f"{network.edges:,}", width="content")
    st.metric("Components", f"{network.components:,}", width="content")


def facts(network: Network) -> None:
    """Draw a caption on the links' values, the positions and the format."""
    (_, values), placed = link_values(network, network.weights.data), 0
    if network.positions is not None:
        placed = int(np.isfinite(network.positions[:, 0]).sum())
    unit = network.unit if network.measured else None
    said = ["Unweighted" if network.edges else "No links yet"]
    if network.edges and (network.measured or network.weighted):
        span = f"from {rounded(values.min(), 4)} to {with_unit(values.max(), unit, 4)}"
        said = [f"{'Link errors' if network.measured else 'Weights'} {span}"]
    said += [
        f"positions for {counted(placed, 'node')}" if placed else "no positions (laid out here)"
    ]
    if network.format in FORMATS:
        said.append(f"read as {network.format}")
    st.caption(markdown(" · ".join(said)))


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
    """A table of the first edges in node order, each once, with its error or its weight."""
    matrix = network.weights
    # An entry below the diagonal comes after its mirror, so half of these at least are above it.
    targets = matrix.indices[: 2 * _ROWS]
    sources = np.searchsorted(matrix.indptr, np.arange(len(targets)), side="right") - 1
    kept = np.flatnonzero(sources < targets)[:_ROWS]
    title, values = link_values(network, matrix.data[kept])
    return pd.DataFrame(
        {
            "From": [network.labels[node] for node in sources[kept]],
            "To": [network.labels[node] for node in targets[kept]],
            title: values,
        }
    )


def first_nodes(network: Network) -> pd.DataFrame:
    """A table of the first nodes, with positions and the columns that settings can name."""
    linked, links = connections(network)
    table = pd.DataFrame({"Node": network.labels[:_ROWS], linked: links[:_ROWS]})
    if network.positions is not None:
        table[["x", "y"]] = network.positions[:_ROWS]
    for columns in (network.columns, network.text_columns):
        for name, values in columns.items():
            table[f"{name} (column)" if name in table else name] = values[:_ROWS]
    return table
