"""Choosing a generator and its parameters, and the question that comes with an example."""

from functools import partial
from typing import Any

import streamlit as st

from engine import generators
from engine.generators.questions import QUESTIONS, Question
from engine.generators.variants import redrawn
from engine.model.settings import Settings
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
        if (question := question_for(name)) is not None:
            st.button(
                "Its question",
                key="ask-question",
                help=question.summary,
                width=width,
                on_click=ask,
                args=(question,),
            )


def question_for(spec: str) -> Question | None:
    """The ready-made question for a specification's generator, if it has one."""
    name = spec.partition(":")[0]
    return next((each for each in QUESTIONS if each.spec.partition(":")[0] == name), None)


def ask(question: Question) -> None:
    """Set up a ready-made question, with its own network and no other setting."""
    use_generated(question.spec, **_choices_for(question))


def is_asked(question: Question) -> bool:
    """Whether the sidebar asks this question now."""
    return all(getattr(choices(), name) == v for name, v in _choices_for(question).items())


def _choices_for(question: Question) -> dict[str, Any]:
    """The choices that ask a question. A number that could also be a column is held as text."""
    goals = {name: float(amount) for name, amount in question.goal.items() if name != "count"}
    settings: dict[str, Any] = {
        name: f"{value:g}" if isinstance(value, float) else value
        for name, value in question.settings.items()
    }
    return Settings(**settings).keywords | {"goals": goals} | ({} if goals else dict(question.goal))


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
