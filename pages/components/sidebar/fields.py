"""The control that suits the kind of a declared setting or reading option."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from engine.model.settings import LARGEST_WHOLE, NUMBER, SWITCH, WHOLE, ZERO_OR_ONE, About
from pages.components.choices.widgets import control


def field(
    about: About,
    key: str,
    value: Any,
    default: Any,
    store: Callable[[Any], None],
    *,
    titles: Mapping[Any, str] | None = None,
    placeholder: str | None = None,
) -> None:
    """Show `value`, and hand each change to `store`. An empty field stands for the default.

    Args:
        titles: The options of a list, each with its words. By default, the declared choices.
    """
    widget_args: dict[str, Any] = {"help": about.help or None}
    if about.kind is SWITCH and default is None:
        titles = {None: "Automatic", True: "Yes", False: "No"}
    if titles := titles or {choice: choice for choice in about.choices}:
        titles = {**titles, value: titles.get(value, str(value))}
        tie = control(key, value, store, options=list(titles))
        widget_args |= {"format_func": titles.__getitem__, "placeholder": titles.get(None)}
        st.selectbox(about.title, list(titles), **widget_args, **tie)
    elif about.kind is SWITCH:
        st.checkbox(about.title, **widget_args, **control(key, value, store, default="value"))
    elif about.kind is ZERO_OR_ONE:
        tie = control(key, bool(value), lambda on: store(int(on)), default="value")
        st.checkbox(about.title, **widget_args, **tie)
    elif about.kind is WHOLE:
        tie = control(key, value, store, default="value")
        st.number_input(about.title, 0, LARGEST_WHOLE, step=1, **widget_args, **tie)
    elif about.kind is NUMBER:
        widget_args |= {"step": 1.0, "format": "%g", "placeholder": placeholder or "none"}
        tie = control(key, value, lambda number: store(default if number is None else number))
        st.number_input(about.title, 0.0, value=None, **widget_args, **tie)
    else:
        tie = control(
            key, value or "", lambda text: store(text.strip() or default), default="value"
        )
        st.text_input(about.title, placeholder=placeholder, **widget_args, **tie)
