"""The design that the solver proposes, beside the three questions that it answers."""

import math
from functools import partial
from typing import Any

import streamlit as st

import engine
from engine import InputError, LinkResult, Network
from engine.export import LINK_WRITERS
from engine.model.measure import measure_of
from engine.model.phrases import link_name
from engine.model.settings import ALL, LARGEST
from engine.model.wording import quoted
from engine.plots.style import number
from pages.components.choices import design, screen
from pages.components.choices.checked import CheckedChoices
from pages.components.editing import undo_button
from pages.components.examples import design_button
from pages.components.insides import Container
from pages.components.messages import message, named_options
from pages.components.notices import notices, withhold_warnings_on
from pages.components.one_press import one_press_button
from pages.components.progress import compute
from pages.components.reproduce import Call, reproduce
from pages.components.saving.collection import offer_file
from pages.components.saving.downloads import stem_of
from pages.components.sidebar.settings import lend_unit, setting_control
from pages.components.text import markdown
from pages.views.links import card, pictures, state
from pages.views.links.adopting import use_design_button
from pages.views.links.amount import amount_controls
from pages.views.links.leaders import assessed, headline_for
from pages.views.links.pool import Pool, pool_controls

_MENDED_HERE = "leader_error", "components"  # The sidebar's spare and budget are for leaders.
_MOST_EDITED = 1_000  # links


def proposal_view(checked: CheckedChoices, leaders: tuple[str, ...] | None, bar: Container) -> None:
    """Draw the controls and the design. Its buttons go in the `bar` above them."""
    left, right = st.columns([7, 3], gap="medium")
    picture, below = left.container(gap="xsmall"), st.container()
    with right.container(gap="xsmall", key="design-controls"):
        pool, asked = _controls(checked, leaders or ())
    actions = bar.container(
        horizontal=True, horizontal_alignment="right", gap="xsmall", key="design-actions"
    )
    if leaders == () and "cost" not in asked:
        withhold_warnings_on("leader_error")
    with picture:
        result = _answer(checked, leaders, pool, asked)
    if result is not None:
        is_plain = "count" in asked and asked["keep"] == ALL and bool(result.source.edges)
        with picture:
            is_own = not leaders or screen.text(design.WHOSE) not in ("", design.CHOSEN_LEADERS)
            card.design_card(result, as_asked=checked.left_out is None or is_own)
            pictures.design_picture(checked, result, pool.pairs)
            if is_plain and not (result.spare or result.stopped):
                _next_link(checked, result, asked | _listed(pool))
        with below:
            pictures.frontier_and_table(result)
        with actions:
            use_design_button(checked, result, asks_again=is_plain and pool.listed is None)
            _edit_button(result)
        _offer(checked, result, pool, asked)
    with actions:
        undo_button()


def _controls(checked: CheckedChoices, leaders: tuple[str, ...]) -> tuple[Pool, dict[str, Any]]:
    """Ask from what, what to make small and how many. Returns the keywords of `add_links` too."""
    pool = pool_controls(checked)
    lend_unit(checked.network, pool.unit)
    setting_control("criterion", checked.network, "links-")
    spare = screen.toggle(
        "Survive a lost link",
        design.SPARE,
        box=True,
        help="The error is then judged after the worst loss of any one link, kept or new. The "
        "sidebar's spare is a leader, and bears only on which leaders are chosen.",
    )
    asked = amount_controls(checked, pool) | pool.keywords | checked.scoring_keywords
    asked |= {"criterion": checked.criterion, "spare": int(spare), "leaders": leaders}
    asked |= {"components": ALL if checked.solved_network is checked.network else LARGEST}
    design_button(checked)
    return pool, asked | {"seed": checked.seed, "time_limit": checked.time_limit}


def _listed(pool: Pool) -> dict[str, Any]:
    return {} if pool.pairs is None else {"candidates": pool.pairs}


