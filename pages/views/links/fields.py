"""Fields for the amounts of a design, which are kept as they were typed."""

from typing import Any

import streamlit as st

from pages.components.choices import screen

HALF = 128  # pixels: two fields fit across the column of controls


def positive_control(title: str, name: str, empty: str, **widget_args: Any) -> float | None:
    """Ask for a positive number. `empty` says what applies if the field is left empty."""
    typed = _text_control(title, name, empty, **widget_args)
    value = screen.number(name, float, 1e10)
    if value is not None and value >= 1e-10:
        return value
    if typed:
        st.warning(f"That is not used. Give a positive number, or leave it empty for “{empty}”.")
    return None


def amount_control(title: str, name: str, empty: str, **widget_args: Any) -> float | str | None:
    """Ask for an amount. Text that is no plain number, such as "5 mm", is left to the engine."""
    typed = _text_control(title, name, empty, **widget_args)
    number = screen.number(name, float, 1e300)
    return (typed or None) if number is None else number


def _text_control(title: str, name: str, empty: str, **widget_args: Any) -> str:
    typed = screen.text(name)
    tie = screen.tie(name, typed, default="value")
    st.text_input(title, placeholder=empty, **{"width": HALF, **widget_args}, **tie)
    return typed
