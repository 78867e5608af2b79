"""The one sidebar that every page has: which network, what to make small, how many leaders."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from engine import Network, Result
from engine.model.criteria import CRITERIA
from engine.model.settings import LABELS, MEASUREMENT, MODES, NOISE_FREE, Settings, resolved_model
from engine.model.wording import quoted
from engine.solver import BOUNDS, CHOICES, METHODS
from pages.components.choices import links, state
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.fitting import fitted
from pages.components.choices.state import choices, choose
from pages.components.choices.widgets import control, tied
from pages.components.jobs import Job
from pages.components.sidebar.count import count_controls, with_count_for_goal
from pages.components.sidebar.fields import field
from pages.components.sidebar.loading import Loaded, current_network, refusal
from pages.components.sidebar.source import go_back_buttons, network_controls

_MOST_LISTED = 2_000  # labels offered in a list; the others can be typed
_TABLES: dict[str, Mapping[str, Any]] = {"method": METHODS, "bound": BOUNDS}
_TITLES = {"auto": "Automatic", "none": "None"}
_NO_COLUMN = {"eligible": "Every node", "cost": "None"}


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


def sidebar() -> SidebarOutput:
    """Draw the controls, and return as much of what they ask for as can be solved."""
    links.follow_address()
    top = st.container()
    with st.container():
        loaded = current_network()
    with top:
        network_controls()
        go_back_buttons(loaded.origin if loaded else None)
    if loaded is None:
        links.write_address()
        return SidebarOutput(None, [refused.message] if (refused := refusal()) else [])
    checked, errors = _fit(loaded)
    links.write_address()
    _setting_control("criterion", loaded.network, "What to make small")
    with st.container(gap="xsmall"):
        cost_is_shown = count_controls(checked, lambda: _setting_control("cost", loaded.network))
        checked, count_job, goal_errors = with_count_for_goal(checked)
    _other_controls(loaded.network, cost_is_shown=cost_is_shown)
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
    if fit.recounted and not fit.checked.goal:
        st.toast(fit.recounted)
    return fit.checked, fit.set_aside


def _other_controls(network: Network, *, cost_is_shown: bool) -> None:
    now, shown = choices(), ["mode", "criterion"] + ["cost"] * cost_is_shown
    # The measurement model needs the leader's error, so it is then shown outside the expander.
    if resolved_model(network, now) == MEASUREMENT and now.mode != NOISE_FREE:
        _setting_control("leader_error", network)
        shown.append("leader_error")
    inapplicable = ["kappa"] * (now.mode == NOISE_FREE or now.leader_error is not None)
    inapplicable += ["leader_error"] * (now.mode == NOISE_FREE) + ["components"] * (
        network.components == 1
    )
    inapplicable += ["spare"] * (not CRITERIA[now.criterion].takes_spare)
    with st.expander("More settings"):
        st.radio(
            "Mode",
            MODES,
            format_func=lambda mode: f"{mode.capitalize()} leaders",
            help=Settings.about()["mode"].help,
            **tied("mode", options=MODES),
        )
        for name in Settings.about():
            if name not in shown and (name not in inapplicable or name in now.changed):
                _setting_control(name, network)
    # What is folded away must not change the answer unseen.
    folded = [
        now.mode.capitalize() + " leaders" if name == "mode" else Settings.about()[name].title
        for name in now.changed
        if name not in shown[1:]
    ]
    if folded:
        st.caption(f"Changed there: {' · '.join(folded)}")


def _setting_control(name: str, network: Network, title: str | None = None) -> None:
    """Draw the control for one setting.

    The tables of methods and bounds supply their own help, and the network supplies the options for
    a list of nodes or a column.
    """
    about, table, value = Settings.about()[name], _TABLES.get(name, {}), getattr(choices(), name)
    if about.kind is LABELS:
        _node_control(about.title, name, network)
        return
    titles: dict[Any, str] = {
        option: table[option].title if option in table else _TITLES.get(option, option.capitalize())
        for option in CHOICES.get(name, ())
    }
    if name == "criterion":
        titles = {option: f"The {row.title.lower()}" for option, row in CRITERIA.items()}
    if about.word == "COLUMN":
        titles = {None: _NO_COLUMN.get(name, "All alike")} | {
            column: column for column in (*network.columns, *network.text_columns, "degree")
        }
    entries = "".join(f"\n- **{entry.title}**: {entry.summary}" for entry in table.values())
    field(
        about._replace(title=title or about.title, help=about.help + entries),
        name,
        value,
        getattr(Settings, name),
        lambda new: choose(**{name: new}),
        titles=titles,
        placeholder=f"in {network.unit}" if network.unit and about.word == "SIGMA" else None,
    )


def _node_control(label: str, name: str, network: Network) -> None:
    chosen = list(getattr(choices(), name))
    st.multiselect(
        label,
        list(dict.fromkeys([*network.labels[:_MOST_LISTED], *chosen])),
        placeholder="Choose or type a label",
        accept_new_options=True,
        **control(name, chosen, lambda labels: choose(**{name: tuple(labels)}), default="default"),
    )
