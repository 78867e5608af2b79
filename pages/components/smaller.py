"""The offer of a smaller network, when a network is too large for a page."""

import streamlit as st

from engine import generators
from engine.generators.variants import shrunk
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.value import Choices
from pages.components.sidebar.generator import use_generated

_QUICK_NODES = 200


def offer_smaller(checked: CheckedChoices, reason: str, example: str = Choices.spec) -> None:
    """Give the reason, in Markdown, and offer a smaller network of its kind or an example."""
    offers = {"Use an example network": example}
    if isinstance(checked.origin, str):
        title = generators.GENERATORS[generators.parse(checked.origin)[0]].title
        offers = {f"Use a smaller {title.lower()}": shrunk(checked.origin, _QUICK_NODES)} | offers
    else:
        reason += " If you use an example, your file stays under Upload."
    st.info(reason)
    with st.container(horizontal=True):
        for at, (label, spec) in enumerate(offers.items()):
            st.button(
                label,
                type="secondary" if at else "primary",
                key=f"fits-{at}",
                on_click=use_generated,
                args=(spec,),
                kwargs={"kappa": Choices.kappa, "importance": None},
            )
