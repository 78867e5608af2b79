"""A page's own controls. Their values are among the choices, and so in links and studies.

log = screen.toggle("Log scale", "log-scale")
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import streamlit as st

from engine.model.wording import quoted
from pages.components.choices.state import choices, choose
from pages.components.choices.widgets import control
from pages.components.text import markdown

T = TypeVar("T")
N = TypeVar("N", int, float)


def texts(name: str) -> tuple[str, ...]:
    """The values of a page's control, as the strings that the address has."""
    return choices().screen.get(name, ())


def store(name: str, value: object) -> None:
    """Set a control from a callback. None resets the control to its default."""
    choose(screen=with_values({name: value}))


def with_values(values: Mapping[str, object]) -> dict[str, tuple[str, ...]]:
    """What the controls hold once these are set, for `choose` to make one step of Undo."""
    controls = dict(choices().screen)
    for name, value in values.items():
        each = value if isinstance(value, list | tuple) else [] if value is None else [value]
        controls[name] = tuple(map(str, each))
    return controls


def text(name: str) -> str:
    """The text that a control holds, or "" if it holds none."""
    return "".join(texts(name)[-1:]).strip()


def one_of(name: str, options: Sequence[T], default: T) -> T:
    """The option that a control holds, or `default` if it holds none of them."""
    return next((option for option in options if (str(option),) == texts(name)[-1:]), default)


def number(name: str, kind: type[N], most: float = 2**53) -> N | None:
    """The number that a control holds, if it holds one from 0 to `most`."""
    try:
        value = kind(texts(name)[-1])
    except (IndexError, ValueError):
        return None
    return value if 0 <= value <= most and math.isfinite(value) else None


def tie(name: str, value: object, **control_args: Any) -> dict[str, Any]:
    """Keywords that make a widget show `value`, and store each change under `name`."""
    return control(name, value, lambda new: store(name, new), **control_args)


def toggle(
    label: str, name: str, default: bool = False, *, box: bool = False, **widget_args: Any
) -> bool:
    value = one_of(name, (True, False), default)
    (st.checkbox if box else st.toggle)(label, **widget_args, **tie(name, value, default="value"))
    return value


def segments(label: str, name: str, options: Sequence[T], **widget_args: Any) -> T:
    """Draw a row of buttons of which one is on, by default the first, and return that option."""
    value = one_of(name, options, options[0])
    tied = tie(name, value, default="default", titles=_titles(options, widget_args))
    st.segmented_control(label, options, required=True, **widget_args, **tied)
    return value


def select(label: str, name: str, options: Sequence[T], default: T, **widget_args: Any) -> T:
    value = one_of(name, options, default)
    tied = tie(name, value, options=options, titles=_titles(options, widget_args))
    st.selectbox(label, options, **widget_args, **tied)
    return value


def _titles(options: Sequence[object], widget_args: Mapping[str, Any]) -> list[str]:
    return list(map(widget_args["format_func"], options)) if "format_func" in widget_args else []


def counts(
    label: str, name: str, allowed: range, most: int, default: str = "", **widget_args: Any
) -> list[int]:
    """Draw a field for a few numbers of leaders, such as "2, 10, 20", and return the valid ones."""
    typed = (texts(name) or (default,))[-1]
    st.text_input(label, **widget_args, **tie(name, typed, default="value"))
    words = list(dict.fromkeys(re.findall(r"[^\s,;]+", typed)))
    good = [word for word in words if word.isdecimal() and len(word) < 10 and int(word) in allowed]
    if left := [word for word in words if word not in good[:most]]:
        st.warning(
            markdown(
                f"{quoted(', '.join(left))} is left out. Give up to {most} whole numbers from "
                f"{allowed[0]:,} to {allowed[-1]:,}."
            )
        )
    return list(dict.fromkeys(map(int, good[:most])))
