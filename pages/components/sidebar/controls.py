"""The one sidebar of every page: which network, which kind of leader, what to make small, how many.

A setting stands beside the choice that it belongs to, and appears when it applies.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import streamlit as st

from engine import Network, Result
from engine.model.criteria import CAPACITY_PU, CONVERGENCE
from engine.model.settings import LABELS, MEASUREMENT, NOISE_FREE, Settings, resolved_model
from engine.model.wording import quoted
from pages.components.choices import links, state
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.fitting import fitted
from pages.components.choices.state import choices, choose
from pages.components.jobs import Job
from pages.components.sidebar import roles
from pages.components.sidebar.count import count_controls, with_count_for_goal
from pages.components.sidebar.loading import Loaded, current_network, refusal
from pages.components.sidebar.settings import column_names, mode_control, setting_control
from pages.components.sidebar.source import go_back_buttons, network_controls
from pages.components.sidebar.upload import new_node_columns
from pages.components.text import markdown

_OF_NODES = "importance", "important", "eligible", "require", "forbid"
_POSITIONS = {"latitude", "longitude", "z"}


@dataclass(frozen=True)
class SidebarOutput:
    """What the sidebar hands to a page.

    Attributes:
        checked: The checked choices, or None if there is no network.
        errors: What is wrong with the controls as they stand.
        count_job: The job that finds the number of leaders for a goal, while that number is
            unknown.
    """

    checked: CheckedChoices | None
    errors: list[str]
    count_job: Job[Result] | None = None


def sidebar(*, asks_for_network: bool) -> SidebarOutput:
    """Draw the controls, and return as much of what they ask for as can be solved.

    Args:
        asks_for_network: False on a page that has the network's controls itself. While there is no
            network at all, every page has them.
    """
    links.follow_address()
    top = st.container(gap="xsmall")
    with st.container():
        loaded = current_network()
    if loaded is None:
        links.write_address()
        return SidebarOutput(None, [refused.message] if (refused := refusal()) else [])
    checked, errors = _fit(loaded)
    links.write_address()
    network, shown = loaded.network, {"mode", "criterion"}
    with top:
        if asks_for_network:
            network_controls(network)
            go_back_buttons(loaded.origin)
        else:
            st.caption("Choose the network on this page, and the question about it here.")
        if network.components > 1 and network.edges:
            setting_control("components", network)
            shown.add("components")
    with st.container(gap="xsmall"):
        mode_control()
        for name in _leader_settings(network):
            setting_control(name, network)
            shown.add(name)
    with st.container(gap="xsmall"):
        setting_control("criterion", network)
        if checked.problem.measure.is_short_circuit_ratio:
            st.caption("Here that makes the short-circuit ratio large.")
        elif CAPACITY_PU in network.columns:
            ratio = {"criterion": CONVERGENCE, "importance": CAPACITY_PU, "mode": NOISE_FREE}
            ratio |= {"eligible": "generator"} if "generator" in network.columns else {}
            label = ":primary[Ask for the short-circuit ratio]"
            st.button(
                label, "ask-ratio", type="tertiary", on_click=choose, kwargs=ratio | {"spare": 0}
            )
    count_job, goal_errors = None, list[str]()
    with st.container(gap="xsmall"):
        if network.edges:
            count_controls(checked)
            checked, count_job, goal_errors = with_count_for_goal(checked)
        else:
            st.caption("Leaders can be chosen once these nodes have links.")
    _other_controls(network, shown)
    st.session_state["checked_choices"] = checked
    return SidebarOutput(checked, errors + goal_errors, count_job)


def _fit(loaded: Loaded) -> tuple[CheckedChoices, list[str]]:
    """Fit the choices to the loaded network, and return them with any errors.

    Values that the network cannot use are dropped from the choices for good, unless it is only a
    fallback for a refused network.
    """
    previous: CheckedChoices | None = st.session_state.get("checked_choices")
    if refused := refusal():
        fit = fitted(loaded.network, loaded.origin, choices(), previous)
        how = "as it was before" if refused.of_node_table else "in its place"
        said = f"Until then, the page shows {quoted(loaded.network.name)} {how}."
        return replace(fit.checked, is_fallback=True), [f"{refused.message} {said}", *fit.set_aside]
    if choices().has_stale_nodes:
        if choices().label_count:
            st.toast("The nodes that you had marked or picked are cleared. Back restores them.")
        state.amend(choices().without_nodes())
    fit = fitted(loaded.network, loaded.origin, choices(), previous)
    state.amend(fit.kept, fit.dropped)
    if columns := new_node_columns(loaded.network):
        guessed = roles.with_guessed_roles(fit.kept, loaded.network, columns)
        if guessed is not fit.kept:
            st.toast("Some columns were given a role by their names. Check them under Roles.")
            fit = fitted(loaded.network, loaded.origin, guessed, previous)
            state.amend(fit.kept, fit.dropped)
    if fit.recounted and not fit.checked.goal:
        st.toast(fit.recounted)
    return fit.checked, fit.set_aside


def _leader_settings(network: Network) -> list[str]:
    """The settings that say how good a leader is: its error for measurements, or else its gain."""
    now = choices()
    usual = "leader_error" if resolved_model(network, now) == MEASUREMENT else "kappa"
    usual = "leader_error" if now.leader_error is not None else usual
    usual = "kappa" if "kappa" in now.changed else usual
    applies = [] if now.mode == NOISE_FREE else [usual]
    return [name for name in ("leader_error", "kappa") if name in applies or name in now.changed]


def _other_controls(network: Network, shown: set[str]) -> None:
    """Draw the settings that are not `shown`: those of the nodes, and then the solver's own."""
    now = choices()
    in_use = {getattr(now, role) for role in roles.ROLES if role not in _OF_NODES}
    has_spare_columns = any(name not in in_use | _POSITIONS for name in column_names(network))
    for name in _OF_NODES:
        is_column = Settings.about()[name].kind is not LABELS
        if is_column and (has_spare_columns or name in now.changed):
            setting_control(name, network)
            shown.add(name)
    shown |= {"components"} - now.changed.keys()
    shown |= {"cost", "spare", "outages"}  # They appear beside the count, where they apply.
    shown |= {"kappa", "leader_error"} if now.mode == NOISE_FREE else set()
    shown |= {"kappa"} if now.leader_error is not None else set()
    rest = [name for name in Settings.about() if name not in shown]
    with st.container(gap="xsmall"):
        _fold("Particular nodes", [name for name in _OF_NODES if name in rest], network)
        _fold("Solver and model", [name for name in rest if name not in _OF_NODES], network)


def _fold(title: str, names: Sequence[str], network: Network) -> None:
    """Draw settings in an expander, with a caption on those that are set, so none acts unseen."""
    with st.expander(title):
        for name in names:
            setting_control(name, network)
    changed = {name: value for name, value in choices().changed.items() if name in names}
    if changed:
        st.caption(markdown(" · ".join(_in_words(*each) for each in changed.items())))


def _in_words(name: str, value: object) -> str:
    """A setting with its value, as in "Method: degree" or "Required nodes: 3"."""
    shown = f"{len(value):,}" if isinstance(value, tuple) else value
    return f"{Settings.about()[name].title}: {f'{shown:g}' if isinstance(shown, float) else shown}"
