"""The roles that node columns can have in the problem, and a guess at them from their names."""

import re
from collections.abc import Iterable
from dataclasses import replace

import streamlit as st

from engine import InputError, Network
from engine.model.settings import NOISE_FREE, Settings
from engine.model.wording import quoted
from pages.components.choices.checked import posed
from pages.components.choices.state import choices, choose
from pages.components.choices.value import Choices
from pages.components.sidebar.fields import field
from pages.components.sidebar.settings import column_names

# For each setting that can name a column: its title as a role, and the words that suggest it.
ROLES = {
    "importance": ("Importance", {"importance", "important", "priority", "omega", "ω"}),
    "leader_error": ("Error", {"error", "sigma", "σ", "sd", "std", "stdev", "uncertainty"}),
    "kappa": ("Gain", {"gain", "kappa", "κ"}),
    "cost": ("Price", {"price", "prices", "cost", "costs"}),
    "eligible": ("Eligible", {"eligible", "allowed", "candidate", "accessible", "permitted"}),
}
_NEGATIONS = {"not", "no", "non"}
_EXCLUDED = {"kappa": "leader_error", "leader_error": "kappa"}  # An error sets the gain.


def guessed_column(role: str, columns: Iterable[str]) -> str | None:
    """The column whose name suggests this role, if just one does and it suggests no other role."""

    def roles_of(name: str) -> list[str]:
        words = set(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))
        return [] if words & _NEGATIONS else [r for r, (_, own) in ROLES.items() if words & own]

    found = [name for name in columns if roles_of(name) == [role]]
    return found[0] if len(found) == 1 else None


def with_guessed_roles(chosen: Choices, network: Network, columns: list[str]) -> Choices:
    """The choices with a role for each of `columns` whose name suggests one that is still free.

    A guess that would make the problem invalid is not made.
    """
    for role in ROLES:
        is_free = not {role, _EXCLUDED.get(role)} & chosen.changed.keys()
        is_used = role not in _EXCLUDED or chosen.mode != NOISE_FREE
        if is_free and is_used and (column := guessed_column(role, columns)):
            guess = replace(chosen, **{role: column})  # type: ignore[arg-type]
            try:
                posed(network, guess)
            except InputError:
                continue
            chosen = guess
    return chosen


def roles_in_words(chosen: Choices, network: Network) -> str:
    """Which columns have which role, as in "'cost' is the price". Empty if none has."""
    columns = column_names(network)
    return ", ".join(
        f"{quoted(column)} is the {title.lower()}".replace("is the eligible", "says who may lead")
        for role, (title, _) in ROLES.items()
        if (column := getattr(chosen, role)) in columns
    )


def role_controls(network: Network) -> None:
    """Draw a list of the network's node columns for each role."""
    columns = column_names(network)
    for role, (title, _) in ROLES.items():
        value, default = getattr(choices(), role), getattr(Settings, role)

        def store(column: str | None, role: str = role, default: object = default) -> None:
            other = _EXCLUDED.get(role) if column else None
            cleared = {other: getattr(Settings, other)} if other else {}
            choose(**{role: column or default}, **cleared)

        with st.container(width=150):
            field(
                Settings.about()[role]._replace(title=title),
                f"column-for-{role}",
                value if value in columns else None,
                None,
                store,
                titles={None: "No column"} | {column: column for column in columns},
            )
