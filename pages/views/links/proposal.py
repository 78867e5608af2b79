"""The links that lower the typical error most, with the nodes' errors before and after."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

import engine
from engine import LinkResult
from engine.export import LINK_WRITERS
from engine.links import KINDS
from engine.model.headline import Headline
from engine.model.measure import Measure
from engine.model.phrases import link_values, verdict
from engine.model.wording import capitalized, gap_text, quoted, rounded, titled
from engine.plots import links as figures
from engine.plots.objective import objective_text
from engine.plots.sample import sample_sentence
from engine.plots.style import number
from pages.components import explanations
from pages.components.charts import chart, positions
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.notices import notices
from pages.components.one_press import one_press_button
from pages.components.progress import compute
from pages.components.reproduce import Call, reproduce
from pages.components.saving.collection import offer_file
from pages.components.saving.downloads import stem_of
from pages.components.text import markdown
from pages.views.links import state
from pages.views.links.leaders import assessed

_USUAL, _MOST = 3, 1_000
_CANDIDATES = dict(zip(KINDS, ("New pairs", "Existing links", "All pairs"), strict=True))


def proposal_view(checked: CheckedChoices, leaders: tuple[str, ...] | None) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        count, own = _controls(checked)
        actions = st.container(horizontal=True, horizontal_alignment="right", gap="xsmall")
    if leaders is None:
        return
    asked = checked.scoring_keywords | own | {"components": checked.components, "leaders": leaders}
    asked |= {"seed": checked.seed, "time_limit": checked.time_limit}
    if (result := compute(engine.add_links, checked.network, count, **asked).value) is None:
        return
    if result.before == 0:
        st.info("The error is 0 already, so no link can lower it. Take fewer leaders.")
        return
    with actions:
        _actions(checked, result, Call("link", count=count, leaders=leaders, **own))
    measure = checked.problem.typical_measure
    _scores(result, measure, as_asked=checked.left_out is None or leaders in ((), checked.picks))
    with st.container():
        if result.before < math.inf and not result.stopped:
            one = compute(engine.add_links, checked.network, 1, **asked).value
            st.markdown(
                markdown(_next_link_sentence(checked, one) if one else "Finding the next link…")
            )
    places, sample = positions(checked.solved_network), sample_sentence(checked.solved_network)
    for column, after in zip(st.columns(2), (False, True), strict=True):
        with column.container(gap="xsmall"):
            sentence = f"{figures.links_sentence(result, measure, after=after)} {sample}".strip()
            figure = figures.links_figure(result, places, measure, after=after)
            chart(
                figure,
                sentence,
                key="after" if after else "before",
                title="After" if after else "Before",
            )
    left, right = st.columns(2)
    with left:
        chart(
            figures.curve_figure(result, measure),
            figures.curve_sentence(result, measure),
            key="link-curve",
            title="Each further link",
        )
    right.dataframe(_table(result, measure), hide_index=True)
    notices(result.notices)


def _controls(checked: CheckedChoices) -> tuple[int, dict[str, Any]]:
    """Ask how many links to add, and for the keywords of `add_links` that say which are allowed."""
    count = screen.number("link-count", int, _MOST) or _USUAL
    st.number_input(
        "Links to add", 1, _MOST, width=125, **screen.tie("link-count", count, default="value")
    )
    widget_args = {"format_func": _CANDIDATES.get, "width": 150}
    own: dict[str, Any] = {
        "candidates": screen.select("Among", "among", KINDS, KINDS[0], **widget_args)
    }
    if checked.network.positions is not None:
        metres = " (m)" * ("latitude" in checked.network.columns)
        own["within"] = state.positive_control(f"No longer than{metres}", "within", "any length")
    return count, own | state.strength_control(checked)


def _actions(checked: CheckedChoices, result: LinkResult, call: Call) -> None:
    links = [state.Edit(*pair, w) for pair, w in zip(result.links, result.weights, strict=True)]
    state.use_button(checked, links)
    one_press_button(
        "Edit",
        "edit-links",
        partial(state.store, links, **{state.VIEW: (state.BY_HAND,)}),
        links,
        help="Start from these links, in place of any changes made by hand.",
    )
    for ending, (title, write) in LINK_WRITERS.items():
        offer_file(title, partial(write, result), f"{stem_of(checked.network)}-links{ending}")
    reproduce(checked, [call])


def _scores(result: LinkResult, measure: Measure, *, as_asked: bool) -> None:
    before = "∞" if result.before == math.inf else rounded(measure.of(result.before))
    after = Headline(measure).text(result.objective, result.objective_error)
    bound = "Lower bound" if result.certified else "Estimated bound"
    bare = replace(measure, unit=None)  # The unit of J, three times over, would take a second row.
    row: dict[str, Any] = {"horizontal": True, "vertical_alignment": "center"}
    with st.container(gap="medium", border=True, key="scores", **row):
        st.metric(
            measure.title,
            f"{before} → {after}",
            help=f"Before and after the new links. {explanations.TYPICAL[result.model]}",
            width="content",
        )
        if as_asked:
            st.badge(capitalized(verdict(result)), color="green" if result.optimal else "blue")
        else:
            st.badge("Not the leaders you asked for", color="orange")
        with st.container(width="content", key="small-links", **row):
            for label, value, meaning in (
                ("J before", objective_text(bare, result.before), explanations.J),
                ("J after", objective_text(bare, result.objective, result.objective_error), None),
                (bound, number(result.lower_bound), None),
                ("Gap", gap_text(result.gap), explanations.LINK_GAP),
            ):
                st.metric(label, value, help=meaning, width="content")


def _table(result: LinkResult, measure: Measure) -> pd.DataFrame:
    """A row for each link, with the typical error and J once it and those above it are added."""
    title, values = link_values(result.original, np.array(result.weights))
    so_far = result.curve[1:]
    table = pd.DataFrame(result.links, columns=["From", "To"])
    table[title] = values
    table[titled("Typical error so far", measure.unit)] = list(map(measure.of, so_far))
    table["J so far"] = so_far
    return table


def _next_link_sentence(checked: CheckedChoices, one: LinkResult) -> str:
    """A sentence that compares the best next link with the best next leader."""

    def saving(objective: float) -> str:
        return f"{number(100 * max(1 - math.sqrt(max(objective, 0) / one.before), 0), 2)}%"

    ((first, second),) = one.links
    said = f"The best next link, {quoted(first)} to {quoted(second)}, lowers the typical error by "
    said += saving(one.objective)
    now = assessed(checked, checked.solved_network, one.leaders) if one.leaders else None
    if now is None or now.next_leader is None:
        return f"{said}."
    label, objective = now.next_leader
    return f"{said}; the best next leader, {quoted(label)}, lowers it by {saving(objective)}."
