"""The panels under Explore's picture: the loss of each leader, every node, and the solver's log."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from engine import Result
from engine.model.headline import Headline
from engine.model.phrases import connections, cost_title, error_title
from engine.model.settings import MEASUREMENT
from engine.model.wording import counted
from engine.plots.losses import loss_figure, loss_sentence
from engine.plots.shading import node_values, saving_title
from engine.plots.stages import stages_figure, stages_sentence
from engine.solver import BOUNDS, METHODS
from pages.components.charts import chart
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.widgets import control
from pages.components.insides import Container
from pages.components.text import markdown

MOST_ROWS = 10_000


def leader_panel(result: Result) -> None:
    """The leaders in a table, beside what the loss of each would cost."""
    panel = _panel("The leaders, and the cost of losing each", "leader-panel")
    if panel is None:
        return
    bars, side = panel.columns([2, 3], gap="medium")
    with bars:
        if len(result.leaders) == 1:
            st.caption("Without its only leader the network drifts, and its error has no limit.")
        else:
            chart(loss_figure(result), loss_sentence(result), key="losses", title="Losing a leader")
    with side:
        _show(leader_table(result), rows=7)


def leader_table(result: Result) -> pd.DataFrame:
    """A row for each leader: its links, its own error, and the result if it were lost."""
    nodes, headline = list(map(result.network.index, result.leaders)), Headline.of(result)
    linked, links = connections(result.network)
    return pd.DataFrame(
        {
            "Leader": result.leaders,
            headline.loss_title: list(map(headline.value, result.losses)),
            **({} if result.costs is None else {cost_title(result): result.costs[nodes]}),
            error_title(result): result.variances[nodes] ** 0.5,
            linked: links[nodes],
        }
    )


def stage_panel(result: Result) -> None:
    """How the leaders were found and bounded, and a chart of both after each stage."""
    if (panel := _panel("How the solver got there", "stage-panel")) is not None:
        with panel:
            st.markdown(markdown(provenance(result)))
            figure, sentence = stages_figure(result), stages_sentence(result)
            chart(figure, sentence, key="stages", title="The solver's progress")


def provenance(result: Result) -> str:
    """The method, the bound and the model that gave a result, in plain sentences."""
    method = METHODS[result.method].title if result.method in METHODS else result.method
    said = f"The leaders were found by the method “{method}”"
    said += f", and improved by {counted(result.swaps, 'exchange')}." if result.swaps else "."
    if result.bound in BOUNDS:
        said += f" The lower bound is the one called “{BOUNDS[result.bound].title}”."
    elif result.bound == "allocation":
        said += " The lower bound holds however the leaders are shared among the components."
    elif result.certificate is not None:
        ruled_out = "every other choice" if result.optimal else "whole families of choices"
        said += f" The proof is a search that ruled out {ruled_out}."
    source = "measurements" if result.model == MEASUREMENT else "noise in the dynamics"
    return f"{said} The errors are those of {source}."


def node_panel(checked: CheckedChoices, result: Result) -> None:
    """A table of every node's numbers, which sorts by any column."""
    panel = _panel("All nodes", "node-panel")
    if panel is None:
        return
    with panel:
        by = "Variance"
        if result.network.nodes > MOST_ROWS:
            titles = _orders(result)
            by = screen.segments("Highest by", "highest-by", list(titles), format_func=titles.get)
            st.caption(
                f"Of the {result.network.nodes:,} nodes, the table has the {MOST_ROWS:,} highest, "
                "the leaders and the forbidden nodes."
            )
        _show(node_table(result, checked.require, checked.forbid, by, checked.barred), rows=12)
        st.caption("Click a heading to sort.")


def _orders(result: Result) -> dict[str, str]:
    """The heading of each column by which the highest nodes can be taken, by its name in links."""
    linked, _ = connections(result.network)
    return {"Variance": error_title(result), "Gain": saving_title(result), "Degree": linked}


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
    columns, by = node_values(result) | dict([connections(network)]), _orders(result)[by]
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
