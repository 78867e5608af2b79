"""The links whose loss would hurt most, and those whose loss would split the network."""

import math

import pandas as pd
import streamlit as st

from engine.links import Assessment
from engine.model.wording import counted, quoted
from engine.plots import links as figures
from engine.plots.sample import sample_sentence
from engine.plots.style import number
from pages.components.charts import chart, positions
from pages.components.choices.checked import CheckedChoices
from pages.views.links.leaders import assessed

_MOST = 10


def weakest_view(checked: CheckedChoices, leaders: tuple[str, ...] | None) -> None:
    network = checked.solved_network
    if leaders is None or (found := assessed(checked, network, leaders, _MOST)) is None:
        return
    if found.variances is None:
        st.info(
            "The network is disconnected, so J is infinite already. Join it up, or take leaders."
        )
        return
    lines = [
        figures.Lines("Missed most", [loss.link for loss in found.losses], figures.LOST, width=4),
        figures.Lines("Would split the network", found.bridges, figures.BRIDGE, "dot"),
    ]
    figure = figures.lines_figure(
        network,
        positions(network),
        lines,
        leaders=leaders,
        values=found.variances,
        title=figures.variance_title(checked.problem.unit),
    )
    listed = {loss.link for loss in found.losses}
    rows = [(*loss.link, loss.objective, loss.splits) for loss in found.losses]
    rows += [(*pair, math.nan, True) for pair in found.bridges if pair not in listed]
    table = pd.DataFrame(rows, columns=["From", "To", "J if lost", "Splits"])
    picture, side = st.columns([5, 3], gap="medium")
    with picture.container(gap="xsmall"):
        sentence = f"{_sentence(found)} {sample_sentence(network)}".strip()
        chart(figure, sentence, key="weak-links", title="Weak links", fill=True, table=table)
    side.dataframe(table, hide_index=True, placeholder="–")
    if len(rows) > len(found.losses):
        side.caption("Links that would split it follow, those that carry most first.")
    if not found.complete:
        side.caption("On a network this large, only the likeliest links are scored.")


def _sentence(found: Assessment) -> str:
    splitting = f"{counted(len(found.bridges), 'link')} would split the network if lost."
    splitting = splitting if found.bridges else "No one loss would split the network."
    if not found.losses:
        return splitting
    (first, second), objective, _ = found.losses[0]
    if objective <= found.objective:
        return f"No loss that is listed would raise J from {number(found.objective)}. {splitting}"
    return (
        f"Without the link from {quoted(first)} to {quoted(second)}, J would rise from "
        f"{number(found.objective)} to {number(objective)}. {splitting}"
    )
