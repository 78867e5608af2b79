"""The control for each of the engine's settings. `place` keeps apart two copies on one screen."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from engine import Network
from engine.model.criteria import CRITERIA
from engine.model.settings import LABELS, MODES, About, Settings
from engine.model.wording import titled
from engine.solver import BOUNDS, CHOICES, METHODS
from pages.components.choices.state import choices, choose
from pages.components.choices.widgets import control, tied
from pages.components.sidebar.fields import field

_MOST_LISTED = 2_000  # labels offered in a list; the others can be typed
_TABLES: dict[str, Mapping[str, Any]] = {"method": METHODS, "bound": BOUNDS}
_TITLES = {"auto": "Automatic", "none": "None"}
_NO_COLUMN = {"eligible": "Every node", "importance": "All alike"}
_DEGREE = Settings.kappa
_A_NUMBER = ""  # the option of the gain's list that stands for a number; no column has that name


def column_names(network: Network) -> list[str]:
    """The names of the network's node columns."""
    return [*network.columns, *network.text_columns]


def mode_control() -> None:
    """Ask which kind of leader the problem has."""
    about = Settings.about()["mode"]
    st.segmented_control(
        about.title,
        MODES,
        format_func=str.capitalize,
        required=True,
        width="stretch",
        help=about.help,
        **tied("mode", default="default"),
    )


def lend_unit(network: Network, unit: str | None) -> None:
    """Say in which unit the Links page designs a network whose own links state none."""
    st.session_state["lent_unit"] = network.fingerprint, unit


def _lent_unit(network: Network) -> str | None:
    owner, unit = st.session_state.get("lent_unit", (None, None))
    applies = unit and not network.unit and st.session_state.get("page") == "Links"
    return unit if applies and owner == network.fingerprint else None


def _set_setting(name: str, network: Network, value: Any) -> None:
    """Store a setting. A leader error loses a lent unit, for which the network would refuse it."""
    if name == "leader_error" and value and (unit := _lent_unit(network)):
        number = value.removesuffix(unit).strip()
        value = value if _as_number(number) is None else number
    choose(**{name: value})


def setting_control(name: str, network: Network, place: str = "", title: str = "") -> None:
    """Draw the control for one setting, under its own title unless one is given.

    The tables of methods and bounds supply their own help, and the network supplies the options for
    a list of nodes or a column.
    """
    about, table, value = Settings.about()[name], _TABLES.get(name, {}), getattr(choices(), name)
    if about.kind is LABELS:
        _node_control(about.title, name, network, place)
        return
    if name == "kappa":
        _gain_control(about, network, place)
        return
    titles: dict[Any, str] = {
        option: table[option].title if option in table else _TITLES.get(option, option.capitalize())
        for option in CHOICES.get(name, ())
    }
    title, placeholder = title or about.title, None
    if name == "criterion":
        title = "What to make small"
        titles = {option: f"The {row.title.lower()}" for option, row in CRITERIA.items()}
    elif name == "leader_error":
        title = titled("Leader error σ", network.unit or _lent_unit(network))
        placeholder = "A number or a column"
    elif about.word == "COLUMN":
        columns = {column: column for column in (*column_names(network), "degree")}
        titles = {None: _NO_COLUMN.get(name, "None")} | columns
    entries = "".join(f"\n- **{entry.title}**: {entry.summary}" for entry in table.values())
    field(
        about._replace(title=title, help=about.help + entries),
        place + name,
        value,
        getattr(Settings, name),
        partial(_set_setting, name, network),
        titles=titles,
        placeholder=placeholder,
    )


def _gain_control(about: About, network: Network, place: str) -> None:
    """Draw a list of where the leaders' gain comes from, and a field if that is one number."""
    gain, columns = choices().kappa, column_names(network)
    number = None if gain in columns else _as_number(gain)
    titles = {_DEGREE: "Each node's degree", _A_NUMBER: "A number"} | {c: c for c in columns}
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
        field(
            about,
            f"{place}kappa",
            gain if number is None else _A_NUMBER,
            _DEGREE,
            lambda new: choose(kappa="1" if new == _A_NUMBER else new),
            titles=titles,
        )
        if number is not None:
            tie = control(f"{place}kappa-number", number, _set_gain, default="value")
            st.number_input("Gain", format="%g", label_visibility="collapsed", width=80, **tie)


def _as_number(gain: object) -> float | None:
    """A gain as a number that a field can hold, or None if it is anything else."""
    try:
        number = float(str(gain))
    except ValueError:
        return None
    return number if abs(number) < 1e300 else None


def _set_gain(number: float) -> None:
    choose(kappa=f"{number:.15g}")


def _node_control(label: str, name: str, network: Network, place: str) -> None:
    def store(labels: list[str]) -> None:
        choose(**{name: tuple(labels)})

    node_list(label, place + name, network, list(getattr(choices(), name)), store)


def node_list(
    label: str, key: str, network: Network, chosen: list[str], store: Callable[[list[str]], None]
) -> None:
    """Draw a list of the network's nodes that shows the `chosen`, and hands changes to `store`."""
    st.multiselect(
        label,
        list(dict.fromkeys([*network.labels[:_MOST_LISTED], *chosen])),
        placeholder="Choose or type a label",
        accept_new_options=True,
        **control(key, chosen, store, default="default"),
    )
