"""A button that does what it offered when it was drawn, once, however often it is pressed.

Streamlit gives a press to the latest callback of a button with the same key. So the second press of
a double click would do what the page offers after the first, which the visitor has not seen.
"""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pages.components.choices.state import question_as_asked
from pages.components.choices.widgets import VERSION_SEPARATOR


def one_press_button(
    label: str, name: str, action: Callable[[], None], offer: object, **widget_args: Any
) -> None:
    """Draw a button whose `action` changes the question. It then gets a new key.

    Args:
        name: Unique on the page.
        offer: What the action will apply. A press made while the button showed another offer does
            nothing.
    """
    question = question_as_asked()
    offers = st.session_state.setdefault("one_press", {})
    turn, *last, _ = offers.get(name, (0, None, None, None))
    turn += last != [question, offer]
    offers[name] = turn, question, offer, action
    key = f"once-{name}{VERSION_SEPARATOR}{turn}"  # one_press.js knows it by how this begins.
    # Streamlit keeps the callback of every button that it has drawn, so this one holds no network.
    st.button(label, key, on_click=_pressed, args=(name, turn), **widget_args)


def _pressed(name: str, pressed_turn: int) -> None:
    turn, question, _, action = st.session_state["one_press"][name]
    if pressed_turn == turn and question == question_as_asked():
        action()
