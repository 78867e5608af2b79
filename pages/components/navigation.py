"""The menu. A new page is one script in `pages/` and its name in `PAGES`."""

from pathlib import Path

import streamlit as st

from pages.components.insides import Page

ROOT = Path(__file__).resolve().parents[2]

# The script's name is its route. The first page is served at "/".
# They have no icons, because Streamlit would fetch each from the internet as a favicon.
PAGES = ("explore", "network", "compare", "links", "bounds", "spectrum", "simulate", "localize")


def navigation() -> Page:
    """Draw the menu, and return the page that was asked for."""
    st.session_state["has_menu"] = True
    pages = [
        st.Page(ROOT / "pages" / f"{route}.py", title=route.title(), default=place == 0)
        for place, route in enumerate(PAGES)
    ]
    return st.navigation(pages, position="top")


def ensure_navigation() -> None:
    """A deep link to a cold server runs the page without `app.py`, so the page draws the menu."""
    if "has_menu" not in st.session_state:
        navigation()


def links_button() -> None:
    """Draw the button that takes nodes with no links to the page that designs them."""
    if st.button("Design its links", "next-step", icon=":material/arrow_forward:", type="primary"):
        st.switch_page(ROOT / "pages" / "links.py")
