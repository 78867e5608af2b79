"""Choosing a generator and its parameters."""

from functools import partial
from typing import Any

import streamlit as st

from engine import generators
from engine.generators.variants import redrawn
from pages.components.choices.state import choices, choose
from pages.components.choices.value import GENERATE
from pages.components.choices.widgets import control

_HALF_WIDTH = 108  # pixels: two fields fit across the sidebar


def generator_controls(width: int = _HALF_WIDTH) -> None:
    """Draw the choice of generator, its parameters in fields `width` wide, and "Draw again"."""
    name, values = generators.parse(choices().spec)
    names = list(generators.GENERATORS)
    st.selectbox(
        "Generator",
        names,
        format_func=lambda name: generators.GENERATORS[name].title,
        label_visibility="collapsed",
        **control("generator", name, use_generated, options=names),
    )
    with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
        for parameter in generators.GENERATORS[name].parameters:
            number: Any = type(parameter.default)
            key, value = f"{name}-{parameter.name}", number(values[parameter.name])
            st.number_input(
                parameter.title,
                min_value=number(parameter.minimum),
                max_value=number(parameter.maximum),
                help=parameter.help or None,
                format="%g" if number is float else None,
                width=width if len(parameter.title) <= 14 else 2 * width + 8,
                **control(key, value, partial(_set_parameter, parameter.name), default="value"),
            )
        if "seed" in values:
            st.button("Draw again", key="draw-again", width=width, on_click=_draw_again)


def use_generated(spec: str, **changes: Any) -> None:
    """Change to another network, to which the required and forbidden nodes do not apply."""
    full = generators.spec(*generators.parse(spec))
    choose(source=GENERATE, spec=full, has_stale_nodes=True, **changes)


def _set_parameter(parameter: str, value: float) -> None:
    name, values = generators.parse(choices().spec)
    _vary(generators.spec(name, {**values, parameter: value}))


def _draw_again() -> None:
    _vary(redrawn(choices().spec) or choices().spec)


def _vary(spec: str) -> None:
    """Use a variant of the generated network. Marked nodes are kept unless a file was in use."""
    if choices().source == GENERATE:
        choose(spec=spec)
    else:
        use_generated(spec)
