"""The links whose loss would hurt most, and those whose loss would split the network."""

import math

import numpy as np
import pandas as pd
import streamlit as st

from engine.links import Assessment
from engine.model.headline import Headline
from engine.model.phrases import link_values
from engine.model.wording import counted, quoted, rounded, with_unit
from engine.plots import links as figures
from engine.plots.marks import marked_lines
from engine.plots.sample import sample_sentence
from pages.components.charts import chart, positions
from pages.components.choices.checked import CheckedChoices
from pages.views.links.leaders import assessed, headline_for

_MOST = 10


def weakest_view(checked: CheckedChoices, leaders: tuple[str, ...] | None) -> None:
    network = checked.solved_network
    if leaders is None or (found := assessed(checked, network, leaders, _MOST)) is None:
        return
    if found.variances is None:
        st.info(
            "The network is disconnected, so its error is infinite. Join it up, or take leaders."
        )
        return
    headline, missed = headline_for(checked, leaders), [loss.link for loss in found.losses]
    lines = [
        *marked_lines(network),
        figures.Lines("Missed most", missed, figures.LOST, width=4),
        figures.Lines("Would split the network", found.bridges, figures.BRIDGE, "dot"),
    ]
    figure = figures.lines_figure(
        network,
        positions(network),
        lines,
        leaders=leaders,
        values=found.variances**0.5,
        title=figures.error_title(checked.problem.typical_measure),
        named_links=[*missed, *found.bridges],
        height=460,
    )
    table = _table(found, headline)
    picture, side = st.columns([5, 4], gap="medium")
    with picture.container(gap="xsmall"):
        sentence = f"{_sentence(found, headline)} {sample_sentence(network)}".strip()
        chart(figure, sentence, key="weak-links", title="Weak links", table=table)
    short = st.column_config.NumberColumn(format="%.4g")
    # Only the saved table has room for the objective itself.
    shown = table.drop(columns=[_if_lost(headline)] + ["Splits"] * (not found.bridges))
    numbers = dict.fromkeys(shown.select_dtypes("number").columns, short)
    side.dataframe(shown, hide_index=True, placeholder="–", column_config=numbers)
    if len(table) > len(found.losses):
        side.caption("Links that would split it follow, those that carry most first.")
    if not found.complete:
        side.caption("On a network this large, only the likeliest links are scored.")


def _if_lost(headline: Headline) -> str:
    return f"{headline.measure.symbol} if lost"


def _table(found: Assessment, headline: Headline) -> pd.DataFrame:
    """A row for each link that would be missed most, and then for each other bridge."""
    network, listed = found.network, {loss.link for loss in found.losses}
    rows = [(*loss.link, loss.objective, loss.splits) for loss in found.losses]
    rows += [(*pair, math.nan, True) for pair in found.bridges if pair not in listed]
    table = pd.DataFrame(rows, columns=["From", "To", _if_lost(headline), "Splits"])
    table.insert(2, headline.loss_title, table[_if_lost(headline)].map(headline.value))
    if network.weighted and rows:
        first, second = (list(map(network.index, table[end])) for end in ("From", "To"))
        table.insert(3, *link_values(network, np.ravel(network.weights[first, second])))
    return table


def _sentence(found: Assessment, headline: Headline) -> str:
    splitting = f"{counted(len(found.bridges), 'link')} would split the network if lost."
    splitting = splitting if found.bridges else "No one loss would split the network."
    if not found.losses:
        return splitting
    (first, second), objective, _ = found.losses[0]
    if objective <= found.objective:
        now = headline.text(found.objective)
        return f"No loss that is listed would move the {headline.noun} from {now}. {splitting}"
    measure = headline.measure
    was, lost = (
        f"{with_unit(headline.value(at), measure.unit, 4)} ({measure.symbol} = {rounded(at, 5)})"
        for at in (found.objective, objective)
    )
    return (
        f"Without the link from {quoted(first)} to {quoted(second)}, the {headline.noun} would "
        f"{'fall' if headline.is_rate else 'rise'} from {was} to {lost}. {splitting}"
    )
