"""The ready-made designs of links: setting one up, and the button that offers it on Links."""

from dataclasses import replace

import streamlit as st

from engine.generators.questions import DESIGNS, Design
from engine.model.settings import Settings
from pages.components.choices import design, state
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.value import DESIGN, GENERATE

_PARAMETERS = {"keep": design.KEEP, "count": design.COUNT, "link_cost": design.PRICE} | design.GOALS


def ask_design(example: Design) -> None:
    """Set up a ready-made design, with its own network and no other setting."""
    now = state.choices().without_nodes()
    views = {name: v for name, v in now.screen.items() if not design.is_of_the_design(name)}
    settings = Settings(**example.settings).keywords
    screen = views | _controls(example) | {"link-view": ()}
    state.change_to(
        replace(now, source=GENERATE, spec=example.spec, goals={}, screen=screen, **settings)
    )
    state.dismiss()


def design_button(checked: CheckedChoices) -> None:
    """Offer the ready-made design for the network's generator, or state it if it is on screen."""
    name = checked.origin.partition(":")[0] if isinstance(checked.origin, str) else ""
    for example in (each for each in DESIGNS if each.spec.partition(":")[0] == name):
        is_posed = Settings(**example.settings).keywords == checked.keywords
        if is_posed and state.choices().question[DESIGN] == _controls(example):
            st.caption(example.summary)
        else:
            label = f":primary[Try an example: {example.title.lower()}]"
            st.button(
                label, type="tertiary", help=example.summary, on_click=ask_design, args=(example,)
            )


def _controls(example: Design) -> dict[str, tuple[str, ...]]:
    """What the controls of the Links page hold for a ready-made design."""
    controls = {design.WHOSE: (design.NO_LEADERS,)}
    controls |= {design.BUY: ("True",)} if "cost" in example.settings else {}
    return controls | {_PARAMETERS[name]: (str(value),) for name, value in example.links.items()}
