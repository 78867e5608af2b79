"""Click two nodes to add a link between them, or to cut the one that they have."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
import streamlit as st

from engine import Network
from engine.links import Assessment
from engine.model.headline import Headline
from engine.model.settings import MEASUREMENT
from engine.model.wording import counted, quoted
from engine.plots import links as figures
from engine.plots import splits
from engine.plots.marks import marked_lines
from engine.plots.network import Mark, value_range
from engine.plots.objective import objective_text
from engine.plots.sample import sample_sentence
from pages.components import summary
from pages.components.charts import clickable_chart, positions
from pages.components.choices import design, screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.value import LINK_FROM
from pages.components.editing import undo_and_clear
from pages.components.messages import message
from pages.components.text import markdown
from pages.views.links import state
from pages.views.links.adopting import use_edits_button
from pages.views.links.fields import positive_control
from pages.views.links.leaders import assessed, headline_for

_MOST_LISTED = 2_000  # labels offered; the others can be typed


def hand_view(checked: CheckedChoices, leaders: tuple[str, ...] | None) -> None:
    network = checked.solved_network
    changes, refused = state.edits(network)
    start = next((label for label in screen.texts(LINK_FROM) if label in network.labels), None)
    edited_network, before, now = state.changed(network, changes), None, None
    if leaders is not None and edited_network.edges:
        before, now = (
            assessed(checked, network, leaders),
            assessed(checked, edited_network, leaders),
        )
    is_cut_off = not edited_network.edges or (now is not None and now.objective == math.inf)
    added = [edit for edit in changes if edit.weight]
    cut = [edit for edit in changes if not edit.weight]
    parts = splits.parts_cut_off(network, edited_network, leaders or ()) if cut else []

    picture, side = st.columns([7, 3], gap="medium")
    with side:
        _scores(
            headline_for(checked, leaders),
            before,
            now,
            is_changed=bool(changes),
            is_cut_off=is_cut_off,
        )
        click = partial(_clicked, network, changes, start, _weight_control(checked))
        _end_by_name_control(network, click)
        with st.container(horizontal=True, gap="xsmall"):
            undo_and_clear(partial(state.store, []), empty=not (changes or refused))
        use_edits_button(checked, changes, leaders or (), is_cut_off or leaders is None)
        split = [splits.split_sentence(parts, leaders or ())] if parts else []
        if is_cut_off:
            from_what = "from every leader" if leaders else "from the rest"
            split.append(
                f"A component is cut off {from_what}, so its error is infinite. Link it again."
            )
        if split:
            st.warning(markdown(" ".join(split)))
        for said in refused[:3]:
            st.warning(message(said))

    leading = list(map(network.index, leaders or ()))
    known_errors = [
        np.delete(each.variances, leading) ** 0.5
        for each in (before, now)
        if each and each.variances is not None
    ]
    places = positions(network)
    figure = figures.lines_figure(
        network,
        places,
        [
            *marked_lines(network),
            figures.Lines("Added", added, figures.ADDED),
            figures.Lines("Cut", cut, splits.CUT, "dot"),
        ],
        leaders=leaders or (),
        values=None if now is None or now.variances is None else now.variances**0.5,
        title=figures.error_title(checked.problem.typical_measure),
        colour_range=value_range(np.array(known_errors)),
        named_links=changes[::-1],
        importance=checked.node_importance,
        marks=[
            splits.split_mark(parts),
            Mark("From", () if start is None else (start,), "circle-open", figures.ADDED, True),
        ],
    )
    sentence = (
        f"{counted(len(added), 'link')} added and {len(cut):,} cut. Click two nodes to link them, "
        "or to cut their link."
        if start is None
        else f"From {quoted(start)}: click the other end, or this node again to let go."
    )
    with picture.container(gap="xsmall"):
        sentence = f"{sentence} {sample_sentence(network)}".strip()
        clickable_chart(figure, sentence, network, key="by-hand", click=click)


def _weight_control(checked: CheckedChoices) -> float:
    """Ask for a new link's weight, or for measurements its error σ, and return the weight."""
    weights, unit = checked.solved_network.weights.data, markdown(checked.problem.unit or "σ")
    usual, empty = (float(np.median(weights)), "median") if weights.size else (1.0, "1")
    if checked.problem.model != MEASUREMENT:
        return positive_control("Link weight", design.WEIGHT, empty) or usual
    error = positive_control(f"Link error ({unit})", design.ERROR, empty)
    return usual if error is None else (1 / error) ** 2


def _scores(
    headline: Headline,
    before: Assessment | None,
    now: Assessment | None,
    *,
    is_changed: bool,
    is_cut_off: bool,
) -> None:
    """Draw the sidebar's figure with the visitor's changes and without, and the objective below."""
    measure, symbol = headline.measure, headline.measure.symbol
    was, objective = (None if each is None else each.objective for each in (before, now))
    objective, margin = math.inf if is_cut_off else objective, now.objective_error if now else 0.0
    value = "–" if objective is None else headline.text(objective, margin)
    change = None
    if is_changed and was and objective and max(was, objective) < math.inf:
        change = f"{headline.value(objective) / headline.value(was) - 1:+.1%}"
    with st.container(border=True, gap="xsmall", key="scores"):
        title = headline.title + " (estimate)" * bool(margin)
        st.metric(title, value, change, delta_color="normal" if headline.is_rate else "inverse")
        st.caption(markdown(f"Without your changes, it is {headline.text(was)}."))
        with st.container(horizontal=True, gap="xsmall", key="small-by-hand"):
            label = f"Estimated {symbol}" if margin else f"{symbol} with your changes"
            st.metric(label, objective_text(measure, objective), width="content")
            st.metric(f"{symbol} before", objective_text(measure, was), width="content")
    summary.phone_strip(
        f"{headline.title} {value}"
        + f", from {headline.text(was)}" * is_changed
        + f" · {symbol} = {objective_text(measure, objective)}"
    )


def _clicked(
    network: Network, changes: list[state.Edit], start: str | None, weight: float, label: str
) -> None:
    """Handle a click on the node `label`. The first click marks one end of a link.

    The second adds or cuts the link between the two, or takes back an earlier edit of that pair.
    """
    if start is None or start == label:
        screen.store(LINK_FROM, label if start is None else None)
    elif len(rest := [e for e in changes if {*e[:2]} != {start, label}]) < len(changes):
        state.store(rest)
    else:
        linked = state.is_linked(network, start, label)
        state.store([*changes, state.Edit(start, label, 0 if linked else weight)])


def _end_by_name_control(network: Network, click: Callable[[str], None]) -> None:
    """Draw a list of nodes that does what a click does, for use without a mouse."""

    def named() -> None:
        label, st.session_state["link-end"] = st.session_state["link-end"], None
        if label in network.labels:
            click(label)
        elif label is not None:
            st.toast(markdown(f"There is no node {quoted(label)}. Check its name in the picture."))

    st.selectbox(
        "Or name each end in turn",
        network.labels[:_MOST_LISTED],
        index=None,
        key="link-end",
        placeholder="Choose or type a label",
        accept_new_options=network.nodes > _MOST_LISTED,
        on_change=named,
    )
