"""What the views that take clicks share: Undo, Clear, and the refusal of a click."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from engine.model.settings import Settings
from pages.components.choices import state
from pages.components.choices.value import DESIGN, LINK_EDITS, PICK
from pages.components.messages import message

_TITLES = {name: about.title for name, about in Settings.about().items()} | {
    "network": "Network",
    "count": "Number of leaders",
    "goals": "How many leaders",
    PICK: "Your pick",
    LINK_EDITS: "Changes to links",
    DESIGN: "Design of links",
}


def undo_button(**widget_args: Any) -> None:
    """Draw Undo, which takes back the last change in any view."""
    st.button("Undo", disabled=not next(state.earlier(), None), on_click=_undo, **widget_args)


def undo_and_clear(clear: Callable[[], None], empty: bool) -> None:
    """Draw Undo, and Clear, which calls `clear`."""
    undo_button(width="stretch")
    st.button("Clear", disabled=empty, on_click=clear, width="stretch")


def refuse(reason: object) -> None:
    """Say why a click changed nothing."""
    st.toast(message(reason), icon=":material/block:")


def _undo() -> None:
    """Undo the last change, and name it in a toast, since it may have been made in another view."""
    before = state.choices().question
    state.undo()
    after = state.choices().question
    if changed := [_TITLES[name] for name in after if after[name] != before[name]]:
        st.toast(f"Undone: {' · '.join(changed)}", icon=":material/undo:", duration=2)
