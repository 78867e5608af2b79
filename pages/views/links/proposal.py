"""The links that lower J most, with the variances before and after."""

import math
from functools import partial
from typing import Any

import streamlit as st

import engine
from engine import LinkResult
from engine.export import LINK_WRITERS
from engine.links import KINDS
from engine.model.wording import gap_text, quoted, with_unit
from engine.plots import links as figures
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
        st.info("With these leaders J is 0 already, so no link can lower it. Take fewer leaders.")
        return
    with actions:
        _actions(checked, result, Call("link", count=count, leaders=leaders, **own))
    _scores(result, as_asked=checked.left_out is None or leaders in ((), checked.picks))
    with st.container():
        if result.before < math.inf and not result.stopped:
            one = compute(engine.add_links, checked.network, 1, **asked).value
            st.markdown(
                markdown(_next_link_sentence(checked, one) if one else "Finding the next link…")
            )
    places, sample = positions(checked.solved_network), sample_sentence(checked.solved_network)
    for column, after in zip(st.columns(2), (False, True), strict=True):
        with column.container(gap="xsmall"):
            sentence = f"{figures.links_sentence(result, after=after)} {sample}".strip()
            figure = figures.links_figure(result, places, after=after)
            chart(
                figure,
                sentence,
                key="after" if after else "before",
                title="After" if after else "Before",
            )
    left, right = st.columns(2)
    with left:
        chart(
            figures.curve_figure(result),
            figures.curve_sentence(result),
            key="link-curve",
            title="Each further link",
        )
    table = result.to_frame().set_axis(["From", "To", "Weight", "J so far"], axis=1)
    right.dataframe(table, hide_index=True)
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


def _scores(result: LinkResult, *, as_asked: bool) -> None:
    widget_args: dict[str, Any] = {"width": "content"}
    error = f" ± {number(result.objective_error, 2)}" * bool(result.objective_error)
    errors = (result.typical_error_before, result.typical_error)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium", border=True):
        st.metric(
            "J before", number(result.before) if result.before < math.inf else "∞", **widget_args
        )
        st.metric("J after", number(result.objective) + error, **widget_args)
        bound = "Lower bound" if result.certified else "Estimated bound"
        st.metric(bound, number(result.lower_bound), **widget_args)
        st.metric("Gap", gap_text(result.gap), help=explanations.LINK_GAP, **widget_args)
        typical = " → ".join([number(errors[0], 3), with_unit(errors[1], result.unit)])
        st.metric("Typical error", typical.replace("–", "∞"), **widget_args)
        if as_asked:
            st.badge(result.verdict.capitalize(), color="green" if result.optimal else "blue")
        else:
            st.badge("Not the leaders you asked for", color="orange")


def _next_link_sentence(checked: CheckedChoices, one: LinkResult) -> str:
    """A sentence that compares the best next link with the best next leader."""

    def saving(objective: float) -> str:
        return f"{number(100 * max(1 - objective / one.before, 0), 2)}%"

    ((first, second),) = one.links
    said = f"The best next link, {quoted(first)} to {quoted(second)}, lowers J by "
    said += saving(one.objective)
    now = assessed(checked, checked.solved_network, one.leaders) if one.leaders else None
    if now is None or now.next_leader is None:
        return f"{said}."
    label, objective = now.next_leader
    return f"{said}; the best next leader, {quoted(label)}, lowers it by {saving(objective)}."
