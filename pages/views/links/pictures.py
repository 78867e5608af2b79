"""The charts of the Proposed view: the design, the network as it stands, and the frontier."""

import math

import streamlit as st

from engine import LinkResult
from engine.files import CandidateFile
from engine.links import Assessment
from engine.model.arrays import FloatArray
from engine.model.measure import measure_of
from engine.plots import links as figures
from engine.plots.design import design_figure, design_sentence, laid_out
from engine.plots.frontier import frontier_figure, frontier_sentence
from engine.plots.marks import marked_lines
from engine.plots.sample import sample_sentence
from pages.components.charts import chart, positions
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.views.links.card import link_table

_KEY = "design"


def design_picture(
    checked: CheckedChoices, result: LinkResult, listed: CandidateFile | None
) -> None:
    """Draw what is kept, added and left out. `listed` are the candidates of a file, if any."""
    labels = checked.solved_network.labels
    ends = zip(listed.first, listed.second, strict=True) if listed is not None else ()
    pairs = [(labels[first], labels[second]) for first, second in ends]
    figure = design_figure(result, _places(result), left_out=pairs)
    sentence = design_sentence(result, pairs)
    if not result.leaders and measure_of(result).is_error:
        sentence += " With no leaders, a node's error is that of its difference from the mean."
    chart(figure, sentence, key=_KEY, title="The design", fill=True)


def standing_picture(
    checked: CheckedChoices, leaders: tuple[str, ...], found: Assessment | None, sentence: str
) -> None:
    """Draw the network with no design on it, and with the nodes' errors if they are `found`."""
    network = checked.solved_network
    figure = figures.lines_figure(
        network,
        positions(network),
        marked_lines(network),
        leaders=leaders,
        values=None if found is None or found.variances is None else found.variances**0.5,
        title=figures.error_title(checked.problem.typical_measure),
        importance=checked.node_importance,
        node_scale=0.8,
    )
    sentence = f"{sentence} {sample_sentence(network)}".strip()
    chart(figure, sentence, key=_KEY, title="The network", fill=True)


def frontier_and_table(result: LinkResult) -> None:
    """Draw the error against the amount, the list of links, and if asked the errors before."""
    left, right = st.columns(2)
    with left:
        title = "The error against the amount"
        chart(frontier_figure(result), frontier_sentence(result), key="link-curve", title=title)
    table = link_table(result)
    short = st.column_config.NumberColumn(format="%.4g")
    numbers = dict.fromkeys(table.select_dtypes("number").columns, short)
    right.dataframe(table, hide_index=True, placeholder="–", column_config=numbers)
    if result.before < math.inf and screen.toggle("The errors before and after", "before-after"):
        _before_and_after(result)


def _before_and_after(result: LinkResult) -> None:
    measure, sample = measure_of(result).intact, sample_sentence(result.network)
    for column, title in zip(st.columns(2), ("Before", "After"), strict=True):
        with column.container(gap="xsmall"):
            figure = figures.links_figure(result, _places(result), measure, after=title == "After")
            sentence = figures.links_sentence(result, measure, after=title == "After")
            chart(figure, f"{sentence} {sample}".strip(), key=title.lower(), title=title)


def _places(result: LinkResult) -> FloatArray:
    return positions(laid_out(result))
