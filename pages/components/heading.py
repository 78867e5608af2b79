"""The row that opens every page: the question that it answers, and of which network."""

import streamlit as st

from engine.generators import title_of
from engine.model.wording import counted
from pages.components import explanations
from pages.components.choices.checked import CheckedChoices
from pages.components.insides import Container
from pages.components.text import markdown


def heading(page: str, checked: CheckedChoices) -> Container:
    """Draw the page's question, the network and the help. Returns the place for further buttons."""
    about = explanations.PAGES[page]
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="heading"):
        with st.container(gap=None, key="question"):
            st.title(about.question, anchor=False)
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                with st.container(key="network-name", width="content"):
                    st.caption(f"**{markdown(title_of(checked.network))}** · {_size(checked)}")
                if checked.is_fallback:
                    st.badge("Not the network you asked for", color="orange")
                with st.popover("What am I looking at?", type="tertiary", key="about"):
                    st.markdown(about.help, width=420)
        return st.container(horizontal=True, width="content", gap="xsmall")


def _size(checked: CheckedChoices) -> str:
    network, solved = checked.network, checked.solved_network
    size = f"{counted(solved.nodes, 'node')} · {counted(solved.edges, 'edge')}"
    if not network.edges:
        return f"{counted(network.nodes, 'node')} · no links yet"
    if solved is not network:
        return f"{size} · largest of {network.components:,} components"
    return size + f" · {network.components:,} components" * (network.components > 1)