def _answer(
    checked: CheckedChoices, leaders: tuple[str, ...] | None, pool: Pool, asked: dict[str, Any]
) -> LinkResult | None:
    """The design. While there is none, this draws why, and the network as it stands."""
    found: LinkResult | str | None = pool.refusal or None
    is_ready = leaders is not None and not found and (pool.listed is None or pool.pairs is not None)
    waiting, standing = "Designing the links.", None
    if is_ready and asked.get("count") == 0:
        waiting = "This is the network as it stands. To add to it, ask for some links."
        standing = assessed(checked, checked.solved_network, leaders or ())
    elif is_ready:
        job = compute(_designed, checked.network, **asked | _listed(pool))
        found = job.value
        waiting = waiting if job.running else "Stop came before there was a design."
    if isinstance(found, LinkResult) and found.before > 0:
        return found
    if isinstance(found, LinkResult):
        st.info("The error is 0 already, so no link can lower it. Take fewer leaders.")
    elif found:
        _refuse(checked, found)
    elif standing is not None:
        card.standing_card(headline_for(checked, leaders), standing)
    sentence = "This is the network as it stands." if found else waiting
    pictures.standing_picture(checked, leaders or (), standing, sentence)
    return None


def _designed(network: Network, **keywords: Any) -> LinkResult | str:
    """A design, or why there is none. The frame would take a refusal's flags for the sidebar's."""
    try:
        return engine.add_links(network, **keywords)
    except InputError as error:
        return str(error)


def _refuse(checked: CheckedChoices, said: str) -> None:
    """Say why there is no design, with any of the sidebar's controls that would mend it."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="refusal"):
        if screen.text(design.CANDIDATES_NAME) or screen.text(design.AMONG) != design.FILE:
            st.error(message(said), icon=":material/error:")
        else:
            st.info(message(said))  # No file has been given yet.
        for name in filter(_MENDED_HERE.__contains__, named_options(said)):
            with st.container(width=190):
                setting_control(name, checked.network, "refusal-")


def _edit_button(result: LinkResult) -> None:
    if result.left_out or result.bought or not 0 < len(result.links) <= _MOST_EDITED:
        return
    if result.original.edges != result.source.edges or not result.source.edges:
        return
    links = [state.Edit(*pair, w) for pair, w in zip(result.links, result.weights, strict=True)]
    one_press_button(
        "Edit",
        "edit-links",
        partial(state.store, links, **{state.VIEW: (state.BY_HAND,)}),
        links,
        help="Start from these links, in place of any changes made by hand.",
    )


def _offer(checked: CheckedChoices, result: LinkResult, pool: Pool, asked: dict[str, Any]) -> None:
    """Offer the design's files and its code, and pass on its notices."""
    stem = f"{stem_of(checked.network)}-links"
    for ending, writer in LINK_WRITERS.items():
        if writer.suits(result.network):
            offer_file(writer.title, partial(writer.write, result), stem + ending)
    named, files = (pool.listed.keywords, [pool.listed.file]) if pool.listed else ({}, [])
    reproduce(checked, [Call("link", **asked | named)], other_files=files)
    notices(result.notices)


def _next_link(checked: CheckedChoices, result: LinkResult, asked: dict[str, Any]) -> None:
    """Draw a sentence that compares the best next link with the best next leader."""
    if result.before == math.inf:
        return
    job = compute(_designed, checked.network, **asked | {"count": 1})
    if not isinstance(one := job.value, LinkResult):
        st.markdown("Finding the next link…" * job.running)
        return
    measure = measure_of(one)

    def saving(objective: float) -> str:
        return f"{number(100 * max(1 - measure.of(objective) / measure.of(one.before), 0), 2)}%"

    said = f"The best next link, {link_name(one.links[0])}, lowers the {measure.noun} by "
    said += saving(one.objective)
    now = assessed(checked, checked.solved_network, one.leaders) if one.leaders else None
    if now is not None and now.next_leader is not None:
        label, objective = now.next_leader
        said += f"; the best next leader, {quoted(label)}, lowers it by {saving(objective)}"
    st.markdown(markdown(f"{said}."))
