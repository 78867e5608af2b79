"""Tying widgets to the choices. A widget shows a value and reports a change; it keeps nothing.

With each run the browser sends the value of every widget, and Streamlit takes any that differs from
its own for a change. So a value is never written over one that the browser has: a browser that lags
would send the old one back. A value from elsewhere gets a new widget, with a new version.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from pages.components import insides
from pages.components.choices.state import choices, choose

VERSION_SEPARATOR = "--"  # between a widget's name and its version, in its key


@dataclass
class _Widget:
    """One widget in the browser, with the value that it began with or last reported."""

    version: int
    value: object
    titles: Sequence[str] = ()
    is_storing: bool = False


def control(
    key: str,
    value: object,
    store: Callable[[Any], None],
    *,
    default: str | None = None,
    options: Sequence[object] | None = None,
    titles: Sequence[str] = (),
) -> dict[str, Any]:
    """Keywords that make a widget show `value` and hand each of the visitor's changes to `store`.

    A widget whose code reaches the browser late sees only the latest run. If that run does not
    carry its value, it takes its default and reports that as the visitor's change.

    Args:
        default: The widget's keyword for its default, which can then carry the value.
        options: The widget's options, given in place of `default` if its default is an `index` into
            them.
        titles: The words for the options, if they can change. The browser names its option by those
            words, so it would report the old ones as a value.
    """
    widgets: dict[str, _Widget] = st.session_state.setdefault("widgets", {})
    last = widgets.setdefault(key, _Widget(0, value, titles))
    if last.is_storing:  # A newer run can cut a callback short, and it is not called again.
        _store_change(key, last, store)
        st.rerun()
    if not value == last.value == _streamlit_value(key, last) or titles != last.titles:
        widgets[key] = _Widget(last.version + 1, value, titles)
    widget = widgets[key]
    tie = {"key": _key_of(key, widget), "on_change": lambda: _store_change(key, widget, store)}
    if options is not None:
        return tie | {"index": options.index(value)}
    if default:
        return tie | {default: value}
    # Once the browser has the value, writing it again would wipe out what the visitor is typing.
    if value is not None and not insides.was_reported(_key_of(key, widget)):
        st.session_state[_key_of(key, widget)] = value
    return tie


def tied(name: str, **control_args: Any) -> dict[str, Any]:
    """Keywords that tie a widget to a field of the choices. `control_args` go to `control`."""
    return control(
        name, getattr(choices(), name), lambda value: choose(**{name: value}), **control_args
    )


def _store_change(key: str, widget: _Widget, store: Callable[[Any], None]) -> None:
    widget.is_storing = True
    if (new := _streamlit_value(key, widget)) != widget.value:
        store(new)
    widget.value, widget.is_storing = new, False


def _streamlit_value(key: str, widget: _Widget) -> object:
    """The value that Streamlit holds for the widget."""
    return st.session_state.get(_key_of(key, widget), widget.value)


def _key_of(key: str, widget: _Widget) -> str:
    return f"{key}{VERSION_SEPARATOR}{widget.version}"
