"""The panels under Explore's picture: the loss of each leader, every node, and the solver's log."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from engine import Result
from engine.model.arrays import FloatArray
from engine.model.phrases import variance_title
from engine.model.settings import MEASUREMENT, symbol
from engine.model.wording import titled
from engine.plots.losses import loss_figure, loss_sentence
from engine.plots.shading import node_values
from engine.plots.stages import stages_figure, stages_sentence
from pages.components.charts import chart
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.widgets import control
from pages.components.insides import Container
from pages.components.saving.downloads import download_csv

MOST_ROWS = 10_000


def leader_panel(result: Result) -> None:
    """The leaders in a table, beside what the loss of each would cost."""
    panel = _panel("The leaders, and the cost of losing each", "leader-panel")
    if panel is None:
        return
    nodes = list(map(result.network.index, result.leaders))
    table = pd.DataFrame(
        {
            "Leader": result.leaders,
            "Degree": result.network.degrees[nodes],
            variance_title(result): result.variances[nodes],
            **{name: values[nodes] for name, values in _errors(result).items()},
            f"{symbol(result.criterion)} if lost": result.losses,
            **({} if result.costs is None else {"Cost": result.costs[nodes]}),
        }
    )
    bars, side = panel.columns([4, 3], gap="medium")
    with bars:
        if len(nodes) == 1:
            st.caption("Without its only leader the network drifts, and its error has no limit.")
        else:
            chart(loss_figure(result), loss_sentence(result), key="losses")
    with side:
        _show(table, rows=7)
        download_csv("Download leaders", table, "leaders.csv")


def stage_panel(result: Result) -> None:
    """The chart of the best objective and the lower bound after each stage of the solver."""
    if (panel := _panel("How the solver got there", "stage-panel")) is not None:
        with panel:
            chart(stages_figure(result), stages_sentence(result), key="stages")


def node_panel(checked: CheckedChoices, result: Result) -> None:
    """A table of every node's numbers, which sorts by any column."""
    panel = _panel("All nodes", "node-panel")
    if panel is None:
        return
    with panel:
        by = "Variance"
        if result.network.nodes > MOST_ROWS:
            by = screen.segments("Highest by", "highest-by", ("Variance", "Gain", "Degree"))
            st.caption(
                f"Of the {result.network.nodes:,} nodes, the table has the {MOST_ROWS:,} with the "
                f"highest {by.lower()}, the leaders and the forbidden nodes."
            )
        _show(node_table(result, checked.require, checked.forbid, by, checked.barred), rows=12)
        st.caption(
            f"Click a heading to sort. Gain is how far {checked.symbol} would fall if the node "
            "led too."
        )


def node_table(
    result: Result,
    require: tuple[str, ...],
    forbid: tuple[str, ...],
    by: str = "Variance",
    barred: Collection[str] = (),
) -> pd.DataFrame:
    """A row for each node or, of too many, for those with a role and the highest `by`."""
    network = result.network
    roles = dict.fromkeys(result.leaders, "leader") | dict.fromkeys(forbid, "forbidden")
    roles |= {label: "required leader" for label in require if label in result.leaders}
    columns = {"Degree": network.degrees, **_errors(result), **node_values(result)}
    by = variance_title(result) if by == "Variance" else by
    if result.importance is not None:
        columns["Importance"] = result.importance
    shown = np.fromiter((label in roles for label in network.labels), dtype=np.bool_)
    shown[np.argsort(-columns[by], kind="stable")[:MOST_ROWS]] = True
    labels = [network.labels[node] for node in np.flatnonzero(shown)]
    roles = dict.fromkeys(barred, "not eligible") | roles
    return pd.DataFrame(
        {"Node": labels, "Role": [roles.get(label, "follower") for label in labels]}
        | {name: values[shown] for name, values in columns.items()}
    )


def _errors(result: Result) -> dict[str, FloatArray]:
    """A column of standard errors for the measurement model, and no column for the dynamics."""
    measured = result.model == MEASUREMENT
    return {titled("Error", result.unit): np.sqrt(result.variances)} if measured else {}


def _panel(title: str, key: str) -> Container | None:
    """An expander, or None while it is closed, so that its content does not slow each redraw."""
    is_open = screen.one_of(key, (True, False), False)
    panel = st.expander(title, **control(key, is_open, lambda now: screen.store(key, now or None)))
    return panel if panel.open else None


def _show(table: pd.DataFrame, rows: int) -> None:
    columns: dict[Any, Any] = {}
    for name, values in table.select_dtypes("number").items():
        usual = values[np.isfinite(values) & (values > 0)].median()
        places = int(np.clip(3 - np.floor(np.log10(usual)), 0, 12)) if usual > 0 else 0
        columns[name] = st.column_config.NumberColumn(
            format=f"%,.{places * bool((values[np.isfinite(values)] % 1).any())}f"
        )
    height = 36 + 30 * min(len(table), rows)
    st.dataframe(table, hide_index=True, column_config=columns, row_height=30, height=height)
