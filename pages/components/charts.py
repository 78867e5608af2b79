"""Showing figures, and the positions that network figures need."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from engine import Network
from engine.model.arrays import FloatArray
from engine.plots.network import layout_of
from engine.plots.saving.chart_table import chart_table
from pages.components.saving.collection import OfferedChart, collection
from pages.components.text import markdown

_COLOUR_BAR = 44  # pixels
_MARGIN = 0.07  # around the network, as a share of its size
_TOP_MARGIN_FACTOR = 1.5  # The top margin is larger, for name tags.


def chart(
    figure: go.Figure,
    sentence: str,
    *,
    key: str,
    title: str,
    fill: bool = False,
    table: pd.DataFrame | Callable[[], pd.DataFrame] | None = None,
    **options: Any,
) -> None:
    """Show a figure over the one plain-text sentence that says what it shows, and offer to save it.

    Args:
        key: Unique on the page. It also names the saved files.
        title: A few words that name the chart in the menu for saving.
        fill: Take the height of the window, in place of the figure's own.
        table: The numbers to save as CSV, or a function that gives them when they are asked
            for. By default they are taken from the figure's traces.
        options: For `st.plotly_chart`, such as `on_select`.
    """
    config = {
        "displaylogo": False,
        "modeBarButtonsToRemove": ["autoScale2d", "toImage"],
        "scrollZoom": figure.layout.dragmode == "pan",
    }
    # A fixed height lets the chart stretch; style.css replaces the number.
    box = st.container(key=f"fill-{key}", height=500, border=False) if fill else st.container()
    box.plotly_chart(
        figure,
        key=key,
        height="stretch" if fill else "content",
        config=config,
        alt=sentence,
        **options,
    )
    st.caption(markdown(sentence))
    numbers = partial(chart_table, figure) if table is None else table
    collection().charts.append(
        OfferedChart(title, key, numbers if callable(numbers) else numbers.copy)
    )


def clickable_chart(
    figure: go.Figure,
    sentence: str,
    network: Network,
    *,
    key: str,
    click: Callable[[str], None] | None,
    select_many: Callable[[list[str]], None] | None = None,
) -> None:
    """Show a network that fills the window, and pass on the labels of the nodes selected.

    A click calls `click` with one label. A box or a lasso calls `select_many` with all of them.
    """
    _fix_axes(figure, positions(network))
    # A new chart after each click: on the old one, a second click would only undo the selection.
    clicks = st.session_state.get("clicks", 0)
    figure.update_layout(selectionrevision=clicks)
    # Streamlit sets these only after the first drawing, and a restored zoom can overwrite that.
    figure.update_layout(clickmode="event+select", dragmode="pan")

    def clicked() -> None:
        st.session_state["clicks"] = clicks + 1
        selection, labels = st.session_state[key]["selection"], []
        for point in selection["points"]:
            if (nodes := figure.data[point["curve_number"]].customdata) is not None:
                labels.append(network.labels[int(nodes[point["point_index"], 0])])
        if labels and select_many and (selection["box"] or selection["lasso"]):
            select_many(labels)
        elif labels and click:
            click(labels[0])

    st.session_state["on_click"] = clicked
    ways = ("points", "box", "lasso") if select_many else ("points",)
    chart(
        figure,
        sentence,
        key=key,
        title="The network",
        fill=True,
        on_select=_forward_selection,
        selection_mode=ways,
    )


def _fix_axes(figure: go.Figure, places: FloatArray) -> None:
    """Keep room for the colour bar, stars and name tags, so that no node moves when they come."""
    margin = _MARGIN * (float(np.ptp(places, axis=0).max()) or 1)
    low, high = (
        places.min(axis=0) - margin,
        places.max(axis=0) + margin * np.array([1, _TOP_MARGIN_FACTOR]),
    )
    figure.update_layout(
        margin_b=_COLOUR_BAR,
        xaxis_autorangeoptions={"minallowed": low[0], "maxallowed": high[0]},
        yaxis_autorangeoptions={"minallowed": low[1], "maxallowed": high[1]},
    )


def _forward_selection() -> None:
    """Call the latest chart's handler.

    Streamlit keeps the callback of every chart that it has drawn, so this one holds no network.
    """
    st.session_state["on_click"]()


@st.cache_resource(
    max_entries=8,
    hash_funcs={Network: lambda network: network.fingerprint},
    show_spinner="Laying out the network",
)
def positions(network: Network) -> FloatArray:
    """Where to draw each node."""
    return layout_of(network)
